"""Random items and points of their LP relaxations."""

import math
from decimal import Decimal

import numpy as np
from hypothesis import strategies as st

import lotcut

SCALES = ["0.001", "0.1", "1", "1", "1", "7.3", "1000", "1000000"]
FEATURES = ["opening", "safety", "limit", "capacity", "sales", "all_or_nothing"]


@st.composite
def items(draw, always=(), sometimes=(), periods=(1, 6), scales=SCALES):
    """A feasible item with quantities from 0.001 to 1e7, built around a plan that it allows."""
    n = draw(st.integers(*periods))
    features = {*always, *(name for name in sometimes if draw(st.booleans()))}
    scale = Decimal(draw(st.sampled_from(scales)))
    mixed = len(scales) > 1 and draw(st.integers(0, 5)) == 0

    def amounts(most):
        def one():
            unit = Decimal(draw(st.sampled_from(scales))) if mixed else scale
            return draw(st.integers(0, most)) * unit

        return [one() for _ in range(n)]

    def unlimited_here_and_there(values):
        kept = draw(st.integers(0, n - 1))
        return [
            v if t == kept or draw(st.integers(0, 5)) else math.inf for t, v in enumerate(values)
        ]

    demand = amounts(10)
    opening = amounts(25)[0] if "opening" in features else 0
    safety = amounts(4) if "safety" in features else [0] * n
    capacity = [math.inf] * n
    if features & {"capacity", "all_or_nothing"}:
        capacity = [c + scale for c in amounts(14)]
        if draw(st.booleans()):
            capacity = [capacity[0]] * n
        elif draw(st.booleans()) and n > 1:
            capacity[draw(st.integers(1, n - 1))] = 0
    stock, plan = opening, []
    for t in range(n):
        stock += capacity[t] if capacity[t] < math.inf else 0
        if capacity[t] < math.inf:
            safety[t] = min(safety[t], stock)
            demand[t] = min(demand[t], stock - safety[t])
        stock -= demand[t]
    least = list(safety)
    for t in range(n - 1, 0, -1):
        if capacity[t] < math.inf:
            least[t - 1] = max(least[t - 1], demand[t] + least[t] - capacity[t])
    stock = opening
    for t in range(n):
        stock -= demand[t]
        if stock < least[t]:
            stock = stock + capacity[t] if "all_or_nothing" in features else least[t]
        plan.append(stock)
    data = {"demand": demand, "safety_stock": safety, "capacity": capacity}
    if "limit" in features:
        limits = [held + room for held, room in zip(plan, amounts(20), strict=True)]
        data["stock_limit"] = unlimited_here_and_there(limits)
    if "capacity" in features and "all_or_nothing" not in features and draw(st.integers(0, 3)) == 0:
        data["capacity"] = unlimited_here_and_there(capacity)
    if "sales" in features:
        data["sales_limit"] = amounts(10)
        data["sales_limit"][draw(st.integers(0, n - 1))] += scale
        if "unlimited_sales" in features:
            data["sales_limit"] = unlimited_here_and_there(data["sales_limit"])
    return lotcut.Item(
        **{name: [float(value) for value in values] for name, values in data.items()},
        initial_stock=float(opening),
        all_or_nothing="all_or_nothing" in features,
    )


def size_of(item):
    sales = item.sales_limit[np.isfinite(item.sales_limit)].sum()
    lots = item.capacity.sum() if item.all_or_nothing else 0
    return item.initial_stock + item.demand.sum() + item.safety_stock.max() + sales + lots


def relaxed_point(item, seed):
    """A point of the LP relaxation, with indicators near the smallest values that it allows."""
    random = np.random.default_rng(seed)
    n, big = item.periods, 2 * size_of(item) + 1e-3
    least, most = item.safety_stock.copy(), np.minimum(item.stock_limit, big)
    for t in range(n - 1, 0, -1):
        least[t - 1] = max(least[t - 1], item.demand[t] + least[t] - item.capacity[t])
        most[t - 1] = min(most[t - 1], item.demand[t] + most[t])

    def between(low, high):
        return low + (high - low) * random.choice([0, 0, 1, random.random(), random.random() / 4])

    x, s, v = np.zeros((3, n))
    stock = item.initial_stock
    for t in range(n):
        left = stock - item.demand[t]
        v[t] = between(0, max(0, min(item.sales_limit[t], big, left + item.capacity[t] - least[t])))
        left -= v[t]
        low = max(left, least[t])
        stock = s[t] = between(low, max(low, min(most[t], left + item.capacity[t])))
        x[t] = stock - left

    def indicator(amount, limit):
        smallest = np.minimum(amount / np.maximum(np.minimum(limit, 3 * big), 1e-300), 1)
        return np.array([between(low, 1) for low in smallest]), smallest

    y, smallest = indicator(x, item.capacity)
    y = smallest if item.all_or_nothing else y
    w, _ = indicator(s, item.stock_limit)
    z = np.array([between(max(rise, 0), 1) for rise in np.diff(y, prepend=y[0])])
    return lotcut.Variables(production=x, setup=y, stock=s, storage=w, startup=z, sales=v)


def only(point, *roles):
    return lotcut.Variables(**{role: getattr(point, role) for role in ("setup", *roles)})


seeds = st.integers(0, 2**32 - 1)
