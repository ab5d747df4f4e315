"""One MIP: a tight model, the root loop, a first plan, and then a solver."""

import math
from dataclasses import replace

import numpy as np

from .. import formulations
from .._arrays import Floats
from .._cut_finder import CutFinder
from .._deadline import Deadline
from .._errors import InputError
from .._lp import Relaxation, private_highs
from .._root_loop import root_loop
from .._variables import PRODUCTION, SALES, SETUP
from . import audit
from .backends import Job, backend
from .model import Model, build
from .search import Search, Settings

MAX_ITEM_PERIODS = 200_000
# The solver must be left time to find a plan.
ROOT_SHARE = 0.5


def solve_mip(search: Search, settings: Settings, deadline: Deadline) -> None:
    arrays = search.arrays
    if math.prod(arrays.shape) > MAX_ITEM_PERIODS:
        raise InputError(
            f"a MIP of more than {MAX_ITEM_PERIODS:,} item-periods is beyond the limit"
        )
    run = backend(settings.mip_solver)
    model = build(arrays)
    if settings.formulation:
        rows, width, _ = formulations.write(settings.formulation, model.matrix, model.bindings())
        model = replace(model, matrix=model.matrix.extended(rows, width))
    matrix, find_cuts = model.matrix, None
    if settings.cuts:
        find_cuts = CutFinder(matrix, model.bindings(), engine=settings.engine)
        root = root_loop(matrix, find_cuts, deadline.share(ROOT_SHARE), on_bound=search.raise_bound)
        search.root = root.bound_before, root.bound_after, len(root.cuts)
        search.raise_bound(root.bound_after)
        matrix = matrix.extended(root.cuts)
    if deadline.expired or search.is_infeasible:
        return
    start = None if search.plan is None else model.solution(search.plan)
    result = run(
        Job(matrix, deadline, settings.gap, settings.cuts, find_cuts, start, search.report)
    )
    if result.solution is not None:
        accept(search, model, result.solution)
    search.raise_bound(result.bound)


def accept(search: Search, model: Model, solution: Floats) -> None:
    """Offers a solver's solution, which meets the rows only to within the solver's tolerances."""
    claimed = float(model.matrix.cost @ solution)
    values = model.by_role(solution)
    search.offer(values[PRODUCTION], values[SETUP], values[SALES])
    if search.cost <= claimed + 1e-9 * max(1.0, abs(claimed)):
        return
    # Rounding up pays for a set-up that the solver had kept just below its integrality tolerance.
    for indicators in (np.round(solution), np.ceil(solution - 1e-12)):
        if (exact := quantities_for(model, indicators)) is not None:
            values = model.by_role(exact)
            search.offer(values[PRODUCTION], values[SETUP], values[SALES])
    if search.plan is None:
        plan = audit.complete(search.arrays, values[PRODUCTION], values[SETUP], values[SALES])
        audit.require_feasible(search.arrays, plan)


def quantities_for(model: Model, indicators: Floats) -> Floats | None:
    """The best solution with every integer column fixed, if there is one."""
    columns = np.flatnonzero(model.matrix.integer).astype(np.int32)
    fixed = np.clip(indicators[columns], 0, 1)
    with private_highs(model.matrix, relax=True) as highs:
        highs.changeColsBounds(len(columns), columns, fixed, fixed)
        lp = Relaxation(highs, model.matrix, Deadline())
        value = lp.solve()
    return lp.solution if value is not None and math.isfinite(value) else None
