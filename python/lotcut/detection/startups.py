"""Finds what must be at least 1 when a set-up follows a period without one."""

import math
from collections.abc import Container, Iterable

from ..linear.matrix import Affine
from .gates import Gates
from .periods import Period
from .structure import Structure

# A set-up in more rows than this, or a longer row, is not examined; it keeps the search linear.
MAX_CHANGEOVERS = 500


class Startups:
    def __init__(self, model: Structure, gates: Gates, balances: Container[int]) -> None:
        self._model, self._gates, self._balances = model, gates, balances

    def is_binary(self, column: int) -> bool:
        return self._model.binary[column]

    def between(self, before: int, setup: int) -> Affine | None:
        if before == setup or max(map(self._model.degree, (before, setup))) > MAX_CHANGEOVERS:
            return None
        return self._from_one_row(before, setup) or self._from_pairs(before, setup)

    def find_idle_setups(self, periods: list[Period]) -> None:
        """A period that cannot produce may still keep the machine on; any binary is its set-up."""
        model = self._model
        # Read backwards, ``y - y_before = z - switch_off`` would offer the next period's set-up.
        taken = {period.setup for period in periods}
        for t in reversed(range(len(periods) - 1)):
            period, following = periods[t], periods[t + 1].setup
            if period.capacity > 0 or period.setup is not None or following is None:
                continue
            short = (row for row, _ in model.column(following) if model.lengths[row] in (3, 4))
            neighbours = {c for row in short for c in model.row(row) if model.binary[c]} - taken
            options = [column for column in sorted(neighbours) if self.between(column, following)]
            # Of the two binaries in ``y <= y_before + z``, the set-up is in another such row.
            period.setup = max(options, key=model.degree, default=None)
            taken.add(period.setup)

    def _rows_bounding(self, setup: int) -> list[tuple[dict[int, float], float]]:
        """Rows as ``setup <= sum(terms) + constant``."""
        model, found = self._model, []
        for row, value in model.column(setup):
            side = model.side(row, value)
            if (
                side < math.inf
                and model.lengths[row] <= MAX_CHANGEOVERS
                and row not in self._balances
            ):
                terms = {c: -other / value for c, other in model.row(row).items() if c != setup}
                found.append((terms, side / abs(value)))
        return found

    def _from_one_row(self, before: int, setup: int) -> Affine | None:
        """``y <= y_before + z``, or ``y <= sum of changeovers`` of which one needs ``y_before``."""
        model = self._model
        for terms, constant in self._rows_bounding(setup):
            closed = {
                c
                for c, weight in terms.items()
                if weight > 0 and (c == before or before in self._gates.of.get(c, ()))
            }
            if not closed:
                continue
            kept = {c: weight for c, weight in terms.items() if weight > 0 and c not in closed}
            constant += sum(weight * model.lower[c] for c, weight in terms.items() if weight < 0)
            if constant <= 0 and all(model.lower[column] >= 0 for column in kept):
                return kept, 0.0
        return None

    def _from_pairs(self, before: int, setup: int) -> Affine | None:
        """``changeover >= y_other_before + y - 1`` for every other state of the machine."""
        model, changeovers = self._model, {}
        for terms, constant in self._rows_bounding(setup):
            if len(terms) == 2 and constant <= 1:
                (other, minus), (changeover, plus) = sorted(terms.items(), key=lambda term: term[1])
                if (
                    math.isclose(minus, -1, rel_tol=1e-14)
                    and plus > 0
                    and model.binary[other]
                    and model.lower[changeover] >= 0
                ):
                    changeovers[other] = changeover, plus
        for row, value in model.column(before) if changeovers else ():
            if (
                model.lengths[row] <= len(changeovers) + 1
                and -model.side(row, -value) / abs(value) >= 1
            ):
                states = model.row(row)
                if all(
                    other == before or (other in changeovers and v == value)
                    for other, v in states.items()
                ):
                    return _largest(changeovers[other] for other in states if other != before), 0.0
        return None


def _largest(terms: Iterable[tuple[int, float]]) -> dict[int, float]:
    """One cost column may serve every changeover, and must reach 1 after the cheapest of them."""
    weights: dict[int, float] = {}
    for column, weight in terms:
        weights[column] = max(weight, weights.get(column, 0.0))
    return weights
