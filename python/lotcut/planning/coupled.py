"""Items that share a capacity, by the branch-and-price of the Rust core."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.deadline import Deadline
from ..search.coupled import UNLIMITED, effort_for_a_start, solve_coupled
from .arrays import Arrays
from .state import Search

# For each item and period. The search ends this much before the deadline.
SECONDS_TO_AUDIT = 6e-7


@dataclass(frozen=True)
class Priced:
    """What the root's prices say about each set-up."""

    bound: float
    # By (item, period, value): how far above the bound any plan with that set-up is.
    penalties: Floats

    def fixings(self, best: float) -> Floats:
        """By (item, period): the value that a set-up has in every plan as good as this, or NaN."""
        is_ruled_out = self.bound + self.penalties > best + 1e-7 * abs(best) + 1e-6
        return np.where(is_ruled_out[..., 0], 1.0, np.where(is_ruled_out[..., 1], 0.0, np.nan))


def tables(arrays: Arrays) -> dict[str, Any]:
    """Each item has one machine, which uses the one resource."""
    m, n = arrays.shape
    return {
        "periods": n,
        **{name: dict(arrays.columns) for name in ("products", "machines", "uses")},
        "initial_stock": arrays.initial_stock,
        "all_or_nothing": arrays.all_or_nothing,
        "product_of_machine": range(m),
        "machine_and_resource_of_use": [(i, 0) for i in range(m)],
        "resources": {"capacity": arrays.shared_capacity[None]},
        "resource_count": 1,
    }


def branch_and_price(
    search: Search, gap: float, deadline: Deadline, *, to_the_end: bool
) -> Priced | None:
    """Raises the bound and finds a plan. None if the root gave no prices."""
    m, n = search.arrays.shape

    def watch(bound: float, best: float) -> bool:
        search.report(bound, best)
        return deadline.remaining <= SECONDS_TO_AUDIT * m * n

    effort = UNLIMITED if to_the_end else effort_for_a_start(m * n)
    found = solve_coupled(tables(search.arrays), gap, effort, watch)
    if found is None:
        return None
    if len(found["production"]):
        search.offer({role: found[role].reshape(m, n) for role in ("production", "setup", "sales")})
    search.raise_bound(found["bound"])
    if not len(found["penalties"]):
        return None
    return Priced(found["root_bound"], found["penalties"].reshape(m, n, 2).astype(np.float64))
