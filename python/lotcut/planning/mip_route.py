"""One part: the searches of the Rust core where they apply, and then a tight MIP."""

import math
from dataclasses import replace

import numpy as np

from .. import formulations
from ..base.deadline import Deadline
from ..base.errors import InputError
from ..linear.lp import solution_of
from ..search.backends import TAKE_TURNS, backend
from ..search.course import Course
from ..search.incumbent import SOLVER_TOLERANCE, Incumbent
from . import audit
from .cost_scale import CostScale
from .coupled import SECONDS_TO_AUDIT, Priced, branch_and_price
from .model import Model, build
from .multilevel import SMALL, relax_and_plan
from .state import Search, Settings

MAX_ITEM_PERIODS = 200_000
# Of the time, for a start for a named solver.
PRICING_SHARE = 0.5
# Building and loading a MIP, and the solvers' own set-up, heed no clock. They take about this long.
SECONDS_AN_ITEM_PERIOD = 1e-4
# A plant's items must also be found in its matrix, which takes so many times as long in all.
WITH_DETECTION = 4
# HiGHS may not look at the clock for this long an item-period at the root of a large model.
SECONDS_AT_THE_ROOT, SECONDS_AT_A_PLANTS_ROOT = 5e-4, 3e-3
SCALES_TRIED = 4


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
    arrays, priced = search.arrays, None
    backend(settings.mip_solver)  # A missing solver is reported before any work.
    size, is_auto = math.prod(arrays.shape), settings.solver == "auto" and not settings.formulation
    is_coupled = arrays.shape[0] > 1 or arrays.is_plant
    if settings.cuts and is_coupled and (is_auto or size <= MAX_ITEM_PERIODS):
        time = deadline if is_auto else deadline.share(PRICING_SHARE)
        priced = branch_and_price(search, settings.gap, time, to_the_end=is_auto)
        search.methods["branch-and-price"] = priced is not None or search.is_infeasible
        if arrays.is_plant and not (search.is_infeasible or search.is_within(settings.gap)):
            applies = relax_and_plan(search, settings.gap, deadline, to_the_end=is_auto)
            search.methods["Lagrangian search"] = applies
        if search.is_infeasible or (is_auto and search.is_within(settings.gap)):
            return
    ran_out_of_time = is_auto and deadline.remaining <= 2 * SECONDS_TO_AUDIT * size
    if size > MAX_ITEM_PERIODS and search.plan is None and not ran_out_of_time:
        raise InputError(
            f"a MIP of more than {MAX_ITEM_PERIODS:,} item-periods is beyond the limit"
        )
    seconds = SECONDS_AN_ITEM_PERIOD * size * (WITH_DETECTION if arrays.is_plant else 1)
    if size > MAX_ITEM_PERIODS or deadline.remaining <= seconds:
        return
    search.methods[settings.mip_solver] = True
    model = build(arrays, search.cost)
    if settings.formulation:
        rows, width, _ = formulations.write(settings.formulation, model.matrix, model.bindings())
        model = replace(model, matrix=model.matrix.extended(rows, width))
    if priced is not None:
        model = _with_fixings(model, priced, search.cost)
    _search_matrix(search, model, settings, deadline)


def _with_fixings(model: Model, priced: Priced, best: float) -> Model:
    fixed = priced.fixings(best)
    known = ~np.isnan(fixed)
    return replace(
        model, matrix=model.matrix.with_fixed(model.columns["setup"][known], fixed[known])
    )


def _search_matrix(search: Search, model: Model, settings: Settings, deadline: Deadline) -> None:
    best = Incumbent(model.matrix, settings.gap)
    best.approves = lambda solution: search.offer(model.by_role(solution))
    best.on_change = search.report
    if search.plan is not None:
        best.offer(model.solution(search.plan))
    best.raise_bound(search.bound)
    groups = model.groups() if settings.cuts else []
    course = Course(best, groups, settings.engine)
    if groups:
        course.prepare(deadline, settings.mip_solver in TAKE_TURNS)
    if root := course.root:
        search.root = root.bound_before, root.bound_after, len(root.cuts)
    is_settled = best.is_infeasible or (settings.solver == "auto" and best.is_settled)
    size = math.prod(model.arrays.shape)
    is_plant = settings.solver == "auto" and model.arrays.is_plant
    stall = size * (SECONDS_AT_A_PLANTS_ROOT if is_plant else SECONDS_AT_THE_ROOT)
    may_stall = settings.mip_solver == "highs" and size > SMALL and deadline.remaining < stall
    if may_stall and search.plan:
        course.improve(deadline)
    elif not is_settled and deadline.remaining > SECONDS_AN_ITEM_PERIOD * size:
        result = course.finish(backend(settings.mip_solver), deadline)
        if result.solution is not None and search.plan is None:
            plan = audit.complete(model.arrays, model.by_role(result.solution))
            audit.require_feasible(model.arrays, plan)
    search.raise_bound(best.bound)
    if best.solution is not None and best.is_settled and not search.is_within(settings.gap):
        # A stock within the solver's tolerance of zero would pay its storage cost.
        integer = np.flatnonzero(model.matrix.integer)
        fixed = model.matrix.with_fixed(integer, best.solution[integer])
        if (exact := solution_of(replace(fixed, offset=0.0), deadline)) is not None:
            search.offer(model.by_role(exact))
