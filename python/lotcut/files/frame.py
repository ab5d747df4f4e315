"""pandas DataFrames, without importing pandas."""

from itertools import chain
from typing import Any

from ..base.arrays import MAX_ITEM_PERIODS
from ..base.errors import InputError
from . import grid


def is_frame(source: Any) -> bool:
    return hasattr(source, "itertuples") and hasattr(source, "columns")


def read_frame(frame: Any, words: grid.Vocabulary) -> grid.Grid:
    """Rows are numbered as in a file, where the header is row 1."""
    if len(frame) > MAX_ITEM_PERIODS or frame.size > grid.MAX_CELLS:
        raise InputError(f"the DataFrame exceeds the limit of {MAX_ITEM_PERIODS:,} item-periods")
    header = list(frame.columns)
    if frame.columns.nlevels > 1:
        if len({names[:-1] for names in header}) > 1:
            raise InputError("the DataFrame has several levels of column names; flatten them")
        header = [names[-1] for names in header]
    columns = [frame.iloc[:, position] for position in range(len(header))]
    index = frame.index
    # Unnamed whole numbers are only what pandas counted, perhaps before rows were filtered out.
    if any(name is not None for name in index.names) or index.dtype.kind not in "iu":
        header = [*index.names, *header]
        columns = [
            *(index.get_level_values(level).to_series() for level in range(index.nlevels)),
            *columns,
        ]
    cells = [_cells(column) for column in columns]
    return grid.build("the DataFrame", chain([header], zip(*cells, strict=True)), words)


def _cells(column: Any) -> list[Any]:
    cells: list[Any] = column.tolist()
    for row in column.isna().to_numpy().nonzero()[0]:
        cells[row] = None
    if column.dtype == object:
        # Cells serve as dictionary keys, and a list in one should get a message, not a TypeError.
        return [cell if getattr(cell, "__hash__", None) else repr(cell) for cell in cells]
    return cells
