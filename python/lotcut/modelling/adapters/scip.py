"""PySCIPOpt: rows in the original problem, and a separator for the tree."""

import math
from collections.abc import Callable, Container, Hashable, Iterator
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT, SCIP_STAGE

from ...base.arrays import Floats
from ...base.errors import InputError
from ...linear.matrix import Affine, Matrix, Rows, bounds
from .adapter import Adapter, Prepare, merged
from .start import known
from .tree import Statistics, TreePolicy

# The stages in which there is no problem to read, and those in which no solve can be running.
EMPTY = (SCIP_STAGE.INIT, SCIP_STAGE.FREE)
AT_REST = (SCIP_STAGE.PROBLEM, SCIP_STAGE.TRANSFORMED, SCIP_STAGE.PRESOLVED, SCIP_STAGE.SOLVED)


class ScipAdapter(Adapter):
    tool = "SCIP"
    model_class = pyscipopt.Model

    def relaxation(self) -> Matrix:
        model = self.model
        if model.getStage() in EMPTY:
            raise InputError("the SCIP model has no problem: it was freed, or never created")
        self._number(model.getVars())
        self.constraints = []
        return Matrix(
            np.array([variable.getObj() for variable in self.variables], dtype=np.float64),
            bounds([self._side(variable.getLbOriginal()) for variable in self.variables]),
            bounds([self._side(variable.getUbOriginal()) for variable in self.variables]),
            # SCIP does not enforce an implied integer, so that counts as continuous.
            np.array([v.vtype() in ("BINARY", "INTEGER") for v in self.variables], dtype=np.bool_),
            Rows.of(self._linear_rows()),
            offset=model.getObjoffset(),
            maximize=model.getObjectiveSense() == "maximize",
        )

    def _side(self, value: float) -> float:
        """The user can choose what SCIP takes for infinite."""
        return math.copysign(math.inf, value) if self.model.isInfinity(abs(value)) else value

    def _linear_rows(self) -> Iterator[tuple[Any, Any, float, float]]:
        model = self.model
        for row in model.getConss(transformed=False):
            # Solutions need not meet an unchecked row, and a pricer adds terms to a modifiable one.
            if row.isLinear() and row.isChecked() and not row.isModifiable():
                columns = self.columns_of(model.getConsVars(row)).tolist()
                if -1 not in columns:
                    self.constraints.append(row)
                    weights = merged(columns, model.getConsVals(row))
                    lower, upper = self._side(model.getLhs(row)), self._side(model.getRhs(row))
                    yield weights.keys(), weights.values(), lower, upper

    def _key(self, variable: Any) -> Hashable:
        return int(variable.ptr())

    def _row_key(self, row: Any) -> Hashable:
        return hash(row)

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
        # A solve that stopped at a limit leaves the same stage as a running one, but a status.
        if self.model.getStage() not in AT_REST and self.model.getStatus() == "unknown":
            raise InputError("SCIP is solving the model; call lotcut before or after optimize")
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

    def _starts(self) -> list[Floats]:
        self._reopen()
        return [np.array([start[v] for v in self.variables]) for start in self.model.getSols()]

    def _set_starts(self, starts: list[Floats], first: int) -> None:
        for stored, start in zip(self.model.getSols(), starts, strict=True):
            for column, value in known(start, first):
                self.model.setSolVal(stored, self.variables[column], value)

    def _present(self, rows: list[Any]) -> list[Any]:
        present = set(map(self._row_key, self.model.getConss(transformed=False)))
        return [row for row in rows if self._row_key(row) in present]

    def _remove(self, rows: list[Any], columns: list[Any]) -> None:
        if self.model.getStage() in EMPTY:
            return
        self._reopen()
        for row in self._present(rows):
            self.model.delCons(row)
        present = set(map(self._key, self.model.getVars()))
        for column in columns:
            if self._key(column) in present:
                self.model.delVar(column)

    def before_solving(self, check: Callable[[], None]) -> None:
        self.model.includePresol(
            _BeforeSolving(check), "lotcut", "checks lotcut's rows", priority=0, maxrounds=0
        )

    def switch_off(self, rows: list[Any]) -> bool:
        if self.model.getStage() != SCIP_STAGE.INITPRESOLVE:
            return super().switch_off(rows)
        # The original problem cannot change once a solve has begun, but its working copy can.
        for row in self._present(rows):
            self.model.delCons(self.model.getTransformedCons(row))
        return False

    def attach(self, prepare: Prepare) -> Any:
        separator = Separator(self, prepare)
        self._reopen()
        try:
            self.model.includeSepa(separator, "lotcut", "lot-sizing cuts", priority=1000, freq=1)
        except Exception:
            raise InputError("lotcut is already attached to this SCIP model") from None
        return separator


class _BeforeSolving(pyscipopt.Presol):  # type: ignore[misc]
    """A presolver that never runs. SCIP still tells it of each solve, even with presolving off."""

    def __init__(self, check: Callable[[], None]) -> None:
        self._check = check
        self._unchecked = True

    def presolinit(self) -> None:
        self._unchecked = True

    def presolinitpre(self) -> None:
        # A restart presolves again, with stale rows already gone.
        if self._unchecked:
            self._unchecked = False
            self._check()

    def presolexec(self, nrounds: int, presoltiming: int) -> dict[str, Any]:
        return {"result": SCIP_RESULT.DIDNOTRUN}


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
