"""What each column of a grid holds. No column is passed over without a word."""

from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError
from ..files.grid import Column, Grid, is_blank
from . import headers, periods


@dataclass
class Layout:
    named: dict[str, Column]
    # The demand columns of a wide table; empty for a long one.
    periods: list[Column]


def classify(grid: Grid, as_listed: bool) -> Layout:
    named: dict[str, Column] = {}
    unnamed, unknown = [], []
    for column in grid.columns:
        if headers.is_unnamed(column.header):
            unnamed.append(column)
        elif name := headers.meaning(column.header):
            _claim(grid, named, name, column)
        else:
            unknown.append(column)
    across = []
    if not named.keys() & {"demand", "period"}:
        across = [
            column for column in unknown if periods.is_recognised(periods.tidy(column.header))
        ]
        if as_listed and not across:
            across = [column for column in unknown if not headers.is_total(column.header)]
    positions = {column.position for column in across}
    others = [column for column in unknown if column.position not in positions]
    for column in (*named.values(), *others):
        if objection := headers.objection(column.header):
            raise grid.error(column, None, objection)
    if "demand" not in named and not across:
        found = ", ".join(repr(str(column.header)[:30]) for column in grid.columns[:12])
        raise InputError(
            f"{grid.source}, row {grid.header_row}: there is no demand column, and no periods "
            f"across; the columns are {found}"
        )
    if (
        across
        and all(column.blank.all() or _is_number(column.header) for column in across)
        and not (named or unnamed or others)
    ):
        raise InputError(
            f"{grid.source}, row {grid.header_row}: there is no header with column names"
        )
    if (
        across
        and "item" not in named
        and (leading := [c for c in (*others, *unnamed) if c.position < min(positions)])
    ):
        named["item"] = max(leading, key=lambda column: (not _is_counter(column), -column.position))
    for column in unnamed:
        if column is not named.get("item"):
            _place_unnamed(grid, named, column, wide=bool(across))
    for column in others:
        if column is named.get("item"):
            continue
        if (
            across
            and min(positions) < column.position < max(positions)
            and not headers.is_total(column.header)
        ):
            raise grid.error(column, None, "this is not a period like its neighbours")
        grid.note(column, None, "lotcut does not use this column")
    _drop_totals(grid, named)
    return Layout(named, across)


def _claim(grid: Grid, named: dict[str, Column], name: str, column: Column) -> None:
    earlier = named.setdefault(name, column)
    if earlier is column:
        return
    exact = [headers.is_exact(candidate.header) for candidate in (earlier, column)]
    if name not in headers.LABELS or all(exact):
        raise grid.error(column, None, f"this and the column {earlier.header!r} both mean {name}")
    named[name], unused = (column, earlier) if exact[1] else (earlier, column)
    grid.note(unused, None, f"not used: the {name} is read from {named[name].header!r}")


def _is_number(cell: object) -> bool:
    try:
        float(str(cell))
    except ValueError:
        return False
    return True


def _is_counter(column: Column) -> bool:
    cells = [cell for cell in column.distinct if not is_blank(cell)]
    return (
        all(isinstance(periods.tidy(cell), int) for cell in cells)
        and len(cells) >= len(column.codes) - 1
    )


def _place_unnamed(grid: Grid, named: dict[str, Column], column: Column, *, wide: bool) -> None:
    """A column without a name, in front of the others, is an index that some program added."""
    if any(
        other.position < column.position and not headers.is_unnamed(other.header)
        for other in grid.columns
    ):
        raise grid.error(
            column,
            int(np.argmin(column.blank)),
            "there is a value under no header; is a decimal comma or a name with a separator "
            "unquoted?",
        )
    counts_rows = _is_counter(column)
    if not wide and "period" not in named and not (counts_rows and "item" in named):
        repeats = len(column.distinct) < len(column.codes) / 2 and "item" not in named
        named["item" if repeats else "period"] = column
    elif not counts_rows and "item" not in named:
        named["item"] = column
    elif not counts_rows:
        grid.note(column, None, "lotcut does not use this column")


def _drop_totals(grid: Grid, named: dict[str, Column]) -> None:
    for column in (named[name] for name in headers.LABELS if name in named):
        totals = np.array([headers.is_total(cell) for cell in column.distinct])[column.codes]
        if totals.any() and not totals.all():
            grid.note(column, int(np.argmax(totals)), "skipped as a total")
            grid.keep(~totals)
