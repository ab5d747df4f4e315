"""An item restated with no opening or safety stock. Periods run from 1, as in the papers.

The recursions run on exact fractions, and only their results are rounded.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from ..items.item import Item

Exact = Fraction | float  # infinity stays a float
ROUNDING = 1e-15


@dataclass(frozen=True)
class NormalForm:
    D: list[float]  # cumulative demand
    U: list[float]  # cumulative demand plus stock limit
    unavoidable: list[float]  # the original stock less this form's

    @property
    def n(self) -> int:
        return len(self.D) - 1

    def d(self, first: int, last: int) -> float:
        return self.D[last] - self.D[first - 1]

    def u(self, t: int) -> float:
        return self.U[t] - self.D[t]

    def first_uncovered(self, k: int) -> int:
        """AK's p: the first period whose demand a full store at k - 1 does not cover."""
        full = self.U[k - 1] + ROUNDING * (self.U[k - 1] + self.unavoidable[0])
        return next((t for t in range(k, self.n + 1) if self.D[t] > full), self.n + 1)


def _exact(item: Item, field: str, opening: float = 0.0) -> list[Exact]:
    values = [opening, *getattr(item, field).tolist()]
    return [Fraction(value) if math.isfinite(value) else value for value in values]


def _least_stock(item: Item) -> list[Exact]:
    """The safety stock, raised where later demand exceeds the capacity and cannot be late."""
    demand, capacity = _exact(item, "demand"), _exact(item, "capacity")
    least = _exact(item, "safety_stock", item.initial_stock)
    if item.backlog_limit.any():
        return least
    for t in range(item.periods, 1, -1):
        least[t - 1] = max(least[t - 1], demand[t] + least[t] - capacity[t])
    return least


def _shifted(demand: list[Exact], limit: list[Exact], unavoidable: list[Exact]) -> NormalForm:
    periods = range(1, len(demand))
    net = [Fraction(0), *(demand[t] + unavoidable[t] - unavoidable[t - 1] for t in periods)]
    room = [Fraction(0), *(max(limit[t] - unavoidable[t], Fraction(0)) for t in periods)]
    for t in reversed(periods[1:]):
        room[t - 1] = min(room[t - 1], net[t] + room[t])
    totals = list(accumulate(net))
    return NormalForm(
        D=[float(total) for total in totals],
        U=[float(total + space) for total, space in zip(totals, room, strict=True)],
        unavoidable=[float(stock) for stock in unavoidable],
    )


def supply_form(item: Item) -> NormalForm:
    """For inequalities that bound production from above: optional sales count as demand."""
    demand = [
        d + b for d, b in zip(_exact(item, "demand"), _exact(item, "sales_limit"), strict=True)
    ]
    unavoidable = _least_stock(item)
    for t in range(1, item.periods + 1):
        unavoidable[t] = max(unavoidable[t], unavoidable[t - 1] - demand[t])
    return _shifted(demand, _exact(item, "stock_limit"), unavoidable)


def surplus_form(item: Item) -> NormalForm:
    """`supply_form` for families that allow backlog, and take an unlimited sale as a variable."""
    limits, owed = _exact(item, "sales_limit"), _exact(item, "backlog_limit")
    demand = [
        d + (b if b < math.inf else 0) for d, b in zip(_exact(item, "demand"), limits, strict=True)
    ]
    unavoidable = _least_stock(item)
    if math.inf not in limits:
        # What is left of the stock that a period without backlog must have held.
        left = unavoidable[0]
        for t in range(1, item.periods + 1):
            left -= demand[t]
            unavoidable[t] = max(unavoidable[t], left)
            left = left if owed[t] else unavoidable[t]
    return _lowered(demand, unavoidable)


def _lowered(demand: list[Exact], unavoidable: list[Exact]) -> NormalForm:
    """Lowers the shift until no demand is negative."""
    for t in range(len(demand) - 1, 0, -1):
        unavoidable[t - 1] = min(unavoidable[t - 1], demand[t] + unavoidable[t])
    return _shifted(demand, [math.inf] * len(demand), unavoidable)


def cover_form(item: Item) -> NormalForm:
    """For inequalities that say demand must be met: optional sales are left out.

    Stock that could be sold is not unavoidable, so the shift is lowered, not raised, until no
    demand is negative.
    """
    if not item.sales_limit.any():
        return surplus_form(item)
    return _lowered(_exact(item, "demand"), _least_stock(item))


def net_form(item: Item) -> NormalForm:
    """LPW's (F2): only the safety stock is shifted, and demand may be negative."""
    demand = _exact(item, "demand")
    return _shifted(
        demand, [math.inf] * len(demand), _exact(item, "safety_stock", item.initial_stock)
    )


def required_production(item: Item) -> list[float]:
    """The least total production by the end of each period."""
    used, least = accumulate(_exact(item, "demand")), _least_stock(item)
    totals = (float(total + stock - least[0]) for total, stock in zip(used, least, strict=True))
    return list(accumulate(totals, max))
