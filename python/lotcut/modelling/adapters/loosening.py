"""Compares two readings of a model: does the later one allow a point that the earlier did not?"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...base.arrays import Floats, Ints
from ...linear.matrix import Matrix, Rows

# Of the rounding in moving fixed columns to a row's sides.
TOLERANCE = 1e-9

Terms = frozenset[tuple[int, float]]


def reordered(matrix: Matrix, order: Ints) -> Matrix:
    """With column ``order[j]`` in place j. A -1 is a deleted column, which counts as fixed at 0."""
    place = np.empty(matrix.width + 1, dtype=np.int32)
    place[order] = np.arange(len(order))
    return replace(
        matrix,
        cost=np.append(matrix.cost, 0.0)[order],
        lower=np.append(matrix.lower, 0.0)[order],
        upper=np.append(matrix.upper, 0.0)[order],
        integer=np.append(matrix.integer, False)[order],
        rows=replace(matrix.rows, columns=place[matrix.rows.columns]),
    )


def is_looser(now: Matrix, before: Matrix) -> bool:
    """Whether a bound or row of ``before`` has no match, at least as tight, in ``now``.

    ``now`` has the same columns first, and may have more.
    """
    width = before.width
    if (now.lower[:width] < before.lower).any() or (now.upper[:width] > before.upper).any():
        return True
    if _begins_with(now.rows, before.rows):
        return False
    tightest: dict[Terms, tuple[float, float]] = {}
    anything = (-np.inf, np.inf)
    for terms, lower, upper in _in_free_columns(now.rows, now):
        low, high = tightest.get(terms, anything)
        tightest[terms] = max(low, lower), min(high, upper)
    for terms, lower, upper in _in_free_columns(before.rows, now):
        low, high = tightest.get(terms, anything) if terms else (0.0, 0.0)
        if low < lower - TOLERANCE or high > upper + TOLERANCE:
            return True
    return False


def _begins_with(rows: Rows, head: Rows) -> bool:
    return all(
        np.array_equal(getattr(rows, name)[: len(part)], part) for name, part in vars(head).items()
    )


def _in_free_columns(rows: Rows, matrix: Matrix) -> Iterator[tuple[Terms, float, float]]:
    """Each row with the fixed columns of ``matrix`` moved to its sides, as Pyomo gives rows."""
    fixed = (matrix.lower == matrix.upper)[rows.columns]
    shift: Floats = rows.sums(rows.values * np.where(fixed, matrix.lower[rows.columns], 0))
    free = replace(
        rows,
        values=np.where(fixed, 0, rows.values),
        lower=rows.lower - shift,
        upper=rows.upper - shift,
    )
    for columns, values, lower, upper in free.without_zeros():
        yield frozenset(zip(columns, values, strict=True)), lower, upper
