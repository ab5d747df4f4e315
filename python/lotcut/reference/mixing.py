"""``mixing``, Günlük and Pochet's inequalities. For rows ``sigma + r[i] + C z[i] >= C q[i] + f[i]``
with whole z and q, ``0 <= f < C``, and rows 1..k with rising f after ``f[0] = 0``:

    sigma + sum r[j] >= sum (f[j] - f[j-1]) (q[j] + 1 - z[j])   [ + (C - f[k]) (q[1] - z[1]) ]

Each row is tried as the first of a chain, and no row is left out: O(n w³) for w rows an anchor.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..items.item import Item
from ._inequality import Inequality, Point
from ._normal_form import ROUNDING, NormalForm, cover_form, surplus_form

# A row spans at most this many periods with demand, and this many in all.
MAX_DEMANDS = 32
MAX_PERIODS = 512
NEAREST_SIZES = 3
MAX_LOTS = 1e12
# Coefficients of production are multiples of one over this, so that adding balances is exact.
GRID = 2.0**48


@dataclass(frozen=True)
class Rule:
    """Lots cover demand from a start (sign 1), or force stock at an end (sign -1)."""

    sign: int
    counter: str
    sizes: list[float]
    form: NormalForm

    def counts(self, t: int, size: float) -> bool:
        own = self.sizes[t - 1]
        if self.counter == "production":
            return own == size
        return 0 < own <= size if self.sign > 0 else own >= size

    def joining(self, item: Item, t: int, size: float) -> str | None:
        """The flow of t that is part of sigma."""
        if self.sign > 0:
            return "production" if self.sizes[t - 1] and not self.counts(t, size) else None
        return "sales" if item.sales_limit[t - 1] == math.inf else None

    def near(self, t: int) -> int:
        """The period whose stock lies on the anchor's side of t."""
        return t - 1 if self.sign > 0 else t

    def far(self, t: int) -> int:
        return t if self.sign > 0 else t - 1


class Row(NamedTuple):
    f: float
    q: float
    z: float
    r: float
    sigma: float
    length: int


def search(point: Point) -> Iterator[Inequality]:
    for rule in _rules(point.item):
        for anchor in range(1, point.item.periods + 1):
            periods = _reach(point.item, anchor, rule.sign)
            sizes = [size for t in periods if 0 < (size := rule.sizes[t - 1]) < math.inf]
            nearest = list(dict.fromkeys(sizes))[:NEAREST_SIZES]
            loosest = max if rule.sign > 0 else min
            for size in {*nearest, loosest(sizes)} if sizes else ():
                rows = list(_rows(point, rule, periods, size))
                violation, chain = max(_best_chains(rows, size), default=(0.0, []))
                if violation > 0:
                    yield _inequality(point.item, rule, periods, size, chain)
                if anchor == 1 and rule.sign > 0:
                    horizon = range(1, point.item.periods + 1)
                    for row in _rows(point, rule, horizon, size):
                        if max(_best_chains([row], size))[0] > 0:
                            yield _inequality(point.item, rule, horizon, size, [row])


def _rules(item: Item) -> list[Rule]:
    cover, surplus, batch = cover_form(item), surplus_form(item), item.lot_multiple
    least = np.maximum(item.min_lot, item.capacity if item.all_or_nothing else 0)
    return [
        Rule(1, "setup", np.minimum(item.capacity, item._fields["load"]).tolist(), cover),
        Rule(-1, "setup", least.tolist(), surplus),
        Rule(1, "production", np.where(batch > 0, batch, math.inf).tolist(), cover),
        Rule(-1, "production", batch.tolist(), surplus),
    ]


def _reach(item: Item, anchor: int, sign: int) -> range:
    periods = range(anchor, item.periods + 1 if sign > 0 else 0, sign)[:MAX_PERIODS]
    demands = np.cumsum(item.demand[np.array(periods) - 1] > 0)
    return periods[: np.count_nonzero(demands <= MAX_DEMANDS)]


def _rows(point: Point, rule: Rule, periods: range, size: float) -> Iterator[Row]:
    origin = rule.near(periods[0])
    sigma, z = point.stock(rule.form, origin), 0.0
    for length, t in enumerate(periods, 1):
        if rule.counts(t, size):
            z += rule.sign * (point.y[t] if rule.counter == "setup" else point.x[t] / size)
        if role := rule.joining(point.item, t, size):
            sigma += point.v[t] if role == "sales" else point.x[t]
        q, f = divmod(rule.form.D[rule.far(t)] - rule.form.D[origin], size)
        if abs(q) >= MAX_LOTS:
            return
        yield Row(f, q, z, point.r[rule.far(t)], sigma, length)


def _best_chains(rows: list[Row], size: float) -> Iterator[tuple[float, list[Row]]]:
    """For each value of sigma and each first row, the most violated chain."""
    for sigma in {row.sigma for row in rows}:
        usable = sorted(row for row in rows if row.sigma <= sigma)
        for start, first in enumerate(usable):
            chains = [(first.f * (first.q + 1 - first.z) - first.r, [first])]
            for row in usable[start + 1 :]:
                value, chain = max(
                    (value + (row.f - chain[-1].f) * (row.q + 1 - row.z), chain)
                    for value, chain in chains
                )
                chains.append((value - row.r, [*chain, row]))
            yield max(
                (value + (size - chain[-1].f) * max(first.q - first.z, 0) - sigma, chain)
                for value, chain in chains
            )


def _inequality(
    item: Item, rule: Rule, periods: range, size: float, chain: list[Row]
) -> Inequality:
    inequality = Inequality(counts_lots=True, divides=rule.counter == "production")
    inequality.add_stock(rule.form, rule.near(periods[0]), 1)
    steps, below = [], 0.0
    for row in chain:
        inequality.add_backlog(item, rule.far(periods[row.length - 1]), 1)
        steps.append((row.f - below, row.q + 1, row.length))
        below = row.f
    if chain[0].q > chain[0].z:
        steps.append((size - below, chain[0].q, chain[0].length))
    inequality.constant -= sum(step * lots for step, lots, _ in steps)
    for distance, t in enumerate(periods[: max(row.length for row in chain)]):
        if rule.counts(t, size):
            weight = sum(step for step, _, length in steps if distance < length)
            inequality.terms[rule.counter, t] += _coefficient(rule, weight, size)
        if role := rule.joining(item, t, size):
            inequality.terms[role, t] += 1
    inequality.hidden_size = size if rule.sign < 0 else 0.0
    return inequality


def _coefficient(rule: Rule, weight: float, size: float) -> float:
    """Rounded so that a plan with very many lots cannot turn the error against the cut."""
    if rule.counter == "production":
        return math.ceil(rule.sign * min(weight / size, 1) * GRID) / GRID
    if rule.sign > 0 or size.is_integer():
        return rule.sign * min(weight, size)
    return -min(weight, size * (1 - ROUNDING))
