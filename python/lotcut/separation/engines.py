"""The three ways to separate one item: Rust, the Python reference, and both with a comparison."""

from typing import Any

import numpy as np

from ..base import core
from ..base.arrays import Floats
from ..base.errors import DisagreementError
from ..items.cuts import CutArrays
from ..items.families import Selection
from ..items.item import Item
from ..items.separating import Engine
from ..items.variables import ALL_ROLES
from ..reference._run import engine as reference


def specification(
    item: Item, roles: frozenset[str], families: tuple[str, ...]
) -> tuple[dict[str, Any], list[bool], tuple[str, ...]]:
    return item._arguments, [role in roles for role in ALL_ROLES], families


def rust(item: Item, roles: frozenset[str], selection: Selection) -> Engine:
    separator = core.Separator(specification(item, roles, selection.families))
    return lambda values, least, most: separator.separate(values.ravel(), least, most)


def check(item: Item, roles: frozenset[str], selection: Selection) -> Engine:
    """Rust's cuts, after both engines have named the same largest violation for each family."""
    together = rust(item, roles, selection)
    alone = {
        family: [engine(item, roles, Selection((family,), {})) for engine in (rust, reference)]
        for family in selection.families
        if family not in selection.inexact
    }
    lots = item.min_lot.max() + item.lot_multiple.max()
    size = item.initial_stock + item.demand.sum() + item.safety_stock.max() + lots

    def run(values: Floats, min_violation: float, max_cuts: int) -> CutArrays:
        # Exactness is promised within the variables' bounds only.
        inside = np.maximum(values, 0.0)
        storage = inside[ALL_ROLES.index("storage")]
        np.minimum(storage, 1.0, out=storage)
        tolerance = 1e-6 + 1e-9 * (size + inside.max())
        for family, engines in alone.items():
            ours, theirs = (engine(inside, 0.0, 1)[4].max(initial=0.0) for engine in engines)
            if abs(ours - theirs) > tolerance:
                raise DisagreementError(
                    f"{family} on {item._label}: the largest violation is {ours:.12g} in Rust "
                    f"but {theirs:.12g} in the reference"
                )
        return together(values, min_violation, max_cuts)

    return run


ENGINES = {"rust": rust, "reference": reference, "check": check}
