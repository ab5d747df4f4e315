"""Items, their costs, and the capacity that they share."""

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import MAX_ITEM_PERIODS, Floats, check_length, quantities
from ..base.errors import InputError
from ..files.table import Table
from ..files.write import write_table
from ..items.item import FIELDS, Item
from .arrays import COSTS, ITEM_COLUMNS, UNUSED, Arrays


@dataclass(frozen=True, kw_only=True, eq=False)
class Costs:
    """One item's costs, none negative. A scalar applies to every period.

    They are paid per set-up, unit made, unit in end-of-period stock, start-up (the machine starts
    off) and period with stock. ``price`` is earned per unit of optional sales.
    """

    setup: ArrayLike = 0
    unit: ArrayLike = 0
    holding: ArrayLike = 0
    startup: ArrayLike = 0
    storage: ArrayLike = 0
    price: ArrayLike = 0

    def __post_init__(self) -> None:
        for field in fields(self):
            checked = quantities(f"Costs.{field.name}", getattr(self, field.name))
            object.__setattr__(self, field.name, checked)


class Problem:
    """Items over the same periods, with one `Costs` for all of them or one each.

    In every period, ``sum(unit_time * production + setup_time * setup) <= shared_capacity``. Each
    time is a number, or has one entry an item, which is a number or has one entry a period.
    ``periods`` are labels for the output, 1, 2, ... by default.
    """

    def __init__(
        self,
        items: Item | Iterable[Item],
        costs: Costs | Iterable[Costs],
        *,
        shared_capacity: ArrayLike = math.inf,
        unit_time: Any = 1,
        setup_time: Any = 0,
        periods: Iterable[Any] | None = None,
    ) -> None:
        item_list = _each("items", items, Item, 1)
        if not item_list:
            raise InputError("items is empty")
        m, n = len(item_list), item_list[0].periods
        check_size(m, n)
        names = [item.name or str(i + 1) for i, item in enumerate(item_list)]
        cost_list = _each("costs", costs, Costs, m)
        if len(cost_list) != m:
            raise InputError(f"costs has {len(cost_list)} entries, but there are {m} items")
        for name, item in zip(names, item_list, strict=True):
            check_length(f"demand of item {name!r}", item.demand, n)
            _check_plannable(name, item)
        columns = {
            field: np.stack([item._fields[field] for item in item_list]) for field in ITEM_COLUMNS
        }
        for column, cost in COSTS.items():
            given = [getattr(entry, cost.argument) for entry in cost_list]
            columns[column] = _by_item(f"Costs.{cost.argument}", given, names, n)
        columns["unit_time"] = _by_item("unit_time", unit_time, names, n)
        columns["setup_time"] = _by_item("setup_time", setup_time, names, n)
        shared = quantities("shared_capacity", shared_capacity, unlimited=True)
        check_length("shared_capacity", shared, n)
        arrays = Arrays(
            columns,
            np.array([item.initial_stock for item in item_list]),
            np.array([item.all_or_nothing for item in item_list]),
            np.broadcast_to(shared, n).copy(),
        )
        self._fill(arrays, names, range(1, n + 1) if periods is None else periods, ())

    @classmethod
    def _of(
        cls, arrays: Arrays, names: Iterable[str], periods: Iterable[Any], notes: Iterable[str] = ()
    ) -> Self:
        """From arrays whose values are already checked. Its items may be infeasible."""
        problem = cls.__new__(cls)
        problem._fill(arrays, names, periods, notes)
        return problem

    def _fill(
        self, arrays: Arrays, names: Iterable[str], periods: Iterable[Any], notes: Iterable[str]
    ) -> None:
        self._arrays = arrays
        self.names = tuple(names)
        self.periods = tuple(p.item() if isinstance(p, np.number) else p for p in periods)
        self.notes = tuple(notes)
        if len(self.periods) != arrays.shape[1]:
            raise InputError(
                f"periods has {len(self.periods)} labels for {arrays.shape[1]} periods"
            )
        for what, labels in (("item name", self.names), ("period label", self.periods)):
            seen = set()
            for label in labels:
                if label in seen:
                    raise InputError(f"the {what} {label!r} is used twice")
                seen.add(label)

    @property
    def items(self) -> list[Item]:
        return [self._arrays.item(i, name) for i, name in enumerate(self.names)]

    @property
    def costs(self) -> list[Costs]:
        return [
            Costs(**{cost.argument: self._arrays[column][i] for column, cost in COSTS.items()})
            for i in range(len(self.names))
        ]

    @property
    def shared_capacity(self) -> Floats:
        return self._arrays.shared_capacity.copy()

    @property
    def unit_time(self) -> Floats:
        return self._arrays["unit_time"].copy()

    @property
    def setup_time(self) -> Floats:
        return self._arrays["setup_time"].copy()

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the long table as a .csv, .tsv or .xlsx file that `lotcut.read` reads back."""
        write_table(
            Table(self.names, self.periods, _used_columns(self._arrays)), Path(path), "problem", {}
        )

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_arrays": vars(self._arrays)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Format 1 holds an object of this module's `Arrays`, with that format's attributes.
        stored = state["_arrays"]
        arrays = Arrays.restored(stored if isinstance(stored, dict) else vars(stored))
        vars(self).update(state, _arrays=arrays)

    def __repr__(self) -> str:
        return f"<Problem: {len(self.names)} items, {len(self.periods)} periods>"


def _check_plannable(name: str, item: Item) -> None:
    for field in FIELDS.keys() - ITEM_COLUMNS.keys():
        if (item._fields[field] != FIELDS[field]).any():
            raise InputError(
                f"item {name!r} has a {field}, which a Problem cannot hold; write a model and "
                "call lotcut.strengthen on it"
            )


def _used_columns(arrays: Arrays) -> dict[str, Floats]:
    """The long table, with only the columns that say something."""
    is_first = np.arange(arrays.shape[1]) == 0
    columns = {
        **arrays.columns,
        "initial_stock": np.where(is_first, arrays.initial_stock[:, None], 0.0),
        "all_or_nothing": np.broadcast_to(arrays.all_or_nothing[:, None] * 1.0, arrays.shape),
        "shared_capacity": np.broadcast_to(arrays.shared_capacity, arrays.shape),
    }
    needed = {"demand", "sales_limit"} if arrays["price"].any() else {"demand"}
    return {
        name: values
        for name, values in columns.items()
        if name in needed or (values != UNUSED[name]).any()
    }


def check_size(items: int, periods: int) -> None:
    if items * periods > MAX_ITEM_PERIODS:
        raise InputError(
            f"{items:,} items of {periods:,} periods exceed the limit of "
            f"{MAX_ITEM_PERIODS:,} item-periods"
        )


def _each(name: str, given: Any, kind: type, repeat: int) -> list[Any]:
    entries = list(given) if isinstance(given, Iterable) else [given] * repeat
    for position, entry in enumerate(entries):
        if not isinstance(entry, kind):
            found = type(entry).__name__
            raise InputError(f"{name}[{position}] must be a lotcut.{kind.__name__}, not {found}")
    return entries


def _by_item(name: str, given: Any, names: list[str], periods: int) -> Floats:
    is_sequence = isinstance(given, Iterable) and getattr(given, "ndim", 1) > 0
    entries = list(given) if is_sequence else [given] * len(names)
    if len(entries) != len(names):
        raise InputError(f"{name} has {len(entries)} entries, but there are {len(names)} items")
    table = np.empty((len(names), periods))
    for i, entry in enumerate(entries):
        place = f"{name} of item {names[i]!r}"
        row = quantities(place, entry)
        check_length(place, row, periods)
        table[i] = row
    return table
