"""The best solution of a minimisation, checked against the matrix, and the best bound."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.deadline import Deadline
from ..linear.lp import solution_of
from ..linear.matrix import Matrix

# The solvers' own, so that each of them takes a solution as its start.
FEASIBILITY = 1e-6
# How far a solver's bound may stay below the optimum.
SOLVER_TOLERANCE = 2e-6


def relative_gap(objective: float, bound: float) -> float:
    if objective <= bound:
        return 0.0
    return (objective - bound) / abs(objective) if 0 < abs(objective) < math.inf else math.inf


def allowed_gap(cost: float, gap: float, tolerance: float = SOLVER_TOLERANCE) -> float:
    """The absolute gap that counts as within the relative one, given the solvers' tolerances."""
    return (gap * 1.001 + 1e-8) * abs(cost) + tolerance


def is_feasible(matrix: Matrix, solution: Floats) -> bool:
    """Whether the bounds and the linear rows hold."""
    rows = matrix.rows
    terms = rows.values * solution[rows.columns]
    activity, slack = rows.sums(terms), FEASIBILITY + 1e-13 * rows.sums(np.abs(terms))
    return bool(
        ((rows.lower - slack <= activity) & (activity <= rows.upper + slack)).all()
        and (matrix.lower - FEASIBILITY <= solution).all()
        and (solution <= matrix.upper + FEASIBILITY).all()
    )


class Incumbent:
    def __init__(self, matrix: Matrix, gap: float) -> None:
        self.matrix, self.wanted_gap = matrix, gap
        self.solution: Floats | None = None
        self.cost, self.bound = math.inf, -math.inf
        # The last word on a solution, for a caller who knows more than the matrix says.
        self.approves: Callable[[Floats], bool] = lambda solution: True
        self.on_change: Callable[[float, float], None] = lambda bound, best: None

    @property
    def gap(self) -> float:
        return relative_gap(self.cost, self.bound)

    @property
    def is_infeasible(self) -> bool:
        return self.bound == math.inf

    @property
    def is_settled(self) -> bool:
        if self.solution is None:
            return self.is_infeasible
        return self.cost - self.bound <= allowed_gap(self.cost, self.wanted_gap)

    def offer(self, solution: Floats | None) -> bool:
        """Takes a solution that is exact to a solver's tolerances. True if it is the new best."""
        if solution is None or not self.matrix.objective(solution) < self.cost:
            return False
        matrix, integer = self.matrix, np.flatnonzero(self.matrix.integer)
        solution = solution[: matrix.width]
        if self._take(np.where(matrix.integer, np.round(solution), solution)):
            return True
        # Rounding up pays for a set-up that the solver had kept below its integrality tolerance.
        for whole in (np.round(solution), np.minimum(np.ceil(solution - 1e-12), matrix.upper)):
            fixed = matrix.with_fixed(integer, np.floor(whole[integer]))
            if self._take(solution_of(replace(fixed, offset=0.0), Deadline())):
                return True
        return False

    def _take(self, solution: Floats | None) -> bool:
        if solution is None or not is_feasible(self.matrix, solution):
            return False
        cost = self.matrix.objective(solution)
        if not (cost < self.cost and self.approves(solution)):
            return False
        self.solution, self.cost, self.bound = solution, cost, min(self.bound, cost)
        self.report(self.bound, cost)
        return True

    def raise_bound(self, bound: float) -> None:
        # A claim of infeasibility cannot stand against a checked solution.
        if bound < math.inf or self.solution is None:
            self.bound = min(max(self.bound, bound), self.cost)
            self.report(self.bound, self.cost)

    def report(self, bound: float, best: float) -> None:
        self.on_change(max(bound, self.bound), min(best, self.cost))
