from collections.abc import Sequence
from typing import Any, Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "FAMILIES",
    "HOLE_BUCKET_PERIODS",
    "VERSION",
    "ModelSeparator",
    "Prover",
    "Separator",
    "normal_form",
    "solve_items",
]

_Floats: TypeAlias = NDArray[np.float64]
_Item: TypeAlias = dict[str, Any]
_Specification: TypeAlias = tuple[_Item, Sequence[bool], Sequence[str]]
_Binding: TypeAlias = tuple[NDArray[np.int64], NDArray[np.int64], _Floats, _Floats]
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
class Prover:
    def __new__(
        cls,
        rows: tuple[NDArray[np.int64], NDArray[np.int64], _Floats, _Floats, _Floats],
        columns: tuple[_Floats, _Floats, NDArray[np.bool_]],
    ) -> Self: ...
    def bounds(self) -> tuple[_Floats, _Floats]: ...
    def unproved(
        self, item: _Item, roles: Sequence[bool], binding: _Binding
    ) -> list[tuple[str, int, _Expression | None, list[tuple[_Expression, float]]]]: ...

def normal_form(item: _Item, name: str) -> list[_Floats]: ...
def solve_items(
    columns: dict[str, _Floats],
    initial_stock: _Floats,
    all_or_nothing: NDArray[np.bool_],
    threads: int,
) -> tuple[list[str], _Floats]: ...
