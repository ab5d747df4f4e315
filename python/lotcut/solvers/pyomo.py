"""Pyomo. Fixed variables and mutable parameters count at their present values."""

import math
from collections.abc import Container
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.block import BlockData
from pyomo.core.expr.numvalue import NumericValue
from pyomo.repn import generate_standard_repn

from .._errors import InputError
from .._matrix import Affine, Matrix, Rows, bounds
from ._adapter import Adapter, foreign_variable, is_equation, merged, quadratic_objective


class PyomoAdapter(Adapter):
    tool = "Pyomo"
    model_class = BlockData

    def read(self) -> Matrix:
        model = self.model
        if not model.is_constructed():
            raise InputError("the Pyomo model is abstract; pass the result of create_instance")
        self.variables = list(model.component_data_objects(pyo.Var))
        self._columns = {id(variable): column for column, variable in enumerate(self.variables)}
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise InputError(f"the model has {len(objectives)} active objectives")
        objective = self._linear(objectives[0].expr if objectives else 0, adopt=True)
        if objective is None:
            raise quadratic_objective()
        rows = []
        for row in model.component_data_objects(pyo.Constraint, active=True):
            if body := self._linear(row.body, adopt=True):
                lower, upper = _sides(row)
                rows.append((body[0].keys(), body[0].values(), lower - body[1], upper - body[1]))
        cost = np.zeros(len(self.variables))
        cost[list(objective[0])] = list(objective[0].values())
        limits = bounds(list(map(_sides, self.variables))).reshape(-1, 2).T.copy()
        return Matrix(
            cost,
            limits[0],
            limits[1],
            np.array([variable.is_integer() for variable in self.variables], dtype=np.bool_),
            Rows.of(rows),
            offset=objective[1],
            maximize=bool(objectives) and objectives[0].sense == pyo.maximize,
        )

    def _linear(self, expression: Any, *, adopt: bool = False) -> Affine | None:
        """``adopt`` takes in variables that belong to a block outside the model."""
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            return None
        for variable in form.linear_vars:
            if id(variable) not in self._columns:
                if not adopt:
                    raise foreign_variable()
                self._columns[id(variable)] = len(self.variables)
                self.variables.append(variable)
        columns = (self._columns[id(variable)] for variable in form.linear_vars)
        return merged(columns, form.linear_coefs), float(form.constant)

    def _affine(self, entry: Any) -> Affine | None:
        return self._linear(entry) if isinstance(entry, NumericValue) else None

    def _sum(self, columns: list[int], weights: list[float]) -> Any:
        return pyo.quicksum(
            weight * self.variables[c] for c, weight in zip(columns, weights, strict=True)
        )

    def _add_column(self, name: str) -> Any:
        self.model.add_component(name, variable := pyo.Var(bounds=(0, 1)))
        return variable

    def _add_row(
        self, name: str, columns: list[int], weights: list[float], lower: float, upper: float
    ) -> Any:
        body = self._sum(columns, weights)
        row = pyo.Constraint(expr=body == lower if is_equation(lower, upper) else body >= lower)
        self.model.add_component(name, row)
        return row

    def _names(self) -> Container[str]:
        return set(vars(self.model))

    def remove(self, rows: list[Any], columns: list[Any]) -> None:
        for component in (*rows, *columns):
            if component.parent_block() is not None:
                self.model.del_component(component)


def _sides(component: Any) -> tuple[float, float]:
    lower, upper = component.lb, component.ub
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


ADAPTER = PyomoAdapter
