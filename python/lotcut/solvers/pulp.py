"""PuLP."""

import math
from collections.abc import Container
from typing import Any

import numpy as np
import pulp

from .._matrix import Affine, Matrix, Rows, bounds
from ._adapter import Adapter, foreign_variable, is_equation, merged, sides

SENSES = {pulp.LpConstraintLE: "<", pulp.LpConstraintEQ: "=", pulp.LpConstraintGE: ">"}


class PulpAdapter(Adapter):
    tool = "PuLP"
    model_class = pulp.LpProblem

    @property
    def _rows_by_name(self) -> Any:
        # The public mapping is deprecated since 3.3.1, and nothing public deletes a row.
        return getattr(self.model, "_constraints", None) or vars(self.model).get("constraints", {})

    def read(self) -> Matrix:
        model = self.model
        self.variables = list(model.variables())
        self._columns = {id(variable): column for column, variable in enumerate(self.variables)}
        weights, offset = self._affine(model.objective) or ({}, 0.0)
        cost = np.zeros(len(self.variables))
        cost[list(weights)] = list(weights.values())
        rows = Rows.of(
            (map(self._column, row.keys()), row.values(), *sides(SENSES[row.sense], -row.constant))
            for row in self._rows_by_name.values()
        )
        return Matrix(
            cost,
            bounds([-math.inf if v.lowBound is None else v.lowBound for v in self.variables]),
            bounds([math.inf if v.upBound is None else v.upBound for v in self.variables]),
            np.array(
                [variable.cat == pulp.LpInteger for variable in self.variables], dtype=np.bool_
            ),
            rows.without_zeros(),
            offset=offset,
            maximize=model.sense == pulp.LpMaximize,
        )

    def _column(self, variable: Any) -> int:
        if id(variable) not in self._columns:
            raise foreign_variable()
        return self._columns[id(variable)]

    def _affine(self, entry: Any) -> Affine | None:
        if isinstance(entry, pulp.LpVariable):
            return {self._column(entry): 1.0}, 0.0
        if isinstance(entry, pulp.LpAffineExpression):
            return merged(map(self._column, entry.keys()), entry.values()), float(entry.constant)
        return None

    def _sum(self, columns: list[int], weights: list[float]) -> Any:
        return pulp.LpAffineExpression(
            [(self.variables[c], weight) for c, weight in zip(columns, weights, strict=True)]
        )

    def _add_column(self, name: str) -> Any:
        return getattr(self.model, "add_variable", pulp.LpVariable)(name, 0, 1)

    def _add_row(
        self, name: str, columns: list[int], weights: list[float], lower: float, upper: float
    ) -> Any:
        body = self._sum(columns, weights)
        row = body == lower if is_equation(lower, upper) else body >= lower
        self.model.addConstraint(row, name)
        return row

    def _names(self) -> Container[str]:
        return {*self._rows_by_name, *(variable.name for variable in self.variables)}

    def remove(self, rows: list[Any], columns: list[Any]) -> None:
        for row in rows:
            self._rows_by_name.pop(row.name, None)
        # PuLP remembers every variable that it has seen, and would still pass these to the solver.
        gone = set(map(id, columns))
        self.model._variables[:] = [v for v in self.model._variables if id(v) not in gone]
        for variable in columns:
            self.model._variable_ids.pop(variable.hash, None)


ADAPTER = PulpAdapter
