"""SCIP, through PySCIPOpt."""

import math
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING

from ...linear.matrix import Matrix, bounds
from . import SMALL_GAP, Job, Result


def load(matrix: Matrix) -> tuple[Any, list[Any]]:
    model = pyscipopt.Model()
    model.hideOutput()
    columns = zip(
        matrix.cost.tolist(),
        matrix.lower.tolist(),
        matrix.upper.tolist(),
        matrix.integer,
        strict=True,
    )
    variables = [
        model.addVar("", "B" if whole else "C", lower, upper, cost)
        for cost, lower, upper, whole in columns
    ]
    for row, weights, lower, upper in matrix.rows:
        body = pyscipopt.quicksum(
            weight * variables[column] for column, weight in zip(row, weights, strict=True)
        )
        model.addCons(
            pyscipopt.ExprCons(body, max(lower, -model.infinity()), min(upper, model.infinity()))
        )
    return model, variables


def _configure(model: Any, job: Job) -> None:
    model.setParam("limits/gap", job.gap)
    model.setParam("limits/time", min(job.deadline.remaining, model.infinity()))
    # SCIP's own handler prints to standard output, and lotcut's would not hear of the signal.
    model.setParam("misc/catchctrlc", False)
    if job.start_gap <= SMALL_GAP:
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.FAST)
        model.setParam("presolving/maxrestarts", 0)
    elif math.isfinite(job.start_gap):
        model.setSeparating(SCIP_PARAMSETTING.FAST)
        model.setParam("separating/maxrounds", 0)


def run(job: Job) -> Result:
    model, variables = load(job.matrix)
    errors: list[BaseException] = []

    def check_in(*_: Any) -> None:
        try:
            job.report(*bounds([model.getDualbound(), model.getPrimalbound()]).tolist())
        except BaseException as error:
            errors.append(error)
        if errors or job.deadline.was_interrupted:
            model.interruptSolve()

    model.attachEventHandlerCallback(
        check_in, [SCIP_EVENTTYPE.LPSOLVED, SCIP_EVENTTYPE.NODESOLVED, SCIP_EVENTTYPE.ROWADDEDLP]
    )
    if job.start is not None:
        start = model.createSol()
        for variable, value in zip(variables, job.start.tolist(), strict=True):
            model.setSolVal(start, variable, value)
        model.addSol(start)
    _configure(model, job)
    model.optimizeNogil()
    if errors:
        raise errors[0]
    if model.getStatus() in ("infeasible", "inforunbd"):
        return Result(None, math.inf)
    best = model.getBestSol() if model.getNSols() else None
    solution = (
        None
        if best is None
        else np.array([model.getSolVal(best, variable) for variable in variables])
    )
    return Result(solution, float(bounds(model.getDualbound())))
