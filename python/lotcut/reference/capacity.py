"""``capacity``, LMV (f). With C the largest capacity in a..e, ``N = ceil(d(a,e) / C)`` and
``r = d(a,e) - C (N - 1)``:

    s[a-1] + sum over t in a..e of (x[t] or min(r, d(t,e)) y[t]) >= r N

Each period takes its smaller term: O(n³).
"""

import math
from collections.abc import Iterator

from ._inequality import Inequality, Point
from ._normal_form import ROUNDING, cover_form


def search(point: Point) -> Iterator[Inequality]:
    form = cover_form(point.item)
    capacities = [0.0, *point.item.capacity.tolist()]
    best: dict[tuple[str, int], tuple[float, Inequality]] = {}
    for a in range(1, form.n + 1):
        for e in range(a, form.n + 1):
            capacity = max(capacities[a : e + 1])
            # Rounding must not turn 0.1 + 0.2 into more than one lot of 0.3.
            firm = form.d(a, e) - 4 * ROUNDING * (abs(form.D[form.n]) + point.item.initial_stock)
            if firm <= 0 or not 0 < capacity < math.inf:
                continue
            lots = math.ceil(firm / capacity)
            r = min(form.d(a, e) - capacity * (lots - 1), capacity)
            inequality = Inequality(constant=-r * lots)
            inequality.add_stock(form, a - 1, 1)
            violation = r * lots - point.stock(form, a - 1)
            for t in range(a, e + 1):
                coefficient = min(r, form.d(t, e))
                violation -= min(point.x[t], coefficient * point.y[t])
                if point.x[t] < coefficient * point.y[t]:
                    inequality.terms["production", t] = 1
                else:
                    inequality.terms["setup", t] = coefficient
            for side in (("start", a), ("end", e)):
                if violation > best.get(side, (0.0,))[0]:
                    best[side] = violation, inequality
    yield from {id(inequality): inequality for _, inequality in best.values()}.values()
