"""What CBC, HiGHS, SCIP and Gurobi make of model files. As a script it prints that as JSON."""

import importlib.util
import json
import multiprocessing
import os
import sys

from commands import run_script

MODULES = {"cbc": "mip", "highs": "highspy", "scip": "pyscipopt", "gurobi": "gurobipy"}
SOLVERS = [solver for solver, module in MODULES.items() if importlib.util.find_spec(module)]


def optima(paths):
    """For each path and solver, the optimum; None where it reads no model that has one."""
    found = json.loads(run_script(__file__, *paths))
    return dict(zip(paths, found, strict=True))


def cbc(path):
    import mip

    model = mip.Model(solver_name="CBC")
    model.verbose, model.max_mip_gap = 0, 0
    model.read(path)
    if model.num_cols and model.optimize() == mip.OptimizationStatus.OPTIMAL:
        return model.objective_value


def highs(path):
    import highspy

    model = highspy.Highs()
    model.setOptionValue("mip_rel_gap", 0)
    model.setOptionValue("mip_heuristic_run_feasibility_jump", False)
    if model.readModel(path) != highspy.HighsStatus.kError:
        model.run()
        if model.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            return model.getObjectiveValue()


def scip(path):
    import pyscipopt

    model = pyscipopt.Model()
    model.readProblem(path)
    model.optimize()
    if model.getStatus() == "optimal":
        return model.getObjVal()


def gurobi(path):
    import gurobipy

    model = gurobipy.read(path, gurobipy.Env(params={"Threads": 1, "MIPGap": 0}))
    model.optimize()
    if model.Status == gurobipy.GRB.OPTIMAL:
        return model.ObjVal


def _send_each(solver, paths, pipe):
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    for path in paths:
        optimum = globals()[solver](path)
        pipe.send(optimum if optimum is None else round(optimum, 4))


def _optima_of(solver, paths):
    """A reader may raise or abort. That costs one file, and a new process takes the rest."""
    context, found = multiprocessing.get_context("fork"), []
    importlib.import_module(MODULES[solver])
    while len(found) < len(paths):
        ours, theirs = context.Pipe(duplex=False)
        process = context.Process(target=_send_each, args=(solver, paths[len(found) :], theirs))
        process.start()
        theirs.close()
        try:
            while len(found) < len(paths):
                found.append(ours.recv())
        except EOFError:
            found.append(None)
        process.join()
    return found


if __name__ == "__main__":
    columns = [_optima_of(solver, sys.argv[1:]) for solver in SOLVERS]
    print(json.dumps([dict(zip(SOLVERS, row, strict=True)) for row in zip(*columns, strict=True)]))
