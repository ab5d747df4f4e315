"""The cutting-plane loop at the root, on a solver-neutral matrix."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ._arrays import Floats
from ._cut_finder import CutFinder
from ._deadline import Deadline
from ._lp import Relaxation, private_highs
from ._matrix import Matrix, Rows

MAX_ROUNDS = 500
# A cut leaves the LP after this many rounds in a row with slack.
MAX_AGE = 2
# The loop stops when this many rounds together add less than this share of all that was gained.
STALL_ROUNDS = 8
STALL_SHARE = 1e-5


@dataclass(frozen=True)
class Root:
    bound_before: float
    bound_after: float
    rounds: int
    # The cuts that hold the bound.
    cuts: Rows
    # Of the last LP that was solved; empty if there was none.
    solution: Floats
    duals: Floats


def root_loop(
    matrix: Matrix,
    find_cuts: CutFinder,
    deadline: Deadline,
    max_rounds: int = MAX_ROUNDS,
    on_bound: Callable[[float], None] = lambda _: None,
) -> Root:
    with private_highs(matrix, relax=True) as highs:
        lp = Relaxation(highs, matrix, deadline)
        bound = lp.solve()
        if bound is None:
            bound = math.inf if matrix.maximize else -math.inf
        history = [bound]
        holding = lp.cuts
        ages = np.zeros(0, dtype=np.int64)
        while math.isfinite(bound) and len(history) <= max_rounds and not _stalled(history):
            on_bound(bound)
            if deadline.expired or not len(cuts := find_cuts(lp.solution)):
                break
            lp.drop(ages >= MAX_AGE)
            lp.add(cuts)
            ages = np.append(ages[ages < MAX_AGE], np.zeros(len(cuts), dtype=np.int64))
            bound = lp.solve()
            if bound is None:
                break
            history.append(bound)
            if math.isfinite(bound):
                holding = lp.cuts.where(lp.cut_duals != 0)
                ages = np.where(lp.cut_slacks > 1e-6, ages + 1, 0)
            else:
                holding = lp.cuts
    duals = lp.duals[: len(matrix.rows)]
    return Root(history[0], history[-1], len(history) - 1, holding, lp.solution, duals)


def _stalled(history: list[float]) -> bool:
    if len(history) <= STALL_ROUNDS:
        return False
    recent = abs(history[-1] - history[-1 - STALL_ROUNDS])
    return recent <= STALL_SHARE * abs(history[-1] - history[0])
