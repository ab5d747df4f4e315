"""`lotcut.optimize` against each solver alone, on other people's models.

Each run has its own process and one core. The clock starts once the solver has read the file. A
run that proves nothing counts as the limit, and one without a solution as a gap of 100%.
"""

import argparse
import csv
import gzip
import json
import math
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from queue import Queue
from statistics import geometric_mean
from typing import Any

import lotcut
import multilevel_files
from lotcut.search.incumbent import relative_gap

RESULTS = Path(__file__).parent / "results" / "optimize"
GAP = 1e-4
SOLVERS = ("highs", "scip", "cbc", "gurobi")
MULTILEVEL = {"C": "C_K805132_MLCLS.dat", "D": "D_G819321_MLCLS.dat"}
MIPLIB = ("tr12-30", "lotsize", "b1c1s1")
Run = dict[str, Any]


def prepare(data: Path) -> dict[str, bool]:
    """Writes each model as plain MPS. Returns their names, and whether each is hard."""
    RESULTS.mkdir(parents=True, exist_ok=True)
    with (data / "models" / "index.csv").open() as index:
        packed = {data / "models" / r["file"]: r["hard"] == "yes" for r in csv.DictReader(index)}
    packed |= {data / "miplib" / f"{name}.mps.gz": True for name in MIPLIB}
    for path in packed:
        (RESULTS / path.stem).write_bytes(gzip.decompress(path.read_bytes()))
    for name, file in MULTILEVEL.items():
        model = multilevel_files.build(multilevel_files.read(data / "multilevel" / file))
        model.writeModel(str(RESULTS / f"{name}.mps"))
    names = {path.name.removesuffix(".mps.gz"): hard for path, hard in packed.items()}
    return names | dict.fromkeys(MULTILEVEL, True)


def loaded(solver: str, path: str) -> Any:
    if solver == "highs":
        model = import_module("highspy").Highs()
        model.silent()
        if model.readModel(path).name == "kError":
            sys.exit("unreadable")
    elif solver == "scip":
        model = import_module("pyscipopt").Model()
        model.hideOutput()
        model.readProblem(path)
    elif solver == "cbc":
        model = import_module("mip").Model(solver_name="CBC")
        model.verbose = 0
        model.read(path)
    else:
        gurobipy = import_module("gurobipy")
        model = gurobipy.read(path, gurobipy.Env(params={"OutputFlag": 0, "Threads": 1}))
    return model


def alone(solver: str, model: Any, limit: float) -> tuple[float | None, float]:
    """The objective and the bound."""
    if solver == "highs":
        model.setOptionValue("time_limit", limit)
        model.run()
        info = model.getInfo()
        found = info.primal_solution_status == 2
        return info.objective_function_value if found else None, info.mip_dual_bound
    if solver == "scip":
        model.setParams({"limits/time": limit, "limits/gap": GAP})
        model.optimize()
        return model.getObjVal() if model.getNSols() else None, model.getDualbound()
    if solver == "cbc":
        started = time.perf_counter()
        is_optimal = model.optimize(max_seconds=limit).name == "OPTIMAL"
        objective = model.objective_value
        bound = objective if is_optimal else model.objective_bound
        # When an LP runs out of time, CBC may give any solution's cost as its bound.
        is_late = time.perf_counter() - started > limit and objective is not None
        is_false = is_late and math.isclose(objective, bound, rel_tol=GAP)
        return objective, -math.inf if is_false else bound
    model.Params.TimeLimit = limit
    model.optimize()
    return model.ObjVal if model.SolCount else None, model.ObjBound


def one_run(name: str, solver: str, route: str, limit: float) -> Run:
    model = loaded(solver, str(RESULTS / f"{name}.mps"))
    started = time.perf_counter()
    if route == "alone":
        (objective, bound), method = alone(solver, model, limit), solver
    else:
        result = lotcut.optimize(model, time_limit=limit, gap=GAP)
        objective, bound, method = result.objective, result.bound, result.method
    seconds = time.perf_counter() - started
    gap = 1.0
    if objective is not None and bound is not None:
        gap = min(1.0, max(relative_gap(objective, bound), relative_gap(-objective, -bound)))
    return {"objective": objective, "bound": bound, "gap": gap, "seconds": seconds, "by": method}


