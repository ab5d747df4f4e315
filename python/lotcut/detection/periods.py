"""One period of a chain, in terms that the model's rows imply."""

import math
from collections.abc import Container
from dataclasses import dataclass, field

from ..linear.binding import combine
from ..linear.matrix import Affine
from .gates import Gates
from .structure import Structure

ZERO: Affine = ({}, 0.0)
ONE: Affine = ({}, 1.0)


class Unsupported(Exception):
    """The chain is not a lot-sizing item; the message says why."""


@dataclass
class Period:
    """``stock before + production - sales - stock = demand``. The demand may be negative."""

    demand: float = 0.0
    production: Affine = ZERO
    capacity: float = 0.0
    # Without a set-up column, the period is always set up if it can produce at all.
    setup: int | None = None
    sales: Affine = ZERO
    sales_limit: float = 0.0
    stock: Affine = ZERO
    safety_stock: float = 0.0
    stock_limit: float = math.inf
    storage: int | None = None
    # Why the period's inflow has no set-up, if it has none.
    doubts: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Reader:
    """Reads the flows of a chain whose own rows are ``rows``."""

    model: Structure
    gates: Gates
    rows: Container[int]

    def limit(self, column: int, indicator: int | None = None) -> float:
        return self.model.upper_bound(column, self.rows, indicator)

    def add_outflow(self, period: Period, column: int, weight: float) -> None:
        """Anything that leaves is a sale; the part that must leave is demand."""
        least = self.model.lower[column]
        if least == -math.inf:
            raise Unsupported("a free variable flows in and out of the stock")
        period.demand += weight * least
        if not self.model.is_fixed(column):
            period.sales = combine([(1, period.sales), (weight, ({column: 1.0}, -least))])
            period.sales_limit += weight * (self.limit(column) - least)

    def add_inflows(self, period: Period, inflows: dict[int, float]) -> None:
        """Call it after the outflows. Inflows that no one set-up switches make the set-up 1."""
        model = self.model
        made: dict[int, float] = {}
        for column, weight in inflows.items():
            most = weight * model.upper[column]
            if model.lower[column] < 0 and not model.is_fixed(column):
                raise Unsupported("a variable that may be negative flows into the stock")
            if self.gates.switchable[column]:
                made[column] = weight
            elif model.is_fixed(column):
                period.demand -= most
            elif most <= period.demand and len(inflows) > 1:
                # Lost sales: the demand that is served after all is an optional sale.
                period.demand -= most
                period.sales = combine([(1, period.sales), (-weight, ({column: 1.0}, 0.0))], most)
                period.sales_limit += most
            else:
                made[column] = weight
        if not made:
            return
        first, *others = (
            self.gates.of.get(column) or [column] * model.binary[column] for column in made
        )
        period.setup = next(
            (gate for gate in first if all(gate in gates for gates in others)), None
        )
        if period.setup is None and others:
            several = first and all(others)
            period.doubts.append(
                "several machines feed one stock"
                if several
                else "the stock has inflows without a set-up"
            )
        period.production = (made, 0.0)
        period.capacity = sum(
            weight * self.limit(column, period.setup) for column, weight in made.items()
        )

    def set_stock(self, period: Period, column: int, weight: float) -> None:
        if self.model.lower[column] < 0:
            raise Unsupported("the stock may be negative (backlog)")
        period.stock = ({column: weight}, 0.0)
        period.safety_stock = weight * self.model.lower[column]
        period.stock_limit = weight * self.limit(column)
        period.storage = next(iter(self.gates.of.get(column, ())), None)

    def difference(self, column: int, other: int) -> float:
        """How unlike two columns are; it tells final stock from sales, and so on."""
        model, gates = self.model, self.gates.of
        cost = model.matrix.cost
        costs = [(cost[column], cost[other])]
        if column in gates and other in gates:
            costs.append((cost[gates[column][0]], cost[gates[other][0]]))
        return float(
            sum(abs(a - b) / (abs(a) + abs(b) + 1e-12) for a, b in costs)
            + 2 * ((column in gates) != (other in gates))
            + ((self.limit(column) < math.inf) != (self.limit(other) < math.inf)) / 2
            + ((model.lower[column] > 0) != (model.lower[other] > 0)) / 2
        )
