"""``stock_in``, AK (3). For S within k..l and l >= p, with ``A = U[k-1]``:

    s[k-1] + x(S) <= u[k-1] + sum_S min(U[t] - A, D[l] - A, d(t,l)) y[t] + s[l]

For each (k,l), S takes every period that gains something (AK section 3.4): O(n³).
"""

from collections.abc import Iterator
from functools import partial

from ._inequality import Inequality, Point
from ._normal_form import NormalForm, supply_form


def coefficient(form: NormalForm, k: int, l: int, t: int) -> float:
    return min(form.U[t] - form.U[k - 1], form.D[l] - form.U[k - 1], form.d(t, l))


def ends(point: Point, form: NormalForm, k: int, partner: str) -> list[int]:
    """Every l >= p, less those that are the sum of an ``ls`` and a ``partner`` that also run."""
    p = form.first_uncovered(k)
    local = partner in point.families and {"ls", "ls_storage", "startup", "sales"} & set(
        point.families
    )
    return [l for l in range(p, form.n + 1) if not (local and form.D[l] > form.U[p])]


def search(point: Point) -> Iterator[Inequality]:
    form = supply_form(point.item)
    for k in range(1, form.n + 1):
        room = form.u(k - 1) - point.stock(form, k - 1)
        best = 0.0, 0, dict[int, float]()
        for l in ends(point, form, k, "stock_in_out"):
            members, gain = point.best_members(range(k, l + 1), partial(coefficient, form, k, l))
            violation = gain - room - point.stock(form, l)
            if violation > best[0]:
                best = violation, l, members
        violation, l, members = best
        if violation > 0:
            inequality = Inequality()
            inequality.add_room(form, k - 1)
            inequality.add_members(members)
            inequality.add_stock(form, l, 1)
            yield inequality
