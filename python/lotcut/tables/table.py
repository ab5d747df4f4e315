"""From a grid of cells to a `Problem`: the long table, and the wide one with periods across."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import MAX_PERIODS, Floats, Ints
from ..base.errors import InputError
from ..files.grid import Column, Grid, is_blank
from ..items.item import LIMITS
from ..planning.arrays import COLUMNS, COSTS, UNUSED, Arrays
from ..planning.problem import Problem, check_size
from . import headers, periods
from .layout import Layout, classify
from .numbers import NumberReader

UNLIMITED = (*LIMITS, "shared_capacity")


@dataclass(frozen=True)
class Options:
    decimal: str | None
    as_listed: bool
    # Values for the columns and cells that the table leaves out.
    defaults: dict[str, float]


@dataclass
class Cells:
    """The numbers by (item, period), NaN where empty, and the grid row that each came from."""

    names: list[str]
    labels: list[Any]
    values: dict[str, Floats]
    rows: Ints


def to_problem(grid: Grid, options: Options) -> Problem:
    layout = classify(grid, options.as_listed)
    numeric = {name: column for name, column in layout.named.items() if name not in headers.LABELS}
    reader = NumberReader(grid, [*numeric.values(), *layout.periods], options.decimal)
    values = {
        name: reader.read(column, unlimited=name in UNLIMITED, truth=name == "all_or_nothing")
        for name, column in numeric.items()
    }
    cells = (
        _wide(grid, layout, values, reader, options)
        if layout.periods
        else _long(grid, layout, values, options)
    )
    return Problem._of(
        _arrays(grid, layout, cells, options.defaults), cells.names, cells.labels, grid.notes
    )


def _numbered(column: Column, tidy: Callable[[Any], Any]) -> tuple[list[Any], Ints]:
    """The distinct labels in order of appearance, and each row's; -1 for an empty cell."""
    numbering: dict[Any, int] = {}
    numbers = [
        -1 if is_blank(cell) else numbering.setdefault(tidy(cell), len(numbering))
        for cell in column.distinct
    ]
    return list(numbering), np.array(numbers)[column.codes]


def _name(cell: Any) -> str:
    # An accent may be stored as one character or as two.
    return (
        unicodedata.normalize("NFC", cell.strip())
        if isinstance(cell, str)
        else str(periods.tidy(cell))
    )


def _items(grid: Grid, column: Column | None, *, fill_down: bool) -> tuple[list[str], Ints]:
    if column is None:
        return ["1"], np.zeros(len(grid), dtype=np.int64)
    names, items = _numbered(column, _name)
    if (items < 0).any():
        row = int(np.argmin(items))
        if row == 0 or not fill_down:
            raise grid.error(column, row, "the item has no name")
        grid.note(column, row, "empty item cells continue the item above")
        items = items[np.maximum.accumulate(np.where(items < 0, 0, np.arange(len(items))))]
    return names, items


def _in_time_order(
    labels: Sequence[Any],
    grid: Grid,
    cell_of: Callable[[int], tuple[Column, int | None]],
    options: Options,
) -> tuple[list[Any], Ints]:
    """The labels sorted by their meaning, and the place of each of the given ones."""
    if len(labels) > MAX_PERIODS:
        raise InputError(f"{grid.source} has more than the limit of {MAX_PERIODS:,} periods")
    try:
        ranks, remark = (
            (list(range(len(labels))), None) if options.as_listed else periods.ranks(labels)
        )
    except periods.PeriodError as error:
        raise grid.error(*cell_of(error.position), str(error)) from None
    if remark:
        grid.note(*cell_of(0), remark)
    by_rank = dict(zip(reversed(ranks), reversed(labels), strict=True))
    return [by_rank[rank] for rank in range(len(by_rank))], np.array(ranks)


