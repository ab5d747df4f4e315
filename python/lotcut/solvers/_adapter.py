"""What lotcut needs from a modelling tool."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterable, Iterator
from itertools import count, islice
from numbers import Real
from typing import Any, ClassVar

from .._binding import combine
from .._cut_finder import CutFinder
from .._errors import InputError, SolverError
from .._matrix import Affine, Matrix, Rows

# Reads the model as it is now and prepares its items for separation.
Prepare = Callable[[], CutFinder]


class Adapter(ABC):
    """Columns are numbered as in the latest `read`."""

    tool: ClassVar[str]
    model_class: ClassVar[type]

    def __init__(self, model: Any) -> None:
        self.model = model
        self.variables: list[Any] = []

    @abstractmethod
    def read(self) -> Matrix:
        """The model's linear part. Leaving other constraints out only relaxes it."""

    @abstractmethod
    def _affine(self, entry: Any) -> Affine | None:
        """A variable or linear expression of this tool; None for anything else."""

    @abstractmethod
    def _sum(self, columns: list[int], weights: list[float]) -> Any: ...

    @abstractmethod
    def _add_column(self, name: str) -> Any:
        """Adds a continuous variable between 0 and 1."""

    @abstractmethod
    def _add_row(
        self, name: str, columns: list[int], weights: list[float], lower: float, upper: float
    ) -> Any:
        """Adds an equation, or a row with no upper side."""

    @abstractmethod
    def _names(self) -> Container[str]:
        """The names of the rows and columns."""

    @abstractmethod
    def remove(self, rows: list[Any], columns: list[Any]) -> None: ...

    def attach(self, prepare: Prepare) -> Any:
        raise SolverError(
            f"{self.tool} has no callback for adding cuts; use lotcut.strengthen(model) instead"
        )

    def affine(self, entry: Any) -> Affine:
        if (found := self._affine(entry)) is not None:
            return found
        if isinstance(entry, Real):
            return {}, float(entry)
        raise InputError(
            f"must be a {self.tool} variable, linear expression or number, not {entry!r}"
        )

    def entry(self, affine: Affine) -> Any:
        """The reverse of `affine`."""
        weights, constant = affine
        if not weights:
            return float(constant)
        if not constant and list(weights.values()) == [1.0]:
            return self.variables[next(iter(weights))]
        return self._sum(list(weights), list(weights.values())) + constant

    def add(self, rows: Rows, columns: int = 0) -> tuple[list[Any], list[Any]]:
        """Adds all of the columns and rows, or nothing. Returns the new rows and columns."""
        names = self._fresh_names()
        new_rows: list[Any] = []
        new_columns: list[Any] = []
        try:
            for name in islice(names, columns):
                new_columns.append(self._add_column(name))
            self.variables.extend(new_columns)
            for row, name in zip(rows, names, strict=False):
                new_rows.append(self._add_row(name, *row))
        except BaseException:
            self.remove(new_rows, new_columns)
            raise
        return new_rows, new_columns

    def _fresh_names(self) -> Iterator[str]:
        taken = self._names()
        return (name for number in count() if (name := f"lotcut_{number}") not in taken)


def foreign_variable() -> InputError:
    return InputError("is not a variable of this model")


def is_equation(lower: float, upper: float) -> bool:
    return lower == upper and math.isfinite(lower)


def quadratic_objective() -> InputError:
    return InputError(
        "the objective is not linear, so the model has no LP relaxation to strengthen"
    )


def merged(columns: Iterable[int], weights: Iterable[float]) -> dict[int, float]:
    """The weight of each column, for tools whose expressions may name a variable twice."""
    terms = (
        (float(weight), ({column: 1.0}, 0.0))
        for column, weight in zip(columns, weights, strict=True)
    )
    return combine(terms)[0]


def sides(sense: str, rhs: float) -> tuple[float, float]:
    """The lower and upper side of a row whose sense is "<", "=" or ">"."""
    return -math.inf if sense == "<" else rhs, math.inf if sense == ">" else rhs
