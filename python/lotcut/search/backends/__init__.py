"""Runs a `Matrix` to optimality on one of the open solvers, one solver a file."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from ...base.arrays import Floats
from ...base.deadline import Deadline
from ...base.errors import SolverError
from ...linear.matrix import Matrix

SOLVERS = ("cbc", "highs", "scip")


# Within this gap the solvers' own cuts and heuristics were measured to cost more than they gain.
SMALL_GAP = 0.005


@dataclass(frozen=True)
class Job:
    """A minimisation, to be solved to the relative ``gap``."""

    matrix: Matrix
    deadline: Deadline
    gap: float
    start: Floats | None = None
    # Between the start and lotcut's bound. It tells a solver how much of its own work to skip.
    start_gap: float = math.inf
    max_nodes: int | None = None
    # Called now and then with the bound and the best objective, either of which may be infinite.
    report: Callable[[float, float], None] = lambda bound, best: None


@dataclass(frozen=True)
class Result:
    solution: Floats | None
    # Infinite when the matrix is infeasible.
    bound: float


def backend(solver: str) -> Callable[[Job], Result]:
    try:
        run: Callable[[Job], Result] = import_module(f"{__name__}.{solver}").run
    except ModuleNotFoundError as error:
        raise SolverError(f"solver {solver!r} needs a package: pip install {error.name}") from None
    return run
