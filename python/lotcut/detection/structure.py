"""A matrix arranged for looking things up, with the simple facts that single rows imply."""

import math
from collections.abc import Container, Iterator

import numpy as np

from ..base.arrays import Floats
from ..linear.matrix import Matrix


class Structure:
    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        rows = matrix.rows
        self.owners = rows.owners
        lower, upper = self._bounds_with_singleton_rows()
        self.is_binary = matrix.integer & (lower >= 0) & (upper <= 1)
        self.lower_array, self.upper_array = lower, upper
        # Python's lists are much faster than numpy's arrays at one element a time.
        self.lower: list[float] = lower.tolist()
        self.upper: list[float] = upper.tolist()
        self.binary: list[bool] = self.is_binary.tolist()
        self.row_lower: list[float] = rows.lower.tolist()
        self.row_upper: list[float] = rows.upper.tolist()
        self.lengths: list[int] = rows.lengths.tolist()
        self._starts: list[int] = rows.starts.tolist()
        self._columns: list[int] = rows.columns.tolist()
        self._values: list[float] = rows.values.tolist()
        order = np.argsort(rows.columns, kind="stable")
        counts = np.bincount(rows.columns, minlength=matrix.width)
        self._column_starts: list[int] = [0, *np.cumsum(counts).tolist()]
        self._column_rows: list[int] = self.owners[order].tolist()
        self._column_values: list[float] = rows.values[order].tolist()
        self._room = {sign: self._room_in_rows(sign).tolist() for sign in (1, -1)}
        self._by_row: dict[int, dict[int, float]] = {}

    def row(self, row: int) -> dict[int, float]:
        span = slice(self._starts[row], self._starts[row + 1])
        return dict(zip(self._columns[span], self._values[span], strict=True))

    def column(self, column: int) -> Iterator[tuple[int, float]]:
        """The (row, coefficient) pairs."""
        span = slice(self._column_starts[column], self._column_starts[column + 1])
        return zip(self._column_rows[span], self._column_values[span], strict=True)

    def coefficients(self, column: int) -> dict[int, float]:
        """The column by row. It is remembered, because one indicator can serve many items."""
        if column not in self._by_row:
            self._by_row[column] = dict(self.column(column))
        return self._by_row[column]

    def degree(self, column: int) -> int:
        return self._column_starts[column + 1] - self._column_starts[column]

    def is_fixed(self, column: int) -> bool:
        return self.lower[column] == self.upper[column]

    def side(self, row: int, sign: float) -> float:
        """The right side when the row is multiplied by the sign and read as "at most"."""
        return self.row_upper[row] if sign > 0 else -self.row_lower[row]

    def upper_bound(self, column: int, skip: Container[int], indicator: int | None = None) -> float:
        """The least bound that one row puts on a non-negative column, with the indicator at 1."""
        best, lower = self.upper[column], self.lower[column]
        switched = {} if indicator is None or indicator == column else self.coefficients(indicator)
        for row, coefficient in self.column(column):
            sign = 1 if coefficient > 0 else -1
            room = self._room[sign][row]
            if room < math.inf and row not in skip:
                if indicator is not None and (used := sign * switched.get(row, 0.0)) > 0:
                    room -= used * (1 - self.lower[indicator])
                best = min(best, lower + room / abs(coefficient))
        return max(best, lower)

    def _room_in_rows(self, sign: int) -> Floats:
        """How far each row's least activity is below its right side, read as "at most"."""
        rows = self.matrix.rows
        values = sign * rows.values
        least = values * np.where(
            values > 0, self.lower_array[rows.columns], self.upper_array[rows.columns]
        )
        room: Floats = (rows.upper if sign > 0 else -rows.lower) - rows.sums(least)
        return room

    def _bounds_with_singleton_rows(self) -> tuple[Floats, Floats]:
        matrix, rows = self.matrix, self.matrix.rows
        single = rows.lengths == 1
        at = rows.starts[:-1][single]
        sides = np.sort(
            np.stack([rows.lower[single], rows.upper[single]]) / rows.values[at], axis=0
        )
        lower, upper = matrix.lower.copy(), matrix.upper.copy()
        np.maximum.at(lower, rows.columns[at], sides[0])
        np.minimum.at(upper, rows.columns[at], sides[1])
        # Two rows that fix a column, scaled differently, can disagree in the last bit.
        upper = np.where(np.isclose(lower, upper, rtol=1e-15, atol=0), lower, upper)
        lower = np.where(matrix.integer, np.ceil(lower - 1e-6), lower) + 0.0
        return lower, np.where(matrix.integer, np.floor(upper + 1e-6), upper)
