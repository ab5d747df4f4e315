"""Turns indicator constraints, and products with a binary, into a matrix's conditional rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from ..base.arrays import MAX_VALUE
from ..linear.matrix import Conditional, Matrix

# Two columns, which may be the same, and the weight of their product.
Product = tuple[int, int, float]
# As `Conditional.of` takes it.
Case = tuple[int, int, dict[int, float], float, float]


@dataclass(frozen=True)
class Statement:
    """``lower <= terms + products <= upper``: always, or while a column has a given value."""

    terms: dict[int, float]
    lower: float
    upper: float
    products: tuple[Product, ...] = ()
    condition: tuple[int, int] | None = None


def with_conditions(matrix: Matrix, statements: Iterable[Statement]) -> Matrix:
    rows = (case for statement in statements for case in cases(matrix, statement))
    return replace(matrix, conditional=Conditional.of(rows))


def cases(matrix: Matrix, statement: Statement) -> Iterator[Case]:
    """The linear rows that the statement becomes at a value of one binary."""
    for column, value in _conditions(statement):
        if _is_binary(matrix, column):
            weights, constant = _substituted(statement, column, value)
            if weights and all(abs(weight) < MAX_VALUE for weight in [*weights.values(), constant]):
                yield column, value, weights, statement.lower - constant, statement.upper - constant


def _conditions(statement: Statement) -> list[tuple[int, int]]:
    """Those under which no product is left."""
    factors = [{first, second} for first, second, _ in statement.products]
    if statement.condition:
        return [] if factors else [statement.condition]
    shared = set.intersection(*factors) if factors else set()
    return [(column, value) for column in sorted(shared) for value in (0, 1)]


def _is_binary(matrix: Matrix, column: int) -> bool:
    return bool(matrix.integer[column] and matrix.lower[column] >= 0 and matrix.upper[column] <= 1)


def _substituted(statement: Statement, binary: int, value: int) -> tuple[dict[int, float], float]:
    weights = defaultdict(float, statement.terms)
    for first, second, weight in statement.products:
        weights[second if first == binary else first] += weight * value
    constant = weights.pop(binary, 0.0) * value
    return {column: weight for column, weight in weights.items() if weight}, constant
