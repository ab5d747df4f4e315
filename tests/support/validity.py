"""Proves a cut valid for the original item in exact arithmetic, knowing nothing of normal forms.

With the indicators fixed a plan is a flow, so at an extreme plan the stock is, in each period, at a
bound, or reached from a bound by flows at their bounds. A dynamic program over those stock values
finds the least left side of a cut over all plans.
"""

import math
from fractions import Fraction
from itertools import product

from lotcut import ROLES
from strategies import size_of

# Quantities are counted in thousandths, the finest unit that the tests draw.
UNIT = 1000


def exact(values):
    """The decimals that the user wrote."""
    return [Fraction(repr(float(v))) if math.isfinite(v) else math.inf for v in values]


def in_units(values, instead_of_infinity):
    counts = [instead_of_infinity if value == math.inf else value * UNIT for value in exact(values)]
    assert all(count == int(count) for count in counts)
    return list(map(int, counts))


class FeasibleSet:
    def __init__(self, item):
        # An unlimited quantity is cut off far beyond anything that a cut's data could refer to.
        finite = [v for v in (*item.stock_limit, *item.capacity) if math.isfinite(v)]
        far = math.ceil(8 * (size_of(item) + sum(finite)) + 1) * UNIT
        demand, safety, limit = (
            in_units(v, far) for v in (item.demand, item.safety_stock, item.stock_limit)
        )
        capacity, sales = in_units(item.capacity, 16 * far), in_units(item.sales_limit, 4 * far)
        n = item.periods
        steps = [
            {x - v - demand[t] for x in (0, capacity[t]) for v in (0, sales[t])} for t in range(n)
        ]

        def within_bounds(t, stocks):
            return {safety[t], limit[t], *(s for s in stocks if safety[t] <= s <= limit[t])}

        forward, backward = [set(in_units([item.initial_stock], far))], [within_bounds(n - 1, ())]
        for t in range(n):
            forward.append(within_bounds(t, {s + step for s in forward[-1] for step in steps[t]}))
        for t in range(n - 1, 0, -1):
            backward.insert(
                0, within_bounds(t - 1, {s - step for s in backward[0] for step in steps[t]})
            )
        levels = [forward[0]] + [forward[t + 1] | backward[t] for t in range(n)]
        # For each period: (stock before, stock after, set-up, production, sales).
        self.moves = []
        for t in range(n):
            moves = []
            for before, after, y in product(levels[t], levels[t + 1], (0, 1)):
                net = after - before + demand[t]
                low = max(net, capacity[t] * y * item.all_or_nothing)
                high = min(net + sales[t], capacity[t] * y)
                if low <= high:
                    moves += [(before, after, y, x, x - net) for x in {low, high}]
            self.moves.append(moves)

    def least(self, terms):
        """The least value of ``sum(terms)`` over all plans, with the machine on or off at first."""
        scale = max(Fraction(value).denominator for value in terms.values())
        whole = {key: int(Fraction(value) * scale) for key, value in terms.items()}
        best = {(before, y): 0 for before, *_ in self.moves[0] for y in (0, 1)}
        for t, moves in enumerate(self.moves):
            cx, cy, cs, cw, cz, cv = (whole.get((role, t), 0) for role in ROLES)
            following = {}
            for before, after, y, x, v in moves:
                for was_on in (0, 1):
                    if (before, was_on) in best:
                        indicators = (
                            cy * y
                            + (cw if after else min(cw, 0))
                            + (cz if y > was_on else min(cz, 0))
                        )
                        value = (
                            best[before, was_on] + cx * x + cs * after + cv * v + indicators * UNIT
                        )
                        following[after, y] = min(value, following.get((after, y), value))
            best = following
        return Fraction(min(best.values()), scale * UNIT)

    def assert_valid(self, cuts):
        for cut in cuts:
            assert cut.terms, "an empty row"
            assert self.least(cut.terms) >= Fraction(cut.rhs), (
                f"{cut.family} cuts off a plan: {cut}"
            )
