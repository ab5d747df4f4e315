"""One solve of end_to_end.py, in its own process and on one core. Prints a line of JSON.

    one_run.py FOLDER SOLVER MODE LIMIT GAP

FOLDER holds the problem as problem.csv and as model.mps. The clock starts once the solver's
package is imported and the file is read, and covers everything that lotcut does.
"""

import json
import math
import os
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import Any

import lotcut


class Cbc:
    def __init__(self, path: str, gap: float) -> None:
        self.model = import_module("mip").Model(solver_name="CBC")
        self.model.verbose, self.model.max_mip_gap = 0, gap
        self.model.read(path)

    def solve(self, seconds: float) -> tuple[Any, Any]:
        self.model.optimize(max_seconds=seconds)
        return self.model.objective_value, self.model.objective_bound


class Highs:
    def __init__(self, path: str, gap: float) -> None:
        self.model = import_module("highspy").Highs()
        self.model.silent()
        self.model.setOptionValue("mip_rel_gap", gap)
        self.model.setOptionValue("threads", 1)
        self.model.readModel(path)

    def solve(self, seconds: float) -> tuple[Any, Any]:
        self.model.setOptionValue("time_limit", seconds)
        self.model.run()
        return self.model.getObjectiveValue(), self.model.getInfo().mip_dual_bound


class Scip:
    def __init__(self, path: str, gap: float) -> None:
        self.model = import_module("pyscipopt").Model()
        self.model.hideOutput()
        self.model.setParam("limits/gap", gap)
        self.model.readProblem(path)

    def solve(self, seconds: float) -> tuple[Any, Any]:
        self.model.setParam("limits/time", seconds)
        self.model.optimize()
        return self.model.getObjVal() if self.model.getNSols() else None, self.model.getDualbound()


class Gurobi:
    def __init__(self, path: str, gap: float) -> None:
        gurobipy = import_module("gurobipy")
        self.model = gurobipy.read(
            path, gurobipy.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": gap})
        )

    def solve(self, seconds: float) -> tuple[Any, Any]:
        self.model.Params.TimeLimit = seconds
        self.model.optimize()
        return self.model.ObjVal if self.model.SolCount else None, self.model.ObjBound


SOLVERS = {"cbc": Cbc, "highs": Highs, "scip": Scip, "gurobi": Gurobi}


def run(folder: Path, name: str, mode: str, limit: float, gap: float) -> dict[str, Any]:
    """``mode`` is plain, strengthen, attach (after strengthen), solve, or a formulation's name."""
    solver, problem = (
        SOLVERS[name](str(folder / "model.mps"), gap),
        lotcut.read(folder / "problem.csv"),
    )
    separation_share = callback = None
    started = time.perf_counter()
    if mode == "solve":
        plan = lotcut.solve(problem, name, limit, gap=gap)
        objective, bound = plan.objective, plan.bound
    else:
        if mode in ("strengthen", "attach"):
            report = lotcut.strengthen(solver.model)
            separation_share = report.separation_seconds / report.loop_seconds
            callback = lotcut.attach(solver.model) if mode == "attach" else None
        elif mode != "plain":
            lotcut.formulate(solver.model, mode)
        objective, bound = solver.solve(max(limit - (time.perf_counter() - started), 0.01))
    seconds = time.perf_counter() - started
    return {
        "seconds": seconds,
        "objective": math.inf if objective is None else objective,
        "bound": -math.inf if bound is None else bound,
        "separation_share": separation_share,
        "callback_share": callback and callback.seconds / seconds,
    }


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    folder, solver, mode, limit, gap = sys.argv[1:]
    print("\n" + json.dumps(run(Path(folder), solver, mode, float(limit), float(gap))))
