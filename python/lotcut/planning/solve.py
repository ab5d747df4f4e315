"""Chooses how to solve a problem, and puts the parts of its plan together."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..base.arrays import choice, number
from ..base.deadline import Deadline
from ..base.errors import InputError
from ..formulations import FORMULATIONS
from ..items.variables import ROLES
from ..search.backends import SOLVERS
from ..search.progress import Progress, Reporter, deadline_for, why_stopped
from ..separation.engines import ENGINES
from . import audit, screening
from .arrays import Arrays
from .exact import solve_alone
from .mip_route import solve_mip
from .model import are_independent, with_own_capacity
from .plan import Plan
from .problem import Problem
from .state import Search, Settings

DEFAULT_GAP = 1e-6


def solve(
    problem: Problem,
    solver: str = "auto",
    time_limit: float | None = None,
    *,
    gap: float = DEFAULT_GAP,
    cuts: bool = True,
    formulation: str | None = None,
    engine: str = "rust",
    progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """The cheapest plan, or the best one found when time runs out or Ctrl-C is pressed.

    "auto" uses a dynamic program where one applies; "cbc", "highs" and "scip" always run the MIP.
    So does naming a ``formulation`` (see `lotcut.formulate`), which is added to the model.
    A plan counts as optimal within the relative ``gap``.
    """
    if not isinstance(problem, Problem):
        raise InputError(
            f"problem must be a lotcut.Problem, not {type(problem).__name__}; see lotcut.read"
        )
    deadline = deadline_for(time_limit)
    settings = Settings(
        choice("solver", solver, ("auto", *SOLVERS)),
        number("gap", gap),
        bool(cuts),
        choice("engine", engine, tuple(ENGINES)),
        None if formulation is None else choice("formulation", formulation, tuple(FORMULATIONS)),
    )
    with deadline.catching_ctrl_c():
        plan = _Run(problem, settings, deadline, progress).plan()
    return replace(plan, seconds=deadline.elapsed)


class _Run:
    """Splits the items into groups that do not interact, and solves one group after another."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        deadline: Deadline,
        progress: Callable[[Progress], None] | None,
    ) -> None:
        self._problem, self._settings, self._deadline = problem, settings, deadline
        self._reporter = Reporter(progress, deadline)
        self._groups: list[tuple[list[int], Search]] = []
        self._methods: dict[str, None] = {}

    def plan(self) -> Plan:
        problem = self._problem
        if reason := screening.evident_infeasibility(problem):
            return Plan(status="infeasible", _problem=problem, bound=math.inf, message=reason)
        if reason := screening.unboundedness(problem):
            return Plan(status="unbounded", _problem=problem, message=reason)
        arrays = screening.with_finite_sales(problem._arrays)
        if are_independent(arrays):
            alone = replace(
                with_own_capacity(arrays), shared_capacity=np.full(arrays.shape[1], np.inf)
            )
            open_groups = [self._add_group(alone, [i]) for i in self._use_exact_algorithms(alone)]
        else:
            open_groups = [self._add_group(arrays, list(range(arrays.shape[0])))]
        for position, (items, search) in enumerate(open_groups):
            if not search.is_infeasible and not self._deadline.expired:
                solve_mip(
                    search,
                    self._settings,
                    self._deadline.share(min(1, 2 / (len(open_groups) - position))),
                )
                self._methods |= {name: None for name, ran in search.methods.items() if ran}
            if search.is_infeasible:
                reason = screening.explain_infeasibility(
                    problem, search.arrays, items, self._deadline
                )
                return Plan(status="infeasible", _problem=problem, bound=math.inf, message=reason)
        return self._joined()

    def _add_group(self, arrays: Arrays, items: list[int]) -> tuple[list[int], Search]:
        search = Search(arrays if len(items) == arrays.shape[0] else arrays.of_items(items))
        search.on_change = lambda bound, best: self._report(search, bound, best)
        self._groups.append((items, search))
        return items, search

    def _use_exact_algorithms(self, arrays: Arrays) -> list[int]:
        """Returns the items that are left for the MIP."""
        if self._settings.solver != "auto" or self._settings.formulation:
            return list(range(arrays.shape[0]))
        algorithms, flows = solve_alone(arrays, self._deadline)
        left = [i for i, name in enumerate(algorithms) if name is None]
        if solved := [i for i, name in enumerate(algorithms) if name is not None]:
            _, search = self._add_group(arrays, solved)
            if not search.offer(
                {role: of[solved] for role, of in flows.items()} if left else flows
            ):
                self._groups.pop()
                return list(range(arrays.shape[0]))
            search.raise_bound(search.cost)
            self._methods |= {f"dynamic program: {name}": None for name in algorithms if name}
        return left

    def _report(self, changed: Search, bound: float, best: float) -> None:
        if self._reporter.is_due:
            others = [search for _, search in self._groups if search is not changed]
            bound += sum(search.bound for search in others)
            best += sum(search.cost for search in others)
            self._reporter(bound, best)

    def _joined(self) -> Plan:
        problem, searches = self._problem, [search for _, search in self._groups]
        for search in searches:
            if search.plan is None:
                search.offer(screening.latest_plan(search.arrays))
        proven = all(search.is_within(self._settings.gap) for search in searches)
        cause = why_stopped(self._deadline)
        plan = Plan(
            status="stopped",
            _problem=problem,
            bound=sum(search.bound for search in searches),
            method=", ".join(self._methods) or "production as late as possible",
            message=f"{cause} before a plan was found.",
        )
        if any(search.root for search in searches):
            roots = [search.root or (search.bound, search.bound, 0) for search in searches]
            before, after, cuts = map(sum, zip(*roots, strict=True))
            plan = replace(plan, bound_before=before, bound_after=after, cuts=cuts)
        values = {role: np.empty(problem._arrays.shape) for role in ROLES}
        for items, search in self._groups:
            if search.plan is None:
                return plan
            for role, of in search.plan.items():
                values[role][items] = of
        audit.require_feasible(problem._arrays, values)
        objective = audit.total_cost(problem._arrays, values)
        return replace(
            plan,
            status="optimal" if proven else "feasible",
            objective=objective,
            bound=min(plan.bound, objective),
            message="" if proven else f"{cause} before the plan was proven optimal.",
            _values=values,
        )
