"""The BOUNDS section of an MPS file, in its weakest reading."""

import math

from .draft import Column, Draft

WITH_VALUE = frozenset({"LO", "UP", "FX", "LI", "UI"})
KINDS = WITH_VALUE | {"FR", "MI", "PL", "BV", "SC", "SI"}


def _sides(kind: str, value: float) -> tuple[float | None, float | None]:
    """The lower and the upper bound that a line sets."""
    match kind:
        case "LO" | "LI":
            return value, None
        case "FX":
            return value, value
        case "FR":
            return -math.inf, math.inf
        case "MI":
            return -math.inf, None
        case "PL":
            return None, math.inf
        case "BV":
            return 0.0, 1.0
    return None, value


class Bounds:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._with_lower: set[str] = set()
        self._with_upper: set[str] = set()
        self._binaries: set[str] = set()

    def apply(self, column: Column, kind: str, value: float, position: int) -> None:
        column.position = position
        if kind == "SC" and value == 0:
            # CBC takes it for no limit.
            self._dispute(column, "an SC bound of 0", "state the upper bound")
            value = math.inf
        lower, upper = _sides(kind, value)
        repeated = (lower is not None and column.name in self._with_lower) or (
            upper is not None and column.name in self._with_upper
        )
        if repeated and kind == "BV":
            self._keep_earlier_bounds(column)
        elif repeated:
            # For SCIP, a lower bound after BV also lifts the upper one.
            lifted = upper is None and column.name in self._binaries
            self._widen(column, lower, math.inf if lifted else upper)
        else:
            column.lower = column.lower if lower is None else lower
            column.upper = column.upper if upper is None else upper
        if lower is not None:
            self._with_lower.add(column.name)
        if upper is not None:
            self._with_upper.add(column.name)
        self._set_type(column, kind, repeated)

    def _keep_earlier_bounds(self, column: Column) -> None:
        """Gurobi writes a fixed binary as FX and BV. HiGHS does not narrow bounds at a BV."""
        if column.lower < 0 or column.upper > 1:
            self._dispute(column, "a binary that has wider bounds", "keep one of the two")

    def _widen(self, column: Column, lower: float | None, upper: float | None) -> None:
        """SCIP obeys the later of two bounds, and HiGHS passes over its whole line."""
        if lower not in (None, column.lower) or upper not in (None, column.upper):
            self._dispute(column, "a bound that is given twice", "keep one of them")
        column.lower = column.lower if lower is None else min(column.lower, lower)
        column.upper = column.upper if upper is None else max(column.upper, upper)

    def _set_type(self, column: Column, kind: str, repeated: bool) -> None:
        if kind == "BV":
            self._binaries.add(column.name)
        if kind in ("BV", "LI", "UI", "SI") and not column.integer:
            column.integer, column.doubtful = True, repeated
            if repeated:
                self._dispute(column, "a type that follows another bound", "keep one of them")
        if kind == "SC" and column.integer:
            # This is Gurobi's semi-integer, which HiGHS reads as semi-continuous.
            column.doubtful = True
        column.semi |= kind in ("SC", "SI")

    def finish(self) -> None:
        for column in self._draft.columns:
            if column.name in self._with_lower:
                continue
            if column.integer and column.name not in self._with_upper:
                # All four readers make a column between markers binary unless it has a bound.
                column.upper = 1.0
            if column.upper < 0:
                column.lower = -math.inf
                self._dispute(column, "a negative upper bound alone", "add an MI or LO bound")

    def _dispute(self, column: Column, construct: str, remedy: str) -> None:
        self._draft.dispute(column.position, construct, column.name, remedy)
