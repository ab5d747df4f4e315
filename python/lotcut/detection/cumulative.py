"""Finds items whose stock is eliminated: nested rows that bound the cumulative production."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from .gates import Gates
from .periods import Period, Reader, Unsupported
from .structure import Structure

# A column is looked at for this many rows at most, which keeps the search linear.
MAX_ATTEMPTS = 3
# At least this share of the periods must have a row of their own.
MIN_SHARE_WITH_A_ROW = 0.2


@dataclass
class Prefix:
    """The rows on one set of columns, scaled like the longest row."""

    columns: frozenset[int]
    rows: list[int] = field(default_factory=list)
    least: float = -math.inf
    most: float = math.inf
    # (binary, the most that the sum can be when it is 0)
    switches: list[tuple[int, float]] = field(default_factory=list)


def find_cumulative(model: Structure, gates: Gates) -> Iterator[tuple[list[int], list[Period]]]:
    """The rows and the periods of each item."""
    attempts: Counter[int] = Counter()
    for seed, sign in _seeds(model, gates):
        terms = model.row(seed)
        if any(attempts[column] >= MAX_ATTEMPTS for column in terms):
            continue
        attempts.update(terms.keys())
        unit = Counter(abs(value) for value in terms.values()).most_common(1)[0][0]
        # A binary counts in the units that the row gives it.
        unit = 1.0 if all(model.binary[column] for column in terms) else unit
        weights = {column: sign * value / unit for column, value in terms.items()}
        prefixes = _nested(model, weights)
        bounded = sum(prefix.least > -math.inf and len(prefix.columns) > 1 for prefix in prefixes)
        if bounded < max(2, MIN_SHARE_WITH_A_ROW * sum(weight > 0 for weight in weights.values())):
            continue
        rows = [row for prefix in prefixes for row in prefix.rows]
        try:
            periods = list(_periods(Reader(model, gates, set(rows)), weights, prefixes))
        except Unsupported:
            continue
        attempts.update(dict.fromkeys(terms, MAX_ATTEMPTS))
        yield rows, periods


def _seeds(model: Structure, gates: Gates) -> list[tuple[int, int]]:
    """Rows that ask for a least sum of production, longest first, with the sign that says so."""
    rows = model.matrix.rows
    seeds = []
    for sign, side in ((1, rows.lower), (-1, rows.upper)):
        made = rows.sums(gates.switchable[rows.columns] & (sign * rows.values > 0))
        lost = rows.sums(gates.switchable[rows.columns] & (sign * rows.values < 0))
        wanted = np.isfinite(side) & (made >= 3) & (made >= lost) & (3 * made >= rows.lengths)
        seeds += [(row, sign) for row in np.flatnonzero(wanted).tolist()]
    return sorted(seeds, key=lambda seed: -model.lengths[seed[0]])


def _nested(model: Structure, weights: dict[int, float]) -> list[Prefix]:
    """A chain of ever smaller parts of ``weights`` that are rows too, smallest first."""
    shared: defaultdict[int, list[int]] = defaultdict(list)
    factors: dict[int, float] = {}
    for column, weight in weights.items():
        for row, value in model.column(column):
            if abs(factors.setdefault(row, value / weight) - value / weight) <= 1e-14 * abs(
                value / weight
            ):
                shared[row].append(column)
    parts: dict[frozenset[int], Prefix] = {}
    for row, columns in shared.items():
        if model.lengths[row] > len(columns) + 1:
            continue
        least, most = sorted(
            side / factors[row] for side in (model.row_lower[row], model.row_upper[row])
        )
        key = frozenset(columns)
        prefix = parts.get(key) or Prefix(key)
        if model.lengths[row] > len(columns):
            ((other, value),) = ((c, v) for c, v in model.row(row).items() if c not in key)
            room = -value / factors[row]
            # One column against a binary with nothing to spare is a set-up row, not a storage row.
            if (
                other in weights
                or not model.binary[other]
                or room <= 0
                or most == math.inf
                or (len(key) == 1 and most == 0)
            ):
                continue
            prefix.switches.append((other, most))
            least, most = -math.inf, most + room
        prefix.rows.append(row)
        prefix.least, prefix.most = max(prefix.least, least), min(prefix.most, most)
        parts[key] = prefix
    chain: list[Prefix] = []
    for prefix in sorted(parts.values(), key=lambda part: (-len(part.columns), -len(part.rows))):
        if len(prefix.columns) > 1 and (not chain or prefix.columns < chain[-1].columns):
            chain.append(prefix)
    return [*_first_prefix(model, weights, chain[-1].columns, parts), *reversed(chain)]


def _first_prefix(
    model: Structure,
    weights: dict[int, float],
    columns: frozenset[int],
    parts: dict[frozenset[int], Prefix],
) -> list[Prefix]:
    """The first period's rows have one term, so they may have been written as bounds."""
    made = [column for column in columns if weights[column] > 0]
    if len(made) < 2 or len(made) < len(columns):
        return []

    def evidence(column: int) -> tuple[bool, int, int]:
        own = parts.get(frozenset([column]))
        return model.lower[column] > 0, len(own.rows) if own else 0, -column

    first = max(made, key=evidence)
    prefix = parts.get(frozenset([first])) or Prefix(frozenset([first]))
    prefix.least = max(prefix.least, weights[first] * model.lower[first])
    return [prefix]


def _periods(reader: Reader, weights: dict[int, float], prefixes: list[Prefix]) -> Iterator[Period]:
    """The stock is the sum less the level of an empty store, so the demand is that level's rise."""
    earlier: frozenset[int] = frozenset()
    level = kept = 0.0
    for prefix in prefixes:
        new = sorted(prefix.columns - earlier)
        # Lots with no row between them come in any order, and have no demand between them.
        lots = [{column: weights[column]} for column in new if weights[column] > 0] or [{}]
        periods = [Period() for _ in lots]
        for period, lot in zip(periods, lots, strict=True):
            reader.add_inflows(period, lot)
        last = periods[-1]
        for column in new:
            if weights[column] < 0:
                reader.add_outflow(last, column, -weights[column])
        # So far the demands hold only what fixed columns and lower bounds contribute.
        for period in periods[:-1]:
            level, period.demand = level - period.demand, 0.0
        least = max(prefix.least, level + kept - last.demand - last.sales_limit)
        if least == -math.inf:
            raise Unsupported("the cumulative production has no lower bound")
        # A storage row tells which sum means an empty store; above that, `least` is safety stock.
        empty = least
        for binary, most in prefix.switches:
            if most <= least + 1e-14 * abs(least):
                last.storage, empty = binary, min(most, least)
        last.demand += empty - level
        last.safety_stock, last.stock_limit = least - empty, prefix.most - empty
        yield from periods
        earlier, level, kept = prefix.columns, empty, last.safety_stock
