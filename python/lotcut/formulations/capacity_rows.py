"""LMV (6.8) and (6.9): rows to add up front to a capacitated model."""

import math

from ._writer import Writer


def capacity_rows(item: Writer) -> None:
    item.reserve(item.n**2)
    largest = 0.0
    for t in range(1, item.n + 1):
        largest = max(largest, float(item.item.capacity[t - 1]))
        if item.d(t, t) <= 0:
            continue
        # With sales, the form may count some opening stock as still to be used.
        needed = item.d(1, t) - item.s(0)[1]
        if (firm := needed - item.noise - 1e-9 * needed - 1e-6 * min(largest, 1)) > 0:
            item.at_least(item.setups(1, t), max(math.ceil(firm / largest), 1))
        earlier = [(1.0, item.x[k]) for k in range(1, t)]
        item.at_least([*earlier, (item.d(t, t), item.y[t])], needed)
