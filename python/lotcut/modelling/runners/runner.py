"""What `optimize` needs from a modelling tool beyond its adapter."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.deadline import Deadline
from ...linear.matrix import Matrix, Rows
from ...search.backends import Job, Result, backend
from ..adapters.adapter import Adapter

# A gap that any solution is within.
ANY_GAP = 1e30
# A solver that is only to take over a solution may need this long, even after the time limit.
SECONDS_TO_LEAVE = 10.0


class Runner(ABC):
    """Jobs and results are those of a minimisation, whatever the model's direction."""

    # The solver's name. If `is_private`, lotcut's own copy of it works on the matrix.
    solver: str
    is_private = False

    def __init__(self, adapter: Adapter, matrix: Matrix) -> None:
        self.adapter, self.model, self.matrix = adapter, adapter.model, matrix
        self.sign = -1 if matrix.maximize else 1
        # What the model holds now, if its solver has run and nothing has changed since.
        self.held: Result | None = None
        self._gap = 0.0

    @property
    def has_other_rows(self) -> bool:
        """Whether a solution of the matrix may still break a rule of the model."""
        return bool(self.matrix.semi or len(self.matrix.conditional.rows))

    @property
    def has_several_objectives(self) -> bool:
        return False

    @property
    def time_limit(self) -> float:
        """The one that the user has set on the model."""
        return math.inf

    @abstractmethod
    def solve(self, job: Job) -> Result:
        """Runs the model's solver on the model as it is. The job's matrix is not used."""

    def run(self, job: Job) -> Result:
        """Solves with the cuts that follow the model's rows in the job's matrix."""
        if self.is_private:
            return backend(self.solver)(job)
        rows = job.matrix.rows
        cuts = rows.where(np.arange(len(rows)) >= len(self.matrix.rows))
        with self.having(cuts):
            result = self.solve(job)
        self.held, self._gap = None if len(cuts) else result, job.gap
        return result

    @contextmanager
    def having(self, cuts: Rows) -> Iterator[None]:
        added, _ = self.adapter.add(cuts)
        try:
            yield
        finally:
            self.adapter.remove(added, [])

    def leave(self, status: str, solution: Floats | None, deadline: Deadline) -> bool:
        """Puts the outcome where users look. False if the model's solver refuses the solution.

        A solver shows only what it has found itself, so it is run once more, to stop at once.
        """
        held = self.held
        if solution is None:
            if held is None and status != "stopped":
                seconds = min(deadline.remaining, deadline.elapsed + SECONDS_TO_LEAVE)
                self.solve(Job(self.matrix, Deadline(seconds + 1), ANY_GAP))
            return True
        cost = self.matrix.minimising().objective(solution)
        if (
            held is None
            or not self._is_as_good(held, cost)
            or self._understates(held, status, cost)
        ):
            held = self.held = self.take_over(solution, status == "optimal")
        return self._is_as_good(held, cost)

    def _understates(self, held: Result, status: str, cost: float) -> bool:
        return status == "optimal" and held.bound < cost - self._gap * abs(cost) - 1e-5

    def _is_as_good(self, result: Result, cost: float) -> bool:
        if result.solution is None:
            return False
        return self.matrix.minimising().objective(result.solution) <= cost + 1e-6 * (abs(cost) + 1)

    def take_over(self, solution: Floats, is_optimal: bool) -> Result:
        job = Job(self.matrix, Deadline(SECONDS_TO_LEAVE), ANY_GAP, solution)
        if is_optimal:
            return self.solve(job)
        return self.solve(replace(job, gap=0.0, stops_at_once=True))


@contextmanager
def settings(
    values: Mapping[str, Any], get: Callable[[str], Any], put: Callable[[str, Any], object]
) -> Iterator[None]:
    """The user's own come back afterwards."""
    with ExitStack() as undo:
        for name, value in values.items():
            undo.callback(put, name, get(name))
            put(name, value)
        yield
