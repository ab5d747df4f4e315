"""The state of solving some items: the best audited plan so far, and the best bound."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..search.incumbent import allowed_gap, relative_gap
from . import audit
from .arrays import Arrays, Roles


@dataclass(frozen=True)
class Settings:
    solver: str
    gap: float
    cuts: bool
    engine: str
    formulation: str | None

    @property
    def mip_solver(self) -> str:
        return "highs" if self.solver == "auto" else self.solver


class Search:
    def __init__(self, arrays: Arrays, tolerance: float = 0.0) -> None:
        self.arrays = arrays
        # How far a solver's bound may stay below the optimum, in the unit of these costs.
        self.tolerance = tolerance
        self.plan: Roles | None = None
        self.cost = math.inf
        self.bound = 0.0 - float((arrays["price"] * arrays["sales_limit"]).sum())
        # The LP bound before and after the root loop, and the number of cuts kept.
        self.root: tuple[float, float, int] | None = None
        # Whether each method had a part in it.
        self.methods: dict[str, bool] = {}
        self.on_change: Callable[[float, float], None] = lambda bound, best: None

    @property
    def is_infeasible(self) -> bool:
        return self.bound == math.inf

    @property
    def gap(self) -> float:
        return relative_gap(self.cost, self.bound)

    def is_within(self, gap: float) -> bool:
        allowed = allowed_gap(self.cost, gap, self.tolerance)
        return self.plan is not None and self.cost - self.bound <= allowed

    def offer(self, decisions: Roles) -> bool:
        """Keeps the plan if it is the cheapest so far. Returns whether it passed the audit."""
        plan = audit.complete(self.arrays, decisions)
        if audit.first_violation(self.arrays, plan) is not None:
            return False
        if (cost := audit.total_cost(self.arrays, plan)) < self.cost:
            self.plan, self.cost, self.bound = plan, cost, min(self.bound, cost)
            self.report(self.bound, cost)
        return True

    def raise_bound(self, bound: float) -> None:
        # A claim of infeasibility cannot stand against an audited plan.
        if bound < math.inf or self.plan is None:
            self.bound = min(max(self.bound, bound), self.cost)
            self.report(self.bound, self.cost)

    def report(self, bound: float, best: float) -> None:
        self.on_change(max(bound, self.bound), min(best, self.cost))