def _long(grid: Grid, layout: Layout, values: dict[str, Floats], options: Options) -> Cells:
    if np.isnan(values["demand"]).any():
        row = int(np.argmax(np.isnan(values["demand"])))
        raise grid.error(layout.named["demand"], row, "the demand is empty; write 0 for none")
    item_column, period_column = layout.named.get("item"), layout.named.get("period")
    names, items = _items(grid, item_column, fill_down=True)
    if period_column is None:
        order = np.argsort(items, kind="stable")
        times = np.empty_like(items)
        times[order] = np.arange(len(items)) - np.searchsorted(items[order], items[order])
        if times.max() >= MAX_PERIODS:
            raise InputError(f"{grid.source} has more than the limit of {MAX_PERIODS:,} periods")
        labels: list[Any] = list(range(1, times.max() + 2))
    else:
        listed, codes = _numbered(period_column, periods.tidy)
        if (codes < 0).any():
            raise grid.error(period_column, int(np.argmin(codes)), "the period is empty")
        labels, ranks = _in_time_order(
            listed, grid, lambda code: (period_column, int(np.argmax(codes == code))), options
        )
        times = ranks[codes]
    check_size(len(names), len(labels))
    rows = np.full((len(names), len(labels)), len(grid))
    everyone = np.arange(len(grid))
    np.minimum.at(rows, (items, times), everyone)
    rows[rows == len(grid)] = -1
    blamed = period_column or item_column or layout.named["demand"]
    if (rows[items, times] != everyone).any():
        row = int(np.argmax(rows[items, times] != everyone))
        first = grid.row_numbers[rows[items[row], times[row]]]
        owner = f" for item {names[items[row]]!r}" if item_column else ""
        raise grid.error(
            blamed,
            row,
            f"period {labels[times[row]]} is repeated{owner}; it is also in row {first}",
        )
    if (rows < 0).any():
        i, t = np.argwhere(rows < 0)[0]
        nearby = rows[i, t - 1] if t else rows[i][rows[i] >= 0][0]
        raise grid.error(
            blamed, int(nearby), f"period {labels[t]} is missing for item {names[i]!r}"
        )
    return Cells(names, labels, {name: column[rows] for name, column in values.items()}, rows)


def _wide(
    grid: Grid, layout: Layout, values: dict[str, Floats], reader: NumberReader, options: Options
) -> Cells:
    columns, item_column = layout.periods, layout.named.get("item")
    check_size(len(grid), len(columns))
    listed = [periods.tidy(column.header) for column in columns]
    distinct = {label: position for position, label in reversed(list(enumerate(listed)))}
    once = sorted(distinct.values())
    labels, ranks = _in_time_order(
        [listed[i] for i in once], grid, lambda code: (columns[once[code]], None), options
    )
    if len(labels) < len(columns):
        firsts = {once[code] for code in np.unique(ranks, return_index=True)[1]}
        again = min(set(range(len(columns))) - firsts)
        raise grid.error(columns[again], None, f"period {listed[again]} is repeated")
    columns = [columns[position] for position in np.argsort(ranks)]
    demand = np.column_stack([reader.read(column) for column in columns])
    names = [str(number) for number in range(1, len(grid) + 1)]
    is_item = np.ones(len(grid), dtype=np.bool_)
    shared = {}
    if item_column is not None:
        names, items = _items(grid, item_column, fill_down=False)
        if len(names) < len(grid):
            row = int(np.argmax(items != np.arange(len(grid))))
            raise grid.error(item_column, row, f"item {names[items[row]]!r} is repeated")
        for row, meaning in enumerate(map(headers.meaning, names)):
            if meaning == "shared_capacity" and meaning not in values and len(grid) > 1:
                is_item[row], shared[meaning] = False, demand[row]
            elif meaning in headers.NUMBER_COLUMNS[1:]:
                raise grid.error(
                    item_column,
                    row,
                    f"{meaning} cannot be a row of a wide table; make it a column, or call a "
                    "capacity for all items shared_capacity",
                )
    empty = np.isnan(demand) & is_item[:, None]
    if empty.all(axis=1).any():
        row = int(np.argmax(empty.all(axis=1)))
        raise grid.error(columns[0], row, "the row has no demand at all; write 0, or remove it")
    if empty.any():
        row, t = np.argwhere(empty)[0]
        grid.note(columns[t], row, f"empty demand cells ({empty.sum()}) were read as 0")
    rows = np.repeat(np.flatnonzero(is_item)[:, None], len(labels), axis=1)
    by_cell = {name: column[rows] for name, column in values.items()}
    by_cell |= {name: np.tile(row, (len(rows), 1)) for name, row in shared.items()}
    by_cell["demand"] = np.nan_to_num(demand[is_item])
    return Cells([names[row] for row in rows[:, 0]], labels, by_cell, rows)


