"""Checks a plan against the original data and prices it, trusting no solver."""

import numpy as np

from .._arrays import Floats
from .._errors import SolverError
from .._variables import ROLES
from .problem import Arrays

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


def complete(arrays: Arrays, production: Floats, setup: Floats, sales: Floats) -> Floats:
    """The plan by (role, item, period) that follows from these decisions."""
    noise = _noise(arrays, production)
    production, sales = (_tidy(np.maximum(flow, 0.0), noise) for flow in (production, sales))
    change = np.cumsum(production - sales - arrays["demand"], axis=1)
    stock = _tidy(arrays.initial_stock[:, None] + change, noise)
    stock[np.abs(stock) <= 4 * noise] = 0.0
    # A set-up without production only makes sense to avoid a start-up, or when probing pays for it.
    may_idle = arrays["startup_cost"].any(axis=1, keepdims=True) | (arrays["setup_cost"] < 0)
    on = (setup > 0.5) & ((production > 0) | may_idle)
    startup = on & ~np.column_stack([np.zeros(len(on), dtype=np.bool_), on[:, :-1]])
    return np.stack([production, on, stock, stock > 0, startup, sales], dtype=np.float64)


def first_violation(arrays: Arrays, plan: Floats) -> str | None:
    """What is wrong with a completed plan, if anything."""
    production, setup, stock, _, _, sales = plan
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


def require_feasible(arrays: Arrays, plan: Floats) -> None:
    if fault := first_violation(arrays, plan):
        raise SolverError(f"the plan fails the audit, so it is not shown: {fault}")


def _amounts_paid(arrays: Arrays, plan: Floats) -> dict[str, Floats]:
    """For each kind of cost, the amount by item. Revenue is negative."""
    roles = {
        "setup": "setup",
        "unit": "production",
        "holding": "stock",
        "startup": "startup",
        "storage": "storage",
    }
    parts = {
        f"{name}_cost": (arrays[f"{name}_cost"] * plan[ROLES.index(role)]).sum(axis=1)
        for name, role in roles.items()
    }
    return parts | {"revenue": 0.0 - (arrays["price"] * plan[ROLES.index("sales")]).sum(axis=1)}


def cost_breakdown(arrays: Arrays, plan: Floats) -> dict[str, float]:
    return {name: float(paid.sum()) for name, paid in _amounts_paid(arrays, plan).items()}


def cost_by_item(arrays: Arrays, plan: Floats) -> Floats:
    total: Floats = np.sum(list(_amounts_paid(arrays, plan).values()), axis=0)
    return total


def total_cost(arrays: Arrays, plan: Floats) -> float:
    return sum(cost_breakdown(arrays, plan).values())
