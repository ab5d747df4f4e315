"""Proves a cut valid for the original item in exact arithmetic, knowing nothing of normal forms.

With the indicators fixed a plan is a flow, so at an extreme plan the stock is, in each period, at a
bound, or reached from a bound by flows at their bounds. A dynamic program over those stock values
finds the least left side of a cut over all plans.
"""

import math
from fractions import Fraction
from itertools import product

from strategies import size_of


def exact(values):
    """The decimals that the user wrote."""
    return [Fraction(repr(float(v))) if math.isfinite(v) else math.inf for v in values]


class FeasibleSet:
    def __init__(self, item):
        self.item = item
        # An unlimited quantity is cut off far beyond anything that a cut's data could refer to.
        finite = [v for v in (*item.stock_limit, *item.capacity) if math.isfinite(v)]
        far = Fraction(math.ceil(8 * (size_of(item) + sum(finite)) + 1))
        demand, safety = exact(item.demand), exact(item.safety_stock)
        limit = [min(v, far) for v in exact(item.stock_limit)]
        capacity, sales = exact(item.capacity), exact(item.sales_limit)
        (opening,) = exact([item.initial_stock])
        n = item.periods
        steps = [
            {
                x - v - demand[t]
                for x in {0, capacity[t]} - {math.inf}
                for v in {0, sales[t]} - {math.inf}
            }
            for t in range(n)
        ]
        forward, backward = [{opening}], [set()] * n
        for t in range(n):
            reached = {s + step for s in forward[-1] for step in steps[t]}
            forward.append(
                {safety[t], limit[t], *(s for s in reached if safety[t] <= s <= limit[t])}
            )
        for t in reversed(range(n)):
            reached = (
                {s - step for s in backward[t + 1] for step in steps[t + 1]} if t < n - 1 else ()
            )
            backward[t] = {safety[t], limit[t], *(s for s in reached if safety[t] <= s <= limit[t])}
        levels = [{opening}] + [forward[t + 1] | backward[t] for t in range(n)]
        # For each period: (stock before, stock after, set-up, production, sales).
        self.moves = []
        for t in range(n):
            moves = []
            for before, after, y in product(levels[t], levels[t + 1], (0, 1)):
                net = after - before + demand[t]
                most = capacity[t] if y else 0
                low = max(net, most if item.all_or_nothing else 0)
                high = min(net + min(sales[t], 4 * far), most)
                moves += [(before, after, y, x, x - net) for x in {low, high} if low <= high]
            self.moves.append(moves)

    def least(self, terms, machine_may_be_on=True):
        """The least value of ``sum(terms)`` over all plans; infinite if there is none."""
        terms = {key: Fraction(value) for key, value in terms.items()}
        best = {before: [0, 0 if machine_may_be_on else math.inf] for before, *_ in self.moves[0]}
        for t, moves in enumerate(self.moves):
            roles = ("production", "setup", "stock", "storage", "startup", "sales")
            cx, cy, cs, cw, cz, cv = (terms.get((role, t), 0) for role in roles)
            following = {}
            for before, after, y, x, v in moves:
                if before in best:
                    off, on = best[before]
                    value = min(on + min(cz, 0), off + (cz if y else min(cz, 0)))
                    value += cx * x + cy * y + cs * after + cv * v + (cw if after else min(cw, 0))
                    state = following.setdefault(after, [math.inf, math.inf])
                    state[y] = min(state[y], value)
            best = following
        return min((min(state) for state in best.values()), default=math.inf)

    def assert_valid(self, cuts):
        for cut in cuts:
            assert cut.terms, "an empty row"
            assert self.least(cut.terms) >= Fraction(cut.rhs), (
                f"{cut.family} cuts off a plan: {cut}"
            )
