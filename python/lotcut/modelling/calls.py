"""The calls that a modeller makes on a model of any supported tool."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from .. import formulations
from ..base.arrays import count, number
from ..items.families import parse
from ..items.item import Item
from ..items.variables import Variables
from ..linear.binding import Binding
from ..linear.matrix import Matrix, Rows
from ..proof import verify
from ..search.cut_finder import CutFinder
from ..search.progress import Progress, deadline_for
from ..search.root_loop import MAX_ROUNDS, root_loop
from .adapters import adapter_for, watch
from .adapters.adapter import Adapter, QuadraticObjective
from .adapters.preparation import Families, Pairs, Reading, preparer, read_items, requiring
from .optimizing import DEFAULT_GAP, Solution, Task, as_held, optimized
from .remarks import why_no_cuts
from .runners import runner_for
from .runners.runner import Runner


class Detected(list[tuple[Item, Variables]]):
    """A list of (item, variables) pairs. ``left_alone`` says what else looked like an item."""

    left_alone: tuple[str, ...] = ()


@dataclass(kw_only=True)
class Additions:
    """What a call added to a model, as the modelling tool's own objects."""

    rows: list[Any] = field(repr=False)
    columns: list[Any] = field(repr=False)
    notes: tuple[str, ...]
    _adapter: Adapter = field(repr=False)

    def remove(self) -> None:
        """Takes the rows and columns out of the model again."""
        self._adapter.remove(self.rows, self.columns)
        watch.forget(self._adapter.model, self.rows)
        self.rows, self.columns = [], []


@dataclass(kw_only=True)
class Report(Additions):
    """The outcome of `strengthen`. Bounds are infinite when the LP is infeasible or unbounded."""

    bound_before: float
    bound_after: float
    rounds: int
    cuts: int
    items: int
    seconds: float
    # The parts of that time in the cutting-plane loop and, within it, in the separators.
    loop_seconds: float
    separation_seconds: float

    def __str__(self) -> str:
        summary = (
            f"lotcut: {self.items} item{'s' * (self.items != 1)}, bound {self.bound_before:.8g} -> "
            f"{self.bound_after:.8g}, {self.cuts} cuts kept after {self.rounds} rounds "
            f"({self.seconds:.2f} s)"
        )
        return "\n".join([summary, *self.notes])


def _add(
    adapter: Adapter, matrix: Matrix, bindings: list[Binding], new_rows: Rows, width: int = 0
) -> tuple[list[Any], list[Any]]:
    """Adds rows that follow from the items, and watches for changes that make them invalid."""
    own_rows, variables = watch.own_rows(adapter, matrix), list(adapter.variables)
    rows, columns = adapter.add(new_rows, width)
    if rows:
        premises = watch.Premises(adapter, rows, own_rows, variables, bindings, verify)
        watch.watch_of(adapter).add(premises)
    return rows, columns


def detect(model: Any) -> Detected:
    """The lot-sizing items that the model's rows imply. Finding none is a normal result."""
    adapter = adapter_for(model)
    reading = read_items(adapter, None, check=False)
    detected = Detected()
    for binding in reading.bindings:
        roles = {
            role: list(map(adapter.entry, entries)) for role, entries in binding.entries.items()
        }
        detected.append((binding.item, Variables(**roles)))
    detected.left_alone = reading.left_alone
    return detected


def strengthen(
    model: Any,
    items: Pairs | None = None,
    *,
    families: Families = None,
    check: bool = True,
    engine: str = "rust",
    time_limit: float | None = None,
    max_rounds: int = MAX_ROUNDS,
) -> Report:
    """Runs the cutting-plane loop on the model's LP and adds the cuts that hold the bound.

    Without ``items`` they are detected. Given ones are checked against the model's rows, unless
    ``check`` is False. The cuts hold for the model as it is now: call `Report.remove` before
    changing its demand or loosening its limits. Otherwise the next solve switches them off, with a
    warning.
    """
    deadline = deadline_for(time_limit)
    max_rounds = count("max_rounds", max_rounds)
    adapter = adapter_for(model)
    watch.switch_off_stale_rows(model)
    names = parse(families)
    reading = read_items(adapter, items, check, requiring(names))
    matrix, bindings = reading.matrix, reading.bindings
    find_cuts = CutFinder(matrix, bindings, names, engine)
    root = root_loop(matrix, find_cuts, deadline, max_rounds)
    notes = reading.notes + why_no_cuts(root, len(bindings)) + adapter.notes(matrix, bindings)
    rows, columns = _add(adapter, matrix, bindings, root.cuts)
    return Report(
        bound_before=root.bound_before,
        bound_after=root.bound_after,
        rounds=root.rounds,
        cuts=len(rows),
        items=reading.items,
        seconds=deadline.elapsed,
        loop_seconds=root.seconds,
        separation_seconds=find_cuts.seconds,
        rows=rows,
        columns=columns,
        notes=notes + find_cuts.notes,
        _adapter=adapter,
    )


