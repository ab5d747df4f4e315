"""Solves a model file, and checks a solution against one. For published_models.py."""

import math
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import highspy

# Relative, and ten times the solvers' own.
FEASIBILITY_TOLERANCE = 1e-5


class NotASolution(Exception):
    pass


@dataclass(frozen=True)
class Outcome:
    solver: str
    bound: float
    # By column name; empty if none was found.
    solution: dict[str, float]


def solve(path: Path, seconds: float) -> Outcome | None:
    """None if neither solver reads the file."""
    return _with_highs(path, seconds) or _with_scip(path, seconds)


def _with_highs(path: Path, seconds: float) -> Outcome | None:
    highs = highspy.Highs()
    highs.silent()
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        return None
    for option, value in {"threads": 1, "mip_rel_gap": 1e-6, "time_limit": seconds}.items():
        highs.setOptionValue(option, value)
    highs.run()
    lp, info, solution = highs.getLp(), highs.getInfo(), {}
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        solution = dict(zip(lp.col_names_, highs.getSolution().col_value, strict=True))
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return Outcome("HiGHS", int(lp.sense_) * math.inf, {})
    return Outcome("HiGHS", info.mip_dual_bound, solution)


def _read_by_scip(path: Path) -> Any:
    model = import_module("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(path))
    return model


def _with_scip(path: Path, seconds: float) -> Outcome | None:
    try:
        model = _read_by_scip(path)
    except OSError:
        return None
    model.setParam("limits/time", seconds)
    model.optimize()
    solution = {v.name: model.getVal(v) for v in model.getVars()} if model.getNSols() else {}
    return Outcome("SCIP", model.getDualbound(), solution)


def checked_value(original: Path, solution: dict[str, float]) -> float:
    """The value in the original model, once the integer columns are exactly whole."""
    _check(_read_by_scip(original), solution)
    # A set-up of 1e-6 under a big M is within tolerances, and can beat the true optimum.
    model = _read_by_scip(original)
    for variable in model.getVars():
        if variable.vtype() in ("BINARY", "INTEGER"):
            model.fixVar(variable, round(solution[variable.name]))
    model.optimize()
    if model.getStatus() != "optimal":
        raise NotASolution("the solution is not feasible once its integer columns are rounded")
    return float(model.getObjVal())


def _check(model: Any, solution: dict[str, float]) -> None:
    model.setParam("numerics/feastol", FEASIBILITY_TOLERANCE)
    point = model.createSol()
    for variable in model.getVars():
        model.setSolVal(point, variable, solution[variable.name])
    if not model.checkSol(point, printreason=False, original=True):
        raise NotASolution("the solution violates the original model")
