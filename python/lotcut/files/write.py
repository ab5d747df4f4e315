"""Writes a table in the format that the file's name asks for."""

from pathlib import Path
from typing import Any

from ..base.errors import InputError
from .atomic import check_target, replacing
from .excel import write_workbook
from .table import Table, write_text

SUFFIXES = (".csv", ".tsv", ".xlsx")
EXCEL_ROWS = 1_048_576


def check_output(path: Path, rows: int, suffixes: tuple[str, ...] = SUFFIXES) -> str:
    suffix = check_target(path, suffixes)
    if suffix == ".xlsx" and rows >= EXCEL_ROWS:
        raise InputError(f"cannot write {path}: a sheet holds {EXCEL_ROWS:,} rows; use .csv")
    return suffix


def write_table(table: Table, path: Path, title: str, summary: dict[str, Any]) -> None:
    """Only a workbook has room for the title and the summary."""
    suffix = check_output(path, len(table.names) * len(table.periods))
    with replacing(path) as scratch:
        if suffix == ".xlsx":
            write_workbook(scratch, table, title, summary)
        else:
            write_text(table, scratch, "\t" if suffix == ".tsv" else ",")
