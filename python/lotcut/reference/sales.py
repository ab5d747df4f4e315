"""``sales``, LPW's (t,S,R) inequalities. ``B[i]`` is the net demand of 1..i plus the sales limits
of R's members up to i. If ``B[t] >= B[i]`` for every i,

    x(S) <= sum_S (B[t] - max(B[0..j-1])) y[j] + sum over k outside R of v[k] + s[t]

With no negative net demand, the best R comes from one minimum cut for each t (LPW section 3).
Otherwise single periods of R are flipped while the violation grows, which is not exact.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import accumulate, pairwise

from ._inequality import Inequality, Point
from ._normal_form import NormalForm, net_form

Node = tuple[str, int]
SOURCE, SINK = ("source", 0), ("sink", 0)


def source_side(residual: defaultdict[Node, dict[Node, float]]) -> set[Node]:
    """The source side of a minimum cut, by Edmonds and Karp's shortest augmenting paths."""
    while True:
        reached_from, queue = {SOURCE: SOURCE}, deque([SOURCE])
        while queue and SINK not in reached_from:
            tail = queue.popleft()
            for head, room in residual[tail].items():
                if room > 1e-12 and head not in reached_from:
                    reached_from[head] = tail
                    queue.append(head)
        if SINK not in reached_from:
            return set(reached_from)
        path = [SINK]
        while path[-1] != SOURCE:
            path.append(reached_from[path[-1]])
        amount = min(residual[tail][head] for head, tail in pairwise(path))
        for head, tail in pairwise(path):
            residual[tail][head] -= amount
            residual[head][tail] = residual[head].get(tail, 0.0) + amount


def minimum_cut_set(point: Point, form: NormalForm, limits: list[float], t: int) -> set[int]:
    """The best R when every negative net demand is replaced by zero."""
    residual: defaultdict[Node, dict[Node, float]] = defaultdict(dict)
    demand = 0.0
    for j in range(t, 0, -1):
        demand += max(form.d(j, j), 0.0)
        residual["R", j][SINK] = point.v[j]
        if (gain := point.x[j] - demand * point.y[j]) > 0:
            residual[SOURCE]["S", j] = gain
            for k in range(j, t + 1):
                residual["S", j]["R", k] = (
                    limits[k] * point.y[j] if limits[k] < math.inf else math.inf
                )
    reached = source_side(residual)
    return {k for k in range(1, t + 1) if ("R", k) not in reached}


def evaluate(
    point: Point, form: NormalForm, limits: list[float], t: int, chosen: set[int]
) -> tuple[float, dict[int, float]]:
    """The violation for R = ``chosen`` and its best S; minus infinity if R gives no inequality."""
    later_sales = accumulate(limits[k] if k in chosen else 0.0 for k in range(t, 0, -1))
    # B[t] - B[i] for i = 0, ..., t - 1.
    to_come = [form.d(k, t) + sales for k, sales in zip(range(t, 0, -1), later_sales, strict=True)][
        ::-1
    ]
    if min(to_come) < 0:
        return -math.inf, {}
    coefficients = [math.inf, *accumulate(to_come, min)]
    members, gain = point.best_members(range(1, t + 1), coefficients.__getitem__)
    unchosen = sum(point.v[k] for k in range(1, t + 1) if k not in chosen)
    return gain - unchosen - point.stock(form, t), members


def improved(
    point: Point, form: NormalForm, limits: list[float], t: int, chosen: set[int]
) -> set[int]:
    def violation(candidate: set[int]) -> float:
        return evaluate(point, form, limits, t, candidate)[0]

    while True:
        best = max((chosen ^ {k} for k in range(1, t + 1)), key=violation)
        if violation(best) <= violation(chosen) + 1e-9:
            return chosen
        chosen = best


def search(point: Point) -> Iterator[Inequality]:
    form = net_form(point.item)
    limits = [0.0, *point.item.sales_limit.tolist()]
    for t in range(1, form.n + 1):
        options = [minimum_cut_set(point, form, limits, t)]
        if any(form.d(k, k) < 0 for k in range(1, t + 1)):
            options.append({k for k in range(1, t + 1) if point.v[k] > 0})
            options = [improved(point, form, limits, t, chosen) for chosen in options]
        chosen = max(options, key=lambda option: evaluate(point, form, limits, t, option)[0])
        violation, members = evaluate(point, form, limits, t, chosen)
        if violation > 0:
            inequality = Inequality()
            inequality.add_members(members)
            inequality.add_stock(form, t, 1)
            for k in range(1, t + 1):
                if k not in chosen and limits[k] > 0:
                    inequality.terms["sales", k] = 1
            yield inequality
