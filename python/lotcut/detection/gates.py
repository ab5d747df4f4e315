"""Which binary columns force which other columns to zero."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools
from .structure import Structure


@dataclass(frozen=True)
class Gates:
    # For each gated column its binaries, the likeliest to be its own indicator first.
    of: dict[int, list[int]]
    # Columns that could be production: the gated ones, and binaries, which gate themselves.
    switchable: Bools


def find_gates(model: Structure) -> Gates:
    """A row gates its positive terms if, with its one negative binary at zero, it has no room."""
    rows, owners = model.matrix.rows, model.owners
    lower, upper = model.lower_array[rows.columns], model.upper_array[rows.columns]
    found = []
    for values, sides in ((rows.values, rows.upper), (-rows.values, -rows.lower)):
        is_switch = (values < 0) & model.is_binary[rows.columns]
        least = np.where(is_switch, 0.0, values * np.where(values > 0, np.minimum(lower, 0), upper))
        closes = (rows.sums(is_switch) == 1) & (sides - rows.sums(least) <= 0)
        switch = rows.sums(np.where(is_switch, rows.columns, 0.0)).astype(np.int64)
        gated = closes[owners] & (values > 0) & (lower >= 0)
        # A plain ``x <= M y`` is short and has nothing on its right side.
        oddity = rows.lengths + (sides != 0)
        found.append([rows.columns[gated], switch[owners[gated]], oddity[owners[gated]]])
    columns, switches, oddities = np.concatenate(found, axis=1)
    shared_by = np.bincount(switches, minlength=model.matrix.width)
    order = np.lexsort((shared_by[switches], oddities))
    gates: dict[int, list[int]] = {}
    for column, binary in zip(columns[order].tolist(), switches[order].tolist(), strict=True):
        gates.setdefault(column, []).append(binary)
    switchable = model.is_binary.copy()
    switchable[columns] = True
    return Gates(gates, switchable)
