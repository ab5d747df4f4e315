"""A problem's numbers by name, so that ten thousand items need no objects."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ..base.arrays import Bools, Floats
from ..items.item import FIELDS, FORMAT_1_FIELDS, Item


class Cost(NamedTuple):
    # The argument of `Costs`, the role that pays it, and its line in a plan's breakdown.
    argument: str
    role: str
    line: str
    sign: int = 1


COSTS = {
    "setup_cost": Cost("setup", "setup", "setup_cost"),
    "unit_cost": Cost("unit", "production", "unit_cost"),
    "holding_cost": Cost("holding", "stock", "holding_cost"),
    "startup_cost": Cost("startup", "startup", "startup_cost"),
    "storage_cost": Cost("storage", "storage", "storage_cost"),
    "price": Cost("price", "sales", "revenue", -1),
}
# The fields of an item that a problem can have.
ITEM_COLUMNS = {name: FIELDS[name] for name in FORMAT_1_FIELDS}
# Every column that has a value for each item and period, and the value that it has when not given.
COLUMNS = {**ITEM_COLUMNS, **dict.fromkeys(COSTS, 0.0), "unit_time": 1.0, "setup_time": 0.0}
UNUSED = {**COLUMNS, "initial_stock": 0.0, "all_or_nothing": 0.0, "shared_capacity": math.inf}
_FORMAT_1_STACKS = {
    "data": FORMAT_1_FIELDS,
    "costs": ("setup_cost", "unit_cost", "holding_cost", "startup_cost", "storage_cost", "price"),
    "times": ("unit_time", "setup_time"),
}

# Some or all of a plan's roles, each by (item, period).
Roles = Mapping[str, Floats]


@dataclass(frozen=True)
class Arrays:
    columns: Mapping[str, Floats]
    initial_stock: Floats
    all_or_nothing: Bools
    shared_capacity: Floats

    @property
    def shape(self) -> tuple[int, int]:
        items, periods = self["demand"].shape
        return items, periods

    def __getitem__(self, column: str) -> Floats:
        return self.columns[column]

    def with_columns(self, **changed: Floats) -> Self:
        return replace(self, columns={**self.columns, **changed})

    def of_items(self, items: Sequence[int] | slice) -> "Arrays":
        chosen = items if isinstance(items, slice) else np.array(items, dtype=np.int64)
        return Arrays(
            {name: values[chosen] for name, values in self.columns.items()},
            self.initial_stock[chosen],
            self.all_or_nothing[chosen],
            self.shared_capacity,
        )

    def item(self, i: int, name: str = "") -> Item:
        return Item(
            **{field: self[field][i] for field in ITEM_COLUMNS},
            initial_stock=self.initial_stock[i],
            all_or_nothing=bool(self.all_or_nothing[i]),
            name=name,
        )

    @classmethod
    def restored(cls, stored: Mapping[str, Any]) -> Self:
        """From a pickle of any format, which may lack the newer columns."""
        columns = dict(stored.get("columns", {}))
        for stack, names in _FORMAT_1_STACKS.items():
            columns |= zip(names, stored.get(stack, ()), strict=False)
        shape = columns["demand"].shape
        return cls(
            {
                name: columns[name] if name in columns else np.full(shape, unused)
                for name, unused in COLUMNS.items()
            },
            stored["initial_stock"],
            stored["all_or_nothing"],
            stored["shared_capacity"],
        )
