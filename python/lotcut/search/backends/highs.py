"""HiGHS, which takes no cuts inside its tree."""

import math
from contextlib import ExitStack
from typing import Any

import highspy
import numpy as np

from ...base.arrays import Floats
from ...linear.lp import Status, private_highs, running
from . import SMALL_GAP, Job, Listener, Result

# In a wider gap, HiGHS needs its own cuts in the tree.
NARROW_GAP = 0.3
STATUSES_WITH_A_BOUND = (
    Status.kOptimal,
    Status.kTimeLimit,
    Status.kInterrupt,
    Status.kSolutionLimit,
)


def settings_for(job: Job) -> dict[str, Any]:
    settings = {"mip_rel_gap": job.gap, "time_limit": job.deadline.remaining}
    skipped = []
    if job.max_nodes is not None:
        # Strong branching does not pay in so short a search, and rounding the LP does.
        settings |= {"mip_max_nodes": job.max_nodes, "mip_pscost_minreliable": 0}
        skipped = [*_heuristics("rins", "root_reduced_cost"), "mip_detect_symmetry"]
        skipped += [] if job.start is None else _heuristics("feasibility_jump")
        skipped.append("mip_allow_restart")
    elif math.isfinite(job.start_gap) and job.take_turn is not None:
        # lotcut's neighbourhoods and cuts stand in for these, which was measured to halve the time.
        skipped = _heuristics("root_reduced_cost", "feasibility_jump")
        # With next to no gap the bound may be exact, and only the very best solution closes it.
        skipped += _heuristics("rins", "rens") if job.start_gap > SMALL_GAP else []
        if job.start_gap <= NARROW_GAP:
            skipped += ["mip_allow_restart", "mip_allow_cut_separation_at_nodes"]
            settings["mip_pscost_minreliable"] = 2
    return settings | dict.fromkeys(skipped, False)


def _heuristics(*names: str) -> list[str]:
    return [f"mip_heuristic_run_{name}" for name in names]


def run(job: Job) -> Result:
    with private_highs(job.matrix, relax=False) as highs:
        return run_loaded(highs, job, settings_for(job), is_mip=bool(job.matrix.integer.any()))


def run_loaded(
    highs: highspy.Highs, job: Job, settings: dict[str, Any], sign: int = 1, is_mip: bool = True
) -> Result:
    """Solves the model that ``highs`` holds, and leaves its options and callbacks as they were."""
    listener = Listener(job, sign)

    # HiGHS checks in far more often than it asks for a solution.
    waiting: list[Floats] = []

    def check_in(event: Any) -> None:
        listener.report(event.data_out.mip_dual_bound, event.data_out.mip_primal_bound)
        if (solution := listener.take_turn()) is not None:
            waiting[:] = [solution]
        if listener.has_failed or job.deadline.expired:
            event.interrupt()

    def hand_over(event: Any) -> None:
        if waiting:
            event.data_in.setSolution(waiting.pop())

    hooks: list[tuple[Any, Any]] = [(highs.cbMipInterrupt, check_in)]
    if job.take_turn is not None:
        hooks.append((highs.cbMipUserSolution, hand_over))
        hooks.append(
            (highs.cbMipImprovingSolution, lambda e: listener.found(e.data_out.mip_solution))
        )
    with ExitStack() as undo, running():
        for name, value in settings.items():
            undo.callback(highs.setOptionValue, name, highs.getOptionValue(name)[1])
            highs.setOptionValue(name, value)
        for event, hook in hooks:
            event.subscribe(hook)
            undo.callback(event.unsubscribe, hook)
        if job.start is not None:
            start = highspy.HighsSolution()
            start.col_value = job.start.tolist()
            highs.setSolution(start)
        highs.run()
    listener.raise_error()
    return _result(highs, sign, is_mip)


def _result(highs: highspy.Highs, sign: int, is_mip: bool) -> Result:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == Status.kInfeasible:
        return Result(None, math.inf)
    if status in (Status.kUnbounded, Status.kUnboundedOrInfeasible):
        return Result(None, -math.inf, is_endless=True)
    if status == Status.kModelEmpty:
        offset = sign * highs.getObjectiveOffset()[1]
        return Result(np.empty(0), offset, cost=offset)
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    cost, bound = sign * info.objective_function_value, -math.inf
    if is_mip and info.valid and status in STATUSES_WITH_A_BOUND:
        bound = sign * info.mip_dual_bound
    elif status == Status.kOptimal:
        bound = cost
    return Result(np.array(highs.getSolution().col_value) if found else None, bound, cost=cost)
