"""Reads a chain of balance rows as periods."""

import math

from ..linear.binding import combine
from ..linear.matrix import Affine
from .chains import Chain
from .gates import Gates
from .periods import Period, Reader, Unsupported
from .structure import Structure

# Losses in storage are undone by counting later stock in larger units, up to this factor.
MAX_RESCALING = 1e4


def read_chain(model: Structure, gates: Gates, chain: Chain) -> tuple[list[Period], float]:
    """The periods and the opening stock, in the direction of time in which production flows in."""

    def inflows(rows: list[int], links: list[int]) -> int:
        return sum(
            bool(gates.switchable[column]) and (value > 0) == (terms[link] > 0)
            for terms, link in zip(map(model.row, rows[1:]), links, strict=True)
            for column, value in terms.items()
            if column not in stock
        )

    stock = set(chain.links)
    directions = [(chain.rows, chain.links), (chain.rows[::-1], chain.links[::-1])]
    reader = Reader(model, gates, set(chain.rows))
    counts = [inflows(*direction) for direction in directions]
    if counts[0] != counts[1]:
        return _read(reader, *directions[counts[1] > counts[0]])
    readings = [_read(reader, *direction) for direction in directions]
    return max(
        readings,
        key=lambda reading: (
            sum(p.setup is not None for p in reading[0]),
            sum(p.demand for p in reading[0]),
        ),
    )


def _read(reader: Reader, rows: list[int], links: list[int]) -> tuple[list[Period], float]:
    model = reader.model
    periods: list[Period] = []
    opening, unit = 0.0, 1.0
    for t, row in enumerate(rows):
        terms = model.row(row)
        # Scale the row so that the stock enters as it left the row before.
        pivot = terms.pop(links[t - 1]) if t else -terms[links[0]]
        terms = {column: value / pivot * unit for column, value in terms.items()}
        least, most = sorted(
            side / pivot * unit for side in (model.row_lower[row], model.row_upper[row])
        )
        period = Period(demand=least if least > -math.inf else most)
        slack = (
            ({**terms, links[t - 1]: unit} if t else dict(terms), -period.demand)
            if least < most
            else None
        )
        outflows = {column: -weight for column, weight in terms.items() if weight < 0}
        inflows = {column: weight for column, weight in terms.items() if weight > 0}
        if t < len(links):
            unit = outflows.pop(links[t])
            if not 1 / MAX_RESCALING <= unit <= MAX_RESCALING:
                raise Unsupported("the stock grows or shrinks too much over the horizon")
            reader.set_stock(period, links[t], unit)
        elif (final := _final_stock(reader, outflows, periods)) is not None:
            reader.set_stock(period, final, outflows.pop(final))
        elif slack is not None and least > -math.inf:
            period.stock, period.stock_limit, slack = slack, most - least, None
        else:
            period.stock_limit = 0.0
        for column, weight in outflows.items():
            reader.add_outflow(period, column, weight)
        if t == 0:
            opening = _split_opening(reader, inflows, periods, rows, links)
        reader.add_inflows(period, inflows)
        if slack is not None:
            _add_slack(period, slack, least, most)
        periods.append(period)
    return periods, opening


def _final_stock(reader: Reader, outflows: dict[int, float], earlier: list[Period]) -> int | None:
    model = reader.model
    options = [
        column for column in outflows if model.lower[column] >= 0 and not model.is_fixed(column)
    ]
    if not options:
        return None
    (stock,) = earlier[-1].stock[0]
    sale = next((column for period in reversed(earlier) for column in period.sales[0]), None)

    def unlike_stock(column: int) -> float:
        return reader.difference(column, stock) - (
            math.inf if sale is None else reader.difference(column, sale)
        )

    best = min(options, key=lambda column: (unlike_stock(column), reader.difference(column, stock)))
    return best if len(options) > 1 or unlike_stock(best) <= 0 else None


def _split_opening(
    reader: Reader,
    inflows: dict[int, float],
    periods: list[Period],
    rows: list[int],
    links: list[int],
) -> float:
    """Takes the opening stock out of the first inflows, and returns it if it is fixed.

    A variable one becomes an extra first period that is always set up, as in AK.
    """
    model, switchable = reader.model, reader.gates.switchable
    fixed = [
        c
        for c in inflows
        if model.is_fixed(c)
        and model.lower[c] >= 0
        and not (switchable[c] and (model.upper[c] == 0 or len(inflows) == 1 or model.binary[c]))
    ]
    opening = sum(inflows.pop(column) * model.lower[column] for column in fixed)
    second = model.row(rows[1])
    usual = [
        c for c, value in second.items() if c != links[0] and (value > 0) == (second[links[0]] > 0)
    ]
    if len(inflows) > max(len(usual), 1) and not opening:
        odd = max(
            inflows,
            key=lambda c: (
                not switchable[c],
                min((reader.difference(c, u) for u in usual), default=0.0),
                model.upper[c],
            ),
        )
        extra = Period()
        reader.set_stock(extra, odd, inflows.pop(odd))
        extra.production, extra.capacity = extra.stock, math.inf
        periods.append(extra)
    return opening


def _add_slack(period: Period, slack: Affine, least: float, most: float) -> None:
    """An inequality lets goods vanish, like a sale, or appear, like production without a set-up."""
    if least > -math.inf:
        period.sales = combine([(1, period.sales), (1, slack)])
        period.sales_limit += most - least
    else:
        period.production = combine([(1, period.production), (-1, slack)])
        period.capacity, period.setup = math.inf, None
        period.doubts.append("the balance rows let stock appear without production")
