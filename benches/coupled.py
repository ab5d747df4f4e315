"""`lotcut.solve` on items that share a capacity.

    coupled.py PART [--data FOLDER] [--released FOLDER] [--limit SECONDS] [--core N]

The parts are `trigeiro`, a class of `lotcut generate`, `large`, `threads` and `limits`. --released
is a folder that holds an earlier version of the package, to compare with.
"""

import argparse
import json
import math
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import lotcut
from instances import FIRST_SEED, geometric_mean, print_table, write_model
from one_run import SOLVERS

GAP = 1e-4
SETTINGS = {
    "multi-stock": [{"items": 10, "rho": 2.5}, {"items": 20, "g": 10, "rho": 2}],
    "startup": [{"items": 4}, {"items": 6}],
    "discrete": [{}],
    "sales": [{"items": 10, "periods": 52}],
}
RELEASED = """
import json, sys, time, lotcut, mip
problem, started = lotcut.read(sys.argv[1]), time.perf_counter()
plan = lotcut.solve(problem, "auto", float(sys.argv[2]), gap=float(sys.argv[3]))
print(json.dumps([time.perf_counter() - started, plan.objective, plan.bound]))
"""
# Seconds, the best cost if there is one, and the bound.
Run = tuple[float, float | None, float]


def by_lotcut(problem: lotcut.Problem, limit: float, gap: float = GAP, solver: str = "auto") -> Run:
    started = time.perf_counter()
    plan = lotcut.solve(problem, solver, limit, gap=gap)
    return time.perf_counter() - started, plan.objective, plan.bound


def by_solver(name: str, folder: Path, limit: float) -> Run | None:
    """None where the model is too large for Gurobi's licence."""
    solver, started = SOLVERS[name](str(folder / "model.mps"), GAP), time.perf_counter()
    try:
        objective, bound = solver.solve(limit)
    except Exception as error:
        if "license" not in str(error):
            raise
        return None
    return time.perf_counter() - started, objective, bound


def by_released(package: Path, folder: Path, limit: float) -> Run:
    command = [sys.executable, "-c", RELEASED, folder / "problem.csv", str(limit), str(GAP)]
    output = subprocess.check_output(command, env={**os.environ, "PYTHONPATH": str(package)})
    return tuple(json.loads(output.splitlines()[-1]))


def gap_of(run: Run) -> float:
    _, best, bound = run
    return 1.0 if best is None or math.isinf(best) else min((best - bound) / abs(best), 1.0)


def race(problem: lotcut.Problem, rivals: list[str], options: argparse.Namespace) -> dict[str, Run]:
    runs = {"lotcut": by_lotcut(problem, options.limit)}
    with tempfile.TemporaryDirectory() as name:
        write_model(problem, (folder := Path(name)) / "model.mps")
        runs |= {rival: run for rival in rivals if (run := by_solver(rival, folder, options.limit))}
        if options.released:
            problem.write(folder / "problem.csv")
            runs["released"] = by_released(options.released, folder, options.limit)
    best = min(run[1] for run in runs.values() if run[1] is not None)
    if wrong := [name for name, run in runs.items() if run[2] > best + 1e-6 * abs(best)]:
        sys.exit(f"the bound of {wrong[0]} passes a plan: {runs}")
    print(json.dumps(runs), file=sys.stderr, flush=True)
    return runs


def summarise(races: list[dict[str, Run]], limit: float) -> None:
    def seconds(run: Run) -> float:
        return min(run[0], limit) if gap_of(run) <= 1.01 * GAP else limit

    for runs in races:
        runs["faster of highs and scip"] = min(runs["highs"], runs["scip"], key=seconds)
    rows = []
    for name in dict.fromkeys(name for runs in races for name in runs):
        pairs = [(runs[name], runs["lotcut"]) for runs in races if name in runs]
        ratios = [seconds(theirs) / seconds(ours) for theirs, ours in pairs]
        left = [gap_of(theirs) for theirs, ours in pairs if seconds(ours) == limit]
        solved = sum(seconds(theirs) < limit for theirs, _ in pairs)
        mean = geometric_mean([seconds(theirs) for theirs, _ in pairs])
        gap = f"{sum(left) / len(left):.2%}" if left else ""
        rows.append(
            [name, f"{solved} of {len(pairs)}", mean, geometric_mean(ratios), min(ratios), gap]
        )
    header = ["", "solved", "seconds", "over lotcut's", "least ratio", "gap where lotcut stops"]
    print_table(header, rows)


def trigeiro_files(data: Path) -> list[lotcut.Problem]:
    """Every second file by name. The others served for tuning."""
    return [lotcut.read(path) for path in sorted((data / "trigeiro").iterdir())[1::2]]


def large() -> None:
    rows = []
    for items in (500, 2000, 20_000):
        problem = lotcut.generate("trigeiro", items=items, periods=52, seed=FIRST_SEED)
        run = by_lotcut(problem, 30, 2e-4)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        rows.append([f"{items:,}", run[0], f"{gap_of(run):.4%}", str(peak)])
    print_table(["items", "seconds", "gap", "peak MB"], rows)


def threads(data: Path, limit: float) -> None:
    """On the files that take one thread between a twentieth of the limit and all of it."""
    cores, ratios = sorted(os.sched_getaffinity(0)), []
    for path in sorted((data / "trigeiro").iterdir()):
        os.sched_setaffinity(0, cores[:1])
        alone = by_lotcut(problem := lotcut.read(path), limit)
        os.sched_setaffinity(0, cores[:2])
        if alone[0] > limit / 20 and gap_of(alone) <= 1.01 * GAP:
            ratios.append(alone[0] / by_lotcut(problem, limit)[0])
    print_table(["files", "one thread over two"], [[len(ratios), geometric_mean(ratios)]])


def limits() -> None:
    rows = []
    for items, solvers in ((20, 4), (500, 4), (2000, 2), (20_000, 1)):
        problem = lotcut.generate("trigeiro", items=items, periods=52, f=2000, seed=FIRST_SEED)
        for solver in ["auto", "highs", "cbc", "scip"][:solvers]:
            overruns = [by_lotcut(problem, limit, 0, solver)[0] - limit for limit in (0.5, 2, 8)]
            rows.append([f"{items:,}", solver, *(f"{overrun:+.2f}" for overrun in overruns)])
    print_table(["items", "solver", "past 0.5 s", "past 2 s", "past 8 s"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=["trigeiro", *SETTINGS, "large", "threads", "limits"])
    parser.add_argument("--data", type=Path)
    parser.add_argument("--released", type=Path)
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--core", type=int, default=0)
    options = parser.parse_args()
    if options.part == "threads":
        return threads(options.data, options.limit)
    os.sched_setaffinity(0, [options.core])
    if options.part in ("large", "limits"):
        return large() if options.part == "large" else limits()
    if options.part == "trigeiro":
        problems = trigeiro_files(options.data)
    else:
        settings = SETTINGS[options.part]
        problems = [
            lotcut.generate(options.part, seed=FIRST_SEED + k, **settings[k % len(settings)])
            for k in range(10)
        ]
    rivals = ["highs", "scip", "gurobi"]
    summarise([race(problem, rivals, options) for problem in problems], options.limit)


if __name__ == "__main__":
    main()
