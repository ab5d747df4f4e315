"""The longest-path network of AK's Theorem 7, which chooses S and T for (9) and (19).

A path visits the members of S (up to p) and of T in time order. An arc that enters a member j of S
earns ``x[j] - c[j] y[j]``; the paper prints the tail's coefficient there, but it is the head's. An
arc that leaves a member t of T earns ``gamma (1 - w[t])``, where AK (10) takes gamma from the next
node. Unlike the paper's, this network also has the paths that cannot be facets. Periods after p do
not interact, so each joins S if it gains something.
"""

import math
from collections.abc import Callable
from itertools import pairwise

from ._inequality import Inequality, Point
from ._normal_form import NormalForm

Node = tuple[int, str]  # a period, and "source", "S", "T" or "sink"


def best_inequality(
    point: Point, form: NormalForm, k: int, l: int, coefficient: Callable[[int], float]
) -> tuple[float, Inequality]:
    """The most violated ``s[k-1] + x(S) + sum_T gamma (1 - w) <= u[k-1] + sum_S c y``."""
    p = form.first_uncovered(k)

    def gamma(t: int, head: Node) -> float:
        if head[1] == "sink":
            return form.U[k - 1] - form.D[t]
        return form.d(t + 1, head[0] if head[1] == "T" else head[0] - 1)

    usable = [j for j in range(k, min(p, l) + 1) if coefficient(j) < math.inf]
    inner = sorted([(j, "S") for j in usable] + [(t, "T") for t in range(max(k - 1, 1), p)])
    source, sink = (k - 1, "source"), (p + 1, "sink")
    longest, previous = {source: 0.0}, {}
    for head in [*inner, sink]:
        arcs = {
            tail: length + (gamma(tail[0], head) * (1 - point.w[tail[0]]) if tail[1] == "T" else 0)
            for tail, length in longest.items()
        }
        previous[head] = max(arcs, key=arcs.__getitem__)
        j, kind = head
        gain = point.x[j] - coefficient(j) * point.y[j] if kind == "S" else 0.0
        longest[head] = arcs[previous[head]] + gain

    path = [sink]
    while path[-1] != source:
        path.append(previous[path[-1]])
    inequality = Inequality()
    inequality.add_room(form, k - 1)
    for head, (t, kind) in pairwise(path):
        if kind == "S":
            inequality.add_members({t: coefficient(t)})
        elif kind == "T":
            inequality.terms["storage", t] += gamma(t, head)
            inequality.constant -= gamma(t, head)
    later, gain = point.best_members(range(p + 1, l + 1), coefficient)
    inequality.add_members(later)
    return longest[sink] + gain + point.stock(form, k - 1) - form.u(k - 1), inequality
