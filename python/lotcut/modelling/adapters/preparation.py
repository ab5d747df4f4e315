"""From an adapter to the model's matrix and its proved items."""

from collections.abc import Iterable

from ...detection import find_items
from ...items.families import parse
from ...items.item import Item
from ...items.variables import Variables
from ...linear.binding import Binding, bind
from ...linear.matrix import Matrix
from ...proof import verify
from ...search.cut_finder import CutFinder
from . import watch
from .adapter import Adapter, Prepare

Pairs = Iterable[tuple[Item, Variables]]
Families = str | Iterable[str] | None


def read_items(
    adapter: Adapter, items: Pairs | None, check: bool
) -> tuple[Matrix, list[Binding], tuple[str, ...]]:
    """The matrix, its items, and what detection left alone."""
    matrix = watch.without_suspended_rows(adapter, adapter.read())
    if items is None:
        found = find_items(matrix)
        notes = (
            f"left alone: {len(rows)} rows from row {min(rows)}: {reason}"
            for rows, reason in found.left_alone
        )
        return matrix, found.bindings, tuple(notes)
    bindings = bind(items, adapter.affine)
    if check:
        verify(matrix, bindings)
    return matrix, bindings, ()


def preparer(
    adapter: Adapter,
    items: Pairs | None,
    *,
    families: Families = None,
    check: bool = True,
    engine: str = "rust",
) -> Prepare:
    # Both are read again before every solve, so neither may stay a one-shot iterator.
    pairs, names = list(items) if isinstance(items, Iterable) else items, parse(families)
    return lambda: CutFinder(*read_items(adapter, pairs, check)[:2], names, engine)
