"""``startup``, HWW's (l,S,T) inequalities. T is a part of S that holds its first member:

    x(S) <= sum_T d(j,l) y[j] + sum_{S\\T} d(j,l) (z[prev(j)+1] + ... + z[j]) + s[l]

One shortest path for each l, as in HWW section 5, whose arc list has misprinted indices: O(n³).
Node 0 is the source and node j a member of S; an arc into j puts it into T or not.
"""

from collections.abc import Iterator
from itertools import accumulate

from ._inequality import Inequality, Point
from ._normal_form import supply_form


def search(point: Point) -> Iterator[Inequality]:
    form = supply_form(point.item)
    startups = list(accumulate(point.z))
    for l in range(1, form.n + 1):
        # For each node: the length of the best path, its previous node, and whether it is in T.
        best = [(0.0, 0, True)]
        for j in range(1, l + 1):
            demand = form.d(j, l)
            arcs = [(best[i][0] + demand * point.y[j], i, True) for i in range(j)]
            arcs += [
                (best[i][0] + demand * (startups[j] - startups[i]), i, False) for i in range(1, j)
            ]
            length, previous, in_t = min(arcs)
            best.append((length - point.x[j], previous, in_t))
        j = min(range(l + 1), key=lambda node: best[node][0])
        if -best[j][0] <= point.stock(form, l):
            continue
        inequality = Inequality()
        inequality.add_stock(form, l, 1)
        while j:
            _, previous, in_t = best[j]
            inequality.add_members({j: form.d(j, l) if in_t else 0})
            for t in () if in_t else range(previous + 1, j + 1):
                inequality.terms["startup", t] += form.d(j, l)
            j = previous
        yield inequality
