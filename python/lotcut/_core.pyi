from collections.abc import Callable, Sequence
from typing import Any, Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "FAMILIES",
    "HOLE_BUCKET_PERIODS",
    "VERSION",
    "Matrix",
    "ModelSeparator",
    "Prover",
    "Separator",
    "guess_items",
    "normal_form",
    "solve_coupled",
    "solve_items",
    "solve_multilevel",
]

_Floats: TypeAlias = NDArray[np.float64]
_Ints: TypeAlias = NDArray[np.int64]
_Item: TypeAlias = dict[str, Any]
_Specification: TypeAlias = tuple[_Item, Sequence[bool], Sequence[str]]
_Binding: TypeAlias = tuple[_Ints, _Ints, _Floats, _Floats]
_Expression: TypeAlias = tuple[dict[int, float], float]
_Cuts: TypeAlias = tuple[
    NDArray[np.int32], NDArray[np.int32], _Floats, _Floats, _Floats, NDArray[np.uint8]
]

VERSION: str
HOLE_BUCKET_PERIODS: int
FAMILIES: list[str]

@final
class Separator:
    def __new__(cls, specification: _Specification) -> Self: ...
    def separate(self, values: _Floats, min_violation: float, max_cuts: int) -> _Cuts: ...

@final
class ModelSeparator:
    def __new__(
        cls, items: Sequence[tuple[_Specification, _Binding]], lower: _Floats, upper: _Floats
    ) -> Self: ...
    def separate(
        self, solution: _Floats, min_violation: float, max_cuts_a_family: int, threads: int
    ) -> _Cuts: ...

@final
class Matrix:
    def __new__(
        cls,
        rows: tuple[_Ints, _Ints, _Floats, _Floats, _Floats],
        conditions: Sequence[tuple[int, float]],
        columns: dict[str, Any],
    ) -> Self: ...

@final
class Prover:
    def __new__(cls, matrix: Matrix) -> Self: ...
    def bounds(self) -> tuple[_Floats, _Floats]: ...
    def unproved(
        self,
        item: _Item,
        roles: Sequence[bool],
        binding: _Binding,
        sums: tuple[_Ints, _Ints, _Floats] | None,
    ) -> list[tuple[str, int, bool, _Expression, list[tuple[_Expression, float]]]]: ...

def guess_items(
    matrix: Matrix,
) -> tuple[list[dict[str, Any]], list[tuple[str, list[int], int | None, int | None]]]: ...
def normal_form(item: _Item, name: str) -> list[_Floats]: ...
def solve_coupled(
    tables: dict[str, Any],
    gap: float,
    threads: int,
    efforts: tuple[int, int],
    watch: Callable[[float, float], bool],
) -> dict[str, Any] | None: ...
def solve_multilevel(
    tables: dict[str, Any],
    links: dict[str, Any],
    gap: float,
    threads: int,
    rounds: int,
    watch: Callable[[float, float], bool],
) -> dict[str, Any]: ...
def solve_items(
    columns: dict[str, _Floats],
    initial_stock: _Floats,
    all_or_nothing: NDArray[np.bool_],
    threads: int,
) -> tuple[list[str], _Floats]: ...
