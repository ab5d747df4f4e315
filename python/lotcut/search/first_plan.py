"""A good plan before the solver starts: a dive in the LP, then small MIPs around its result."""

import math

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.deadline import Deadline
from ..linear.lp import Relaxation, private_highs
from ..linear.matrix import Matrix
from .backends import Job, backend
from .cut_finder import CutFinder

INTEGRAL = 1e-6
# Each step of the dive fixes at most this share of the fractional set-ups.
SHARE_A_STEP = 0.2
NODES_IN_A_NEIGHBOURHOOD = 100
# The set-ups that are open at a time in a sweep.
WINDOW = 60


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


def _solve_rest(
    solver: str,
    matrix: Matrix,
    fixed: Ints,
    values: Floats,
    start: Floats | None,
    deadline: Deadline,
) -> Floats | None:
    job = Job(
        matrix.with_fixed(fixed, np.round(values[fixed])),
        deadline,
        1e-4,
        start,
        0.0,
        NODES_IN_A_NEIGHBOURHOOD,
    )
    return backend(solver)(job).solution


def search_between(
    matrix: Matrix, setups: Ints, relaxed: Floats, plan: Floats | None, deadline: Deadline
) -> Floats | None:
    """Fixes the set-ups on which the LP solution and the plan agree, and solves for the rest."""
    target = np.round(relaxed if plan is None else plan)
    agreed = setups[np.abs(relaxed[setups] - target[setups]) <= INTEGRAL]
    return _solve_rest("highs", matrix, agreed, target, plan, deadline)


def sweep(matrix: Matrix, in_time_order: Ints, plan: Floats, deadline: Deadline) -> Floats:
    """Solves again for overlapping windows of set-ups, with the others fixed (fix-and-optimise)."""
    for first in range(0, len(in_time_order) - WINDOW // 2, WINDOW // 2):
        if deadline.expired:
            break
        outside = np.delete(in_time_order, np.s_[first : first + WINDOW])
        # CBC is the quickest of the three on MIPs this small.
        found = _solve_rest("cbc", matrix, outside, plan, plan, deadline)
        if found is not None and matrix.cost @ found < matrix.cost @ plan:
            plan = found
    return plan
