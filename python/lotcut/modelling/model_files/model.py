"""What lotcut knows of the model in a file."""

from dataclasses import dataclass

from ...linear.matrix import Matrix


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

    Its rows are the plain linear ones, and its costs the linear part of the first objective.
    """

    matrix: Matrix
    row_names: list[str]
    column_names: list[str]
    objective_name: str
    semi_continuous: list[SemiContinuous]
    notes: list[str]
    # Why the model cannot be written in the other format, with the place; None if it can.
    obstacle: str | None

    def row_name(self, row: int) -> str:
        return self.row_names[row] or f"row {row}"

    def column_name(self, column: int) -> str:
        return self.column_names[column]
