"""docplex, with CPLEX."""

import math
from typing import Any

import numpy as np
from docplex.mp.progress import ProgressClock, ProgressListener
from docplex.mp.utils import DOcplexException

from ...base.errors import SolverError
from ...linear.matrix import bounds
from ...search.backends import Job, Listener, Result
from .runner import Runner, settings

# CPLEX's status codes.
INFEASIBLE, ENDLESS, OPTIMAL, ABORTED = (
    (3, 103),
    (2, 4, 118, 119),
    (1, 101, 102, 301),
    (13, 113, 114),
)
LARGEST = 1e75


class _Progress(ProgressListener):  # type: ignore[misc]
    def __init__(self, job: Job, sign: int) -> None:
        super().__init__(ProgressClock.All)
        self._job, self._sign, self.listener = job, sign, Listener(job, sign)

    def notify_progress(self, data: Any) -> None:
        best = data.current_objective if data.has_incumbent else self._sign * math.inf
        self.listener.report(data.best_bound, best)
        if self.listener.has_failed or self._job.deadline.was_interrupted:
            self.abort()


class DocplexRunner(Runner):
    solver = "cplex"

    @property
    def has_other_rows(self) -> bool:
        model = self.model
        semi = model.number_of_semicontinuous_variables + model.number_of_semiinteger_variables
        others = model.number_of_constraints - len(self.adapter.constraints)
        others += model.number_of_sos + model.number_of_lazy_constraints
        return bool(semi or others or model.number_of_pwl_constraints)

    @property
    def has_several_objectives(self) -> bool:
        return bool(self.model.has_multi_objective())

    @property
    def time_limit(self) -> float:
        return float(bounds(self.model.parameters.timelimit.get()))

    def solve(self, job: Job) -> Result:
        model, progress = self.model, _Progress(job, self.sign)
        mip = model.parameters.mip
        parameters = {
            "time": (model.parameters.timelimit, min(job.deadline.remaining, LARGEST)),
            "gap": (mip.tolerances.mipgap, min(job.gap, 1.0)),
            **({"absolute": (mip.tolerances.absmipgap, job.gap)} if job.gap > 1 else {}),
            **({"nodes": (mip.limits.nodes, 0)} if job.stops_at_once else {}),
            **({"solutions": (mip.limits.solutions, 1)} if job.stops_at_once else {}),
        }
        values = {name: value for name, (_, value) in parameters.items()}
        own_starts = list(model.iter_mip_starts())
        model.add_progress_listener(progress)
        try:
            if job.start is not None and self.matrix.integer.any():
                start = dict(zip(self.adapter.variables, job.start.tolist(), strict=True))
                model.add_mip_start(model.new_solution(start, keep_zeros=True), write_level=1)
            with settings(
                values, lambda n: parameters[n][0].get(), lambda n, v: parameters[n][0].set(v)
            ):
                solution = model.solve()
        except DOcplexException as error:
            raise SolverError(f"CPLEX cannot solve the model: {error}") from None
        finally:
            model.remove_progress_listener(progress)
            model.clear_mip_starts()
            for own in own_starts:
                model.add_mip_start(*own)
        progress.listener.raise_error()
        # CPLEX takes Ctrl-C itself while it runs.
        job.deadline.interrupted |= model.solve_details.status_code in ABORTED
        return self._result(solution)

    def _result(self, solution: Any) -> Result:
        details = self.model.solve_details
        if details.status_code in INFEASIBLE:
            return Result(None, math.inf)
        if details.status_code in ENDLESS:
            return Result(None, -math.inf, is_endless=True)
        bound = self.sign * float(bounds(details.best_bound))
        has_bound = details.problem_type.startswith("MI") and not math.isnan(bound)
        if solution is None:
            return Result(None, bound if has_bound else -math.inf)
        cost = self.sign * solution.objective_value
        if not has_bound or self.has_several_objectives:
            bound = cost if details.status_code in OPTIMAL else -math.inf
        return Result(np.array(solution.get_values(self.adapter.variables)), bound, cost=cost)


RUNNER = DocplexRunner
