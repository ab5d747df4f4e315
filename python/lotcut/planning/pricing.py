"""The shared capacity priced instead of enforced, so that the dynamic programs solve each item.

At any prices the items' optima add up to a lower bound. For large problems, where the LP is slow,
raising the prices of overloaded periods also gives a bound and a plan within seconds.
"""

import numpy as np

from ..base.arrays import Floats
from ..base.deadline import Deadline
from . import audit
from .arrays import Arrays, Roles
from .exact import solve_alone
from .state import Search

SUBGRADIENT_STEPS = 20
MOVES = 5000
# The penalty for using a crowded period starts at this share of the mean cost of capacity.
FIRST_PENALTY, PENALTY_GROWTH = 0.002, 1.02


def priced(arrays: Arrays, prices: Floats) -> Arrays:
    # Without their own capacities the programs are fast and apply more often.
    is_lifted = (arrays["capacity"] > 0) & ~arrays.all_or_nothing[:, None]
    return arrays.with_columns(
        setup_cost=arrays["setup_cost"] + prices * arrays["setup_time"],
        unit_cost=arrays["unit_cost"] + prices * arrays["unit_time"],
        capacity=np.where(is_lifted, np.inf, arrays["capacity"]),
    )


def optima(arrays: Arrays, deadline: Deadline) -> tuple[Floats, Roles] | None:
    """Each item's least cost, and their production, set-ups and sales; None if one is unsolved."""
    algorithms, flows = solve_alone(arrays, deadline)
    if None in algorithms:
        return None
    return audit.cost_by_item(arrays, audit.complete(arrays, flows)), flows


def bound_at(arrays: Arrays, prices: Floats, item_optima: Floats) -> float:
    return float(item_optima.sum() - prices[prices > 0] @ arrays.shared_capacity[prices > 0])


def _usage(arrays: Arrays, flows: Roles) -> Floats:
    used: Floats = arrays["unit_time"] * flows["production"] + arrays["setup_time"] * flows["setup"]
    return used


def negotiate(search: Search, deadline: Deadline) -> None:
    """Raises the bound by subgradient steps, then moves items out of overloaded periods."""
    arrays, prices = search.arrays, np.zeros(search.arrays.shape[1])
    best, stride, early = None, 0.02, deadline.share(0.25)
    for _ in range(SUBGRADIENT_STEPS):
        if (solved := optima(priced(arrays, prices), early if best else deadline)) is None:
            break
        bound = bound_at(arrays, prices, solved[0])
        search.raise_bound(bound)
        if best is None or bound > best[0]:
            best = bound, prices, solved[1]
        else:
            stride /= 2
        excess = _usage(arrays, solved[1]).sum(axis=0) - arrays.shared_capacity
        excess = np.where((prices > 0) | (excess > 0), excess, 0.0)
        if not excess.any():
            break
        prices = np.maximum(
            prices + stride * np.abs(solved[0]).sum() / (excess @ excess) * excess, 0.0
        )
    if best is not None:
        _relieve(search, *best, deadline)


def _relieve(
    search: Search, bound: float, prices: Floats, flows: Roles, deadline: Deadline
) -> None:
    arrays, random = search.arrays, np.random.default_rng(0)
    usage = _usage(arrays, flows)
    penalties = np.full(len(prices), FIRST_PENALTY * (abs(bound) + 1) / (usage.sum() + 1))
    for _ in range(MOVES):
        excess = usage.sum(axis=0) - arrays.shared_capacity
        if excess.max() <= 0:
            search.offer(flows)
            return
        users = np.flatnonzero(usage[:, random.choice(np.flatnonzero(excess > 0))])
        # Moving many at once only overloads the next period.
        moved = random.choice(users, max(1, len(users) // 20), replace=False)
        # A period is crowded for an item if one of its usual lots would not fit beside the others.
        lot = usage[moved].sum(axis=1) / (usage[moved] > 0).sum(axis=1)
        crowded = excess - usage[moved] + np.where(usage[moved] > 0, usage[moved], lot[:, None]) > 0
        penalties[excess > 0] *= PENALTY_GROWTH
        part = arrays.of_items(moved.tolist())
        algorithms, moved_flows = solve_alone(
            priced(part, prices + np.minimum(penalties, 1e9) * crowded), deadline
        )
        if None in algorithms:
            return
        usage[moved] = _usage(part, moved_flows)
        for role, values in moved_flows.items():
            flows[role][moved] = values
        search.raise_bound(bound)
