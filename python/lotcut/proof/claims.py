"""The claims that make up an item, and which of them a matrix's rows do not prove."""

from dataclasses import dataclass

import numpy as np

from ..base import core
from ..base.arrays import Floats
from ..items.variables import ALL_ROLES
from ..linear.binding import Binding
from ..linear.matrix import Affine, Matrix

# What the model allows when a claim of each kind is false.
MEANINGS = {
    "fractional_setup": "setup is not an integer variable",
    "fractional_storage": "storage is not an integer variable",
    "less_leaves": "less to leave the stock than demand {demand:g}{opening}",
    "more_leaves": "more to leave the stock than demand {demand:g}{opening}",
    "below_safety_stock": "stock below safety_stock {safety_stock:g}{derived}",
    "above_stock_limit": "stock above stock_limit {stock_limit:g}{derived}",
    "negative_setup": "a negative setup",
    "setup_above_one": "a setup above 1",
    "negative_production": "negative production",
    "production_without_setup": "production without a setup",
    "above_capacity": "production above capacity {capacity:g}",
    "part_lot": "less than a whole lot, although the item is all_or_nothing",
    "negative_storage": "negative storage",
    "stock_without_storage": "stock while storage is 0",
    "negative_startup": "a negative startup",
    "missing_startup": "a setup to begin without a startup",
    "negative_sales": "negative sales",
    "above_sales_limit": "sales above sales_limit {sales_limit:g}",
}


@dataclass(frozen=True)
class Doubt:
    """A claim that was not proved."""

    kind: str
    period: int
    # What must not be negative. None for a claim that something is a whole number.
    expression: Affine | None
    # Affine functions, and the values that they are assumed to have.
    assuming: list[tuple[Affine, float]]

    def meaning(self, binding: Binding) -> str:
        item = binding.item
        return MEANINGS[self.kind].format(
            **{field: values[self.period] for field, values in item._fields.items()},
            opening=f" with initial_stock {item.initial_stock:g}" * (self.period == 0),
            derived="" if "stock" in binding.roles else ", given the item's demand",
        )


class Prover:
    """Takes time in proportion to the matrix once, and to each item after that."""

    def __init__(self, matrix: Matrix) -> None:
        rows = matrix.rows
        starts, columns = rows.starts.astype(np.int64), rows.columns.astype(np.int64)
        self._core = core.Prover(
            (starts, columns, rows.values, rows.lower, rows.upper),
            (matrix.lower, matrix.upper, matrix.integer),
        )

    def doubts(self, binding: Binding) -> list[Doubt]:
        """In the order of their periods."""
        roles = [role in binding.roles for role in ALL_ROLES]
        found = self._core.unproved(binding.item._arguments, roles, binding.arrays)
        return [Doubt(*doubt) for doubt in found]

    def bounds(self) -> tuple[Floats, Floats]:
        """Of each column, as tight as single rows and integrality make them."""
        return self._core.bounds()
