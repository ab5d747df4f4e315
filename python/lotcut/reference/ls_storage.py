"""``ls_storage``, AK (8). For S within k..l, with ``s[0] = w[0] = 0``, in O(n³):

s[k-1] + x(S) <= d(k,l) w[k-1] + sum_S d(t,l) y[t] + s[l]
"""

from collections.abc import Iterator
from functools import partial

from ._inequality import Inequality, Point
from ._normal_form import supply_form


def search(point: Point) -> Iterator[Inequality]:
    form = supply_form(point.item)
    for l in range(1, form.n + 1):
        best = 0.0, 0, dict[int, float]()
        for k in range(1, l + 1):
            members, gain = point.best_members(range(k, l + 1), partial(form.d, last=l))
            entering = point.stock(form, k - 1) - form.d(k, l) * point.w[k - 1]
            violation = entering + gain - point.stock(form, l)
            if violation > best[0]:
                best = violation, k, members
        violation, k, members = best
        if violation > 0:
            inequality = Inequality()
            if k > 1:
                inequality.add_stock(form, k - 1, -1)
                inequality.terms["storage", k - 1] += form.d(k, l)
            inequality.add_members(members)
            inequality.add_stock(form, l, 1)
            yield inequality
