"""Separates all items of a model at once, in the model's own columns."""

import time
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..base import core
from ..base.arrays import Floats, choice
from ..base.machine import available_threads
from ..items.families import parse, select
from ..items.separating import ALL_CUTS
from ..linear.binding import Binding, combine
from ..linear.matrix import Matrix, Rows, without_tiny_terms
from ..separation.engines import ENGINES, specification


class CutFinder:
    def __init__(
        self,
        matrix: Matrix,
        bindings: Sequence[Binding],
        families: str | Iterable[str] | None = None,
        engine: str = "rust",
        threads: int | None = None,
    ) -> None:
        choice("engine", engine, tuple(ENGINES))
        names = parse(families)
        chosen = [(binding, select(binding.item, names, binding.roles)) for binding in bindings]
        self.notes = tuple(dict.fromkeys(note for _, choice in chosen for note in choice.notes))
        self.seconds = 0.0
        self._matrix = matrix
        self._threads = threads or available_threads()
        self._in_python = [
            (binding, ENGINES[engine](binding.item, binding.roles, selection))
            for binding, selection in chosen
            if engine != "rust"
        ]
        self._in_rust = None
        if engine != "reference":
            items = [
                (specification(binding.item, binding.roles, selection.families), binding.arrays)
                for binding, selection in chosen
            ]
            self._in_rust = core.ModelSeparator(items, matrix.lower, matrix.upper)

    def __call__(self, solution: Floats, min_violation: float = 1e-6, most: int = ALL_CUTS) -> Rows:
        """Violated rows: at most ``most`` for each family of each item."""
        started = time.perf_counter()
        if self._in_rust is None:
            rows = Rows.of(self._reference_rows(solution, min_violation, most))
        else:
            for binding, check in self._in_python:
                check(binding.values(solution), min_violation, 0)
            found = self._in_rust.separate(solution, min_violation, most, self._threads)
            rows = Rows(*found[:4], np.full(len(found[3]), np.inf))
        self.seconds += time.perf_counter() - started
        return rows

    def _reference_rows(
        self, solution: Floats, min_violation: float, most: int
    ) -> Iterator[tuple[Iterable[int], Iterable[float], float, float]]:
        for binding, engine in self._in_python:
            starts, slots, values, rhs, _, _ = engine(binding.values(solution), min_violation, most)
            for row_slots, row_values, lower, _ in Rows(starts, slots, values, rhs, rhs):
                terms = zip(row_values, (binding.slots[slot] for slot in row_slots), strict=True)
                weights, constant = combine(terms)
                if row := without_tiny_terms(self._matrix, weights, lower - constant):
                    yield row[0].keys(), row[0].values(), row[1], np.inf
