"""Whole solves on every class: each solver plain, with lotcut, and with a formulation."""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from instances import CLASSES, problems, save_csv, write_model
from summary import GAP, OPEN_SOLVERS, summarise

FORMULATIONS = {
    "stock": "wagner_whitin",
    "storage": "wagner_whitin",
    "multi-stock": "wagner_whitin",
    "startup": "plant_location_reduced",
    "discrete": "plant_location_reduced",
    "sales": "sales_location",
    "trigeiro": "plant_location",
}


def routes(kind: str, quick: bool) -> Iterator[tuple[str, str]]:
    for solver in OPEN_SOLVERS:
        yield from ((solver, mode) for mode in ["plain", "solve", *["strengthen"] * (not quick)])
    if not quick:
        yield from [
            ("cbc", "attach"),
            ("highs", FORMULATIONS[kind]),
            ("gurobi", "plain"),
            ("gurobi", "strengthen"),
        ]


def run(folder: Path, solver: str, mode: str, limit: float) -> dict[str, Any] | None:
    """None when the route is not available: no Gurobi licence, or no formulation for the item."""
    command = [
        sys.executable,
        Path(__file__).with_name("one_run.py"),
        folder,
        solver,
        mode,
        str(limit),
        str(GAP),
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode == 0:
        return json.loads(next(line for line in done.stdout.splitlines() if line.startswith("{")))
    if solver == "gurobi" or "InputError" in done.stderr:
        print(f"  {solver} {mode} skipped: {done.stderr.splitlines()[-1][:90]}", file=sys.stderr)
        return None
    raise RuntimeError(f"{solver} {mode} failed:\n{done.stderr}")


def contradictions(records: list[dict[str, Any]]) -> Iterator[str]:
    """No run's bound may pass another run's plan."""
    best = min(record["objective"] for record in records)
    for record in records:
        if record["bound"] > best + 1.01 * GAP * abs(best):
            yield (
                f"{record['instance']}: {record['solver']} {record['mode']} has bound "
                f"{record['bound']} above {best}"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("classes", nargs="*", default=list(CLASSES))
    parser.add_argument(
        "--quick", action="store_true", help="one instance a class, 10 s, fewer routes"
    )
    parser.add_argument(
        "--limit", type=float, default=15, help="seconds; CBC has 60 on stock and storage"
    )
    parser.add_argument("--data", type=Path, help="the folder of public instances")
    arguments = parser.parse_args()
    records, faults = [], []
    for kind in arguments.classes:
        for name, problem in list(problems(kind, arguments.data).items())[
            : 1 if arguments.quick else None
        ]:
            first = len(records)
            with tempfile.TemporaryDirectory() as folder:
                problem.write(Path(folder, "problem.csv"))
                write_model(problem, Path(folder, "model.mps"))
                for solver, mode in routes(kind, arguments.quick):
                    long = solver == "cbc" and kind in ("stock", "storage")
                    limit = 10 if arguments.quick else max(arguments.limit, 60 * long)
                    if (result := run(Path(folder), solver, mode, limit)) is None:
                        continue
                    found = math.isfinite(result["objective"])
                    gap = (
                        min((result["objective"] - result["bound"]) / abs(result["objective"]), 1)
                        if found
                        else 1
                    )
                    records.append(
                        {
                            "class": kind,
                            "instance": name,
                            "solver": solver,
                            "mode": mode,
                            "limit": limit,
                            "gap": gap,
                            **result,
                        }
                    )
                    print(
                        f"{kind} {name}: {solver} {mode} {result['seconds']:.2f} s, gap {gap:.3%}",
                        file=sys.stderr,
                    )
            faults += contradictions(records[first:])
            path = save_csv("end_to_end.csv", records)
    summarise(path)
    if faults:
        sys.exit("\n".join(["The runs contradict each other:", *faults]))


if __name__ == "__main__":
    main()
