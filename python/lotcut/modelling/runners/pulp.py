"""PuLP. A model has a solver of its own once one was set, or has solved it."""

import copy
import math

import numpy as np
import pulp

from ...base.arrays import Floats
from ...base.deadline import Deadline
from ...base.errors import SolverError
from ...linear.matrix import Matrix
from ...search.backends import Job, Result
from ..adapters.adapter import Adapter
from .runner import Runner

# The solvers that lotcut runs itself, by a part of PuLP's name for them.
OPEN_SOLVERS = {"HIGHS": "highs", "CBC": "cbc", "COIN": "cbc", "SCIP_PY": "scip"}
# PuLP 3's status of the problem and of the solution.
CODES = {
    "optimal": (1, 1),
    "feasible": (1, 2),
    "stopped": (0, 0),
    "infeasible": (-1, -1),
    "unbounded": (-2, -2),
}


class PulpRunner(Runner):
    def __init__(self, adapter: Adapter, matrix: Matrix) -> None:
        super().__init__(adapter, matrix)
        # PuLP 4 keeps neither a solver's status nor its options on the model.
        self._has_status = hasattr(self.model, "assignStatus")
        self._own = getattr(self.model, "solver", None) if self._has_status else None
        name = "HIGHS" if self._own is None else self._own.name.upper()
        known = [solver for part, solver in OPEN_SOLVERS.items() if part in name]
        self.solver = known[0] if known else name.lower()
        self.is_private = bool(known) and not self.has_other_rows

    @property
    def has_other_rows(self) -> bool:
        return bool(getattr(self.model, "sos1", None) or getattr(self.model, "sos2", None))

    @property
    def time_limit(self) -> float:
        return getattr(self._own, "timeLimit", None) or math.inf

    def solve(self, job: Job) -> Result:
        if self._own is None:
            raise SolverError(
                "HiGHS cannot solve a PuLP model with SOS constraints; set model.solver to one "
                "that can, or call lotcut.strengthen(model) and then that solver"
            )
        model, solver = self.model, copy.copy(self._own)
        solver.optionsDict = {**solver.optionsDict, "gapRel": job.gap}
        solver.timeLimit = job.deadline.remaining if job.deadline.remaining < math.inf else None
        if job.start is not None:
            solver.optionsDict["warmStart"] = True
            self._set_values(job.start)
        try:
            model.solve(solver)
        except pulp.PulpSolverError as error:
            raise SolverError(f"PuLP's {solver.name} failed: {error}") from None
        finally:
            model.solver = self._own
        if model.status in (-1, -2):
            is_endless = model.status == -2
            return Result(None, -math.inf if is_endless else math.inf, is_endless)
        if model.sol_status not in (1, 2):
            return Result(None, -math.inf)
        solution = np.array([variable.varValue or 0.0 for variable in self.adapter.variables])
        cost = self.matrix.minimising().objective(solution)
        return Result(solution, cost - job.gap * abs(cost) if model.sol_status == 1 else -math.inf)

    def _set_values(self, solution: Floats) -> None:
        for variable, value in zip(self.adapter.variables, solution.tolist(), strict=True):
            variable.varValue = value

    def leave(self, status: str, solution: Floats | None, deadline: Deadline) -> bool:
        if solution is not None:
            self._set_values(solution)
        if self._has_status:
            self.model.assignStatus(*CODES[status])
        return True


RUNNER = PulpRunner
