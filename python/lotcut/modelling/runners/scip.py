"""PySCIPOpt."""

from itertools import count
from typing import Any

import pyscipopt
from pyscipopt import SCIP_PRESOLTIMING, SCIP_RESULT

from ...base.arrays import Floats
from ...linear.matrix import bounds
from ...search.backends import Job, Result
from ...search.backends.scip import run_loaded
from ..adapters.scip import ScipAdapter
from .runner import ANY_GAP, Runner, settings

_plugin_numbers = count()


class ScipRunner(Runner):
    solver = "scip"
    adapter: ScipAdapter

    @property
    def has_other_rows(self) -> bool:
        return len(self.model.getConss(transformed=False)) != len(self.adapter.constraints)

    @property
    def time_limit(self) -> float:
        return float(bounds(self.model.getParam("limits/time")))

    def solve(self, job: Job) -> Result:
        model = self.model
        self.adapter.reopen()
        seconds = 0.0 if job.stops_at_once else min(job.deadline.remaining, model.infinity())
        gap = 0.0 if job.gap == ANY_GAP and job.start is not None else job.gap
        # SCIP's own handler would take Ctrl-C away from lotcut's.
        values = {"limits/gap": gap, "limits/time": seconds, "misc/catchctrlc": False}
        with settings(values, model.getParam, model.setParam):
            return run_loaded(model, self.adapter.variables, job, self.sign)

    def take_over(self, solution: Floats, is_optimal: bool) -> Result:
        if not is_optimal:
            return super().take_over(solution, is_optimal)
        model, closer = self.model, _Closer()
        self.adapter.reopen()
        name, timing = f"lotcut_{next(_plugin_numbers)}", SCIP_PRESOLTIMING.FAST
        model.includePresol(closer, name, "ends a proven solve", 10**8, -1, timing)
        try:
            with settings({"presolving/maxrounds": -1}, model.getParam, model.setParam):
                return super().take_over(solution, is_optimal)
        finally:
            closer.is_done = True


class _Closer(pyscipopt.Presol):  # type: ignore[misc]
    """Says that nothing beats the start, so that SCIP's status is "optimal" and not "gaplimit"."""

    is_done = False

    def presolexec(self, nrounds: int, presoltiming: int) -> dict[str, Any]:
        closes = not self.is_done and self.model.getNSols()
        return {"result": SCIP_RESULT.CUTOFF if closes else SCIP_RESULT.DIDNOTRUN}


RUNNER = ScipRunner
