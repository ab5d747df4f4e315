"""A problem as a MIP, with the smallest big-M values that keep an optimal plan."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Bools, Floats, Ints
from .._binding import Binding
from .._item import FIELDS
from .._matrix import Affine, Matrix, Rows
from .._variables import PRODUCTION, ROLES, SALES, SETUP, STARTUP, STOCK, STORAGE
from .problem import Arrays


@dataclass(frozen=True)
class Model:
    arrays: Arrays
    matrix: Matrix
    # By (role, item, period); -1 where the item does not need the role.
    columns: Ints
    # The periods that have a shared capacity, and their rows.
    shared_periods: Ints
    shared_rows: Ints

    def capacity_prices(self, duals: Floats) -> Floats:
        prices = np.zeros(self.arrays.shape[1])
        prices[self.shared_periods] = np.maximum(-duals[self.shared_rows], 0.0)
        return prices

    def bindings(self) -> list[Binding]:
        """The items, each with the capacity that it could use if it were alone."""
        arrays = with_own_capacity(self.arrays)
        bindings = []
        for i in range(arrays.shape[0]):
            entries: dict[str, list[Affine]] = {
                role: [({column: 1.0}, 0.0) for column in columns]
                for role, columns in zip(ROLES, self.columns[:, i].tolist(), strict=True)
                if columns[0] >= 0
            }
            bindings.append(Binding(arrays.item(i), entries))
        return bindings

    def by_role(self, solution: Floats) -> Floats:
        return np.where(self.columns >= 0, solution[self.columns], 0.0)

    def solution(self, by_role: Floats) -> Floats:
        solution = np.zeros(self.matrix.width)
        solution[self.columns[self.columns >= 0]] = by_role[self.columns >= 0]
        return solution


def shared_limit(arrays: Arrays) -> Floats:
    """The most that each item could make in each period with the shared capacity to itself."""
    left = arrays.shared_capacity - arrays["setup_time"]
    unit_time = arrays["unit_time"]
    most = np.divide(left, unit_time, out=np.full(left.shape, np.inf), where=unit_time > 0)
    return np.where(left < 0, 0.0, most)


def are_independent(arrays: Arrays) -> bool:
    """Whether `with_own_capacity` says all that the shared capacity does."""
    if np.isinf(arrays.shared_capacity).all():
        return True
    can_start = (arrays["setup_time"] <= arrays.shared_capacity).all()
    if arrays.shape[0] == 1 and can_start and not arrays.all_or_nothing.any():
        return True
    lots = np.where(arrays.all_or_nothing[:, None], arrays["capacity"], useful_lots(arrays))
    most = (arrays["unit_time"] * lots + arrays["setup_time"]).sum(axis=0)
    return bool((most <= arrays.shared_capacity).all())


def with_own_capacity(arrays: Arrays) -> Arrays:
    """Folds the shared capacity into the capacity of each item for which it can bind."""
    limit = shared_limit(arrays)
    binds = (limit < useful_lots(arrays)).any(axis=1) & ~arrays.all_or_nothing
    data = arrays.data.copy()
    capacity = data[FIELDS.index("capacity")]
    capacity[binds] = np.minimum(capacity, limit)[binds]
    return replace(arrays, data=data)


def _before(values: Floats, first: ArrayLike) -> Floats:
    """Each period's predecessor."""
    return np.column_stack([np.broadcast_to(first, len(values)), values[:, :-1]])


def _useful_stock(arrays: Arrays) -> Floats:
    """Stock above this could have been left unmade, which never costs more."""
    safety = arrays["safety_stock"]
    out = np.cumsum(arrays["demand"] + arrays["sales_limit"], axis=1)
    wanted = np.maximum.accumulate((out + safety)[:, ::-1], axis=1)[:, ::-1] - out
    used = np.cumsum(arrays["demand"], axis=1)
    opening = arrays.initial_stock[:, None]
    left_over = np.maximum(opening, np.maximum.accumulate(safety + used, axis=1)) - used
    # The long sums above lose their last digits, which must not cut into a plan.
    slack = np.where((out % 1 == 0) & (safety % 1 == 0), 0.0, 1e-13 * out[:, -1:]).max(
        axis=1, keepdims=True
    )
    useful: Floats = np.minimum(
        np.maximum(np.maximum(wanted, left_over) + slack, safety), arrays["stock_limit"]
    )
    return useful


