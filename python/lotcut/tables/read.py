"""`lotcut.read`: finds out what kind of table it was given."""

import os
import warnings
from pathlib import Path
from typing import Any

from ..base.arrays import choice, number
from ..base.errors import InputError
from ..files import delimited, excel, frame
from ..files.raw import read_bytes
from ..planning.problem import Problem
from . import headers, table, trigeiro

DEFAULT_COLUMNS = tuple(name for name in headers.NUMBER_COLUMNS if name != "demand")


def read(
    source: Any,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    as_listed: bool = False,
    **defaults: float,
) -> Problem:
    """Reads a CSV, TSV, xlsx or Trigeiro file, or a pandas DataFrame.

    Keywords named like columns, such as ``setup_cost=500``, fill in what the table leaves out.
    ``decimal`` is "." or ",", and ``as_listed`` takes periods in the order of the table. Whatever
    was skipped or guessed is in ``Problem.notes``, and is also issued as a warning.
    """
    for name, value in defaults.items():
        choice("a keyword of read", name, DEFAULT_COLUMNS)
        defaults[name] = number(name, value, unlimited=name in table.UNLIMITED)
    if decimal is not None:
        choice("decimal", decimal, (".", ","))
    problem = _read(source, sheet, encoding, table.Options(decimal, as_listed, defaults))
    for note in problem.notes:
        warnings.warn(note, stacklevel=2)
    return problem


def _read(source: Any, sheet: str | None, encoding: str | None, options: table.Options) -> Problem:
    if frame.is_frame(source):
        return table.to_problem(frame.read_frame(source, headers.VOCABULARY), options)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"source must be a path or a DataFrame, not {type(source).__name__}")
    name = os.fspath(source)
    raw = read_bytes(Path(name))
    # The content decides, because files are often renamed.
    if raw.startswith(b"PK\x03\x04"):
        return table.to_problem(excel.read_workbook(name, raw, sheet, headers.VOCABULARY), options)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{name} is an old or a password-protected workbook; save it as .xlsx or .csv"
        )
    if sheet is not None:
        raise InputError(f"{name} is not a workbook, so it has no sheet {sheet!r}")
    text, notes = delimited.decode(name, raw, encoding)
    del raw
    if trigeiro.matches(text):
        if options.defaults:
            raise InputError(
                f"{name} is in Trigeiro's format, which takes no {min(options.defaults)} option"
            )
        return trigeiro.read(name, text)
    grid = delimited.read(name, text, headers.VOCABULARY)
    del text
    grid.notes += notes
    return table.to_problem(grid, options)
