"""AK section 4.4: stock limits and storage costs under non-speculative costs.

Both formulations are valid for any costs. When ``unit[t] + holding[t] >= unit[t+1]`` throughout,
their LP has an integer optimum.
"""

from bisect import bisect_right

from ._writer import Writer


def _limit_rows(item: Writer) -> None:
    """(23) and (30): a full store runs out, so some period before then needs a set-up."""
    for t in range(1, item.n + 1):
        if (short := bisect_right(item.D, item.U[t - 1] + item.noise)) <= item.n:
            item.at_least(item.setups(t, short), 1)


def compact(item: Writer) -> None:
    """(29)-(31). Each (29) is written with the stock that enters it, which halves its terms."""
    item.reserve(item.n**3 / 6)
    _limit_rows(item)
    for t in range(1, item.n + 1):
        for k in range(t, item.n + 1):
            if item.d(k, k) > 0:
                setups = [(item.d(j, k), item.y[j]) for j in range(t, k + 1)]
                item.at_least([(1, item.s(t - 1)), *setups], item.d(t, k))
        if t > 1 and "storage" in item.roles and (first := item.next_demand(t)):
            item.at_least([(1, item.w[t - 1]), *item.setups(t, first)], 1)


def extended(item: Writer) -> None:
    """(21)-(27), with a variable for "the stock at t holds the demand of k"."""
    item.reserve(item.n**3 / 6)
    _limit_rows(item)
    for t in range(1, item.n):
        held = {k: item.fraction() for k in range(t + 1, item.n + 1) if item.d(k, k) > 0}
        item.at_least([(1, item.s(t)), *((-item.d(k, k), share) for k, share in held.items())], 0)
        for k, share in held.items():
            item.at_least([(1, share), *item.setups(t + 1, k)], 1)
        if held and "storage" in item.roles:
            item.at_least([(1, item.w[t]), (-1, held[min(held)])], 0)
