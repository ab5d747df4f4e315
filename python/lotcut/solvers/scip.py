"""PySCIPOpt: rows in the original problem, and a separator for the tree."""

import math
from collections.abc import Container, Iterator
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT, SCIP_STAGE

from .._errors import InputError
from .._matrix import Affine, Matrix, Rows, bounds
from ._adapter import Adapter, Prepare, foreign_variable, merged
from ._tree import Statistics, TreePolicy


class ScipAdapter(Adapter):
    tool = "SCIP"
    model_class = pyscipopt.Model

    def read(self) -> Matrix:
        model = self.model
        self.variables = model.getVars()
        # Names need not be unique.
        self._columns = {variable.ptr(): column for column, variable in enumerate(self.variables)}
        return Matrix(
            np.array([variable.getObj() for variable in self.variables], dtype=np.float64),
            bounds([variable.getLbOriginal() for variable in self.variables]),
            bounds([variable.getUbOriginal() for variable in self.variables]),
            np.array([v.vtype() in ("BINARY", "INTEGER") for v in self.variables], dtype=np.bool_),
            Rows.of(self._linear_rows()),
            offset=model.getObjoffset(),
            maximize=model.getObjectiveSense() == "maximize",
        )

    def _linear_rows(self) -> Iterator[tuple[Any, Any, float, float]]:
        model = self.model
        for row in model.getConss(transformed=False):
            # Solutions need not meet an unchecked row, and a modifiable one is still missing terms.
            if row.isLinear() and row.isChecked() and not row.isModifiable():
                columns = [
                    self._columns.get(variable.ptr(), -1) for variable in model.getConsVars(row)
                ]
                if -1 not in columns:
                    weights = merged(columns, model.getConsVals(row))
                    yield weights.keys(), weights.values(), model.getLhs(row), model.getRhs(row)

    def _column(self, variable: Any) -> int:
        if variable.ptr() not in self._columns:
            raise foreign_variable()
        return self._columns[variable.ptr()]

    def _affine(self, entry: Any) -> Affine | None:
        if not isinstance(entry, pyscipopt.Expr) or entry.degree() > 1:
            return None
        terms = {term: weight for term, weight in entry.terms.items() if len(term)}
        constant = sum(weight for term, weight in entry.terms.items() if not len(term))
        return merged((self._column(term[0]) for term in terms), terms.values()), float(constant)

    def _sum(self, columns: list[int], weights: list[float]) -> Any:
        return pyscipopt.quicksum(
            weight * self.variables[c] for c, weight in zip(columns, weights, strict=True)
        )

    def _reopen(self) -> None:
        if self.model.getStage() != SCIP_STAGE.PROBLEM:
            self.model.freeTransform()

    def _add_column(self, name: str) -> Any:
        self._reopen()
        return self.model.addVar(name, ub=1.0)

    def _add_row(
        self, name: str, columns: list[int], weights: list[float], lower: float, upper: float
    ) -> Any:
        self._reopen()
        row = pyscipopt.ExprCons(
            self._sum(columns, weights), lhs=lower, rhs=upper if upper < math.inf else None
        )
        return self.model.addCons(row, name)

    def _names(self) -> Container[str]:
        return {entry.name for entry in (*self.model.getConss(transformed=False), *self.variables)}

    def remove(self, rows: list[Any], columns: list[Any]) -> None:
        self._reopen()
        for row in rows:
            self.model.delCons(row)
        for column in columns:
            self.model.delVar(column)

    def attach(self, prepare: Prepare) -> Any:
        separator = Separator(self, prepare)
        self._reopen()
        try:
            self.model.includeSepa(separator, "lotcut", "lot-sizing cuts", priority=1000, freq=1)
        except Exception:
            raise InputError("lotcut is already attached to this SCIP model") from None
        return separator


class Separator(pyscipopt.Sepa, Statistics):  # type: ignore[misc]
    """SCIP reports an exception here as "unspecified error", so it is also kept in ``error``."""

    def __init__(self, adapter: ScipAdapter, prepare: Prepare) -> None:
        self._policy = TreePolicy(prepare())
        self._adapter, self._prepare = adapter, prepare
        self._transformed: list[Any] = []
        self.error: BaseException | None = None

    def sepaexitsol(self) -> None:
        self._transformed = []

    def sepaexeclp(self) -> dict[str, Any]:
        try:
            return {"result": self._separate()}
        except BaseException as error:
            self.error = error
            raise

    def _separate(self) -> Any:
        model = self.model
        if not self._transformed:
            self._policy.restart(self._prepare())
            # Presolve fixes and aggregates variables; their transformed twins follow that.
            self._transformed = list(map(model.getTransformedVar, self._adapter.variables))
        variables, closed = self._transformed, []

        def add(cuts: Rows) -> None:
            for columns, weights, lower, _ in cuts:
                row = model.createEmptyRowSepa(self, "lotcut", lhs=lower, rhs=None, local=False)
                model.cacheRowExtensions(row)
                for column, weight in zip(columns, weights, strict=True):
                    model.addVarToRow(row, variables[column], weight)
                model.flushRowExtensions(row)
                closed.append(model.addCut(row))
                model.releaseRow(row)

        found = self._policy.separate(
            model.getDepth(), lambda: np.array([v.getLPSol() for v in variables]), add
        )
        return (
            SCIP_RESULT.CUTOFF
            if any(closed)
            else SCIP_RESULT.SEPARATED
            if found
            else SCIP_RESULT.DIDNOTFIND
        )


ADAPTER = ScipAdapter
