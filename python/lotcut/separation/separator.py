"""Separation of one item at a point."""

from collections.abc import Iterable
from typing import Any

from ..base.arrays import choice
from ..items.cuts import Cuts
from ..items.item import Item
from ..items.separating import PreparedItem
from ..items.variables import Variables
from .engines import ENGINES


class Separator:
    """An item prepared once, to be called with many points.

    ``families=None`` runs every family that applies to the item and to the roles of the point, less
    those that another one contains. ``engine`` is "rust", "reference" (pure Python) or "check"
    (both, raising `DisagreementError` when they differ).
    """

    def __init__(
        self, item: Item, families: str | Iterable[str] | None = None, *, engine: str = "rust"
    ) -> None:
        self._engine = choice("engine", engine, tuple(ENGINES))
        self._prepared = PreparedItem(item, families, ENGINES[engine])

    def __call__(
        self, point: Variables, *, min_violation: float = 1e-6, max_cuts: int | None = None
    ) -> Cuts:
        """The cuts that ``point`` violates by at least ``min_violation``, most violated first."""
        return self._prepared.separate(point, min_violation, max_cuts)

    def __getstate__(self) -> dict[str, Any]:
        """The keys are those of format 1."""
        prepared = self._prepared
        return {"_item": prepared.item, "_families": prepared.families, "_engine": self._engine}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Separator.__init__(self, state["_item"], state["_families"], engine=state["_engine"])


def separate(
    item: Item,
    point: Variables,
    *,
    families: str | Iterable[str] | None = None,
    min_violation: float = 1e-6,
    max_cuts: int | None = None,
    engine: str = "rust",
) -> Cuts:
    """The cuts that ``point`` violates, most violated first. See `Separator`."""
    separator = Separator(item, families, engine=engine)
    return separator(point, min_violation=min_violation, max_cuts=max_cuts)
