"""A solver alone and after `lotcut.strengthen`, on multi-level models with installation stock.

    multilevel.py --data FOLDER [--solver highs|gurobi] [--time-limit SECONDS] [NAME ...]

Times are on one thread, to a gap of 1e-4, and include all that lotcut does. A run that proves
nothing counts as the limit. It fails if a bound or a solution contradicts the known optimum.
Gurobi's free licence takes ph2in01, ph2in11 and ph2in31.
"""

import argparse
import math
import os
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import lotcut
from instances import geometric_mean, print_table
from multilevel_files import build, read
from optimize import GAP, alone, loaded

ROUNDING = 1e-6
# Found by MIP.
OPTIMA = {
    "ph2in01": 196084.45,
    "ph2in06": 342849.40,
    "ph2in11": 179761.45,
    "ph2in16": 340705.00,
    "ph2in29": 411437.60,
    "ph2in31": 185160.55,
}
HEADER = ["File", "Items", "LP", "With cuts", "Optimum", "Closed", "Alone, s", "lotcut, s", "Ratio"]


@dataclass(frozen=True)
class Run:
    seconds: float
    proved: bool
    objective: float
    bound: float
    report: lotcut.Report | None

    def __str__(self) -> str:
        return f"{self.seconds:.2f}" + " (limit)" * (not self.proved)

    def contradicts(self, optimum: float) -> bool:
        bound = max(self.bound, self.report.bound_after if self.report else -math.inf)
        return bound > optimum * (1 + ROUNDING) or self.objective < optimum * (1 - GAP)


def run(solver: str, path: str, limit: float, *, strengthen: bool) -> Run:
    model = loaded(solver, path)
    started = time.perf_counter()
    report = lotcut.strengthen(model, time_limit=limit) if strengthen else None
    objective, bound = alone(solver, model, max(limit - (time.perf_counter() - started), 0.01))
    seconds = time.perf_counter() - started
    objective = math.inf if objective is None else objective
    proved = bound >= objective * (1 - 1.01 * GAP) and seconds < limit
    return Run(seconds if proved else limit, proved, objective, bound, report)


def table_row(name: str, plain: Run, helped: Run) -> list[object]:
    report, optimum = helped.report, OPTIMA[name]
    before, after = report.bound_before, report.bound_after
    return [
        name,
        report.items,
        *(f"{value:.2f}" for value in (before, after, optimum)),
        f"{(after - before) / (optimum - before):.1%}",
        plain,
        helped,
        plain.seconds / helped.seconds,
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help="such as ph2in01; all by default")
    parser.add_argument("--data", type=Path, required=True, metavar="FOLDER")
    parser.add_argument("--solver", choices=["highs", "gurobi"], default="highs")
    parser.add_argument("--time-limit", type=float, default=60, help="for each run")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in OPTIMA]:
        parser.error(f"{', '.join(unknown)} is not among {', '.join(OPTIMA)}")
    # This also keeps lotcut's separators to one thread.
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    runs = {}
    for name in options.names or OPTIMA:
        instance = read(options.data / "multilevel" / f"{name}.req")
        with tempfile.TemporaryDirectory() as folder:
            build(instance).writeModel(path := f"{folder}/{name}.mps")
            runs[name] = [
                run(options.solver, path, options.time_limit, strengthen=on) for on in (False, True)
            ]
    print_table(HEADER, [table_row(name, *pair) for name, pair in runs.items()])
    mean = geometric_mean([plain.seconds / helped.seconds for plain, helped in runs.values()])
    print(f"Geometric mean of the time alone over the time with lotcut: {mean:.3g}")
    wrong = [name for name, pair in runs.items() if any(r.contradicts(OPTIMA[name]) for r in pair)]
    if wrong:
        sys.exit(f"a bound or a solution contradicts the optimum of {', '.join(wrong)}")


if __name__ == "__main__":
    main()
