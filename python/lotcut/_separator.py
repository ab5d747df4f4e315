"""Separation of one item at a point."""

from collections.abc import Iterable
from typing import Any

from ._arrays import choice, count, number
from ._cuts import Cuts
from ._engines import ALL_CUTS, ENGINES, Engine
from ._errors import InputError
from ._families import parse, select
from ._item import Item
from ._variables import Variables, point_values


class Separator:
    """An item prepared once, to be called with many points.

    ``families=None`` runs every family that applies to the item and to the roles of the point, less
    those that another one contains. ``engine`` is "rust", "reference" (pure Python) or "check"
    (both, raising `DisagreementError` when they differ).
    """

    def __init__(
        self, item: Item, families: str | Iterable[str] | None = None, *, engine: str = "rust"
    ) -> None:
        if not isinstance(item, Item):
            raise InputError(f"item must be a lotcut.Item, not {type(item).__name__}")
        self._item = item
        self._families = parse(families)
        self._engine = choice("engine", engine, tuple(ENGINES))
        self._prepared: dict[frozenset[str], tuple[Engine, tuple[str, ...]]] = {}
        if self._families is not None:
            select(item, self._families)

    def __call__(
        self, point: Variables, *, min_violation: float = 1e-6, max_cuts: int | None = None
    ) -> Cuts:
        """The cuts that ``point`` violates by at least ``min_violation``, most violated first."""
        values = point_values(point, self._item.periods)
        if type(min_violation) is not float or not min_violation >= 0:
            min_violation = number("min_violation", min_violation, unlimited=True)
        most = ALL_CUTS if max_cuts is None else min(count("max_cuts", max_cuts), ALL_CUTS)
        roles = point._roles
        if roles not in self._prepared:
            selection = select(self._item, self._families, roles)
            engine = ENGINES[self._engine](self._item, roles, selection)
            self._prepared[roles] = engine, selection.notes
        engine, notes = self._prepared[roles]
        return Cuts(engine(values, min_violation, most), self._item.periods, notes)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_prepared": {}}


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