def _arrays(grid: Grid, layout: Layout, cells: Cells, defaults: dict[str, float]) -> Arrays:
    values, shape = cells.values, cells.rows.shape

    def cell(name: str, where: Any) -> tuple[Column, int]:
        return layout.named.get(name, grid.columns[0]), int(cells.rows[where].min())

    def agreed(name: str, axis: int, scope: str) -> Floats:
        """The one value along an axis, which empty cells leave open."""
        given = values.get(name, np.full(shape, np.nan))
        first = np.take_along_axis(given, np.argmax(~np.isnan(given), axis, keepdims=True), axis)
        if (differs := (given != first) & ~np.isnan(given)).any():
            raise grid.error(
                *cell(name, differs), f"{name} differs from another row of the same {scope}"
            )
        return first.squeeze(axis)

    def filled(name: str, given: Floats | None = None) -> Floats:
        otherwise = defaults.get(name, UNUSED[name])
        given = values.get(name) if given is None else given
        return (
            np.full(shape, otherwise)
            if given is None
            else np.where(np.isnan(given), otherwise, given)
        )

    for name in defaults:
        if name in values and not np.isnan(values[name]).any():
            raise grid.error(
                cell(name, ...)[0], None, f"{name} is given both here and as an option"
            )
    for name in set(COSTS) & (values.keys() - defaults.keys()):
        empty = np.isnan(values[name])
        if (patchy := empty & ~empty.all(axis=1, keepdims=True)).any():
            grid.note(*cell(name, patchy), "empty cells were read as 0")
    columns = {name: filled(name) for name in COLUMNS}
    priced, sales_limit = columns["price"] > 0, columns["sales_limit"]
    if (
        "sales_limit" in values
        and "sales_limit" not in defaults
        and (open_ended := priced & np.isnan(values["sales_limit"])).any()
    ):
        columns["sales_limit"] = np.where(open_ended, np.inf, sales_limit)
        grid.note(
            *cell("sales_limit", open_ended),
            "empty beside a price, so sales have no limit; write 0 for no sales",
        )
    elif priced.any() and not sales_limit.any():
        grid.notes.append(
            f"{grid.source}: price is earned on optional sales only, and there is no sales_limit"
        )
    fixed_lots = filled("all_or_nothing", agreed("all_or_nothing", 1, "item")) > 0
    if (sizeless := fixed_lots[:, None] & np.isinf(columns["capacity"])).any():
        raise grid.error(*cell("capacity", sizeless), "all_or_nothing needs a capacity")
    opening = np.full(shape[0], np.nan)
    if (given := values.get("initial_stock")) is not None:
        top = np.take_along_axis(given, cells.rows.argmin(axis=1, keepdims=True), axis=1)[:, 0]
        opening = np.where(top > 0, top, given[:, 0])
        if (unused := (given > 0) & (given != opening[:, None])).any():
            grid.note(*cell("initial_stock", unused), "ignored: only an item's first row counts")
    return Arrays(
        columns,
        filled("initial_stock", opening),
        fixed_lots,
        filled("shared_capacity", agreed("shared_capacity", 0, "period")),
    )
