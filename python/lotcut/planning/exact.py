"""Each item by itself, on the dynamic programs of the Rust core."""

import numpy as np

from .. import _core
from .._arrays import Floats
from .._cut_finder import available_threads
from .._deadline import Deadline
from .problem import Arrays

# The clock is read between batches, which are sized to take about this long.
SECONDS_A_BATCH = 0.1


def solve_alone(arrays: Arrays, deadline: Deadline) -> tuple[list[str | None], Floats]:
    """Each item's algorithm, None where none gave a plan; and production, set-ups and sales."""
    m, n = arrays.shape
    algorithms: list[str | None] = [None] * m
    flows = np.zeros((3, m, n))
    threads = available_threads()
    first, size = 0, max(threads, 2000 // n)
    while first < m and not deadline.expired:
        batch, started = slice(first, first + size), deadline.elapsed
        names, flows[:, batch] = _core.solve_items(
            arrays.data[:, batch],
            arrays.initial_stock[batch],
            arrays.all_or_nothing[batch],
            arrays.costs[:, batch],
            threads,
        )
        algorithms[batch] = [
            None if name in ("infeasible", "unsupported") else name for name in names
        ]
        first += size
        size = max(
            threads, int(size * min(4.0, SECONDS_A_BATCH / (deadline.elapsed - started + 1e-9)))
        )
    return algorithms, flows
