"""A sheet of cells from any source, with its header found and its columns stored compactly."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, count, islice, repeat, zip_longest
from typing import Any

import numpy as np

from ..base.arrays import MAX_ITEM_PERIODS, MAX_PERIODS, Bools, Ints
from ..base.errors import InputError

Row = Sequence[Any]
ROWS_SEARCHED_FOR_A_HEADER = 50
MAX_COLUMNS = MAX_PERIODS + 100
MAX_CELLS = 20 * MAX_ITEM_PERIODS
# Few enough that a chunk is gone before the garbage collector takes it for long-lived.
_CHUNK_ROWS = 256


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def column_letters(position: int) -> str:
    higher, letter = divmod(position, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + letter)


@dataclass(frozen=True)
class Vocabulary:
    """The names that the caller expects, by which the header row and the sheet are found."""

    # The name that a cell stands for, if any.
    meaning: Callable[[Any], str | None]
    # The name that marks the sheet to read.
    main: str
    # Names that cannot be part of a title above the header.
    never_in_a_title: tuple[str, ...]


@dataclass
class Column:
    """Each distinct cell is stored, and later parsed, once."""

    header: Any
    position: int
    distinct: list[Any]
    codes: Ints

    @property
    def blank(self) -> Bools:
        return np.array([is_blank(cell) for cell in self.distinct], dtype=np.bool_)[self.codes]

    def __getitem__(self, row: int) -> Any:
        return self.distinct[self.codes[row]]

    def keep(self, rows: Bools) -> None:
        used, self.codes = np.unique(self.codes[rows], return_inverse=True)
        self.distinct = [self.distinct[code] for code in used.tolist()]


@dataclass
class Grid:
    source: str
    header_row: int
    columns: list[Column]
    # As the user's editor numbers them.
    row_numbers: Ints
    # Of a text file; it hints at the decimal mark.
    separator: str | None = None
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def place(self, column: Column, row: int | None = None) -> str:
        """Names a cell; without a row, the header cell."""
        number = self.header_row if row is None else self.row_numbers[row]
        name = "" if is_blank(column.header) else f" ({str(column.header).strip()[:40]})"
        return f"{self.source}, row {number}, column {column_letters(column.position)}{name}"

    def error(self, column: Column, row: int | None, problem: str) -> InputError:
        return InputError(f"{self.place(column, row)}: {problem}")

    def note(self, column: Column, row: int | None, remark: str) -> None:
        self.notes.append(f"{self.place(column, row)}: {remark}")

    def keep(self, rows: Bools) -> None:
        if not rows.all():
            self.row_numbers = self.row_numbers[rows]
            for column in self.columns:
                column.keep(rows)


def filled(row: Row) -> int:
    return sum(not is_blank(cell) for cell in row)


def known_names(row: Row, words: Vocabulary) -> int:
    return len({words.meaning(cell) for cell in row[:200]} - {None})


def find_header(rows: Sequence[Row], words: Vocabulary) -> int:
    """The first row with the most known names, among those about as wide as the table."""
    widest = max(map(filled, rows))
    scores = [known_names(row, words) for row in rows]
    if max(scores) >= 2:
        return scores.index(max(scores))
    wide = [i for i, row in enumerate(rows) if filled(row) >= max(widest - 1, min(widest, 2))]
    named = [
        i
        for i, score in enumerate(scores)
        if score and i <= wide[0] + 1 and (i in wide or filled(rows[i]) > 1)
    ]
    # A lone "demand" is the header of a one-column table with an index, or else a title.
    lone = [i for i, row in enumerate(rows) if widest <= 2 and scores[i] and filled(row) == 1]
    return next(iter([i for i in named if i <= wide[0] and widest > 1] or lone[-1:] or wide))


def build(
    source: str, rows: Iterable[Row], words: Vocabulary, separator: str | None = None
) -> Grid:
    rows = iter(rows)
    numbered = ((number, row) for number, row in enumerate(rows, 1) if filled(row))
    top = list(islice(numbered, ROWS_SEARCHED_FOR_A_HEADER))
    if not top:
        raise InputError(f"{source} is empty")
    at = find_header([row for _, row in top], words)
    header_row, header = top[at]
    if len(header) > MAX_COLUMNS:
        raise InputError(f"{source} has more than the limit of {MAX_COLUMNS:,} columns")
    notes = []
    for number, row in top[:at]:
        if any(words.meaning(cell) in words.never_in_a_title for cell in row) and filled(row) > 1:
            raise InputError(f"{source}, row {number}: data above the header; make it a column")
        notes.append(f"{source}, row {number}: skipped as a title above the header")
    body = chain((row for _, row in top[at + 1 :]), rows)
    columns, height = _encode(source, header, body)
    seen = [number for number, _ in top[at + 1 :]]
    later = top[-1][0] + 1 + np.arange(height - len(seen))
    grid = Grid(
        source, header_row, columns, np.append(seen, later).astype(np.int64), separator, notes
    )
    blank = [column.blank for column in columns]
    grid.columns = [
        c
        for c, empty in zip(columns, blank, strict=True)
        if not (is_blank(c.header) and empty.all())
    ]
    grid.keep(~np.logical_and.reduce(blank))
    if not len(grid):
        raise InputError(f"{source} has no rows below its header (row {header_row})")
    return grid


def _encode(source: str, header: Row, body: Iterator[Row]) -> tuple[list[Column], int]:
    numbering: list[defaultdict[Any, int]] = []
    chunks: list[list[Ints]] = []
    height = 0
    while chunk := list(islice(body, _CHUNK_ROWS)):
        # A row of padding is put in front, so that no column is missing from a chunk.
        padding = [None] * max(len(header), len(numbering))
        for position, cells in enumerate(zip_longest(padding, *chunk)):
            if position == len(numbering):
                numbering.append(defaultdict(count().__next__))
                chunks.append([np.full(height, numbering[-1][None])] if height else [])
            codes = map(numbering[position].__getitem__, cells[1:])
            chunks[position].append(np.fromiter(codes, np.int64, len(chunk)))
        height += len(chunk)
        if height > 2 * MAX_ITEM_PERIODS or height * len(numbering) > MAX_CELLS:
            raise InputError(
                f"{source} exceeds the limit of {MAX_ITEM_PERIODS:,} item-periods or "
                f"{MAX_CELLS:,} cells"
            )
    titles = chain(header, repeat(None))
    parts = enumerate(zip(titles, numbering, chunks, strict=False))
    return [
        Column(title, position, list(cells), np.concatenate(codes))
        for position, (title, cells, codes) in parts
    ], height