def in_process(cores: Queue[int], name: str, solver: str, route: str, limit: float) -> Run | None:
    """None if the solver refuses the model, as Gurobi's free licence does a large one."""
    core = cores.get()
    command = [sys.executable, __file__, "--one", name, solver, route, str(limit), str(core)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=2 * limit + 20)
    except subprocess.TimeoutExpired:
        return {"objective": None, "bound": None, "gap": 1.0, "seconds": limit, "by": "killed"}
    finally:
        cores.put(core)
    if "size-limited" in done.stderr or "unreadable" in done.stderr:
        return None
    if done.returncode:
        print(name, solver, route, "failed:", done.stderr[-600:], file=sys.stderr)
        return {"objective": None, "bound": None, "gap": 1.0, "seconds": limit, "by": "failed"}
    run: Run = json.loads(done.stdout.splitlines()[-1])
    return run


def is_solved(run: Run) -> bool:
    return bool(run["gap"] <= 1.01 * GAP)


def summarise(solver: str, pairs: dict[str, list[Run]], hard: set[str], limit: float) -> bool:
    """Returns whether the optima agree."""

    def seconds(run: Run) -> float:
        return min(run["seconds"], limit) if is_solved(run) else limit

    tough = [pair for name, pair in pairs.items() if name in hard]
    speeds = [seconds(a) / seconds(b) for a, b in tough if is_solved(a) or is_solved(b)]
    gaps = [a["gap"] / b["gap"] for a, b in tough if not (is_solved(a) or is_solved(b))]
    solved = [sum(is_solved(pair[k]) for pair in tough) for k in (0, 1)]
    print(f"{solver}: of {len(tough)} hard, {solved[0]} solved alone, {solved[1]} with lotcut")
    for title, ratios in (("times faster", speeds), ("times smaller gap", gaps)):
        print(f"  {geometric_mean(ratios) if ratios else math.nan:.2f} {title} on {len(ratios)}")
    slower = [name for name, (a, b) in pairs.items() if seconds(b) > 1.2 * seconds(a) + 0.3]
    differ = [
        name
        for name, (a, b) in pairs.items()
        if is_solved(a)
        and is_solved(b)
        and not math.isclose(a["objective"], b["objective"], rel_tol=2 * GAP, abs_tol=1e-5)
    ]
    print(f"  slower by over 20% and 0.3 s: {slower}; optima that differ: {differ}", flush=True)
    return not differ


def main() -> None:
    if sys.argv[1:2] == ["--one"]:
        name, solver, route, limit, core = sys.argv[2:]
        os.sched_setaffinity(0, {int(core)})
        print(json.dumps(one_run(name, solver, route, float(limit))))
        return
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="such as m03 or C; all by default")
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    parser.add_argument("--limit", type=float, default=30)
    parser.add_argument("--hard", action="store_true", help="only the hard models")
    parser.add_argument("--cores", nargs="+", type=int, default=[0], help="one run on each")
    options = parser.parse_args()
    is_hard, agree = prepare(options.data), True
    hard = {name for name in is_hard if is_hard[name]}
    names = options.names or sorted(hard if options.hard else is_hard)
    cores: Queue[int] = Queue()
    for core in options.cores:
        cores.put(core)
    for solver in options.solvers:
        with ThreadPoolExecutor(len(options.cores)) as pool:
            waiting = {
                name: [
                    pool.submit(in_process, cores, name, solver, route, options.limit)
                    for route in ("alone", "lotcut")
                ]
                for name in names
            }
            pairs = {}
            for name, futures in waiting.items():
                if len(pair := [run for future in futures if (run := future.result())]) == 2:
                    pairs[name] = pair
                    cells = (
                        f"{r['seconds']:6.2f} s {r['gap']:7.2%} {r['objective']}" for r in pair
                    )
                    print(
                        f"{name:8}",
                        *(f"{cell[:30]:32}" for cell in cells),
                        pair[1]["by"],
                        flush=True,
                    )
        (RESULTS / f"{solver}.json").write_text(json.dumps(pairs))
        agree &= summarise(solver, pairs, hard, options.limit)
    sys.exit(0 if agree else "an optimum differs")


if __name__ == "__main__":
    main()
