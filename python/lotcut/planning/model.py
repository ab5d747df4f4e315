"""A problem as a MIP, with the smallest big-M values that keep an optimal plan."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Bools, Floats, Ints
from ..items.variables import ROLES
from ..linear.binding import Binding
from ..linear.matrix import Affine, Matrix, Rows
from .arrays import COSTS, Arrays, Roles

# The roles that an item has only where this column is not zero.
OPTIONAL_ROLES = {"storage": "storage_cost", "startup": "startup_cost", "sales": "sales_limit"}
BINARY_ROLES = ("setup", "storage", "startup")


@dataclass(frozen=True)
class Model:
    arrays: Arrays
    matrix: Matrix
    # Each role by (item, period); -1 where the item does not need the role.
    columns: dict[str, Ints]

    def bindings(self) -> list[Binding]:
        """The items, each with the capacity that it could use if it were alone."""
        arrays = with_own_capacity(self.arrays)
        bindings = []
        for i in range(arrays.shape[0]):
            entries: dict[str, list[Affine]] = {
                role: [({column: 1.0}, 0.0) for column in columns[i].tolist()]
                for role, columns in self.columns.items()
                if columns[i, 0] >= 0
            }
            bindings.append(Binding.of(arrays.item(i), entries))
        return bindings

    def groups(self) -> list[list[Binding]]:
        return [[binding] for binding in self.bindings()]

    def by_role(self, solution: Floats) -> Roles:
        return {role: np.where(at >= 0, solution[at], 0.0) for role, at in self.columns.items()}

    def solution(self, plan: Roles) -> Floats:
        """A formulation's columns are left at zero."""
        values = _by_column(self.columns, plan)
        return np.pad(values, (0, self.matrix.width - len(values)))


def _by_column(columns: dict[str, Ints], by_role: Mapping[str, ArrayLike]) -> Floats:
    """Zero for the roles that are left out."""
    values = np.zeros(max(at.max() for at in columns.values()) + 1)
    for role, given in by_role.items():
        at = columns[role]
        values[at[at >= 0]] = np.broadcast_to(given, at.shape)[at >= 0]
    return values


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
    own = np.where(binds[:, None], np.minimum(arrays["capacity"], limit), arrays["capacity"])
    return arrays.with_columns(capacity=own)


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


def _number_columns(arrays: Arrays) -> dict[str, Ints]:
    """Item by item, and within an item role by role."""
    m, n = arrays.shape
    used = np.ones((m, len(ROLES), n), dtype=np.bool_)
    for role, column in OPTIONAL_ROLES.items():
        used[:, ROLES.index(role)] = arrays[column].any(axis=1, keepdims=True)
    numbers = np.where(used, np.cumsum(used).reshape(used.shape) - 1, -1)
    return dict(zip(ROLES, numbers.swapaxes(0, 1), strict=True))


def build(arrays: Arrays) -> Model:
    """Sales limits must be finite."""
    m, columns = arrays.shape[0], _number_columns(arrays)
    x, y, s = columns["production"], columns["setup"], columns["stock"]
    w, z, v = columns["storage"], columns["startup"], columns["sales"]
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
    binary = dict.fromkeys(BINARY_ROLES, 1.0)
    upper: dict[str, ArrayLike] = {
        "production": np.inf,
        "stock": arrays["stock_limit"],
        "sales": arrays["sales_limit"],
    }
    matrix = Matrix(
        _by_column(columns, {cost.role: cost.sign * arrays[name] for name, cost in COSTS.items()}),
        _by_column(columns, {"stock": arrays["safety_stock"]}),
        _by_column(columns, binary | upper),
        _by_column(columns, binary) > 0,
        Rows.stacked(rows),
    )
    return Model(arrays, matrix, columns)
