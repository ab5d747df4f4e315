"""Every separator in plain Python, following the papers' own algorithms, one family a file.

It shares no code with the Rust core, and is there to be read and to check that core.
"""

from collections.abc import Iterable

from .. import _separator
from .._cuts import Cuts
from .._item import Item
from .._variables import Variables

__all__ = ["separate"]


def separate(
    item: Item,
    point: Variables,
    *,
    families: str | Iterable[str] | None = None,
    min_violation: float = 1e-6,
    max_cuts: int | None = None,
) -> Cuts:
    """`lotcut.separate` in pure Python."""
    separator = _separator.Separator(item, families, engine="reference")
    return separator(point, min_violation=min_violation, max_cuts=max_cuts)
