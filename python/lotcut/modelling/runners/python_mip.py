"""python-mip. It lets no Ctrl-C through, so CBC and HiGHS do the long run on lotcut's own copy."""

import math
from contextlib import nullcontext
from dataclasses import replace

import mip
import numpy as np

from ...base.arrays import Floats
from ...base.deadline import Deadline
from ...base.errors import SolverError
from ...linear import cbc
from ...linear.matrix import Matrix, bounds
from ...search.backends import Job, Result
from ...search.backends.cbc import is_late
from ..adapters.adapter import Adapter
from ..adapters.python_mip import uses_cbc, uses_highs
from .runner import ANY_GAP, Runner, settings

Status = mip.OptimizationStatus
# CBC ignores one above 1e20.
LARGEST_GAP = 1e19
# CBC looks at its gap only after seconds of work at the root, but has read a start by then.
CBC_SECONDS = 0.25


class MipRunner(Runner):
    def __init__(self, adapter: Adapter, matrix: Matrix) -> None:
        super().__init__(adapter, matrix)
        model = self.model
        self.solver = "cbc" if uses_cbc(model) else "highs" if uses_highs(model) else "gurobi"
        self.is_private = self.solver != "gurobi" and not self.has_other_rows

    @property
    def has_other_rows(self) -> bool:
        model = self.model
        if self.solver == "gurobi":
            kinds = ("NumSOS", "NumQConstrs", "NumGenConstrs")
            others = sum(map(model.solver.get_int_attr, kinds))
        else:
            others = self.solver == "cbc" and mip.cbc.cbclib.Cbc_numberSOS(model.solver._model)
        return bool(others or model.lazy_constrs_generator or super().has_other_rows)

    @property
    def time_limit(self) -> float:
        return float(bounds(self.model.max_seconds))

    def solve(self, job: Job) -> Result:
        model, is_cbc = self.model, self.solver == "cbc"
        gap = min(job.gap, LARGEST_GAP)
        values = {
            "max_mip_gap": gap,
            "max_seconds": min(max(job.deadline.remaining, 0.01), 1e9),
        }
        if gap > 1:
            values["max_mip_gap_abs"] = gap
        if job.start is not None and is_cbc:
            # python-mip passes a start by name, and names need not differ.
            columns = np.flatnonzero(self.matrix.integer)
            start = columns.tolist(), job.start[columns].tolist()
            mip.cbc.cbclib.Cbc_setMIPStartI(model.solver._model, len(columns), *start)
        elif job.start is not None:
            model.solver.set_start(
                list(zip(self.adapter.variables, job.start.tolist(), strict=True))
            )
        direction = cbc.as_minimisation(model.solver) if is_cbc else nullcontext()
        with (
            settings(values, lambda n: getattr(model, n), lambda n, v: setattr(model, n, v)),
            direction,
        ):
            status = model.optimize()
        result = self._result(status)
        if is_cbc and is_late(job):
            if status == Status.OPTIMAL:
                model._status = Status.FEASIBLE
            return replace(result, bound=-math.inf)
        return result

    def _result(self, status: object) -> Result:
        model = self.model
        if status in (Status.INFEASIBLE, Status.INT_INFEASIBLE):
            return Result(None, math.inf)
        if status in (Status.UNBOUNDED, Status.INF_OR_UNBD):
            return Result(None, -math.inf, is_endless=True)
        if status == Status.ERROR:
            raise SolverError(f"python-mip's {model.solver_name} failed on the model")
        if status not in (Status.OPTIMAL, Status.FEASIBLE):
            return Result(None, -math.inf)
        cost = self.sign * model.objective_value
        is_bounded = status == Status.FEASIBLE
        bound = self.sign * float(bounds(model.objective_bound)) if is_bounded else cost
        return Result(np.array([v.x for v in self.adapter.variables]), bound, cost=cost)

    def take_over(self, solution: Floats, is_optimal: bool) -> Result:
        result = Result(None, -math.inf)
        if self.solver == "cbc":
            result = self.solve(Job(self.matrix, Deadline(CBC_SECONDS), ANY_GAP, solution))
        if not self._is_as_good(result, self.matrix.minimising().objective(solution)):
            result = super().take_over(solution, True)
        if result.solution is not None:
            self.model._status = Status.OPTIMAL if is_optimal else Status.FEASIBLE
        return result


RUNNER = MipRunner
