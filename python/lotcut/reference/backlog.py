"""``backlog``. Each t in S has a window ``a[t] <= t <= b[t]``; A and B are the sets of their starts
and ends, and V the periods inside a window whose sales have no limit:

    x(S) <= sum_S d(a[t], b[t]) y[t] + sum_A r[a-1] + sum_B s[b] + v(V)

Every period is given a window or none, backwards from the last, with no state left out: O(n³).
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ._inequality import Inequality, Point
from ._normal_form import NormalForm, surplus_form

Window = tuple[int, int]


class Tail(NamedTuple):
    """The best windows from some period on, as a linked list."""

    violation: float
    window: Window | None = None
    rest: "Tail | None" = None


def search(point: Point) -> Iterator[Inequality]:
    form = surplus_form(point.item)
    windows: dict[int, Window] = {}
    tail: Tail | None = _best_tail(point, form)
    for t in range(1, form.n + 1):
        assert tail is not None
        if tail.window is not None and point.x[t] > form.d(*tail.window) * point.y[t]:
            windows[t] = tail.window
        tail = tail.rest
    yield _inequality(point, form, windows)
    # The pieces whose windows do not overlap.
    breaks = [t for before, t in pairwise(windows) if windows[before][1] < windows[t][0]]
    for first, following in pairwise([1, *breaks, form.n + 1]):
        piece = {t: window for t, window in windows.items() if first <= t < following}
        yield _inequality(point, form, piece)


def _best_tail(point: Point, form: NormalForm) -> Tail:
    """A window pays for its end in the first period that has it, and for its start in the last."""
    n, unlimited = form.n, [False, *(point.item.sales_limit == math.inf).tolist()]
    outside = Tail(0.0)
    inside: dict[Window, Tail] = {}
    for t in range(n, 0, -1):
        current = {}
        for a in range(1, t + 1):
            # At b = t the next period keeps the start and takes a new end, or begins afresh.
            kept = (_paying(inside[a, b], point.stock(form, b)) for b in range(t + 1, n + 1))
            after_end = max([_paying(outside, point.r[a - 1]), *kept], key=_violation)
            for b in range(t, n + 1):
                rest = after_end
                if b > t:
                    new_start = _paying(inside[t + 1, b], point.r[a - 1])
                    rest = max(inside[a, b], new_start, key=_violation)
                gain = max(point.x[t] - form.d(a, b) * point.y[t], 0.0)
                current[a, b] = Tail(
                    rest.violation + gain - unlimited[t] * point.v[t], (a, b), rest
                )
        opened = (_paying(current[t, b], point.stock(form, b)) for b in range(t, n + 1))
        outside = max([Tail(outside.violation, None, outside), *opened], key=_violation)
        inside = current
    return outside


def _paying(tail: Tail, cost: float) -> Tail:
    return Tail(tail.violation - cost, tail.window, tail.rest)


def _violation(tail: Tail) -> float:
    return tail.violation


def _inequality(point: Point, form: NormalForm, windows: dict[int, Window]) -> Inequality:
    inequality = Inequality()
    inequality.add_members({t: form.d(*window) for t, window in windows.items()})
    for a in {a for a, _ in windows.values()}:
        inequality.add_backlog(point.item, a - 1, 1)
    for b in {b for _, b in windows.values()}:
        inequality.add_stock(form, b, 1)
    for t in {t for a, b in windows.values() for t in range(a, b + 1)}:
        if point.item.sales_limit[t - 1] == math.inf:
            inequality.terms["sales", t] += 1
    return inequality
