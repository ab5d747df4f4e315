"""Writes a table in the format that the file's name asks for."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from ..base.errors import InputError
from .atomic import check_target, replacing, replacing_folder
from .table import Sheet, Table, write_sheet, write_text
from .workbook import EXCEL_ROWS, write_workbook

SUFFIXES = (".csv", ".tsv", ".xlsx")


def check_output(path: Path, rows: int, suffixes: tuple[str, ...] = SUFFIXES) -> str:
    suffix = check_target(path, suffixes)
    if suffix == ".xlsx" and rows >= EXCEL_ROWS:
        raise InputError(f"cannot write {path}: a sheet holds {EXCEL_ROWS:,} rows; use .csv")
    return suffix


def write_table(table: Table, path: Path, title: str, more: Iterable[Sheet] = ()) -> None:
    """Only a workbook has room for the title and for more sheets."""
    suffix = check_output(path, len(table.names) * len(table.periods))
    if suffix == ".xlsx":
        write_sheets([table.sheet(title), *more], path)
    else:
        with replacing(path) as scratch:
            write_text(table, scratch, "\t" if suffix == ".tsv" else ",")


def write_sheets(sheets: Sequence[Sheet], path: Path) -> None:
    with replacing(path) as scratch:
        write_workbook(scratch, sheets)


def write_folder(sheets: Sequence[Sheet], path: Path, titles: Sequence[str]) -> None:
    """A CSV file for each sheet. A folder is replaced only if it holds nothing but such tables."""
    with replacing_folder(path, {f"{title}.csv" for title in titles}) as scratch:
        for sheet in sheets:
            write_sheet(sheet, scratch / f"{sheet.title}.csv")
