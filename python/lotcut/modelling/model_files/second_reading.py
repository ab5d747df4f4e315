"""Has HiGHS read a text that lotcut wrote, and compares that with what was meant."""

import tempfile
from pathlib import Path

import highspy
import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Floats
from ...linear.matrix import bounds
from .portable import Portable

# HiGHS drops entries of this size, and cannot be told to keep smaller ones.
SMALLEST_ENTRY = 1e-12


def difference(model: Portable, text: bytes, suffix: str) -> str | None:
    """The first part of the model that HiGHS reads otherwise, if there is one."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("small_matrix_value", SMALLEST_ENTRY)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, "model" + suffix)
        scratch.write_bytes(text)
        if highs.readModel(str(scratch)) == highspy.HighsStatus.kError:
            return "the model"
    lp, matrix = highs.getLp(), model.matrix
    # HiGHS numbers the kinds so: continuous, integer, semi-continuous, semi-integer.
    kinds = [integer + 2 * semi for *_, integer, semi in model.columns()]
    pairs: dict[str, tuple[ArrayLike, ArrayLike]] = {
        "the columns' names": (lp.col_names_, model.column_names),
        "the rows' names": (lp.row_names_, model.row_names),
        "the sense": (lp.sense_ == highspy.ObjSense.kMaximize, matrix.maximize),
        "the objective": ([*lp.col_cost_, lp.offset_], [*matrix.cost, matrix.offset]),
        "the bounds": (bounds([lp.col_lower_, lp.col_upper_]), [matrix.lower, matrix.upper]),
        "the columns' types": (list(map(int, lp.integrality_)) or [0] * lp.num_col_, kinds),
        "the right sides": (
            bounds([lp.row_lower_, lp.row_upper_]),
            [matrix.rows.lower, matrix.rows.upper],
        ),
        "the coefficients": (_entries_read(lp), _entries_meant(model)),
    }
    return next((part for part, pair in pairs.items() if not np.array_equal(*pair)), None)


def _entries_read(lp: highspy.HighsLp) -> Floats:
    stored = lp.a_matrix_
    columns = np.repeat(np.arange(lp.num_col_), np.diff(stored.start_))
    return _ordered(np.array([stored.index_, columns, stored.value_], dtype=np.float64))


def _entries_meant(model: Portable) -> Floats:
    rows = model.matrix.rows
    return _ordered(np.array([rows.owners, rows.columns, rows.values], dtype=np.float64))


def _ordered(entries: Floats) -> Floats:
    entries = entries[:, np.abs(entries[2]) > SMALLEST_ENTRY]
    return entries[:, np.lexsort(entries[:2])]
