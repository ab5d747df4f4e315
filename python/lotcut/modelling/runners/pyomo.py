"""Pyomo, whose models have no solver of their own."""

import pyomo.environ as pyo

from ...base.arrays import Floats
from ...base.deadline import Deadline
from ...base.errors import SolverError
from ...linear.matrix import Matrix
from ...search.backends import Job, Result
from ..adapters.adapter import Adapter
from .runner import Runner

# The kinds of component that restrict a solution only through plain constraints.
HARMLESS = (
    *(pyo.Block, pyo.BuildAction, pyo.BuildCheck, pyo.Constraint, pyo.Expression, pyo.Objective),
    *(pyo.Param, pyo.RangeSet, pyo.Set, pyo.SetOf, pyo.Suffix, pyo.Var),
)


class PyomoRunner(Runner):
    solver, is_private = "highs", True

    def __init__(self, adapter: Adapter, matrix: Matrix) -> None:
        super().__init__(adapter, matrix)
        if self.has_other_rows:
            raise _not_linear()

    @property
    def has_other_rows(self) -> bool:
        model = self.model
        rows = sum(1 for _ in model.component_data_objects(pyo.Constraint, active=True))
        kinds = model.collect_ctypes(active=True)
        has_steps = any(
            not (variable.is_continuous() or is_whole or variable.fixed)
            for variable, is_whole in zip(self.adapter.variables, self.matrix.integer, strict=True)
        )
        is_linear = rows == len(self.adapter.constraints)
        return has_steps or not is_linear or not kinds <= set(HARMLESS)

    def solve(self, job: Job) -> Result:
        raise _not_linear()

    def leave(self, status: str, solution: Floats | None, deadline: Deadline) -> bool:
        if solution is not None:
            for variable, value in zip(self.adapter.variables, solution.tolist(), strict=True):
                if not variable.fixed:
                    variable.set_value(value, skip_validation=True)
        return True


def _not_linear() -> SolverError:
    return SolverError(
        "HiGHS cannot solve this Pyomo model, as not all of it is linear; call "
        "lotcut.strengthen(model), and then a solver that can"
    )


RUNNER = PyomoRunner
