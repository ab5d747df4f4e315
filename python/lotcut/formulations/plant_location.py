"""HWW section 4: the plant-location formulation (4.1)-(4.4) with the start-up rows (4.5).

A variable is the share of period t's demand that period i makes. Production may exceed what it is
credited with, so that plans with final stock stay feasible. The LP has an integer optimum for an
item without limits.
"""

from itertools import pairwise

from ._writer import Writer


def _write(item: Writer, *, reduced: bool) -> None:
    periods = range(1, item.n + 1)
    share = {(i, t): item.fraction() for t in periods if item.d(t, t) > 0 for i in range(1, t + 1)}
    for (i, _), made in share.items():
        item.at_least([(1, item.y[i]), (-1, made)], 0)
    for i in periods:
        served = [t for t in range(i, item.n + 1) if (i, t) in share]
        item.at_least([(1, item.x[i]), *((-item.d(t, t), share[i, t]) for t in served)], 0)
        if (i, i) in share:
            item.exactly([(1, share[j, i]) for j in range(1, i + 1)], 1)
        if "startup" not in item.roles:
            continue
        # HWW keep only t = i, which says nothing when period i has no demand. The next period that
        # has some takes its place. Shares that never grow then imply the later rows, and every plan
        # has such shares: serve each demand from a well-mixed stock.
        for earlier, later in pairwise(served if reduced else []):
            item.at_least([(1, share[i, earlier]), (-1, share[i, later])], 0)
        for t in served[:1] if reduced else served:
            for first in range(1, i):
                running = [
                    (1.0, item.y[first]),
                    *((1.0, item.z[j]) for j in range(first + 1, i + 1)),
                ]
                item.at_least([*running, *((-1, share[j, t]) for j in range(first, i + 1))], 0)


def full(item: Writer) -> None:
    item.reserve(item.n**4 / 12 if "startup" in item.roles else 2 * item.n**2)
    _write(item, reduced=False)


def reduced(item: Writer) -> None:
    item.reserve(item.n**3 / 3 if "startup" in item.roles else 2 * item.n**2)
    _write(item, reduced=True)
