"""highspy."""

import math

import highspy

from ...search.backends import Job, Result
from ...search.backends.highs import run_loaded, settings_for
from .runner import ANY_GAP, Runner


class HighsRunner(Runner):
    solver = "highs"

    @property
    def has_other_rows(self) -> bool:
        semi = (highspy.HighsVarType.kSemiContinuous, highspy.HighsVarType.kSemiInteger)
        return any(kind in semi for kind in self.model.getLp().integrality_)

    @property
    def has_several_objectives(self) -> bool:
        return bool(self.model.getNumLinearObjectives())

    @property
    def time_limit(self) -> float:
        return float(self.model.getOptionValue("time_limit")[1])

    def solve(self, job: Job) -> Result:
        options = settings_for(job)
        if job.gap == ANY_GAP or job.stops_at_once:
            options |= {"mip_heuristic_run_feasibility_jump": False, "mip_detect_symmetry": False}
        if job.gap == ANY_GAP:
            options["mip_abs_gap"] = math.inf
        if job.stops_at_once:
            options["time_limit"] = 0.0
        is_mip = bool(self.matrix.integer.any()) or self.has_other_rows
        return run_loaded(
            self.model, job, options, self.sign, is_mip and not self.has_several_objectives
        )


RUNNER = HighsRunner
