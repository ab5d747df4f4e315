"""What can be told about a problem without optimising it, and why one has no plan."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.deadline import Deadline
from ..items.item import first_fault
from ..linear.matrix import Rows
from ..search.backends import Job, backend
from .arrays import Arrays, Roles
from .model import build, shared_limit
from .problem import Problem

SECONDS_TO_EXPLAIN = 3.0


def _own_limit(arrays: Arrays) -> Floats:
    return np.minimum(arrays["capacity"], shared_limit(arrays))


def evident_infeasibility(problem: Problem) -> str | None:
    """Names an item that cannot be served even with all of the shared capacity to itself."""
    arrays = problem._arrays
    if np.isfinite(arrays.shared_capacity).any():
        arrays = arrays.with_columns(capacity=_own_limit(arrays))
    if fault := first_fault(arrays.columns, arrays.initial_stock):
        i, t, reason = fault
        return (
            f"Item {problem.names[i]!r} cannot be served in period {problem.periods[t]}: {reason}."
        )
    return None


def unboundedness(problem: Problem) -> str | None:
    arrays = problem._arrays
    open_ended = np.isinf(arrays["sales_limit"])
    if not open_ended.any():
        return None
    unit = np.where(np.isinf(_own_limit(arrays)), arrays["unit_cost"], np.inf)
    holding = np.where(np.isinf(arrays["stock_limit"]), arrays["holding_cost"], np.inf)
    carried = np.full(arrays.shape[0], np.inf)
    for t, label in enumerate(problem.periods):
        cheapest = np.minimum(carried, unit[:, t])
        if (endless := open_ended[:, t] & (arrays["price"][:, t] > cheapest)).any():
            name = problem.names[np.argmax(endless)]
            return (
                f"Item {name!r} sells at a profit in period {label}, with no limit on sales or "
                "production."
            )
        carried = cheapest + holding[:, t]
    return None


def with_finite_sales(arrays: Arrays) -> Arrays:
    """In a bounded problem, no sale need exceed what limited sources can have supplied."""
    if np.isfinite(arrays["sales_limit"]).all():
        return arrays
    sources = [_own_limit(arrays), arrays["stock_limit"], arrays["safety_stock"]]
    limited = sum(np.where(np.isfinite(source), source, 0.0) for source in sources)
    most = arrays.initial_stock[:, None] + np.cumsum(limited, axis=1)
    given = arrays["sales_limit"]
    return arrays.with_columns(sales_limit=np.where(np.isinf(given), most, given))


def latest_plan(arrays: Arrays) -> Roles:
    """Production, set-ups and sales of a plan that makes everything as late as it can.

    It ignores stock limits and competition for the shared capacity, so the audit may refuse it.
    """
    capacity = _own_limit(arrays)
    needed = (
        np.cumsum(arrays["demand"], axis=1) + arrays["safety_stock"] - arrays.initial_stock[:, None]
    )
    for t in range(arrays.shape[1] - 1, 0, -1):
        needed[:, t - 1] = np.maximum(needed[:, t - 1], needed[:, t] - capacity[:, t])
    production, made = np.zeros(arrays.shape), np.zeros(arrays.shape[0])
    for t in range(arrays.shape[1]):
        lot = np.maximum(needed[:, t] - made, 0.0)
        production[:, t] = np.where(
            arrays.all_or_nothing & (lot > 1e-9), arrays["capacity"][:, t], lot
        )
        made += production[:, t]
    return {"production": production, "setup": np.sign(production), "sales": np.zeros(arrays.shape)}


def explain_infeasibility(
    problem: Problem, arrays: Arrays, items: list[int], deadline: Deadline
) -> str:
    """Breaks the balances as little and as late as possible, and names the first break."""
    m, n = arrays.shape
    model = build(arrays)
    matrix, rows = model.matrix, model.matrix.rows
    # The balances are the first rows. Each gets a column for a shortage and one for a surplus.
    breaks = matrix.width + np.arange(2 * m * n, dtype=np.int32)
    ends = np.repeat(rows.starts[1 : m * n + 1], 2)
    starts = (rows.starts + 2 * np.minimum(np.arange(len(rows) + 1), m * n)).astype(np.int32)
    elastic = Rows(
        starts,
        np.insert(rows.columns, ends, breaks),
        np.insert(rows.values, ends, np.tile([1.0, -1.0], m * n)),
        rows.lower,
        rows.upper,
    )
    lateness = np.tile(np.repeat(1 + 1e-3 * np.arange(n, 0, -1) / n, 2), m)
    relaxed = replace(
        matrix.extended(Rows.of([]), len(breaks)),
        cost=np.append(np.zeros(matrix.width), lateness),
        upper=np.append(matrix.upper, np.full(len(breaks), np.inf)),
        rows=elastic,
    )
    result = backend("highs")(Job(relaxed, Deadline(SECONDS_TO_EXPLAIN, deadline), gap=1e-6))
    if result.solution is None or result.solution[breaks].max() <= 0:
        return "No plan meets the demand within the capacities and limits."
    amounts = result.solution[breaks].reshape(m, n, 2)
    noticed = amounts > min(1e-6, amounts.max() / 2)
    t, i, surplus = np.argwhere(noticed.swapaxes(0, 1))[0]
    fault = (
        "whole lots exceed its stock limit" if surplus else "the capacity falls short of its demand"
    )
    rest = f" The smallest total mismatch found is {amounts.sum():g}." if noticed.sum() > 1 else ""
    return (
        f"Item {problem.names[items[i]]!r} cannot be served in period {problem.periods[t]}: "
        f"{fault} by {amounts[i, t, surplus]:g}.{rest}"
    )
