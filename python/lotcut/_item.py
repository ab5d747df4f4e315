"""One item's data."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import MAX_PERIODS, Floats, check_length, number, quantities
from ._errors import InfeasibleError, InputError

# The order of the rows of Item._data, which the Rust core relies on.
FIELDS = ("demand", "safety_stock", "stock_limit", "capacity", "sales_limit")
LIMITS = FIELDS[2:]


class Item:
    """The feasible set of one product. Immutable; a scalar applies to every period.

    With production x, set-up y, end-of-period stock s and optional sales v::

        s[t-1] + x[t] = demand[t] + v[t] + s[t],     s[-1] = initial_stock
        safety_stock[t] <= s[t] <= stock_limit[t],   0 <= v[t] <= sales_limit[t]
        0 <= x[t] <= capacity[t],                    x[t] = 0 unless y[t] = 1

    and ``x[t] = capacity[t] * y[t]`` when ``all_or_nothing``.
    """

    __slots__ = ("_all_or_nothing", "_data", "_initial_stock", "_name")

    def __init__(
        self,
        demand: ArrayLike,
        *,
        initial_stock: float = 0,
        safety_stock: ArrayLike = 0,
        stock_limit: ArrayLike = math.inf,
        capacity: ArrayLike = math.inf,
        sales_limit: ArrayLike = 0,
        all_or_nothing: bool = False,
        name: str = "",
    ) -> None:
        given = (demand, safety_stock, stock_limit, capacity, sales_limit)
        arrays = [
            quantities(field, value, unlimited=field in LIMITS)
            for field, value in zip(FIELDS, given, strict=True)
        ]
        periods = next((len(array) for array in arrays if array.ndim), 0)
        if not 1 <= periods <= MAX_PERIODS:
            raise InputError(
                f"demand must be a sequence of 1 to {MAX_PERIODS:,} periods, not {periods:,}"
            )
        self._data = np.empty((len(FIELDS), periods))
        for row, (field, array) in enumerate(zip(FIELDS, arrays, strict=True)):
            check_length(field, array, periods)
            self._data[row] = array
        self._data.flags.writeable = False
        self._initial_stock = number("initial_stock", initial_stock)
        if np.ndim(all_or_nothing) or all_or_nothing not in (True, False):
            raise InputError(f"all_or_nothing must be True or False, not {all_or_nothing!r}")
        self._all_or_nothing = bool(all_or_nothing)
        self._name = str(name)
        if self._all_or_nothing and np.isinf(self.capacity).any():
            period = np.argmax(self.capacity)
            raise InputError(
                f"all_or_nothing needs a finite capacity, and period {period} has none"
            )
        fault = first_fault(self._data[:, None], np.array([self._initial_stock]))
        if fault is not None:
            _, t, reason = fault
            raise InfeasibleError(f"{self._label} is infeasible in period {t}: {reason}")

    @property
    def demand(self) -> Floats:
        return self._row(0)

    @property
    def safety_stock(self) -> Floats:
        return self._row(1)

    @property
    def stock_limit(self) -> Floats:
        return self._row(2)

    @property
    def capacity(self) -> Floats:
        return self._row(3)

    @property
    def sales_limit(self) -> Floats:
        return self._row(4)

    @property
    def initial_stock(self) -> float:
        return self._initial_stock

    @property
    def all_or_nothing(self) -> bool:
        return self._all_or_nothing

    @property
    def name(self) -> str:
        return self._name

    @property
    def periods(self) -> int:
        return int(self._data.shape[1])

    def _row(self, index: int) -> Floats:
        row: Floats = self._data[index]
        return row

    @property
    def _label(self) -> str:
        return f"item {self._name!r}" if self._name else "the item"

    @property
    def _for_core(self) -> tuple[Floats, float, bool]:
        return self._data, self._initial_stock, self._all_or_nothing

    def __getstate__(self) -> tuple[Any, ...]:
        return (*self._for_core, self._name)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._data, self._initial_stock, self._all_or_nothing, self._name = state
        self._data.flags.writeable = False

    def _key(self) -> tuple[Any, ...]:
        return (self._data.tobytes(), *self.__getstate__()[1:])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Item) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    @property
    def _features(self) -> list[str]:
        features = {
            "initial_stock": self.initial_stock > 0,
            "safety_stock": self.safety_stock.any(),
            "stock_limit": np.isfinite(self.stock_limit).any(),
            "capacity": np.isfinite(self.capacity).any(),
            "sales_limit": self.sales_limit.any(),
            "all_or_nothing": self.all_or_nothing,
        }
        return [name for name, used in features.items() if used]

    def __repr__(self) -> str:
        parts = [f"{self.periods} periods", *self._features]
        return f"<Item {f'{self.name!r}: ' if self.name else ''}{', '.join(parts)}>"


def first_fault(data: Floats, initial_stock: Floats) -> tuple[int, int, str] | None:
    """The first (item, period, reason) at which no stock level is possible, if there is one.

    ``data`` is (field, item, period). Lot sizes are not considered: all-or-nothing production can
    be infeasible although this finds nothing.
    """
    demand, safety, limit, capacity, sales = data
    opening = initial_stock[:, None]
    # Extended precision where the platform has it, so that long sums do not drift.
    total = np.cumsum(demand, axis=1, dtype=np.longdouble)
    # Flows that can fill or drain any stock are as good as infinite, and keep the sums finite.
    plenty = total[:, -1:] + safety.max(axis=1, keepdims=True) + opening + 1
    gained = np.cumsum(np.minimum(capacity, plenty) - demand, axis=1)
    drained = np.cumsum(np.minimum(sales, plenty), axis=1) + total
    highest = gained + np.minimum(opening, np.minimum.accumulate(limit - gained, axis=1))
    lowest = np.maximum(opening, np.maximum.accumulate(safety + drained, axis=1)) - drained
    # Stock that an earlier safety stock left behind carries that number's rounding.
    size = total + np.maximum.accumulate(safety, axis=1) + opening
    slack = 1e-14 * size + 8 * np.finfo(total.dtype).eps * (abs(gained) + drained)
    faults = (lowest - limit > slack) | (safety - highest > slack)
    if not faults.any():
        return None
    i, t = np.unravel_index(np.argmax(faults), faults.shape)
    if lowest[i, t] - limit[i, t] > slack[i, t]:
        cause = "safety_stock" if safety[i, t] > limit[i, t] else "the stock left from earlier"
        excess = float(lowest[i, t] - limit[i, t])
        return int(i), int(t), f"{cause} exceeds stock_limit {limit[i, t]:g} by {excess:g}"
    short = float(safety[i, t] - highest[i, t])
    wanted = "demand and safety_stock" if safety[i, t] > 0 else "demand"
    return int(i), int(t), f"capacity and stock fall short of {wanted} by {short:g}"
