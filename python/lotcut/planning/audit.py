"""Checks a plan against the original data and prices it, trusting no solver."""

import numpy as np

from ..base.arrays import Floats
from ..base.errors import SolverError
from .arrays import COSTS, Arrays, Roles

# Solvers meet rows to about this absolute tolerance.
TOLERANCE = 1e-6


def _noise(arrays: Arrays, production: Floats) -> Floats:
    """How far rounding may have moved a quantity."""
    moved = np.cumsum(production + arrays["demand"], axis=1) + arrays.initial_stock[:, None]
    return 2e-14 * moved + 1e-11


def _tidy(values: Floats, noise: Floats) -> Floats:
    """Turns 29.999999999999996 into 30."""
    for decimals in (9, 6, 3):
        rounded = np.round(values, decimals)
        values = np.where(np.abs(rounded - values) <= noise, rounded, values)
    return values + 0.0


def complete(arrays: Arrays, decisions: Roles) -> Roles:
    """The plan that follows from the production, set-ups and sales."""
    production, setup, sales = decisions["production"], decisions["setup"], decisions["sales"]
    noise = _noise(arrays, production)
    production, sales = (_tidy(np.maximum(flow, 0.0), noise) for flow in (production, sales))
    change = np.cumsum(production - sales - arrays["demand"], axis=1)
    stock = _tidy(arrays.initial_stock[:, None] + change, noise)
    stock[np.abs(stock) <= 4 * noise] = 0.0
    # A set-up without production only makes sense to avoid a start-up.
    may_idle = arrays["startup_cost"].any(axis=1, keepdims=True)
    on = (setup > 0.5) & ((production > 0) | may_idle)
    startup = on & ~np.column_stack([np.zeros(len(on), dtype=np.bool_), on[:, :-1]])
    return {
        "production": production,
        "setup": on.astype(np.float64),
        "stock": stock,
        "storage": (stock > 0).astype(np.float64),
        "startup": startup.astype(np.float64),
        "sales": sales,
    }


def first_violation(arrays: Arrays, plan: Roles) -> str | None:
    """What is wrong with a completed plan, if anything."""
    production, setup = plan["production"], plan["setup"]
    stock, sales = plan["stock"], plan["sales"]
    slack = TOLERANCE + 100 * _noise(arrays, production)
    fixed_lot = np.where(arrays.all_or_nothing[:, None] & (setup > 0), arrays["capacity"], 0.0)
    used = (arrays["unit_time"] * production + arrays["setup_time"] * setup).sum(axis=0)
    excesses = {
        "production without a set-up": np.where(setup > 0, 0.0, production) - 1e-9,
        "production above capacity": production - arrays["capacity"] - slack,
        "less than a whole lot": fixed_lot - production - slack,
        "stock below safety_stock": arrays["safety_stock"] - stock - slack,
        "stock above stock_limit": stock - arrays["stock_limit"] - slack,
        "sales above sales_limit": sales - arrays["sales_limit"] - slack,
        "shared_capacity exceeded": (used * (1 - 1e-9) - arrays.shared_capacity - TOLERANCE)[None],
    }
    for fault, excess in excesses.items():
        if not (excess <= 0).all():
            i, t = np.unravel_index(np.argmax(excess), excess.shape)
            return f"{fault} by {excess[i, t]:g} (item index {i}, period index {t})"
    return None


def require_feasible(arrays: Arrays, plan: Roles) -> None:
    if fault := first_violation(arrays, plan):
        raise SolverError(f"the plan fails the audit, so it is not shown: {fault}")


def _amounts_paid(arrays: Arrays, plan: Roles) -> dict[str, Floats]:
    """For each kind of cost, the amount by item. Revenue is negative."""
    return {
        cost.line: 0.0 + cost.sign * (arrays[column] * plan[cost.role]).sum(axis=1)
        for column, cost in COSTS.items()
    }


def cost_breakdown(arrays: Arrays, plan: Roles) -> dict[str, float]:
    return {name: float(paid.sum()) for name, paid in _amounts_paid(arrays, plan).items()}


def cost_by_item(arrays: Arrays, plan: Roles) -> Floats:
    total: Floats = np.sum(list(_amounts_paid(arrays, plan).values()), axis=0)
    return total


def total_cost(arrays: Arrays, plan: Roles) -> float:
    return sum(cost_breakdown(arrays, plan).values())
