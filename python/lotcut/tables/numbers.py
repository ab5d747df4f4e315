"""Numbers as people write them: decimal commas, grouped thousands and currency signs."""

import math
import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ..base.arrays import MAX_VALUE, NOISE, SOLVER_INFINITY, Floats, describe_fault
from ..files.grid import Column, Grid, is_blank

_NO_LIMIT = {"inf", "+inf", "infinity", "infinite", "∞", "unlimited", "no limit", "none"}
_TRUTH = {"true": 1.0, "yes": 1.0, "y": 1.0, "x": 1.0, "false": 0.0, "no": 0.0, "n": 0.0}
_CURRENCY = re.compile(r"^(?:[$€£¥₹]|EUR|USD|GBP|CHF) ?| ?(?:[$€£¥₹]|EUR|USD|GBP|CHF)$")
_PLAIN = re.compile(r"[0-9.\n]*")


def _pattern(mark: str, groups: str) -> re.Pattern[str]:
    grouped = (
        rf"[1-9][0-9]{{0,2}}(?P<group>[{groups} '\u2019])(?:[0-9]{{2,3}}(?P=group))*[0-9]{{3}}"
    )
    return re.compile(
        rf"[+-]?(?:(?:[0-9]+|{grouped})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that makes sense of the text."""
    plain = _CURRENCY.sub("", unicodedata.normalize("NFKC", text).strip().replace("\u2212", "-"))
    plain = plain.removeprefix("'")
    readings = {}
    for mark, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(plain):
            digits = plain.replace(match["group"], "") if match["group"] else plain
            readings[mark] = float(digits.replace(mark, "."))
    return readings


class NumberReader:
    """Reads 1.234 and 1,234 by the decimal mark that the rest of the table shows."""

    def __init__(self, grid: Grid, columns: Sequence[Column], decimal: str | None) -> None:
        self._grid = grid
        self._declared = decimal
        self._shown = (
            set() if decimal else {mark for column in columns for mark in _marks_shown(column)}
        )
        self._noted = False

    def read(self, column: Column, *, unlimited: bool = False, truth: bool = False) -> Floats:
        """Checked values for every row, with NaN for empty cells."""
        values = self._read_plain(column.distinct)
        if values is None:
            values = np.array(
                [
                    self._read_cell(column, code, unlimited, truth)
                    for code in range(len(column.distinct))
                ]
            )
        if unlimited:
            values[values >= SOLVER_INFINITY] = np.inf
        bad = (values < -NOISE) | ((values > MAX_VALUE) & ~(np.isinf(values) & unlimited))
        if truth:
            bad = (values != 0) & (values != 1) & ~np.isnan(values)
        if bad.any():
            row = int(np.argmax(bad[column.codes]))
            fault = "must be yes or no" if truth else describe_fault(values[column.codes[row]])
            raise self._grid.error(column, row, f"the value {fault}")
        return np.maximum(values, 0.0)[column.codes]

    def _read_plain(self, cells: list[Any]) -> Floats | None:
        """The fast way, for a column of nothing but digits and decimal points."""
        try:
            if (self._declared == "." or self._shown == {"."}) and _PLAIN.fullmatch(
                "\n".join(cells)
            ):
                return np.array([cell or "nan" for cell in cells], dtype=np.float64)
        except (TypeError, ValueError):
            pass
        return None

    def _read_cell(self, column: Column, code: int, unlimited: bool, truth: bool) -> float:
        cell = column.distinct[code]
        if is_blank(cell):
            return math.nan
        if isinstance(cell, Real | Decimal):
            return float(min(cell, 1e300))
        word = str(cell).strip().lower()
        if word.isascii() and word.isdigit():
            return float(word)
        if unlimited and word in _NO_LIMIT:
            return math.inf
        if truth and word in _TRUTH:
            return _TRUTH[word]
        readings = _readings(cell) if isinstance(cell, str) else {}
        if self._declared:
            readings = {mark: value for mark, value in readings.items() if mark == self._declared}
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if readings and len(self._shown) == 1:
            return readings[next(iter(self._shown))]
        row = int(np.argmax(column.codes == code))
        if not readings:
            raise self._grid.error(column, row, f"{str(cell)[:40]!r} is not a number")
        return self._by_convention(column, row, readings)

    def _by_convention(self, column: Column, row: int, readings: dict[str, float]) -> float:
        """Nothing else in the table settles this cell."""
        cell, separator = column[row].strip(), self._grid.separator
        # Files separated by commas come from places that write decimal points.
        if self._shown or separator == ";" or ("," in cell and separator != ","):
            raise self._grid.error(
                column,
                row,
                f"{cell!r} could be {readings['.']:g} or {readings[',']:g}; "
                "name the decimal mark with --decimal . or --decimal ,",
            )
        if not self._noted and ("," in cell or separator != ","):
            self._noted = True
            self._grid.note(
                column,
                row,
                f"{cell!r} was read as {readings['.']:g}; if it means {readings[',']:g}, pass "
                "--decimal ,",
            )
        return readings["."]


def _marks_shown(column: Column) -> set[str]:
    """The decimal marks under which alone some cell of the column makes sense."""
    shown: set[str] = set()
    for cell in column.distinct:
        if isinstance(cell, str) and (
            "," in cell or ("." in cell and ("." not in shown or cell.count(".") > 1))
        ):
            readings = _readings(cell)
            if len(readings) == 1:
                shown.update(readings)
    return shown
