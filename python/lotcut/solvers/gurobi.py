"""gurobipy: rows, and a callback for the tree."""

from collections.abc import Callable, Container
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from .._matrix import Affine, Matrix, Rows, bounds
from ._adapter import (
    Adapter,
    Prepare,
    foreign_variable,
    is_equation,
    merged,
    quadratic_objective,
    sides,
)
from ._tree import Statistics, TreePolicy


class GurobiAdapter(Adapter):
    tool = "Gurobi"
    model_class = gurobipy.Model

    def read(self) -> Matrix:
        model = self.model
        model.update()
        if model.NumQNZs or model.NumPWLObjVars or model.NumObj > 1:
            raise quadratic_objective()
        self.variables = model.getVars()
        kinds = np.array(model.getAttr("VType", self.variables), dtype=str)
        lower, upper = (bounds(model.getAttr(name, self.variables)) for name in ("LB", "UB"))
        # Gurobi keeps binaries between 0 and 1 whatever bounds they are given.
        lower = np.where(kinds == GRB.BINARY, np.maximum(lower, 0), lower)
        upper = np.where(kinds == GRB.BINARY, np.minimum(upper, 1), upper)
        return Matrix(
            np.array(model.getAttr("Obj", self.variables), dtype=np.float64),
            np.where(np.isin(kinds, [GRB.SEMICONT, GRB.SEMIINT]), np.minimum(lower, 0), lower),
            upper,
            np.isin(kinds, [GRB.BINARY, GRB.INTEGER, GRB.SEMIINT]),
            Rows.of(map(self._row, model.getConstrs())).without_zeros(),
            offset=model.ObjCon,
            maximize=model.ModelSense == GRB.MAXIMIZE,
        )

    def _row(self, constraint: Any) -> tuple[list[int], list[float], float, float]:
        row = self.model.getRow(constraint)
        terms = range(row.size())
        return (
            [row.getVar(i).index for i in terms],
            list(map(row.getCoeff, terms)),
            *sides(constraint.Sense, constraint.RHS),
        )

    def _column(self, variable: Any) -> int:
        if not (
            0 <= variable.index < len(self.variables)
            and variable.sameAs(self.variables[variable.index])
        ):
            raise foreign_variable()
        return int(variable.index)

    def _affine(self, entry: Any) -> Affine | None:
        if isinstance(entry, gurobipy.MVar | gurobipy.MLinExpr) and entry.size == 1:
            entry = entry.item()
        if not isinstance(entry, gurobipy.Var | gurobipy.LinExpr):
            return None
        linear = gurobipy.LinExpr(entry)
        terms = range(linear.size())
        return merged(
            (self._column(linear.getVar(i)) for i in terms), map(linear.getCoeff, terms)
        ), linear.getConstant()

    def _sum(self, columns: list[int], weights: list[float]) -> Any:
        return gurobipy.LinExpr(weights, [self.variables[column] for column in columns])

    def _add_column(self, name: str) -> Any:
        return self.model.addVar(ub=1.0, name=name)

    def _add_row(
        self, name: str, columns: list[int], weights: list[float], lower: float, upper: float
    ) -> Any:
        sense = GRB.EQUAL if is_equation(lower, upper) else GRB.GREATER_EQUAL
        return self.model.addLConstr(self._sum(columns, weights), sense, lower, name)

    def _names(self) -> Container[str]:
        model = self.model
        return {
            *model.getAttr("ConstrName", model.getConstrs()),
            *model.getAttr("VarName", self.variables),
        }

    def add(self, rows: Rows, columns: int = 0) -> tuple[list[Any], list[Any]]:
        added = super().add(rows, columns)
        self.model.update()
        return added

    def remove(self, rows: list[Any], columns: list[Any]) -> None:
        self.model.remove([*rows, *columns])
        self.model.update()

    def attach(self, prepare: Prepare) -> Any:
        callback = Callback(self, prepare)
        # Without this, Gurobi may silently drop cuts that it cannot carry into the presolved model.
        self.model.Params.PreCrush = 1
        # gurobipy takes a callback only as an argument of each solve, and guards its attributes.
        vars(self.model)["optimize"] = callback.optimize
        return callback


class Callback(Statistics):
    def __init__(self, adapter: GurobiAdapter, prepare: Prepare) -> None:
        self._policy = TreePolicy(prepare())
        self._adapter, self._prepare = adapter, prepare
        self._error: BaseException | None = None

    def optimize(
        self, callback: Callable[[Any, int], None] | None = None, wheres: Any = None
    ) -> None:
        """Stands in for ``Model.optimize``, and runs the caller's own callback too."""
        self._policy.restart(self._prepare())
        self._error = None

        def both(model: Any, where: int) -> None:
            self(model, where)
            if callback and callback is not self and (wheres is None or where in wheres):
                callback(model, where)

        model = self._adapter.model
        type(model).optimize(model, both)
        if self._error is not None:
            raise self._error

    def __call__(self, model: Any, where: int) -> None:
        if where != GRB.Callback.MIPNODE or model.cbGet(GRB.Callback.MIPNODE_STATUS) != GRB.OPTIMAL:
            return

        def add(cuts: Rows) -> None:
            for columns, weights, lower, _ in cuts:
                model.cbCut(self._adapter._sum(columns, weights), GRB.GREATER_EQUAL, lower)

        try:
            # Gurobi does not tell the depth, only whether it has left the root.
            depth = int(model.cbGet(GRB.Callback.MIPNODE_NODCNT) > 0)
            self._policy.separate(
                depth, lambda: np.array(model.cbGetNodeRel(self._adapter.variables)), add
            )
        except BaseException as error:
            self._error = error
            model.terminate()


ADAPTER = GurobiAdapter
