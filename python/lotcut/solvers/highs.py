"""highspy. A Python or numpy integer in `Variables` is a column index; a float is a constant."""

from collections.abc import Container
from numbers import Integral
from typing import Any

import highspy
import numpy as np
from highspy.highs import highs_cons, highs_linear_expression, highs_var

from .._errors import SolverError
from .._matrix import Affine, Matrix, Rows, bounds
from ._adapter import Adapter, foreign_variable, merged, quadratic_objective

Kind = highspy.HighsVarType


def matrix_of(highs: highspy.Highs) -> Matrix:
    if highs.getHessianNumNz():
        raise quadratic_objective()
    lp = highs.getLp()
    stored = lp.a_matrix_
    starts = np.array(stored.start_, dtype=np.int32)
    indices, values = (
        np.array(stored.index_, dtype=np.int32),
        np.array(stored.value_, dtype=np.float64),
    )
    if stored.format_ == highspy.MatrixFormat.kColwise:
        order = np.argsort(indices, kind="stable")
        owners = np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))
        starts = np.searchsorted(indices[order], np.arange(lp.num_row_ + 1)).astype(np.int32)
        indices, values = owners[order], values[order]
    kinds = np.array([int(kind) for kind in lp.integrality_] or np.zeros(lp.num_col_))
    lower = bounds(lp.col_lower_)
    # A semi-continuous column may also be zero.
    may_be_zero = np.isin(kinds, [int(Kind.kSemiContinuous), int(Kind.kSemiInteger)])
    return Matrix(
        np.array(lp.col_cost_, dtype=np.float64),
        np.where(may_be_zero, np.minimum(lower, 0), lower),
        bounds(lp.col_upper_),
        np.isin(kinds, [int(Kind.kInteger), int(Kind.kSemiInteger)]),
        Rows(starts, indices, values, bounds(lp.row_lower_), bounds(lp.row_upper_)),
        offset=lp.offset_,
        maximize=lp.sense_ == highspy.ObjSense.kMaximize,
    )


class HighsAdapter(Adapter):
    tool = "HiGHS"
    model_class = highspy.Highs

    def __init__(self, model: Any) -> None:
        super().__init__(model)
        # HiGHS's handles are bare positions, which shift when earlier rows are deleted.
        self._given_names: dict[int, str] = {}

    def read(self) -> Matrix:
        self.variables = list(self.model.getVariables())
        return matrix_of(self.model)

    def _column(self, index: int) -> int:
        if not 0 <= index < len(self.variables):
            raise foreign_variable()
        return index

    def _affine(self, entry: Any) -> Affine | None:
        if isinstance(entry, highs_var) and entry.highs != self.model:
            raise foreign_variable()
        if isinstance(entry, highs_var | Integral):
            return {self._column(int(entry)): 1.0}, 0.0
        if isinstance(entry, highs_linear_expression) and entry.bounds is None:
            return merged(map(self._column, entry.idxs), entry.vals), float(entry.constant or 0)
        return None

    def _sum(self, columns: list[int], weights: list[float]) -> Any:
        return self.model.qsum(
            weight * self.variables[column] for column, weight in zip(columns, weights, strict=True)
        )

    def _add_column(self, name: str) -> Any:
        variable = self.model.addVariable(0, 1, name=name)
        self._given_names[id(variable)] = name
        return variable

    def _add_row(
        self, name: str, columns: list[int], weights: list[float], lower: float, upper: float
    ) -> Any:
        if (
            self.model.addRow(lower, upper, len(columns), columns, weights)
            == highspy.HighsStatus.kError
        ):
            raise SolverError("HiGHS refuses a row: it has a coefficient of 1e15 or more")
        row = highs_cons(self.model.getNumRow() - 1, self.model)
        self.model.passRowName(row.index, name)
        self._given_names[id(row)] = name
        return row

    def _names(self) -> Container[str]:
        lp = self.model.getLp()
        return {*lp.row_names_, *lp.col_names_}

    def remove(self, rows: list[Any], columns: list[Any]) -> None:
        def positions(handles: list[Any], names: list[str]) -> Any:
            ours = {self._given_names[id(handle)] for handle in handles}
            return np.flatnonzero([name in ours for name in names]).astype(np.int32)

        lp = self.model.getLp()
        rows_at, columns_at = positions(rows, lp.row_names_), positions(columns, lp.col_names_)
        self.model.deleteRows(len(rows_at), rows_at)
        self.model.deleteCols(len(columns_at), columns_at)


ADAPTER = HighsAdapter
