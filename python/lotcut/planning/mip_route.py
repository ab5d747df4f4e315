"""Branch-and-price where it applies; else a tight MIP, the root loop, a first plan and a solver."""

import math
from dataclasses import replace

import numpy as np

from .. import formulations
from ..base.arrays import Floats
from ..base.deadline import Deadline
from ..base.errors import InputError
from ..linear.lp import Relaxation, private_highs
from ..linear.matrix import Matrix
from ..search.backends import Job, backend
from ..search.cut_finder import CutFinder
from ..search.first_plan import WINDOW, dive, search_between, sweep
from ..search.root_loop import root_loop
from . import audit
from .cost_scale import CostScale
from .coupled import SECONDS_TO_AUDIT, Priced, branch_and_price
from .model import Model, build
from .state import Search, Settings

MAX_ITEM_PERIODS = 200_000
# The solver must be left time to find a plan.
ROOT_SHARE = 0.5
HEURISTIC_SHARE = 0.4
# Of the time, for a start for a named solver.
PRICING_SHARE = 0.5
GAP_WORTH_A_SWEEP = 0.01
# Building and loading a MIP, and the solvers' own set-up, heed no clock. They take about this long.
SECONDS_AN_ITEM_PERIOD = 1e-4
SCALES_TRIED = 4
SOLVER_TOLERANCE = 2e-6


def solve_mip(search: Search, settings: Settings, deadline: Deadline) -> None:
    """Solves with the costs scaled, and again if the plan shows that the scale was far off."""
    arrays = search.arrays
    for _ in range(SCALES_TRIED):
        scale = CostScale.of(arrays, search.plan)
        scaled = _scaled_search(search, scale)
        _solve_scaled(scaled, settings, deadline)
        if scaled.plan is not None:
            search.offer(scaled.plan)
        if scale.suits(arrays, search.plan):
            search.tolerance = scaled.tolerance * scale.unit
            search.raise_bound(scaled.bound * scale.unit)
            if scaled.root is not None:
                before, after, cuts = scaled.root
                search.root = before * scale.unit, after * scale.unit, cuts
            return


def _scaled_search(search: Search, scale: CostScale) -> Search:
    scaled = Search(scale.applied(search.arrays), SOLVER_TOLERANCE)
    if search.plan is not None:
        scaled.offer(search.plan)
    scaled.methods = search.methods
    scaled.on_change = lambda bound, best: search.report(bound * scale.unit, best * scale.unit)
    return scaled


def _solve_scaled(search: Search, settings: Settings, deadline: Deadline) -> None:
    arrays, run, priced = search.arrays, backend(settings.mip_solver), None
    size, is_auto = math.prod(arrays.shape), settings.solver == "auto" and not settings.formulation
    if settings.cuts and arrays.shape[0] > 1 and (is_auto or size <= MAX_ITEM_PERIODS):
        time = deadline if is_auto else deadline.share(PRICING_SHARE)
        priced = branch_and_price(search, settings.gap, time, to_the_end=is_auto)
        search.methods["branch-and-price"] = priced is not None or search.is_infeasible
        if search.is_infeasible or (is_auto and search.is_within(settings.gap)):
            return
    ran_out_of_time = is_auto and deadline.remaining <= SECONDS_TO_AUDIT * size
    if size > MAX_ITEM_PERIODS and search.plan is None and not ran_out_of_time:
        raise InputError(
            f"a MIP of more than {MAX_ITEM_PERIODS:,} item-periods is beyond the limit"
        )
    if size > MAX_ITEM_PERIODS or deadline.remaining <= SECONDS_AN_ITEM_PERIOD * size:
        return
    search.methods[settings.mip_solver] = True
    model = build(arrays)
    if settings.formulation:
        rows, width, _ = formulations.write(settings.formulation, model.matrix, model.bindings())
        model = replace(model, matrix=model.matrix.extended(rows, width))
    if priced is not None:
        model = _with_fixings(model, priced, search.cost)
    matrix = _prepare(search, model, settings, deadline) if settings.cuts else model.matrix
    is_settled = search.is_infeasible or (
        settings.solver == "auto" and search.is_within(settings.gap)
    )
    if deadline.remaining <= SECONDS_AN_ITEM_PERIOD * size or is_settled:
        return
    result = run(
        Job(matrix, deadline, settings.gap, _start(search, model), search.gap, report=search.report)
    )
    if (
        result.solution is not None
        and not accept(search, model, result.solution)
        and search.plan is None
    ):
        audit.require_feasible(arrays, audit.complete(arrays, model.by_role(result.solution)))
    search.raise_bound(result.bound)


