"""`lotcut.read`: finds out what kind of table it was given."""

import os
import warnings
from pathlib import Path
from typing import Any

from .._arrays import choice, number
from .._errors import InputError
from ..planning.problem import Problem
from . import delimited, frame, headers, table, trigeiro

MAX_BYTES = 500_000_000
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


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe or a device reports no size, so the read is bounded too.
            if (
                os.fstat(file.fileno()).st_size <= MAX_BYTES
                and len(raw := file.read(MAX_BYTES + 1)) <= MAX_BYTES
            ):
                return raw
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    raise InputError(f"{path} is larger than the limit of {MAX_BYTES // 10**6} MB")


def _read(source: Any, sheet: str | None, encoding: str | None, options: table.Options) -> Problem:
    if frame.is_frame(source):
        return table.to_problem(frame.read_frame(source), options)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"source must be a path or a DataFrame, not {type(source).__name__}")
    name = os.fspath(source)
    raw = read_bytes(Path(name))
    # The content decides, because files are often renamed.
    if raw.startswith(b"PK\x03\x04"):
        from .excel import read_workbook

        return table.to_problem(read_workbook(name, raw, sheet), options)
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
    grid = delimited.read(name, text)
    del text
    grid.notes += notes
    return table.to_problem(grid, options)
