"""``storage_in``, AK (9): ``stock_in`` with ``sum_T gamma[t] (1 - w[t])`` added on the left.

One longest path for each (k,l): O(n⁴).
"""

from collections.abc import Iterator
from functools import partial

from ._inequality import Inequality, Point
from ._network import best_inequality
from ._normal_form import supply_form
from .stock_in import coefficient, ends


def search(point: Point) -> Iterator[Inequality]:
    form = supply_form(point.item)
    for k in range(1, form.n + 1):
        most, best = 0.0, None
        for l in ends(point, form, k, "storage_in_out"):
            gain, inequality = best_inequality(point, form, k, l, partial(coefficient, form, k, l))
            if gain - point.stock(form, l) > most:
                inequality.add_stock(form, l, 1)
                most, best = gain - point.stock(form, l), inequality
        if best is not None:
            yield best