def _with_fixings(model: Model, priced: Priced, best: float) -> Model:
    fixed = priced.fixings(best)
    known = ~np.isnan(fixed)
    return replace(
        model, matrix=model.matrix.with_fixed(model.columns["setup"][known], fixed[known])
    )


def _start(search: Search, model: Model) -> Floats | None:
    return None if search.plan is None else model.solution(search.plan)


def _prepare(search: Search, model: Model, settings: Settings, deadline: Deadline) -> Matrix:
    """Raises the bound and finds a plan. Returns the matrix with its cuts."""
    find_cuts = CutFinder(model.matrix, model.bindings(), engine=settings.engine)
    root = root_loop(
        model.matrix, find_cuts, deadline.share(ROOT_SHARE), on_bound=search.raise_bound
    )
    search.root = root.bound_before, root.bound_after, len(root.cuts)
    search.raise_bound(root.bound_after)
    matrix, setups = model.matrix.extended(root.cuts), model.columns["setup"].T.ravel()
    if not math.isfinite(root.bound_after):
        return matrix

    def is_open() -> bool:
        return not search.is_within(settings.gap) and not deadline.expired

    def consider(solution: Floats | None) -> None:
        if solution is not None:
            accept(search, model, solution)

    consider(dive(matrix, setups, root.solution, find_cuts, deadline.share(HEURISTIC_SHARE)))
    if is_open():
        consider(
            search_between(
                matrix,
                setups,
                root.solution,
                _start(search, model),
                deadline.share(HEURISTIC_SHARE),
            )
        )
    sweeping, to_beat = deadline.share(HEURISTIC_SHARE), math.inf
    while is_open() and len(setups) > WINDOW and search.gap > GAP_WORTH_A_SWEEP:
        if search.plan is None or search.cost >= to_beat:
            break
        # Another sweep follows only if this one closes a good part of the gap.
        to_beat = search.cost - (search.cost - search.bound) / 5
        consider(sweep(matrix, setups, model.solution(search.plan), sweeping))
    return matrix


def accept(search: Search, model: Model, solution: Floats) -> bool:
    """Offers a solution that is exact to a solver's tolerances only. False if it is no plan."""

    def offer(columns: Floats) -> bool:
        return search.offer(model.by_role(columns))

    claimed = float(model.matrix.cost @ solution)
    passed = offer(solution)
    if search.cost > claimed + 1e-9 * max(1.0, abs(claimed)):
        # Rounding up pays for a set-up that the solver had kept below its integrality tolerance.
        for indicators in (np.round(solution), np.ceil(solution - 1e-12)):
            if (exact := quantities_for(model, indicators)) is not None:
                passed |= offer(exact)
    return passed


def quantities_for(model: Model, indicators: Floats) -> Floats | None:
    """The best solution with every integer column fixed, if there is one."""
    columns = np.flatnonzero(model.matrix.integer)
    matrix = model.matrix.with_fixed(columns, np.clip(indicators[columns], 0, 1))
    with private_highs(matrix, relax=True) as highs:
        lp = Relaxation(highs, matrix, Deadline())
        value = lp.solve()
    return lp.solution if value is not None and math.isfinite(value) else None
