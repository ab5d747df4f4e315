"""Checks items that were wired by hand: the model must allow no plan that the item forbids."""

import math
from collections.abc import Iterator, Sequence

from .._binding import Binding, combine
from .._errors import InputError
from .._matrix import Affine, Matrix
from .prover import Assumption, Prover

# What must not be negative, under which assumptions, and what it means when it can be.
Condition = tuple[Affine, list[Assumption], str]


def verify(matrix: Matrix, bindings: Sequence[Binding]) -> None:
    with Prover(matrix) as prover:
        for position, binding in enumerate(bindings):
            roles = binding.completed()
            for t in range(1, binding.item.periods + 1):
                if fault := _fault(prover, binding, roles, t):
                    label = binding.item._label if binding.item.name else f"items[{position}]"
                    raise InputError(
                        f"{label} does not match the model in period {t - 1}: {fault}. Its cuts "
                        "could remove the optimum; pass check=False if you know that they cannot"
                    )


def _fault(prover: Prover, binding: Binding, roles: list[list[Affine]], t: int) -> str | None:
    integer = prover.model.matrix.integer
    for role in ("setup", "storage"):
        weights, constant = binding.entries[role][t - 1] if role in binding.entries else ({}, 0.0)
        whole = all(
            weight.is_integer() and (integer[c] or _is_fixed_whole(prover, c))
            for c, weight in weights.items()
        )
        if not (whole and constant.is_integer()):
            return f"{role} is not an integer variable"
    for expression, assuming, meaning in _conditions(binding, roles, t):
        if shortfall := prover.shortfall(expression, assuming):
            return f"the model allows {meaning}" + (
                f" (by {shortfall:.6g})" if shortfall < math.inf else ""
            )
    return None


def _is_fixed_whole(prover: Prover, column: int) -> bool:
    return prover.model.is_fixed(column) and prover.model.lower[column].is_integer()


def _at_most(entry: Affine, most: float) -> Affine:
    return {column: -weight for column, weight in entry[0].items()}, most - entry[1]


def _at_least(entry: Affine, least: float) -> Affine:
    return entry[0], entry[1] - least


def _conditions(binding: Binding, roles: list[list[Affine]], t: int) -> Iterator[Condition]:
    item, has = binding.item, binding.entries
    x, y, s, w, z, v = (role[t] for role in roles)
    demand, safety, limit, capacity, sales_limit = item._data[:, t - 1].tolist()
    if "stock" in has and ("production" in has or item.all_or_nothing):
        used = combine([(1, roles[2][t - 1]), (1, x), (-1, v), (-1, s)])
        given = f"demand {demand:g}" + f" with initial_stock {item.initial_stock:g}" * (t == 1)
        yield _at_least(used, demand), [], f"less to leave the stock than {given}"
        yield _at_most(used, demand), [], f"more to leave the stock than {given}"
    derived = "" if "stock" in has else ", given the item's demand"
    yield _at_least(s, safety), [], f"stock below safety_stock {safety:g}{derived}"
    if limit < math.inf:
        yield _at_most(s, limit), [], f"stock above stock_limit {limit:g}{derived}"
    yield y, [], "a negative setup"
    yield _at_most(y, 1), [], "a setup above 1"
    yield x, [], "negative production"
    yield _at_most(x, 0), [(y, 0)], "production without a setup"
    if capacity < math.inf:
        yield _at_most(x, capacity), [(y, 1)], f"production above capacity {capacity:g}"
    if item.all_or_nothing:
        yield (
            _at_least(x, capacity),
            [(y, 1)],
            "less than a whole lot, although the item is all_or_nothing",
        )
    if "storage" in has:
        yield w, [], "negative storage"
        yield _at_most(s, 0), [(w, 0)], "stock while storage is 0"
    if "startup" in has and t > 1:
        yield z, [], "a negative startup"
        yield _at_least(z, 1), [(y, 1), (roles[1][t - 1], 0)], "a setup to begin without a startup"
    if "sales" in has:
        yield v, [], "negative sales"
        if sales_limit < math.inf:
            yield _at_most(v, sales_limit), [], f"sales above sales_limit {sales_limit:g}"
