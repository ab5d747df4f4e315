"""HiGHS, which takes no cuts inside its tree."""

import math
from typing import Any

import highspy
import numpy as np

from ...linear.lp import Status, private_highs
from . import SMALL_GAP, Job, Result


def _settings(job: Job) -> dict[str, Any]:
    settings = {"mip_rel_gap": job.gap, "time_limit": job.deadline.remaining}
    skipped = []
    if math.isfinite(job.start_gap):
        skipped += [
            f"mip_heuristic_run_{name}"
            for name in ("rens", "feasibility_jump", "root_reduced_cost")
        ]
        skipped.append("mip_detect_symmetry")
    if job.start_gap <= SMALL_GAP:
        skipped += ["mip_heuristic_run_rins", "mip_allow_restart"]
    if job.max_nodes is not None:
        settings["mip_max_nodes"] = job.max_nodes
    return settings | dict.fromkeys(skipped, False)


def run(job: Job) -> Result:
    errors: list[BaseException] = []

    def check_in(event: Any) -> None:
        try:
            job.report(event.data_out.mip_dual_bound, event.data_out.mip_primal_bound)
        except BaseException as error:
            errors.append(error)
        event.interrupt(bool(errors) or job.deadline.expired)

    with private_highs(job.matrix, relax=False) as highs:
        for name, value in _settings(job).items():
            highs.setOptionValue(name, value)
        if job.start is not None:
            highs.setSolution(len(job.start), np.arange(len(job.start), dtype=np.int32), job.start)
        highs.cbMipInterrupt.subscribe(check_in)
        highs.run()
    if errors:
        raise errors[0]
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
        return Result(None, math.inf)
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    trusted = status in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt) and info.valid
    return Result(
        np.array(highs.getSolution().col_value) if found else None,
        info.mip_dual_bound if trusted else -math.inf,
    )
