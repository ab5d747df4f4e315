"""``stock_in_out``, AK (5). For S within k..n, in O(n²):

s[k-1] + x(S) <= u[k-1] + sum_S (U[t] - U[k-1]) y[t]
"""

import math
from collections.abc import Iterator
from functools import partial

from ._inequality import Inequality, Point
from ._normal_form import NormalForm, supply_form


def coefficient(form: NormalForm, k: int, t: int) -> float:
    return form.U[t] - form.U[k - 1]


def starts(form: NormalForm) -> list[int]:
    return [k for k in range(1, form.n + 1) if form.U[k - 1] < math.inf]


def search(point: Point) -> Iterator[Inequality]:
    form = supply_form(point.item)
    for k in starts(form):
        members, gain = point.best_members(range(k, form.n + 1), partial(coefficient, form, k))
        if gain > form.u(k - 1) - point.stock(form, k - 1):
            inequality = Inequality()
            inequality.add_room(form, k - 1)
            inequality.add_members(members)
            yield inequality
