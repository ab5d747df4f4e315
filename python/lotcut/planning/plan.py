"""The answer to a problem."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._arrays import Floats
from .._errors import LotcutError
from .._variables import ROLES
from . import audit
from .problem import Problem


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """An audited plan, or the reason why there is none.

    ``status`` is "optimal", "feasible" (stopped early with a plan), "stopped" (early, without
    one), "infeasible", "unbounded", or "error" (from `solve_many` only). ``objective`` is cost less
    revenue, None without a plan, and no plan does better than ``bound``. Each role is an array by
    (item, period).
    """

    status: str
    objective: float | None = None
    bound: float = -math.inf
    seconds: float = 0.0
    method: str = ""
    message: str = ""
    # The LP bound before and after lotcut's cuts, and how many were kept; None if there was no LP.
    bound_before: float | None = None
    bound_after: float | None = None
    cuts: int = 0
    _problem: Problem | None = field(repr=False)
    _values: Floats | None = field(default=None, repr=False)

    @property
    def problem(self) -> Problem:
        if self._problem is None:
            raise LotcutError(f"the problem could not be read: {self.message}")
        return self._problem

    @property
    def gap(self) -> float | None:
        """``(objective - bound) / |objective|``."""
        return None if self.objective is None else relative_gap(self.objective, self.bound)

    @property
    def production(self) -> Floats:
        return self._role("production")

    @property
    def setup(self) -> Floats:
        return self._role("setup")

    @property
    def stock(self) -> Floats:
        return self._role("stock")

    @property
    def storage(self) -> Floats:
        return self._role("storage")

    @property
    def startup(self) -> Floats:
        return self._role("startup")

    @property
    def sales(self) -> Floats:
        return self._role("sales")

    @property
    def breakdown(self) -> dict[str, float]:
        """The parts of the objective; revenue is negative."""
        return audit.cost_breakdown(self.problem._arrays, self._found())

    def rows(self) -> Iterator[dict[str, Any]]:
        """A dictionary for each item and period, as `pandas.DataFrame` takes them."""
        if self._values is None:
            return
        for i, name in enumerate(self.problem.names):
            by_period = self._values[:, i].T.tolist()
            for period, values in zip(self.problem.periods, by_period, strict=True):
                numbers = (int(value) if value.is_integer() else value for value in values)
                yield {"item": name, "period": period, **dict(zip(ROLES, numbers, strict=True))}

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes a .csv, .tsv, .xlsx or .json file."""
        from ..io.write import write_plan

        write_plan(self, Path(path))

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draws production, stock and the use of capacity into a .png, .svg or .pdf file."""
        from ..io.plot import draw

        draw(self, Path(path))

    def __str__(self) -> str:
        from ..io import report

        return "\n".join(
            [*(() if self._values is None else report.table(self)), *report.summary(self)]
        )

    def _found(self) -> Floats:
        if self._values is None:
            raise LotcutError(f"there is no plan ({self.status}): {self.message}")
        return self._values

    def _role(self, role: str) -> Floats:
        values: Floats = self._found()[ROLES.index(role)]
        return values


def relative_gap(objective: float, bound: float) -> float:
    if objective <= bound:
        return 0.0
    return (objective - bound) / abs(objective) if 0 < abs(objective) < math.inf else math.inf
