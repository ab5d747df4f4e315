"""Solves a model, given its matrix, its items and a way to run its solver."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.deadline import Deadline
from ..base.errors import LotcutError
from ..linear.binding import Binding
from ..linear.matrix import Affine, Matrix
from ..search.backends import TAKE_TURNS, Job, Result, backend
from ..search.course import Course
from ..search.cut_finder import CutFinder
from ..search.incumbent import Incumbent, allowed_gap, relative_gap
from ..search.plant_in_matrix import branch_and_price
from ..search.progress import Progress, Reporter, why_stopped
from ..search.root_loop import root_loop

DEFAULT_GAP = 1e-4
MESSAGES = {
    "optimal": "",
    "feasible": "{} before the solution was proven optimal.",
    "stopped": "{} before a solution was found.",
    "infeasible": "No solution meets all of the model's rows and bounds.",
    "unbounded": "The objective can improve without limit.",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution:
    """The outcome of `optimize`.

    ``status`` is "optimal", "feasible" (stopped early with a solution), "stopped" (early, without
    one), "infeasible" or "unbounded". No solution is better than ``bound``, and ``gap`` is its
    distance from ``objective``, relative to that. Both are None without a solution.
    """

    status: str
    objective: float | None
    bound: float
    gap: float | None
    seconds: float
    method: str
    message: str
    # The LP bound before and after lotcut's cuts, and how many were kept; None if there was no LP.
    bound_before: float | None = None
    bound_after: float | None = None
    cuts: int = 0
    items: int = 0
    notes: tuple[str, ...] = ()
    _values: Floats | None = field(repr=False)
    _affine: Callable[[Any], Affine] = field(
        repr=False, default=lambda column: ({int(column): 1.0}, 0.0)
    )

    def value(self, variable: Any) -> float:
        """Of a variable or a linear expression of the model."""
        if self._values is None:
            raise LotcutError(f"there is no solution ({self.status}): {self.message}")
        weights, constant = self._affine(variable)
        return float(self._values[list(weights)] @ list(weights.values())) + constant

    def __str__(self) -> str:
        figures = (
            ""
            if self.objective is None
            else f", objective {self.objective:.10g}, bound {self.bound:.10g}, gap {self.gap:.2%}"
        )
        items = f"{self.items} item{'s' * (self.items != 1)}"
        summary = f"lotcut: {items}, {self.status}{figures} ({self.method}, {self.seconds:.2f} s)"
        return "\n".join([f"{summary} {self.message}".rstrip(), *self.notes])


@dataclass(frozen=True)
class Task:
    matrix: Matrix
    # The proved bindings of each item.
    groups: Sequence[Sequence[Binding]]
    solver: str
    run: Callable[[Job], Result]
    # Otherwise only the solver can tell what is a solution.
    is_whole: bool
    gap: float
    deadline: Deadline
    progress: Callable[[Progress], None] | None
    starts: Sequence[Floats] = ()


def optimized(task: Task) -> Solution:
    matrix, deadline = task.matrix.minimising(), task.deadline
    report = Reporter(task.progress, deadline, task.matrix.maximize)
    best = Incumbent(matrix, task.gap)
    best.on_change = report if task.is_whole else lambda bound, _: report(bound, math.inf)
    course, methods = Course(best, task.groups), []
    if task.groups and matrix.integer.any():
        methods = _search(task, course)
    if methods and task.is_whole:
        result = Result(None, -math.inf)
        if not best.is_settled and not deadline.expired:
            methods.append(task.solver)
            result = course.finish(task.run, deadline)
        # A solver may stretch its tolerances where lotcut's check does not.
        if best.solution is not None or result.solution is None:
            result = Result(best.solution, best.bound, result.is_endless and best.bound < math.inf)
    else:
        methods.append(task.solver)
        # After Ctrl-C the solver must still get to judge the start.
        time = Deadline(1.0) if deadline.expired and best.solution is not None else deadline
        result = task.run(Job(course.matrix, time, task.gap, best.solution, report=report))
        result = replace(result, bound=max(result.bound, best.bound))
    solution = _outcome(task, result, ", ".join(methods))
    if course.root is None:
        return solution
    sign, root = -1 if task.matrix.maximize else 1, course.root
    before, after = sign * root.bound_before, sign * root.bound_after
    return replace(solution, bound_before=before, bound_after=after, cuts=len(root.cuts))


def as_held(solution: Solution, held: Result | None, sign: int) -> Solution:
    """While it takes a solution over, the solver may come upon a better one."""
    if solution.objective is None or held is None or held.solution is None or held.cost is None:
        return solution
    bound = min(sign * solution.bound, held.cost)
    return replace(
        solution,
        objective=sign * held.cost + 0.0,
        bound=sign * bound + 0.0,
        gap=relative_gap(held.cost, bound),
        _values=held.solution,
    )


def _search(task: Task, course: Course) -> list[str]:
    """Returns the names of the methods that had a part."""
    best, methods = course.best, []
    for start in task.starts:
        if not np.isnan(start).any():
            best.offer(start)
    is_single_level = all(len(group) == 1 for group in task.groups)
    time = task.deadline if task.is_whole else task.deadline.share(0.2)
    if is_single_level and branch_and_price(best, [group[0] for group in task.groups], time):
        methods.append("branch-and-price")
    if not best.is_settled or not methods:
        course.prepare(task.deadline, task.is_whole and task.solver in TAKE_TURNS)
        methods += ["cuts", *["search"] * course.has_improved]
    return methods


def _outcome(task: Task, result: Result, method: str) -> Solution:
    matrix, sign = task.matrix.minimising(), -1 if task.matrix.maximize else 1
    cost, bound = None, result.bound
    if result.solution is not None:
        cost = matrix.objective(result.solution) if result.cost is None else result.cost
        bound = min(bound, cost)
        is_proven = cost - bound <= allowed_gap(cost, task.gap)
        status = "optimal" if is_proven else "feasible"
    elif result.is_endless:
        status = _unbounded_or_infeasible(task)
        bound = math.inf if status == "infeasible" else -math.inf
    else:
        status = "infeasible" if bound == math.inf else "stopped"
    deadline = task.deadline
    cause = (
        why_stopped(deadline)
        if deadline.remaining < 0.05 * deadline.elapsed + 0.05
        else "The solver stopped"
    )
    return Solution(
        status=status,
        objective=None if cost is None else sign * cost + 0.0,
        bound=sign * bound + 0.0,
        gap=None if cost is None else relative_gap(cost, bound),
        seconds=deadline.elapsed,
        method=method,
        message=MESSAGES[status].format(cause),
        items=len(task.groups),
        _values=result.solution,
    )


def _unbounded_or_infeasible(task: Task) -> str:
    """Solvers often leave that open. Without its objective a model cannot be unbounded."""
    matrix = task.matrix.minimising()
    relaxed = root_loop(matrix, CutFinder(matrix, []), task.deadline, 0)
    if relaxed.bound_before > -math.inf:
        return "infeasible"
    result = backend("highs")(Job(replace(matrix, cost=0 * matrix.cost), task.deadline, 1.0))
    if result.solution is not None:
        return "unbounded"
    return "infeasible" if result.bound == math.inf else "stopped"
