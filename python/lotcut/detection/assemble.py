"""Turns periods into an `Item` and its variables."""

from itertools import pairwise

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..items.item import Item
from ..linear.binding import Binding
from ..linear.matrix import Affine
from .periods import ONE, ZERO, Period, Unsupported
from .startups import Startups


def _column(column: int | None, otherwise: Affine) -> Affine:
    return otherwise if column is None else ({column: 1.0}, 0.0)


def _field(periods: list[Period], name: str) -> Floats:
    """With 29.999999999999996, left by a scaled row, put back to 30."""
    values = np.array([getattr(period, name) for period in periods], dtype=np.float64)
    rounded = np.round(values, 9)
    return np.where(np.isclose(values, rounded, rtol=1e-15, atol=0), rounded, values)


def assemble(
    periods: list[Period], opening: float, startups: Startups, *, has_stock: bool
) -> Binding:
    demand, capacity, sales_limit = (
        _field(periods, name) for name in ("demand", "capacity", "sales_limit")
    )
    # Goods that arrive later are counted as opening stock that must be kept until then.
    receipts = np.maximum(-demand, 0.0)
    due = np.append(np.cumsum(receipts[:0:-1])[::-1], 0.0)
    demand = np.maximum(demand, 0.0)
    safety, limit = _field(periods, "safety_stock") + due, _field(periods, "stock_limit") + due

    # A big M, or the demand that is left, is a true limit but gives no cuts worth their time.
    outflow = demand + sales_limit
    later = np.append(np.cumsum(outflow[:0:-1])[::-1], 0.0) + np.minimum(safety[-1], limit[-1])
    if (limit >= later * (1 - 1e-12)).all():
        limit = np.full(len(periods), np.inf)
    useful = outflow + np.minimum(later, limit) - np.append(opening + receipts.sum(), safety[:-1])
    # Whole lots are made whether useful or not, and only the capacity cuts round them.
    whole_lots = any(period.setup in period.production[0] for period in periods)
    if not whole_lots and ((capacity >= useful * (1 - 1e-12)) | (capacity == 0)).all():
        capacity = np.where(capacity > 0, np.inf, 0.0)
    try:
        item = Item(
            demand,
            initial_stock=opening + receipts.sum(),
            safety_stock=safety,
            stock_limit=limit,
            capacity=capacity,
            sales_limit=sales_limit,
        )
    except InputError as error:
        raise Unsupported(str(error)) from None

    entries = {
        "production": [period.production for period in periods],
        **_setups(periods, startups),
    }
    if has_stock:
        entries["stock"] = [
            (p.stock[0], p.stock[1] + kept) for p, kept in zip(periods, due.tolist(), strict=True)
        ]
    storage = [
        None if kept > 0 or p.storage == p.setup else p.storage
        for p, kept in zip(periods, due, strict=True)
    ]
    if any(column is not None for column in storage):
        entries["storage"] = [_column(column, ONE) for column in storage]
    if sales_limit.any():
        entries["sales"] = [
            p.sales if most else ZERO for p, most in zip(periods, sales_limit, strict=True)
        ]
    return Binding(item, entries)


def _setups(periods: list[Period], startups: Startups) -> dict[str, list[Affine]]:
    _prefer_own_binaries(periods, startups)
    startups.find_idle_setups(periods)
    setups = [_column(period.setup, ONE if period.capacity > 0 else ZERO) for period in periods]
    found = [
        None
        if before.setup is None or period.setup is None
        else startups.between(before.setup, period.setup)
        for before, period in pairwise(periods)
    ]
    if not any(startup and startup[0] for startup in found):
        return {"setup": setups}
    # The set-up itself is a start-up that needs no proof.
    return {
        "setup": setups,
        "startup": [
            startup or setup for startup, setup in zip([None, *found], setups, strict=True)
        ],
    }


def _prefer_own_binaries(periods: list[Period], startups: Startups) -> None:
    """Where production is its own set-up, a gate on some of it is a start-up: ``y[0] <= z[0]``."""
    own = [next(iter(p.production[0])) if len(p.production[0]) == 1 else None for p in periods]
    if any(
        column is not None and period.setup == column
        for period, column in zip(periods, own, strict=True)
    ):
        for period, column in zip(periods, own, strict=True):
            if column is not None and startups.is_binary(column):
                period.setup = column
