"""Weakens cuts until their numbers fit the twelve characters of a fixed MPS field."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from ...linear.matrix import Matrix, Rows
from .spelling import spelled

FIELD_LENGTH = 12


def fitted(cuts: Rows, matrix: Matrix) -> Rows:
    """For cuts with only a lower side. One that no rounding keeps valid is left out."""
    kept = []
    for columns, values, lower, upper in cuts:
        weights = [
            _rounded(value, ROUND_CEILING if matrix.lower[column] >= 0 else ROUND_FLOOR)
            for column, value in zip(columns, values, strict=True)
        ]
        if all(
            weight == value or matrix.lower[column] >= 0 or matrix.upper[column] <= 0
            for column, weight, value in zip(columns, weights, values, strict=True)
        ):
            kept.append((columns, weights, _rounded(lower, ROUND_FLOOR), upper))
    return Rows.of(kept)


def _rounded(value: float, direction: str) -> float:
    rounded, digits = value, FIELD_LENGTH
    while digits and len(spelled(rounded)) > FIELD_LENGTH:
        rounded = float(Context(digits, direction).plus(Decimal(value)))
        digits -= 1
    return rounded
