"""``ls``, AK (1): ``x(S) <= sum_S d(t,l) y[t] + s[l]`` for S within 1..l. O(n²)."""

from collections.abc import Iterator
from functools import partial

from ._inequality import Inequality, Point
from ._normal_form import supply_form


def search(point: Point) -> Iterator[Inequality]:
    form = supply_form(point.item)
    for l in range(1, form.n + 1):
        members, gain = point.best_members(range(1, l + 1), partial(form.d, last=l))
        if gain > point.stock(form, l):
            inequality = Inequality()
            inequality.add_members(members)
            inequality.add_stock(form, l, 1)
            yield inequality
