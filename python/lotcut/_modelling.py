"""The calls that a modeller makes on a model of any supported tool."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from . import formulations
from ._arrays import count, number
from ._binding import Binding, bind
from ._cut_finder import CutFinder
from ._deadline import Deadline
from ._item import Item
from ._matrix import Matrix
from ._root_loop import MAX_ROUNDS, root_loop
from ._variables import Variables
from .solvers import Adapter, adapter_for
from .solvers._adapter import Prepare

Pairs = Iterable[tuple[Item, Variables]]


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
    separation_seconds: float

    def __str__(self) -> str:
        summary = (
            f"lotcut: {self.items} item{'s' * (self.items != 1)}, bound {self.bound_before:.8g} -> "
            f"{self.bound_after:.8g}, {self.cuts} cuts kept after {self.rounds} rounds "
            f"({self.seconds:.2f} s)"
        )
        return "\n".join([summary, *self.notes])


def _read(adapter: Adapter, items: Pairs) -> tuple[Matrix, list[Binding]]:
    matrix = adapter.read()
    return matrix, bind(items, adapter.affine)


def strengthen(
    model: Any,
    items: Pairs,
    *,
    families: str | Iterable[str] | None = None,
    engine: str = "rust",
    time_limit: float | None = None,
    max_rounds: int = MAX_ROUNDS,
) -> Report:
    """Runs the cutting-plane loop on the model's LP and adds the cuts that hold the bound."""
    deadline = Deadline(
        None if time_limit is None else number("time_limit", time_limit, unlimited=True)
    )
    max_rounds = count("max_rounds", max_rounds)
    adapter = adapter_for(model)
    matrix, bindings = _read(adapter, items)
    find_cuts = CutFinder(matrix, bindings, families, engine)
    root = root_loop(matrix, find_cuts, deadline, max_rounds)
    rows, columns = adapter.add(root.cuts)
    return Report(
        bound_before=root.bound_before,
        bound_after=root.bound_after,
        rounds=root.rounds,
        cuts=len(rows),
        items=len(bindings),
        seconds=deadline.elapsed,
        separation_seconds=find_cuts.seconds,
        rows=rows,
        columns=columns,
        notes=find_cuts.notes,
        _adapter=adapter,
    )


def formulate(model: Any, formulation: str, items: Pairs, check=True) -> Additions:
    """Adds an extended formulation, or its up-front rows, for each item."""
    adapter = adapter_for(model)
    new_rows, width, notes = formulations.write(formulation, *_read(adapter, items))
    rows, columns = adapter.add(new_rows, width)
    return Additions(rows=rows, columns=columns, notes=notes, _adapter=adapter)


def preparer(
    adapter: Adapter,
    items: Pairs,
    *,
    families: str | Iterable[str] | None = None,
    engine: str = "rust",
) -> Prepare:
    items = list(items)
    return lambda: CutFinder(*_read(adapter, items), families, engine)


def attach(
    model: Any, items: Pairs, *, families: str | Iterable[str] | None = None, engine: str = "rust"
) -> Any:
    """Separates inside the solver's tree whenever the model is solved."""
    adapter = adapter_for(model)
    return adapter.attach(preparer(adapter, items, families=families, engine=engine))
