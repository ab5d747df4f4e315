"""Writes a formulation's rows in an item's normal form, over a model's own columns."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..base import core
from ..base.errors import InputError
from ..linear.binding import Binding, combine
from ..linear.matrix import Affine, Matrix, without_tiny_terms

MAX_NONZEROS = 5_000_000
Term = tuple[float, Affine]


class Output:
    """The rows and the number of new columns, for all items together."""

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.rows: list[tuple[Iterable[int], Iterable[float], float, float]] = []
        self.columns = 0
        self.nonzeros = 0


class Writer:
    """One item's view of the output. Periods run from 1, as in the papers."""

    def __init__(self, output: Output, binding: Binding, form: str) -> None:
        self._output = output
        self.item = binding.item
        self.roles = binding.roles
        self.n = self.item.periods
        self.D, self.U, self._shift = (
            array.tolist() for array in core.normal_form(self.item._arguments, form)
        )
        # Differences of cumulative quantities carry this much rounding error.
        self.noise = 4e-15 * (abs(self.D[-1]) + self.item.initial_stock)
        roles = binding.completed()
        self.x, self.y, self._stock = roles["production"], roles["setup"], roles["stock"]
        self.w, self.z, self.v = roles["storage"], roles["startup"], roles["sales"]

    def d(self, first: int, last: int) -> float:
        demand: float = self.D[last] - self.D[first - 1]
        return demand if abs(demand) > self.noise else 0.0

    def s(self, t: int) -> Affine:
        weights, constant = self._stock[t]
        return weights, constant - self._shift[t]

    def next_demand(self, t: int) -> int | None:
        """The first period from t on with positive demand."""
        return next((k for k in range(t, self.n + 1) if self.d(k, k) > 0), None)

    def reserve(self, nonzeros: float) -> None:
        """Refuses a formulation that would be too large, before any of it is built."""
        self._output.nonzeros += int(nonzeros)
        if self._output.nonzeros > MAX_NONZEROS:
            raise InputError(
                f"the formulation would have about {self._output.nonzeros:,} non-zeros, past the "
                f"limit of {MAX_NONZEROS:,}; use strengthen instead"
            )

    def fraction(self) -> Affine:
        """A new variable between 0 and 1."""
        self._output.columns += 1
        return {self._output.matrix.width + self._output.columns - 1: 1.0}, 0.0

    def at_least(self, terms: Iterable[Term], lower: float) -> None:
        weights, constant = combine(terms)
        if row := without_tiny_terms(self._output.matrix, weights, lower - constant):
            self._output.rows.append((row[0].keys(), row[0].values(), row[1], math.inf))

    def exactly(self, terms: Iterable[Term], value: float) -> None:
        weights, constant = combine(terms)
        self._output.rows.append(
            (weights.keys(), weights.values(), value - constant, value - constant)
        )

    def setups(self, first: int, last: int, factor: float = 1.0) -> list[Term]:
        return [(factor, self.y[t]) for t in range(first, last + 1)]

    def speculative_period(self) -> int | None:
        """The first period (from 0) in which it pays to produce early, as far as the costs tell."""
        matrix = self._output.matrix

        def costs(entries: list[Affine]) -> Any:
            plain = [weights if len(weights) == 1 else {} for weights, _ in entries[1:]]
            return np.array(
                [sum(matrix.cost[c] / w for c, w in weights.items()) for weights in plain],
                dtype=np.float64,
            )

        unit = costs(self.x) * ("production" in self.roles)
        holding = costs(self._stock) * ("stock" in self.roles)
        saving = (unit[1:] - unit[:-1] - holding[:-1]) * (-1 if matrix.maximize else 1)
        return int(np.argmax(saving > 1e-9)) if (saving > 1e-9).any() else None
