"""The unit in which solvers get the costs, because their tolerances are absolute."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats, power_of_two
from . import audit
from .arrays import COSTS, Arrays, Roles
from .requirements import latest_plan

# A solver may be off by about 1e-6 in all, and by 1e-7 for each unit that flows. So a plan should
# cost at least the quantity that flows, kept within these limits. That is the scale's ``floor``.
FLOOR_LIMITS = (1e2, 1e9)
# These are multiples of the floor: the plan costs that need no scaling, the one that scaling aims
# at, the ones at which a solver's bound is believed, and the largest cost that a solver is shown.
FINE, AIM, TRUSTED, LARGEST = (1.0, 1e5), 32.0, (1e-2, 1e7), 1e9
LARGEST_EVER = 1e15


@dataclass(frozen=True)
class CostScale:
    # A power of two, so that scaling rounds nothing.
    unit: float
    floor: float

    @classmethod
    def of(cls, arrays: Arrays, plan: Roles | None) -> "CostScale":
        """The scale that suits this plan, or a rough one if there is none yet."""
        flow = (arrays["demand"] + arrays["sales_limit"]).sum() + arrays["safety_stock"].max()
        floor = float(np.clip(flow, *FLOOR_LIMITS))
        if plan is None:
            size = _turnover(arrays, audit.complete(arrays, latest_plan(arrays)))
            size = size + _most_revenue(arrays) or max(arrays.cost(n).max() for n in COSTS)
        else:
            size = _turnover(arrays, plan)
        if not size or FINE[0] <= size / floor <= FINE[1]:
            return cls(1.0, floor)
        # A price cannot be capped as a cost can.
        least = float(_usable_prices(arrays).max()) / LARGEST_EVER
        return cls(power_of_two(max(size / floor / AIM, least)), floor)

    def applied(self, arrays: Arrays) -> Arrays:
        """Forbidding costs are capped, which can only lower the bound."""
        most = min(LARGEST * self.floor, LARGEST_EVER)

        def scaled(cost: Floats) -> Floats:
            return np.minimum(cost / self.unit, most)

        costs = {name: scaled(arrays[name]) for name in COSTS}
        resources, routes = arrays.resources, arrays.routes
        return replace(
            arrays.with_columns(**costs | {"price": _usable_prices(arrays) / self.unit}),
            resources=resources._replace(overtime_cost=scaled(resources.overtime_cost)),
            routes=routes._replace(
                setup_cost=scaled(routes.setup_cost), unit_cost=scaled(routes.unit_cost)
            ),
        )

    def suits(self, arrays: Arrays, plan: Roles | None) -> bool:
        size = math.nan if plan is None else _turnover(arrays, plan) / self.unit / self.floor
        return not (0 < size < TRUSTED[0] or size > TRUSTED[1])


def _usable_prices(arrays: Arrays) -> Floats:
    return np.where(arrays["sales_limit"] > 0, arrays["price"], 0.0)


def _most_revenue(arrays: Arrays) -> float:
    return float((arrays["price"] * arrays["sales_limit"]).sum())


def _turnover(arrays: Arrays, plan: Roles) -> float:
    """Costs plus revenue, since their difference may be near zero at any scale."""
    return sum(map(abs, audit.cost_breakdown(arrays, plan).values())) or _most_revenue(arrays)
