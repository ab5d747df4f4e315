"""A long table of labelled numbers, and its CSV or TSV, in which users' text stays text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Floats

_ROWS_A_CHUNK = 100_000


@dataclass(frozen=True)
class Table:
    """A row for each item and period; NaN is an empty cell."""

    names: Sequence[str]
    periods: Sequence[Any]
    columns: Mapping[str, Floats]

    @property
    def header(self) -> list[str]:
        return ["item", "period", *self.columns]


def number_text(value: float) -> str:
    return str(int(value)) if value.is_integer() else repr(value)


def _label_text(label: Any, separator: str) -> str:
    if not isinstance(label, str):
        text = str(label)
    else:
        # A spreadsheet would run a cell that starts like a formula.
        text = "'" * label.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r", "\n")) + label
    if any(special in text for special in (separator, ";", '"', "\n", "\r")):
        return '"' + text.replace('"', '""') + '"'
    return text


def write_text(table: Table, path: Path, separator: str) -> None:
    # Each distinct value is formatted once, which is several times faster than the csv module.
    names = np.array([_label_text(name, separator) for name in table.names], dtype=object)
    periods = [_label_text(label, separator) for label in table.periods]
    step = max(1, _ROWS_A_CHUNK // len(periods))
    # Excel reads UTF-8 only when it is marked.
    encoding = "utf-8" if all(text.isascii() for text in (*names, *periods)) else "utf-8-sig"
    with path.open("w", encoding=encoding, newline="") as file:
        file.write(separator.join(table.header) + "\n")
        for first in range(0, len(names), step):
            chunk = names[first : first + step]
            cells = [np.repeat(chunk, len(periods)).tolist(), periods * len(chunk)]
            for values in table.columns.values():
                distinct, codes = np.unique(
                    values[first : first + step].ravel(), return_inverse=True
                )
                cells.append(
                    np.array(list(map(number_text, distinct.tolist())), dtype=object)[
                        codes
                    ].tolist()
                )
            file.write("\n".join(map(separator.join, zip(*cells, strict=True))) + "\n")
