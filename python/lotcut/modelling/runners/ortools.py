"""OR-Tools. It cannot delete a row, so its solver works on a copy of the model."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from ...base.arrays import Floats
from ...base.deadline import Deadline
from ...base.errors import SolverError
from ...linear.matrix import Matrix
from ...search.backends import Job, Listener, Result, backend
from ..adapters.hooks import run_before
from ..adapters.ortools import ProtoAdapter
from .runner import Runner

Solver = pywraplp.Solver
# The back ends that take a start and can be interrupted. HiGHS stands in for the others.
OWN_SOLVERS = ("scip", "gurobi")
SECONDS_BETWEEN_LOOKS = 0.05


class OrToolsRunner(Runner):
    adapter: ProtoAdapter

    def __init__(self, adapter: ProtoAdapter, matrix: Matrix) -> None:
        super().__init__(adapter, matrix)
        self._proto = adapter.proto()
        version = self.model.SolverVersion().lower() if isinstance(self.model, Solver) else ""
        default = "scip" if self.has_other_rows else "highs"
        self.solver = next((name for name in OWN_SOLVERS if version.startswith(name)), default)

    @property
    def has_other_rows(self) -> bool:
        return bool(self._proto.general_constraint or self._proto.HasField("quadratic_objective"))

    def run(self, job: Job) -> Result:
        return backend("highs")(job) if self.solver == "highs" else self.solve(job)

    def solve(self, job: Job) -> Result:
        solver = Solver.CreateSolver(self.solver.upper())
        if fault := solver.LoadModelFromProto(self._copy_for(job)):
            raise SolverError(f"OR-Tools refuses the model: {fault}")
        if self.solver == "scip":
            solver.SetSolverSpecificParametersAsString("misc/catchctrlc = FALSE")
        if job.deadline.remaining < math.inf:
            solver.SetTimeLimit(max(1, round(1000 * job.deadline.remaining)))
        if job.start is not None:
            solver.SetHint(solver.variables(), job.start.tolist())
        status = _solve_watched(solver, job)
        # OR-Tools also says "infeasible" for "infeasible or unbounded".
        if status in (Solver.INFEASIBLE, Solver.UNBOUNDED):
            return Result(None, -math.inf, is_endless=True)
        if status not in (Solver.OPTIMAL, Solver.FEASIBLE):
            return Result(None, -math.inf)
        solution = np.array([variable.solution_value() for variable in solver.variables()])
        goal = solver.Objective()
        return Result(solution, self.sign * goal.BestBound(), cost=self.sign * goal.Value())

    def _copy_for(self, job: Job) -> Any:
        proto = linear_solver_pb2.MPModelProto()
        proto.CopyFrom(self._proto)
        rows = job.matrix.rows
        for columns, weights, lower, upper in rows.where(
            np.arange(len(rows)) >= len(proto.constraint)
        ):
            proto.constraint.add(
                var_index=columns, coefficient=weights, lower_bound=lower, upper_bound=upper
            )
        return proto

    def leave(self, status: str, solution: Floats | None, deadline: Deadline) -> bool:
        if solution is None:
            return True
        if isinstance(self.model, Solver):
            response = linear_solver_pb2.MPSolutionResponse(
                status=f"MPSOLVER_{status.upper()}",
                objective_value=self.matrix.objective(solution),
                variable_value=solution.tolist(),
            )
            _reload_before_solving(self.model)
            return bool(self.model.LoadSolutionFromProto(response, 1e-4))
        # A `model_builder.Model` holds no solution, but its next solver starts from the hints.
        self.model.clear_hints()
        for variable, value in zip(self.adapter.variables, solution.tolist(), strict=True):
            self.model.add_hint(variable, value)
        return True


def _reload_before_solving(model: Any) -> None:
    """With a loaded solution, the CBC back end believes that it has been given the model."""

    def touch() -> None:
        model.Objective().SetOffset(model.Objective().offset())

    if not vars(model).get("_lotcut_reloads"):
        vars(model)["_lotcut_reloads"] = True
        run_before(model, ["Solve"], touch)


def _solve_watched(solver: Any, job: Job) -> int:
    """OR-Tools has no callback, so it runs in a thread while this one looks out for Ctrl-C."""
    parameters, listener = pywraplp.MPSolverParameters(), Listener(job)
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, job.gap)
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.Solve, parameters)
        while wait([solving], SECONDS_BETWEEN_LOOKS).not_done:
            listener.report(-math.inf, math.inf)
            if listener.has_failed or job.deadline.was_interrupted:
                solver.InterruptSolve()
    listener.raise_error()
    return int(solving.result())


RUNNER = OrToolsRunner
