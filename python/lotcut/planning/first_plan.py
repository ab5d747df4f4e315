"""A good plan before the solver starts: a dive in the LP, then a small MIP around its result."""

import math

import numpy as np

from .._arrays import Floats, Ints
from .._cut_finder import CutFinder
from .._deadline import Deadline
from .._lp import Relaxation, private_highs
from .._matrix import Matrix
from .backends import Job, backend

INTEGRAL = 1e-6
# Each step of the dive fixes at most this share of the fractional set-ups.
SHARE_A_STEP = 0.2
NODES_IN_THE_NEIGHBOURHOOD = 200


def _fractional(solution: Floats, columns: Ints) -> Ints:
    found: Ints = columns[np.abs(solution[columns] - np.round(solution[columns])) > INTEGRAL]
    return found


def dive(
    matrix: Matrix, setups: Ints, relaxed: Floats, find_cuts: CutFinder, deadline: Deadline
) -> Floats | None:
    """Rounds the largest fractional set-ups up and separates again, until none is left."""
    if not len(_fractional(relaxed, np.flatnonzero(matrix.integer))):
        return relaxed
    with private_highs(matrix, relax=True) as highs:
        lp = Relaxation(highs, matrix, deadline)

        def feasible_with(columns: Ints, lower: float, upper: float) -> bool:
            lp.set_bounds(columns, lower, upper)
            value = lp.solve()
            return value is not None and math.isfinite(value)

        feasible = feasible_with(setups[:0], 0, 1)
        while feasible and not deadline.expired:
            solution = lp.solution
            open_columns = _fractional(solution, setups)
            if not len(open_columns):
                open_columns = _fractional(solution, np.flatnonzero(matrix.integer))
            if not len(open_columns):
                return solution
            ranked = open_columns[np.argsort(-solution[open_columns], kind="stable")]
            count = max(
                1, min(int(SHARE_A_STEP * len(ranked)), int((solution[ranked] > 0.5).sum()))
            )
            first, rest = ranked[:1], ranked[1:count]
            lp.refresh(find_cuts(solution, 1e-4))
            feasible = (
                feasible_with(ranked[:count], 1, 1)
                or (count > 1 and feasible_with(rest, 0, 1))
                or feasible_with(first, 0, 0)
            )
    return None


def search_between(
    matrix: Matrix,
    setups: Ints,
    relaxed: Floats,
    plan: Floats | None,
    gap: float,
    deadline: Deadline,
) -> Floats | None:
    """Fixes the set-ups on which the LP solution and the plan agree, and solves the rest briefly."""
    target = np.round(relaxed if plan is None else plan)
    agreed = setups[np.abs(relaxed[setups] - target[setups]) <= INTEGRAL]
    job = Job(
        matrix.with_fixed(agreed, target[agreed]),
        deadline,
        gap,
        start=plan,
        max_nodes=NODES_IN_THE_NEIGHBOURHOOD,
    )
    return backend("highs")(job).solution
