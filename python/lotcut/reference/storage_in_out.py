"""``storage_in_out``, AK (19): ``stock_in_out`` with ``sum_T gamma[t] (1 - w[t])`` on the left.

One longest path for each k: O(n³).
"""

from collections.abc import Iterator
from functools import partial

from ._inequality import Inequality, Point
from ._network import best_inequality
from ._normal_form import supply_form
from .stock_in_out import coefficient, starts


def search(point: Point) -> Iterator[Inequality]:
    form = supply_form(point.item)
    for k in starts(form):
        violation, inequality = best_inequality(
            point, form, k, form.n, partial(coefficient, form, k)
        )
        if violation > 0:
            yield inequality
