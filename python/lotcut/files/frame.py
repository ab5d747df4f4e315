"""Tables in memory: pandas DataFrames, without importing pandas, and Python's own containers."""

from collections.abc import Mapping, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from ..base.arrays import MAX_ITEM_PERIODS
from ..base.errors import InputError
from . import grid


def is_frame(source: Any) -> bool:
    return hasattr(source, "itertuples") and hasattr(source, "columns")


def _is_cell(value: Any) -> bool:
    return isinstance(value, str) or not hasattr(value, "__len__")


def is_plain_table(source: Any) -> bool:
    """A list of dictionaries, one a row, or a dictionary of lists, one a column."""
    if isinstance(source, list | tuple):
        return all(
            isinstance(row, Mapping) and all(map(_is_cell, row.values())) for row in source[:9]
        )
    return (
        isinstance(source, Mapping)
        and bool(source)
        and all(
            not (_is_cell(column) or is_frame(column) or isinstance(column, Mapping))
            and all(map(_is_cell, islice(column, 9)))
            for column in source.values()
        )
        and any(len(column) for column in source.values())
    )


def _plain_rows(name: str, table: Any) -> list[Sequence[Any]]:
    if isinstance(table, Mapping):
        if len({len(column) for column in table.values()}) > 1:
            raise InputError(f"the columns of {name} differ in their length")
        rows = [list(table), *zip(*table.values(), strict=True)]
    elif not all(isinstance(row, Mapping) for row in table):
        raise InputError(f"every row of {name} must be a dictionary")
    else:
        header = list(dict.fromkeys(key for row in table for key in row))
        rows = [header, *([row.get(key) for key in header] for row in table)]
    return [[_plain_cell(cell) for cell in row] for row in rows]


def _plain_cell(cell: Any) -> Any:
    if not _is_cell(cell):
        return repr(cell)
    return None if cell != cell else cell.item() if isinstance(cell, np.number | np.bool_) else cell


def read_frame(name: str, frame: Any, words: grid.Vocabulary) -> grid.Grid:
    """Rows are numbered as in a file, where the header is row 1."""
    if not is_frame(frame):
        return grid.build(name, _plain_rows(name, frame) if len(frame) else [["item"]], words)
    if len(frame) > MAX_ITEM_PERIODS or frame.size > grid.MAX_CELLS:
        raise InputError(f"{name} exceeds the limit of {MAX_ITEM_PERIODS:,} item-periods")
    header = list(frame.columns)
    if frame.columns.nlevels > 1:
        if len({names[:-1] for names in header}) > 1:
            raise InputError(f"{name} has several levels of column names; flatten them")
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
    return grid.build(name, chain([header], zip(*cells, strict=True)), words)


def _cells(column: Any) -> list[Any]:
    cells: list[Any] = column.tolist()
    for row in column.isna().to_numpy().nonzero()[0]:
        cells[row] = None
    if column.dtype == object:
        # Cells serve as dictionary keys, and a list in one should get a message, not a TypeError.
        return [cell if getattr(cell, "__hash__", None) else repr(cell) for cell in cells]
    return cells
