"""Gives up the claims of a guessed item that are not proved, and proves what is left."""

from ..items.item import FIELDS, Item
from ..linear.binding import ABSENT, Binding
from .claims import Doubt, Prover

# The field or role that makes each kind of claim. Without the other kinds there is no item.
GIVEN_UP = {
    "fractional_setup": "setup",
    "negative_setup": "setup",
    "setup_above_one": "setup",
    "production_without_setup": "setup",
    "fractional_storage": "storage",
    "negative_storage": "storage",
    "stock_without_storage": "storage",
    "negative_startup": "startup",
    "missing_startup": "startup",
    "below_safety_stock": "safety_stock",
    "above_stock_limit": "stock_limit",
    "above_capacity": "capacity",
    "above_sales_limit": "sales_limit",
}
# Giving up a set-up can undo the claims that assumed it, and those undo no others.
ATTEMPTS = 3


class Unproved(Exception):
    """Not even the item's balances and signs follow from the rows; the message says which."""


def proved_part(prover: Prover, guess: Binding) -> tuple[Binding, list[str]]:
    """An item that the rows imply, and a line for each field or role that had to be weakened."""
    binding = guess
    weakened: dict[str, list[int]] = {}
    for _ in range(ATTEMPTS):
        doubts = prover.doubts(binding)
        if not doubts:
            return binding, [_note(name, periods) for name, periods in weakened.items()]
        if fatal := [doubt for doubt in doubts if doubt.kind not in GIVEN_UP]:
            doubts = fatal
            break
        for doubt in doubts:
            weakened.setdefault(GIVEN_UP[doubt.kind], []).append(doubt.period)
        binding = _without(binding, doubts)
    raise Unproved(f"unproved in period {doubts[0].period}: {doubts[0].meaning(binding)}")


def _note(name: str, periods: list[int]) -> str:
    others = len(set(periods)) - 1
    more = f" and {others} more" if others else ""
    return f"the item's {name} in period {min(periods)}{more}, which the rows do not prove"


def _without(binding: Binding, doubts: list[Doubt]) -> Binding:
    item = binding.item
    data = {field: values.copy() for field, values in item._fields.items()}
    entries = {role: list(row) for role, row in binding.entries.items()}
    for doubt in doubts:
        name = GIVEN_UP[doubt.kind]
        if name in data:
            data[name][doubt.period] = FIELDS[name]
        else:
            entries[name][doubt.period] = {}, ABSENT[name]
    return Binding(Item._of(item._arguments | data), entries)
