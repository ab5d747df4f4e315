"""What lotcut knows of the model in a file."""

from dataclasses import dataclass

from ...linear.matrix import Matrix


@dataclass(frozen=True)
class IndicatorRow:
    """``lower <= terms <= upper`` holds whenever the column ``binary`` is at ``value``."""

    name: str
    binary: int
    value: int
    # The weight of each column.
    terms: dict[int, float]
    lower: float
    upper: float


@dataclass(frozen=True)
class SemiContinuous:
    """A column that is zero or between these bounds. Its bounds in the matrix include zero."""

    column: int
    lower: float
    upper: float
    integer: bool


@dataclass(frozen=True)
class Model:
    """``matrix`` admits every solution that CBC, HiGHS, SCIP or Gurobi finds in the file.

    It has only the plain linear rows, and the linear part of the first objective.
    """

    matrix: Matrix
    row_names: list[str]
    column_names: list[str]
    objective_name: str
    indicators: list[IndicatorRow]
    semi_continuous: list[SemiContinuous]
    notes: list[str]
    # Why the model cannot be written in the other format, with the place; None if it can.
    obstacle: str | None
