"""Proves that a model's rows imply an inequality: from the bounds, from one row, or by an LP."""

import math
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

import numpy as np

from .._deadline import Deadline
from .._lp import Relaxation, private_highs
from .._matrix import Affine, Matrix, Rows
from .structure import Structure

# An affine function, and the value that it is assumed to have.
Assumption = tuple[Affine, float]
RELATIVE_TOLERANCE = 1e-9
MAX_ROWS_TRIED = 30


class Prover(ExitStack):
    def __init__(self, matrix: Matrix) -> None:
        super().__init__()
        self.model = Structure(matrix)
        self._lp: Relaxation | None = None

    def shortfall(self, expression: Affine, assuming: Sequence[Assumption] = ()) -> float:
        """How far below zero the LP relaxation lets the expression fall; zero if it does not."""
        weights, constant = expression
        tolerance = RELATIVE_TOLERANCE * max(1.0, abs(constant))
        fixed = {}
        for (terms, offset), value in assuming:
            if not terms and offset != value:
                return 0.0
            if len(terms) == 1:
                ((column, weight),) = terms.items()
                fixed[column] = (value - offset) / weight
        if self._least(weights, fixed) + constant >= -tolerance or self._one_row_proves(
            weights, constant + tolerance, fixed
        ):
            return 0.0
        least = self._least_in_lp(weights, assuming) + constant
        # The LP meets its rows only to within its own tolerance.
        return 0.0 if least >= -tolerance - 1e-7 else -least

    def _least(self, weights: dict[int, float], fixed: dict[int, float]) -> float:
        lower, upper, total = self.model.lower, self.model.upper, 0.0
        for column, weight in weights.items():
            total += weight * fixed.get(column, lower[column] if weight > 0 else upper[column])
        return total

    def _one_row_proves(
        self, weights: dict[int, float], constant: float, fixed: dict[int, float]
    ) -> bool:
        model = self.model
        if not weights:
            return False
        pivot = min(weights, key=lambda column: (column in fixed, model.degree(column)))
        rows = sorted(
            model.column(pivot), key=lambda entry: abs(model.lengths[entry[0]] - len(weights))
        )
        for row, value in rows[:MAX_ROWS_TRIED]:
            factor = weights[pivot] / value
            side = model.row_lower[row] if factor > 0 else model.row_upper[row]
            if math.isfinite(side):
                rest = dict(weights)
                for column, coefficient in model.row(row).items():
                    left = rest.pop(column, 0.0) - factor * coefficient
                    if abs(left) > 1e-14 * abs(factor * coefficient):
                        rest[column] = left
                if self._least(rest, fixed) + factor * side + constant >= 0:
                    return True
        return False

    def _least_in_lp(self, weights: dict[int, float], assuming: Sequence[Assumption]) -> float:
        model = self.model
        if self._lp is None:
            bare = replace(
                model.matrix,
                cost=np.zeros(model.matrix.width),
                lower=model.lower_array,
                upper=model.upper_array,
                offset=0.0,
                maximize=False,
            )
            highs = self.enter_context(private_highs(bare, relax=True))
            highs.setOptionValue("presolve", "off")
            self._lp = Relaxation(highs, bare, Deadline())
        lp, columns = self._lp, np.array(list(weights), dtype=np.int32)
        lp.add(
            Rows.of(
                (terms, terms.values(), value - offset, value - offset)
                for (terms, offset), value in assuming
            )
        )
        lp.highs.changeColsCost(len(columns), columns, np.array(list(weights.values())))
        least = lp.solve()
        lp.highs.changeColsCost(len(columns), columns, np.zeros(len(columns)))
        lp.drop(np.ones(len(assuming), dtype=np.bool_))
        return -math.inf if least is None else least
