"""xlsx workbooks, in and out. openpyxl is slow to import, so it waits until it is needed."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import InputError
from . import grid
from .grid import Grid, Row, Vocabulary
from .table import Table

MAX_UNPACKED_BYTES = 500_000_000
MAX_CHARACTERS_A_CELL = 32_767


def read_workbook(source: str, raw: bytes, sheet: str | None, words: Vocabulary) -> Grid:
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{source} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB"
                )
            # openpyxl warns about styles and extensions, which hold no data.
            with warnings.catch_warnings(action="ignore"):
                return _read_sheet(source, raw, archive, sheet, words)
    except InputError:
        raise
    except Exception as error:
        # A damaged workbook can fail in zipfile, in the XML parser or anywhere in openpyxl.
        raise InputError(f"{source} is not a readable xlsx workbook: {error}") from None


def _open(raw: bytes, *, values: bool) -> dict[str, Any]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=values)
    for sheet in book.worksheets:
        # Some programs state a wrong size, and openpyxl would stop there.
        sheet.reset_dimensions()
    return {sheet.title: sheet for sheet in book.worksheets}


def _top(sheet: Any) -> list[Row]:
    return list(
        islice(
            filter(grid.filled, sheet.iter_rows(values_only=True)), grid.ROWS_SEARCHED_FOR_A_HEADER
        )
    )


def _read_sheet(
    source: str, raw: bytes, archive: zipfile.ZipFile, name: str | None, words: Vocabulary
) -> Grid:
    sheets, notes = _open(raw, values=True), []
    if name is None:
        tops = {
            title: top
            for title, sheet in sheets.items()
            if sheet.sheet_state == "visible" and (top := _top(sheet))
        }
        marked = [
            title
            for title, top in tops.items()
            if words.main in map(words.meaning, [title, *top[grid.find_header(top, words)]])
        ]
        candidates = (
            marked
            or [title for title, top in tops.items() if max(map(grid.filled, top)) > 1]
            or list(tops)
        )
        if not candidates:
            raise InputError(f"{source} is empty")
        if len(candidates) > 1:
            raise InputError(
                f"{source} has tables in the sheets {', '.join(candidates)}; choose one "
                "with --sheet"
            )
        name = candidates[0]
        notes = [f"{source}: the sheet {title!r} was not read" for title in tops if title != name]
    elif name not in sheets:
        raise InputError(f"{source} has no sheet {name!r}; it has {', '.join(sheets)}")
    place = f"{source} (sheet {name})" if len(sheets) > 1 else source
    if any(
        re.search(rb"<(\w+:)?f[ >/]", archive.read(part))
        for part in archive.namelist()
        if "worksheets/" in part
    ):
        never_computed = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        _require_results(place, sheets[name], _open(raw, values=False)[name], never_computed)
    result = grid.build(place, sheets[name].iter_rows(values_only=True), words)
    result.notes += notes
    return result


def _require_results(place: str, values: Any, formulas: Any, never_computed: bool) -> None:
    """Libraries store a formula with no result, or with 0, which would be read as the data."""
    results = [
        (written, cell)
        for row, written_row in zip(values.iter_rows(), formulas.iter_rows(), strict=True)
        for cell, written in zip(row, written_row, strict=True)
        if written.data_type == "f"
    ]
    placeholders = never_computed and not any(cell.value for _, cell in results)
    for written, cell in results:
        if placeholders or (cell.value is None and cell.data_type == "n"):
            raise InputError(
                f"{place}, row {written.row}, column {written.column_letter}: the formula has "
                "no stored result; open the workbook in a spreadsheet and save it"
            )


def write_workbook(path: Path, table: Table, title: str, summary: dict[str, Any]) -> None:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    for label in (*table.names, *table.periods):
        if isinstance(label, str) and (
            ILLEGAL_CHARACTERS_RE.search(label) or len(label) > MAX_CHARACTERS_A_CELL
        ):
            raise InputError(f"a workbook cannot hold the label {label[:40]!r}; use .csv or .json")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    widths = [max(map(len, map(str, labels))) for labels in (table.names, table.periods)]
    for position, name in enumerate(table.header):
        width = max(len(name), widths[position] if position < 2 else 8)
        sheet.column_dimensions[grid.column_letters(position)].width = min(width, 60) + 2

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return str(value) if isinstance(value, float) and math.isinf(value) else value
        # Left to itself, openpyxl makes "=1+1" a formula and "#N/A" an error.
        text = WriteOnlyCell(sheet, value)
        text.data_type = "s"
        return text

    def rows() -> Iterator[list[Any]]:
        yield table.header
        for i, name in enumerate(table.names):
            numbers = np.stack([values[i] for values in table.columns.values()], axis=1).tolist()
            yield from (
                [name, period, *row] for period, row in zip(table.periods, numbers, strict=True)
            )

    for row in rows():
        sheet.append(list(map(cell, row)))
    if summary:
        sheet = book.create_sheet("summary")
        sheet.column_dimensions["A"].width = sheet.column_dimensions["B"].width = 16
        for name, value in summary.items():
            sheet.append([name, cell(value)])
    book.save(path)
