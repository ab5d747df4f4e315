"""The dynamic programs at the LP's duals: a bound, and set-ups that no better plan can change.

With the shared capacity priced instead of enforced, the items are independent, and their optima add
up to a lower bound. Forcing one set-up on or off gives a bound for that choice. If it exceeds the
cost of the best plan, the set-up is fixed the other way.
"""

from dataclasses import replace

import numpy as np

from .._arrays import Floats
from .._deadline import Deadline
from .._item import FIELDS
from . import audit
from .exact import solve_alone
from .problem import COSTS, Arrays

# Each item is copied twice for each period, so memory grows with items * periods².
MAX_CELLS = 1_000_000
SETUP_COST, UNIT_COST = COSTS.index("setup"), COSTS.index("unit")


def _priced(arrays: Arrays, prices: Floats) -> Arrays:
    costs, data = arrays.costs.copy(), arrays.data.copy()
    costs[SETUP_COST] += prices * arrays["setup_time"]
    costs[UNIT_COST] += prices * arrays["unit_time"]
    # Without their own capacities the programs are fast and apply more often.
    capacity = data[FIELDS.index("capacity")]
    capacity[(capacity > 0) & ~arrays.all_or_nothing[:, None]] = np.inf
    return replace(arrays, costs=costs, data=data)


def _optima(arrays: Arrays, deadline: Deadline) -> Floats | None:
    algorithms, (production, setup, sales) = solve_alone(arrays, deadline)
    if None in algorithms:
        return None
    plan = audit.complete(arrays, production, setup, sales)
    return audit.cost_by_item(arrays, plan)


def probe(arrays: Arrays, prices: Floats, best: float, deadline: Deadline) -> tuple[float, Floats]:
    """The bound, and by (item, period) each set-up's fixed value or NaN."""
    m, n = arrays.shape
    priced, fixed = _priced(arrays, prices), np.full((m, n), np.nan)
    if (alone := _optima(priced, deadline)) is None:
        return -np.inf, fixed
    bound = float(alone.sum() - prices[prices > 0] @ arrays.shared_capacity[prices > 0])
    if not np.isfinite(best) or m * n * n > MAX_CELLS:
        return bound, fixed
    # A penalty above the gap forces the choice wherever that matters. Where the program pays the
    # penalty instead, the result is smaller than the forced optimum, so it is still a bound.
    allowed = max(best - bound, 0.0) + 1e-7 * abs(best) + 1e-6
    penalty = 2 * allowed
    copies = priced.of_items(np.repeat(np.arange(m), n).tolist())
    own_period = np.tile(np.eye(n), (m, 1))
    for value, sign in ((1.0, 1), (0.0, -1)):
        costs = copies.costs.copy()
        costs[SETUP_COST] += sign * penalty * own_period
        if (forced := _optima(replace(copies, costs=costs), deadline)) is not None:
            rise = forced.reshape(m, n) + (penalty if sign < 0 else 0) - alone[:, None]
            fixed[rise > allowed] = value
    return bound, fixed
