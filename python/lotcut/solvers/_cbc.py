"""CBC's C interface, for the places where python-mip's one object a term is too slow."""

from typing import Any

import numpy as np
from cffi import FFI
from mip import cbc

from .._arrays import Floats
from .._matrix import Rows, bounds

# python-mip has no way to ask for both sides of a ranged row.
_extra_ffi = FFI()
_extra_ffi.cdef("const double *Cbc_getRowLower(void *); const double *Cbc_getRowUpper(void *);")
_extra = _extra_ffi.dlopen(cbc.libfile)


def _doubles(pointer: Any, size: int) -> Floats:
    return np.frombuffer(cbc.ffi.buffer(pointer, 8 * size)).copy() if size else np.empty(0)


def read_columns(handle: Any) -> tuple[Floats, Floats, Floats, list[bool]]:
    """Cost, bounds and integrality."""
    lib = cbc.cbclib
    width = lib.Cbc_getNumCols(handle)
    return (
        _doubles(lib.Cbc_getObjCoefficients(handle), width),
        bounds(_doubles(lib.Cbc_getColLower(handle), width)),
        bounds(_doubles(lib.Cbc_getColUpper(handle), width)),
        [bool(lib.Cbc_isInteger(handle, column)) for column in range(width)],
    )


def read_rows(handle: Any) -> Rows:
    lib, unpack = cbc.cbclib, cbc.ffi.unpack
    height = lib.Cbc_getNumRows(handle)
    # This call also moves rows that CBC has only buffered so far into its matrix.
    sizes = [lib.Cbc_getRowNz(handle, row) for row in range(height)]
    lower = _doubles(_extra.Cbc_getRowLower(handle), height)
    upper = _doubles(_extra.Cbc_getRowUpper(handle), height)
    return Rows.of(
        (
            unpack(lib.Cbc_getRowIndices(handle, row), size) if size else [],
            unpack(lib.Cbc_getRowCoeffs(handle, row), size) if size else [],
            lower[row],
            upper[row],
        )
        for row, size in enumerate(sizes)
    )


def node_solution(osi: Any) -> Floats:
    return _doubles(cbc.cbclib.Osi_getColSolution(osi), cbc.cbclib.Osi_getNumCols(osi))


def add_cuts(pool: Any, cuts: Rows) -> None:
    columns = cbc.ffi.from_buffer("int[]", cuts.columns)
    values = cbc.ffi.from_buffer("double[]", cuts.values)
    starts, add = cuts.starts.tolist(), cbc.cbclib.OsiCuts_addGlobalRowCut
    for start, end, rhs in zip(starts, starts[1:], cuts.lower.tolist(), strict=False):
        add(pool, end - start, columns + start, values + start, b"G", rhs)


def end_search(pool: Any) -> None:
    """CBC has no call to stop it, but a contradiction closes every open node at once.

    The incumbent survives. The status and the bound that CBC then reports mean nothing.
    """
    add_cuts(pool, Rows.of([([0], [1.0], 1.0, np.inf), ([0], [-1.0], 1.0, np.inf)]))
