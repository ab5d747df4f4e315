"""All that a report may show of a plan."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..base.arrays import Floats
from ..files.table import Table


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The fields of `lotcut.Plan` that have these names, in the order of its JSON."""

    status: str
    objective: float | None
    bound: float
    gap: float | None
    seconds: float
    method: str
    message: str
    bound_before: float | None
    bound_after: float | None
    cuts: int
    breakdown: dict[str, float] | None


@dataclass(frozen=True)
class PlanView:
    outcome: Outcome
    # The problem's columns, by (item, period).
    data: Table
    shared_capacity: Floats
    notes: tuple[str, ...]
    # By (item, period); empty when there is no plan.
    roles: Mapping[str, Floats]

    def rows(self) -> Iterator[dict[str, Any]]:
        for i, name in enumerate(self.data.names if self.roles else ()):
            by_role = [values[i].tolist() for values in self.roles.values()]
            for period, *values in zip(self.data.periods, *by_role, strict=True):
                numbers = (int(value) if value.is_integer() else value for value in values)
                yield {"item": name, "period": period} | dict(zip(self.roles, numbers, strict=True))
