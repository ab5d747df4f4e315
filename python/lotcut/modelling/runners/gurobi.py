"""gurobipy."""

import math
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from ...base.arrays import Floats
from ...base.errors import SolverError
from ...linear.matrix import bounds
from ...search.backends import Job, Listener, Result
from .runner import Runner, settings

Callback = GRB.Callback


class GurobiRunner(Runner):
    solver = "gurobi"

    @property
    def has_other_rows(self) -> bool:
        model = self.model
        is_semi = {GRB.SEMICONT, GRB.SEMIINT} & set(model.getAttr("VType", self.adapter.variables))
        return bool(is_semi or model.NumQConstrs or model.NumGenConstrs or model.NumSOS)

    @property
    def has_several_objectives(self) -> bool:
        return bool(self.model.IsMultiObj or self.model.NumScenarios)

    @property
    def time_limit(self) -> float:
        return float(self.model.Params.TimeLimit)

    def solve(self, job: Job) -> Result:
        model, listener = self.model, Listener(job, self.sign)
        values = {"MIPGap": job.gap, "TimeLimit": job.deadline.remaining}
        values |= {"SolutionLimit": 1} if job.stops_at_once else {}
        try:
            if job.start is not None:
                self._set_start(job.start)
            with settings(values, lambda name: getattr(model.Params, name), model.setParam):
                model.optimize(lambda _, where: self._listen(where, job, listener))
        except gurobipy.GurobiError as error:
            raise SolverError(f"Gurobi cannot solve the model: {error}") from None
        listener.raise_error()
        # Gurobi takes Ctrl-C itself while it runs.
        job.deadline.interrupted |= model.Status == GRB.INTERRUPTED and not job.deadline.expired
        return self._result()

    def _set_start(self, start: Floats) -> None:
        """It stays, as taking it away would discard the solution. A partial start stays too."""
        model, last = self.model, self.adapter._starts()[-1:]
        if not last or np.isnan(last[0]).any():
            model.NumStart = model.NumStart + 1
            model.update()
        number = {"StartNumber": model.NumStart - 1}
        with settings(number, lambda name: getattr(model.Params, name), model.setParam):
            model.setAttr("Start", self.adapter.variables, start.tolist())
            model.update()

    def _listen(self, where: int, job: Job, listener: Listener) -> None:
        model, variables = self.model, self.adapter.variables
        if where == Callback.MIPSOL and job.take_turn:
            listener.found(model.cbGetSolution(variables))
        elif where == Callback.MIP:
            listener.report(model.cbGet(Callback.MIP_OBJBND), model.cbGet(Callback.MIP_OBJBST))
            if (better := listener.take_turn()) is not None:
                model.cbSetSolution(variables, better.tolist())
        if listener.has_failed or job.deadline.was_interrupted:
            model.terminate()

    def _result(self) -> Result:
        model: Any = self.model
        if model.Status == GRB.INFEASIBLE:
            return Result(None, math.inf)
        if model.Status in (GRB.UNBOUNDED, GRB.INF_OR_UNBD):
            return Result(None, -math.inf, is_endless=True)
        has_bound = model.IsMIP and not model.IsMultiObj and hasattr(model, "ObjBound")
        bound = self.sign * float(bounds(model.ObjBound)) if has_bound else -math.inf
        if not model.SolCount:
            return Result(None, bound)
        cost = self.sign * model.ObjVal
        if not has_bound and model.Status == GRB.OPTIMAL:
            bound = cost
        return Result(np.array(model.getAttr("X", self.adapter.variables)), bound, cost=cost)


RUNNER = GurobiRunner