def useful_lots(arrays: Arrays) -> Floats:
    outflow = arrays["demand"] + arrays["sales_limit"]
    entering = _before(arrays["safety_stock"], arrays.initial_stock)
    return np.clip(outflow + _useful_stock(arrays) - entering, 0.0, arrays["capacity"])


def _rows(
    terms: list[tuple[Ints, ArrayLike]], lower: ArrayLike, upper: ArrayLike, where: ArrayLike
) -> Rows:
    """A row for each position in ``where``; a term with column -1 is left out."""
    shape = terms[0][0].shape
    keep: Bools = np.broadcast_to(where, shape)

    def flat(values: ArrayLike) -> Floats:
        return np.broadcast_to(np.asarray(values, dtype=np.float64), shape)[keep]

    columns = np.column_stack([columns[keep] for columns, _ in terms])
    values = np.column_stack([flat(values) for _, values in terms])
    starts = np.arange(len(columns) + 1, dtype=np.int32) * len(terms)
    values[columns < 0] = 0
    rows = Rows(starts, columns.astype(np.int32).ravel(), values.ravel(), flat(lower), flat(upper))
    return rows.without_zeros()


def build(arrays: Arrays) -> Model:
    """Sales limits must be finite."""
    m, n = arrays.shape
    used = np.ones((m, len(ROLES), n), dtype=np.bool_)
    for role, column in (
        (STORAGE, "storage_cost"),
        (STARTUP, "startup_cost"),
        (SALES, "sales_limit"),
    ):
        used[:, role] = arrays[column].any(axis=1, keepdims=True)
    columns = np.where(used, np.cumsum(used).reshape(used.shape) - 1, -1).swapaxes(0, 1)
    x, y, s, w, z, v = columns
    fixed_lots = arrays.all_or_nothing[:, None]
    capacity = arrays["capacity"]
    lot = np.where(fixed_lots, capacity, np.minimum(useful_lots(arrays), shared_limit(arrays)))
    most_made = arrays.initial_stock[:, None] + np.cumsum(lot, axis=1)
    store = np.where(
        fixed_lots, np.minimum(most_made, arrays["stock_limit"]), _useful_stock(arrays)
    )

    def earlier(of: Ints) -> Ints:
        return np.column_stack([np.full(m, -1), of[:, :-1]])

    net = arrays["demand"].copy()
    net[:, 0] -= arrays.initial_stock
    shared = np.isfinite(arrays.shared_capacity)
    usage = [(x[i], arrays["unit_time"][i]) for i in range(m)]
    usage += [(y[i], arrays["setup_time"][i]) for i in range(m)]
    rows = [
        _rows([(earlier(s), 1), (x, 1), (v, -1), (s, -1)], net, net, True),
        _rows([(x, 1), (y, -lot)], np.where(fixed_lots, 0, -np.inf), 0, True),
        _rows([(s, 1), (w, -store)], -np.inf, 0, w >= 0),
        _rows([(y, 1), (earlier(y), -1), (z, -1)], -np.inf, 0, z >= 0),
        _rows(list(usage), -np.inf, arrays.shared_capacity, shared),
    ]
    cost, lower, upper = np.zeros(columns.shape), np.zeros(columns.shape), np.ones(columns.shape)
    cost[:SALES] = [
        arrays[f"{name}_cost"] for name in ("unit", "setup", "holding", "storage", "startup")
    ]
    cost[SALES] = -arrays["price"]
    lower[STOCK] = arrays["safety_stock"]
    upper[PRODUCTION], upper[STOCK], upper[SALES] = (
        np.inf,
        arrays["stock_limit"],
        arrays["sales_limit"],
    )
    integer = np.zeros(columns.shape, dtype=np.bool_)
    integer[[SETUP, STORAGE, STARTUP]] = True
    cost, lower, upper = (values.swapaxes(0, 1)[used] for values in (cost, lower, upper))
    matrix = Matrix(cost, lower, upper, integer.swapaxes(0, 1)[used], Rows.stacked(rows))
    return Model(
        arrays,
        matrix,
        columns,
        np.flatnonzero(shared),
        np.arange(len(matrix.rows) - len(rows[-1]), len(matrix.rows)),
    )