def formulate(
    model: Any, formulation: str, items: Pairs | None = None, *, check: bool = True
) -> Additions:
    """Adds an extended formulation, or rows known up front, for each item. See `strengthen`."""
    adapter = adapter_for(model)
    watch.switch_off_stale_rows(model)
    reading = read_items(adapter, items, check, partial(formulations.require, formulation))
    matrix, bindings = reading.matrix, reading.bindings
    new_rows, width, notes = formulations.write(formulation, matrix, bindings)
    notes += adapter.notes(matrix, bindings)
    rows, columns = _add(adapter, matrix, bindings, new_rows, width)
    return Additions(rows=rows, columns=columns, notes=reading.notes + notes, _adapter=adapter)


def attach(
    model: Any,
    items: Pairs | None = None,
    *,
    families: Families = None,
    check: bool = True,
    engine: str = "rust",
) -> Any:
    """Separates inside the tree of CBC, SCIP, CPLEX or Gurobi whenever the model is solved.

    Takes the arguments of `strengthen`, which should run first. Returns the callback, which counts
    its ``calls``, ``cuts`` and ``seconds``.
    """
    adapter = adapter_for(model)
    return adapter.attach(preparer(adapter, items, families=families, check=check, engine=engine))


def optimize(
    model: Any,
    items: Pairs | None = None,
    *,
    time_limit: float | None = None,
    gap: float = DEFAULT_GAP,
    progress: Callable[[Progress], None] | None = None,
) -> Solution:
    """Solves the model: cuts, a search for good solutions, and then the model's own solver.

    The solution is also left where that tool's users look for it, and the model keeps no cuts.
    When time runs out or Ctrl-C is pressed, the best solution so far comes back. Without
    ``items`` they are detected, and with none this is the plain solve.
    """
    deadline, gap = deadline_for(time_limit), number("gap", gap)
    adapter = adapter_for(model)
    with deadline.catching_ctrl_c():
        watch.switch_off_stale_rows(model)
        reading, runner = _read_to_solve(adapter, items)
        if time_limit is None:
            deadline.limit_to(runner.time_limit)
        is_whole = not runner.has_other_rows
        task = Task(
            reading.matrix,
            reading.groups,
            runner.solver,
            runner.run,
            is_whole,
            gap,
            deadline,
            progress,
        )
        solution = optimized(replace(task, starts=adapter._starts() if reading.groups else ()))
        if not runner.leave(solution.status, solution._values, deadline):
            # The solver knows of a rule that lotcut could not see.
            runner.is_private = False
            solution = optimized(replace(task, groups=[], is_whole=False))
            runner.leave(solution.status, solution._values, deadline)
        solution = as_held(solution, runner.held, runner.sign)
    return replace(solution, seconds=deadline.elapsed, notes=reading.notes, _affine=adapter.affine)


def _read_to_solve(adapter: Adapter, items: Pairs | None) -> tuple[Reading, Runner]:
    """Cuts and plans rest on one linear objective. Any other model gets the plain solve."""
    try:
        reading = read_items(adapter, items, check=True)
        runner = runner_for(adapter, reading.matrix)
        if not runner.has_several_objectives:
            return reading, runner
        reason = "the model has several objectives or scenarios"
    except QuadraticObjective:
        runner, reason = runner_for(adapter, adapter.relaxation()), "the objective is not linear"
    runner.is_private = False
    return Reading(runner.matrix, [], remarks=(f"{reason}, so this is the plain solve",)), runner
