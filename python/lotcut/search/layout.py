"""Where each column of a matrix stands: its item and its time. All of it is a guess."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..items.variables import ALL_ROLES
from ..linear.binding import Binding
from ..linear.matrix import Matrix, Rows

INDICATORS = ("setup", "startup", "storage")
# An echelon stock is a sum over other items' columns, so stocks claim last, the shortest first.
CLAIMING_ORDER = (*INDICATORS, "production", "sales", "backlog", "stock")
SPREADING_PASSES = 4


@dataclass(frozen=True)
class Layout:
    # By column. The time runs from 0 to 1.
    item: Ints
    time: Floats
    # Whether the column is one of an item's own variables.
    is_claimed: Bools
    # The integer columns that a neighbourhood fixes. Whole quantities follow from them.
    decisions: Ints
    setups: Ints
    # By item: its parents and components.
    relatives: list[set[int]]
    # The items of each shared row, without repeats.
    resources: list[tuple[int, ...]]

    @property
    def items(self) -> int:
        return len(self.relatives)


def lay_out(matrix: Matrix, groups: Sequence[Sequence[Binding]]) -> Layout:
    """Each group holds the bindings of one item."""
    item, time, role = _claims(matrix.width, groups)
    for _ in range(SPREADING_PASSES):
        _spread(matrix.rows, item, time)
    random = np.random.default_rng(0)
    strays = np.flatnonzero(item < 0)
    item[strays], time[strays] = (
        random.integers(len(groups), size=len(strays)),
        random.random(len(strays)),
    )
    is_open = matrix.integer & (matrix.lower < matrix.upper)
    is_indicator = (role >= 0) & (role < len(INDICATORS))
    decisions = is_open & (is_indicator | (matrix.upper - matrix.lower <= 1))
    is_balance = matrix.rows.lower == matrix.rows.upper
    relatives: list[set[int]] = [set() for _ in groups]
    for consumers, owners in _consumers(matrix.rows.where(is_balance), item, role):
        relatives[consumers].add(owners)
        relatives[owners].add(consumers)
    return Layout(
        item,
        time,
        role >= 0,
        np.flatnonzero(decisions),
        np.flatnonzero(decisions & (role == 0)),
        relatives,
        _shared_rows(matrix.rows.where(~is_balance), item),
    )


def _claims(width: int, groups: Sequence[Sequence[Binding]]) -> tuple[Ints, Floats, Ints]:
    item, time, role = np.full(width, -1), np.zeros(width), np.full(width, -1)
    bindings = [(i, binding) for i, group in enumerate(groups) for binding in group]
    bindings.sort(key=lambda pair: len(pair[1].arrays[1]))
    for rank, name in enumerate(CLAIMING_ORDER):
        for i, binding in bindings:
            n, (starts, columns, _, _) = binding.item.periods, binding.arrays
            ends = starts[ALL_ROLES.index(name) * n :][: n + 1]
            own, periods = columns[ends[0] : ends[-1]], np.repeat(np.arange(n), np.diff(ends))
            new: Bools = item[own] < 0
            # Reversed, so that a column of several periods keeps the first.
            own, periods = own[new][::-1], periods[new][::-1]
            item[own], time[own], role[own] = i, (periods + 0.5) / n, rank
    return item, time, role


def _spread(rows: Rows, item: Ints, time: Floats) -> None:
    """A column without a place takes that of a neighbour in its shortest row."""
    owners, placed = rows.owners, item[rows.columns] >= 0
    neighbour = np.full(len(rows), -1)
    neighbour[owners[placed]] = rows.columns[placed]
    entries = np.flatnonzero(~placed & (neighbour[owners] >= 0))
    entries = entries[np.argsort(-rows.lengths[owners[entries]], kind="stable")]
    takers, givers = rows.columns[entries], neighbour[owners[entries]]
    item[takers], time[takers] = item[givers], time[givers]


def _consumers(balances: Rows, item: Ints, role: Ints) -> set[tuple[int, int]]:
    """Pairs of items of which the first appears in a balance of the second's stock."""
    owner = np.full(len(balances), -1)
    stocks = role[balances.columns] == CLAIMING_ORDER.index("stock")
    owner[balances.owners[stocks]] = item[balances.columns[stocks]]
    users, owners = item[balances.columns], owner[balances.owners]
    linked = (owners >= 0) & (users != owners)
    return set(zip(users[linked].tolist(), owners[linked].tolist(), strict=True))


def _shared_rows(rows: Rows, item: Ints) -> list[tuple[int, ...]]:
    items = item[rows.columns]
    first = items[rows.starts[:-1][rows.owners]]
    shared = rows.where(rows.sums(items != first) > 0)
    return sorted({tuple(np.unique(item[columns]).tolist()) for columns, *_ in shared})
