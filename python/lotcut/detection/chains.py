"""Strings rows that look like balances into chains, through the columns that look like stock.

These are only guesses. Whatever a chain is, `balances` reads it in a way that its rows imply.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ..base.arrays import Bools
from .gates import Gates
from .structure import Structure

# Longer rows, such as a definition of the total cost, are not taken for balances.
MAX_BALANCE_TERMS = 16


@dataclass(frozen=True)
class Chain:
    rows: list[int]
    # links[i] is in rows[i] and rows[i + 1].
    links: list[int]


class Components:
    """Union-find over rows."""

    def __init__(self) -> None:
        self.parents: dict[int, int] = {}

    def root(self, row: int) -> int:
        parents = self.parents
        while (parent := parents.setdefault(row, row)) != row:
            parents[row] = row = parents[parent]
        return row

    def join(self, first: int, second: int) -> bool:
        """Returns whether they were apart."""
        first, second = self.root(first), self.root(second)
        self.parents[first] = second
        return first != second

    def groups(self) -> Iterator[list[int]]:
        ordered = sorted(self.parents, key=lambda row: (self.root(row), row))
        return (list(group) for _, group in groupby(ordered, self.root))


def _possible_balances(model: Structure, gates: Gates) -> Bools:
    rows, owners = model.matrix.rows, model.owners
    switchable, binary = gates.switchable[rows.columns], model.is_binary[rows.columns]
    # An inequality may be a balance if it asks for at least so much production. Set-up rows and
    # minimum lots have that shape too, but with a binary and no demand.
    covers = np.zeros(len(rows), dtype=np.bool_)
    for values, side in ((rows.values, rows.lower), (-rows.values, -rows.upper)):
        binaries_fit = (rows.sums(binary) == 0) | (
            (side > 0) & (rows.sums(binary & (values < 0)) == 0)
        )
        covers |= np.isfinite(side) & (rows.sums(switchable & (values > 0)) > 0) & binaries_fit
    # A binary split into shares, as in a model of changeovers, is a flow but not one of goods.
    is_share = rows.values == -rows.sums(np.where(binary, rows.values, 0.0))[owners]
    splits = (rows.lower == 0) & (rows.lengths > 2) & (rows.sums(is_share) == rows.lengths - 1)
    short = (rows.lengths >= 2) & (rows.lengths <= MAX_BALANCE_TERMS)
    possible: Bools = ((rows.lower == rows.upper) | covers) & ~splits & short
    return possible


def _possible_links(model: Structure, gates: Gates, taken: list[int]) -> list[list[int]]:
    """(column, row, its sign there, other row, its sign there), the most stock-like first."""
    rows, owners = model.matrix.rows, model.owners
    switchable, binary = gates.switchable[rows.columns], model.is_binary[rows.columns]
    positive = rows.values > 0
    eligible = _possible_balances(model, gates)
    eligible[taken] = False
    lacks_production = rows.sums(switchable)[owners] == switchable
    defines_a_lot = ((rows.lengths == 2) & (rows.lower == 0) & (rows.sums(binary) > 0))[owners]
    doubt = 4 * (rows.lower < rows.upper)[owners] + 2 * lacks_production + 2 * defines_a_lot

    entries = np.flatnonzero(eligible[owners] & ~binary)
    entries = entries[
        np.lexsort((rows.lengths[owners[entries]], doubt[entries], rows.columns[entries]))
    ]
    is_best = np.diff(rows.columns[entries], prepend=-1) != 0
    best = np.flatnonzero(is_best[:-1] & ~is_best[1:])
    first, second = entries[best], entries[best + 1]

    # The x of ``x = C y`` is production, not stock, if it is the only production in its other row.
    on_its_side = np.where(
        positive,
        rows.sums(switchable & positive)[owners],
        rows.sums(switchable & ~positive)[owners],
    )
    alone = switchable & (on_its_side == 1)
    is_lot = (defines_a_lot[first] & alone[second]) | (defines_a_lot[second] & alone[first])
    first, second = first[~is_lot], second[~is_lot]
    # Production in a shared capacity row, or among another item's inputs, also has two rows.
    rank = np.argsort(doubt[first] + doubt[second] + switchable[first], kind="stable")
    table = [rows.columns[first], owners[first], positive[first], owners[second], positive[second]]
    links: list[list[int]] = np.stack(table, axis=1)[rank].tolist()
    return links


def find_chains(
    model: Structure, gates: Gates, taken: list[int]
) -> tuple[list[Chain], list[list[int]]]:
    """The chains, and the groups of rows between which something flows both ways (backlog)."""
    links = _possible_links(model, gates, taken)
    two_way, directions = Components(), dict[tuple[int, int], int]()
    for _, row, sign, other, other_sign in links:
        pair, direction = ((row, other), sign) if row < other else ((other, row), other_sign)
        if directions.setdefault(pair, direction) != direction:
            two_way.join(row, other)

    # Stock enters a row on one side and leaves on the other, so each side takes one link.
    ends: dict[tuple[int, int], tuple[int, int, int]] = {}
    joined = Components()
    for column, row, sign, other, other_sign in links:
        here, there = (row, sign), (other, other_sign)
        usable = (
            here not in ends
            and there not in ends
            and row not in two_way.parents
            and other not in two_way.parents
        )
        if usable and joined.join(row, other):
            ends[here], ends[there] = (column, *there), (column, *here)

    chains, finished = [], set()
    for row, sign in sorted(ends):
        if (row, 1 - sign) in ends or row in finished:
            continue
        chain = Chain([row], [])
        while (row, sign) in ends:
            column, row, arrived = ends[row, sign]
            chain.links.append(column)
            chain.rows.append(row)
            sign = 1 - arrived
        finished.add(row)
        chains.append(chain)
    return chains, list(two_way.groups())
