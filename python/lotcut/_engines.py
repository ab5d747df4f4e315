"""The three ways to separate one item: Rust, the Python reference, and both with a comparison."""

import sys
from collections.abc import Callable

import numpy as np

from . import _core
from ._arrays import Floats
from ._cuts import CutArrays, pack
from ._errors import DisagreementError
from ._families import Selection
from ._item import Item
from ._variables import ROLES, STORAGE

# (values by role and period, min_violation, max_cuts)
Engine = Callable[[Floats, float, int], CutArrays]
ALL_CUTS = sys.maxsize


def specification(
    item: Item, roles: frozenset[str], families: tuple[str, ...]
) -> tuple[tuple[Floats, float, bool], list[bool], tuple[str, ...]]:
    return item._for_core, [role in roles for role in ROLES], families


def rust(item: Item, roles: frozenset[str], selection: Selection) -> Engine:
    core = _core.Separator(specification(item, roles, selection.families))
    return lambda values, least, most: core.separate(values.ravel(), least, most)


def reference(item: Item, roles: frozenset[str], selection: Selection) -> Engine:
    from .reference._run import find_cuts

    def run(values: Floats, min_violation: float, max_cuts: int) -> CutArrays:
        point = {
            role: row for role, row in zip(ROLES, values.tolist(), strict=True) if role in roles
        }
        cuts = find_cuts(item, point, selection.families, min_violation)
        return pack(cuts[:max_cuts], item.periods)

    return run


def check(item: Item, roles: frozenset[str], selection: Selection) -> Engine:
    """Rust's cuts, after both engines have named the same largest violation for each family."""
    together = rust(item, roles, selection)
    alone = {
        family: [engine(item, roles, Selection((family,), {})) for engine in (rust, reference)]
        for family in selection.families
        if family not in selection.inexact
    }
    size = item.initial_stock + item.demand.sum() + item.safety_stock.max()

    def run(values: Floats, min_violation: float, max_cuts: int) -> CutArrays:
        # Exactness is promised within the variables' bounds only.
        inside = np.maximum(values, 0.0)
        inside[STORAGE] = np.minimum(inside[STORAGE], 1.0)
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
