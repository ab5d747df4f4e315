"""Every separator in plain Python, following the papers' own algorithms, one family a file.

It shares no code with the Rust core, and is there to be read and to check that core.
"""

from collections.abc import Iterable

from ..items.cuts import Cuts
from ..items.item import Item
from ..items.separating import PreparedItem
from ..items.variables import Variables
from ._run import engine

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
    return PreparedItem(item, families, engine).separate(point, min_violation, max_cuts)
