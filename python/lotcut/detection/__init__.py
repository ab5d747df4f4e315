"""Finds lot-sizing items in a matrix, never from names. Private: use `lotcut.detect`.

Everything in this folder only guesses. Each guess then goes through the prover, so a bad one costs
strength but never validity.
"""

from collections import Counter
from dataclasses import dataclass, field

from ..linear.binding import Binding
from ..linear.matrix import Matrix
from ..proof import Prover, Unproved, proved_part
from .assemble import assemble
from .balances import read_chain
from .chains import find_chains
from .cumulative import find_cumulative
from .gates import Gates, find_gates
from .periods import Period, Unsupported
from .startups import Startups
from .structure import Structure


@dataclass
class Found:
    bindings: list[Binding] = field(default_factory=list)
    # The rows of each binding.
    rows: list[list[int]] = field(default_factory=list)
    # Rows that look like an item, and why they are not taken for one.
    left_alone: list[tuple[list[int], str]] = field(default_factory=list)


def find_items(matrix: Matrix) -> Found:
    """The items that the rows are proved to imply."""
    return prove(matrix, guess_items(matrix))


def prove(matrix: Matrix, guesses: Found) -> Found:
    if not guesses.bindings:
        return guesses
    prover, found = Prover(matrix), Found(left_alone=list(guesses.left_alone))
    for rows, guess in zip(guesses.rows, guesses.bindings, strict=True):
        try:
            binding, weakened = proved_part(prover, guess)
        except Unproved as reason:
            found.left_alone.append((rows, str(reason)))
        else:
            found.bindings.append(binding)
            found.rows.append(rows)
            found.left_alone += [(rows, part) for part in weakened]
    return found


def guess_items(matrix: Matrix) -> Found:
    model, found = Structure(matrix), Found()
    gates = find_gates(model)
    cumulative = list(find_cumulative(model, gates))
    chains, two_way = find_chains(model, gates, [row for rows, _ in cumulative for row in rows])
    startups = Startups(model, gates, {row for chain in chains for row in chain.rows})
    claimed: set[int] = set()

    def consider(rows: list[int], periods: list[Period], opening: float, has_stock: bool) -> None:
        doubts = Counter(doubt for period in periods for doubt in period.doubts)
        if doubts.total() > sum(period.setup is not None for period in periods):
            raise Unsupported(doubts.most_common(1)[0][0])
        if _is_lot_sizing(model, periods):
            found.bindings.append(assemble(periods, opening, startups, has_stock=has_stock))
            found.rows.append(rows)
            claimed.update(
                column
                for p in periods
                for column in (*p.production[0], p.setup)
                if column is not None
            )

    for chain in chains:
        try:
            consider(chain.rows, *read_chain(model, gates, chain), has_stock=True)
        except Unsupported as reason:
            found.left_alone.append((chain.rows, str(reason)))
    for rows, periods in cumulative:
        # Cumulative rows on top of balances are someone's cuts, not another item.
        if claimed.isdisjoint(column for period in periods for column in period.production[0]):
            try:
                consider(rows, periods, 0.0, has_stock=False)
            except Unsupported as reason:
                found.left_alone.append((rows, str(reason)))
    found.left_alone += [(rows, "stock is also carried backwards (backlog)") for rows in two_way]
    found.left_alone = [entry for entry in found.left_alone if _has_setups(model, gates, entry[0])]
    return found


def _is_lot_sizing(model: Structure, periods: list[Period]) -> bool:
    """Flows of binaries with no demand, such as changeovers, also form chains."""
    switched = [period for period in periods if period.setup is not None]
    has_lots = any(
        not model.binary[column] for period in switched for column in period.production[0]
    )
    return bool(switched) and (
        any(period.demand > 0 for period in periods) or (has_lots and len(switched) > 1)
    )


def _has_setups(model: Structure, gates: Gates, rows: list[int]) -> bool:
    """Whether the rows are worth a word: most chains in most models are not production at all."""
    has_demand = any(model.row_lower[row] or model.row_upper[row] for row in rows)
    return (
        has_demand
        and sum(any(gates.switchable[column] for column in model.row(row)) for row in rows) > 1
    )
