"""The dynamic programs at the LP's duals: a bound, and set-ups that no better plan can change.

Forcing one set-up on or off in the priced problem gives a bound for that choice. If it exceeds the
cost of the best plan, the set-up is fixed the other way.
"""

import numpy as np

from ..base.arrays import Floats
from ..base.deadline import Deadline
from .arrays import Arrays
from .pricing import bound_at, optima, priced

# Each item is copied twice for each period, so memory grows with items * periods².
MAX_CELLS = 1_000_000


def probe(arrays: Arrays, prices: Floats, best: float, deadline: Deadline) -> tuple[float, Floats]:
    """The bound, and by (item, period) each set-up's fixed value or NaN."""
    m, n = arrays.shape
    relaxed, fixed = priced(arrays, prices), np.full((m, n), np.nan)
    if (solved := optima(relaxed, deadline)) is None:
        return -np.inf, fixed
    alone = solved[0]
    bound = bound_at(arrays, prices, alone)
    if not np.isfinite(best) or m * n * n > MAX_CELLS:
        return bound, fixed
    # A penalty above the gap forces the choice wherever that matters. Where the program pays the
    # penalty instead, the result is smaller than the forced optimum, so it is still a bound.
    allowed = max(best - bound, 0.0) + 1e-7 * abs(best) + 1e-6
    penalty = 2 * allowed
    copies = relaxed.of_items(np.repeat(np.arange(m), n).tolist())
    own_period = np.tile(np.eye(n), (m, 1))
    for value, sign in ((1.0, 1), (0.0, -1)):
        costs = copies["setup_cost"] + sign * penalty * own_period
        if (forced := optima(copies.with_columns(setup_cost=costs), deadline)) is not None:
            rise = forced[0].reshape(m, n) + (penalty if sign < 0 else 0) - alone[:, None]
            fixed[rise > allowed] = value
    return bound, fixed
