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
from .._matrix import Matrix
from .._root_loop import root_loop
from .._variables import PRODUCTION, SALES, SETUP
from . import audit
from .backends import Job, backend
from .first_plan import dive, search_between
from .model import Model, build
from .probing import probe
from .search import Search, Settings

MAX_ITEM_PERIODS = 200_000
# The solver must be left time to find a plan.
ROOT_SHARE = 0.5
HEURISTIC_SHARE = 0.4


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
        matrix = _prepare(search, model, find_cuts, settings.gap, deadline)
    is_settled = search.is_infeasible or (
        settings.solver == "auto" and search.is_within(settings.gap)
    )
    if deadline.expired or is_settled:
        return
    result = run(
        Job(
            matrix,
            deadline,
            settings.gap,
            settings.cuts,
            find_cuts,
            _start(search, model),
            report=search.report,
        )
    )
    if (
        result.solution is not None
        and not accept(search, model, result.solution)
        and search.plan is None
    ):
        values = model.by_role(result.solution)
        audit.require_feasible(arrays, audit.complete(arrays, *values[[PRODUCTION, SETUP, SALES]]))
    search.raise_bound(result.bound)


def _start(search: Search, model: Model) -> Floats | None:
    return None if search.plan is None else model.solution(search.plan)


def _prepare(
    search: Search, model: Model, find_cuts: CutFinder, gap: float, deadline: Deadline
) -> Matrix:
    """Raises the bound and finds a plan. Returns the matrix with the cuts and the fixed set-ups."""
    root = root_loop(
        model.matrix, find_cuts, deadline.share(ROOT_SHARE), on_bound=search.raise_bound
    )
    search.root = root.bound_before, root.bound_after, len(root.cuts)
    search.raise_bound(root.bound_after)
    matrix, setups = model.matrix.extended(root.cuts), model.columns[SETUP].ravel()
    if not math.isfinite(root.bound_after):
        return matrix
    if (
        found := dive(matrix, setups, root.solution, find_cuts, deadline.share(HEURISTIC_SHARE))
    ) is not None:
        accept(search, model, found)
    if not search.is_within(gap) and not deadline.expired:
        found = search_between(
            matrix,
            setups,
            root.solution,
            _start(search, model),
            gap,
            deadline.share(HEURISTIC_SHARE),
        )
        if found is not None:
            accept(search, model, found)
    # For items that do not interact, probing would be the dynamic program and not the MIP.
    if len(model.shared_periods) and search.arrays.shape[0] > 1 and not search.is_within(gap):
        if probed := probe(
            search.arrays,
            model.capacity_prices(root.duals),
            search.cost,
            deadline.share(HEURISTIC_SHARE),
        ):
            bound, fixed = probed[0], probed[1].ravel()
            search.raise_bound(bound)
            matrix = matrix.with_fixed(setups[~np.isnan(fixed)], fixed[~np.isnan(fixed)])
    return matrix


def accept(search: Search, model: Model, solution: Floats) -> bool:
    """Offers a solution that meets the rows to within a solver's tolerances. False if it is no plan."""

    def offer(columns: Floats) -> bool:
        return search.offer(*model.by_role(columns)[[PRODUCTION, SETUP, SALES]])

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
