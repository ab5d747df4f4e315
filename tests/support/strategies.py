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
    if "backlog" in features:
        data["backlog_limit"] = [draw(st.sampled_from([0, r, math.inf])) for r in amounts(20)]
        data["backlog_limit"][draw(st.integers(0, n - 1))] = draw(
            st.sampled_from([scale, math.inf])
        )
    return lotcut.Item(
        **{name: [float(value) for value in values] for name, values in data.items()},
        initial_stock=float(opening),
        all_or_nothing="all_or_nothing" in features,
    )


LOT_RULES = ["capacity", "load", "min_lot", "lot_multiple", "all_or_nothing"]


@st.composite
def ruled_items(draw, always=(), periods=(1, 5)):
    """An item with lot rules, built around a plan, whose data are small multiples of one unit."""
    n = draw(st.integers(*periods))
    others = ["opening", "safety", "limit", "sales", "unlimited_sales", "backlog", *LOT_RULES[:-1]]
    features = {*always, draw(st.sampled_from(LOT_RULES))}
    features |= {name for name in others if draw(st.integers(0, 2)) == 0}
    unit = Decimal(draw(st.sampled_from(SCALES)))
    random = np.random.default_rng(draw(seeds))

    def sizes(feature, low, high, unused):
        """One size, or several with periods that have none."""
        if feature not in features:
            return np.full(n, unused, dtype=float)
        choices = [random.integers(low, high + 1)]
        if random.random() < 0.5:
            choices += [*choices, random.integers(low, high + 1), unused]
        return np.array([choices[0], *random.choice(choices, n - 1)], dtype=float)

    capacity, load = sizes("capacity", 3, 9, math.inf), sizes("load", 2, 6, math.inf)
    least, batch = sizes("min_lot", 2, 7, 0), sizes("lot_multiple", 2, 5, 0)
    fixed = "all_or_nothing" in features
    if fixed:
        capacity, load = sizes("all_or_nothing", 2, 7, 0), np.full(n, math.inf)
    least = np.minimum(least, np.minimum(capacity, load))
    demand, safety = random.integers(0, 8, n) * (random.random(n) < 0.8), sizes("safety", 0, 3, 0)
    sales, owed = sizes("sales", 1, 3, 0), sizes("backlog", 1, 9, 0)
    sales[random.random(n) < 0.4 * ("unlimited_sales" in features)] = math.inf
    owed[random.random(n) < 0.7 * ("backlog" in features)] = math.inf
    net = opening = random.integers(0, 10) * ("opening" in features)
    limit = sizes("limit", 0, 9, math.inf)
    for t in range(n):
        lots = [capacity[t]] if fixed else range(int(least[t]), int(min(capacity[t], 12)) + 1)
        lots = [x for x in lots if math.ceil(x / load[t]) * least[t] <= x]
        net += max([0, *(x for x in lots if not batch[t] or x % batch[t] == 0)])
        safety[t] = min(safety[t], max(net + owed[t], 0))
        owed[t] = max(owed[t], safety[t] - net)
        demand[t] = min(demand[t], net + owed[t] - safety[t])
        net -= demand[t]
        limit[t] += max(net, safety[t])
    data = {
        "demand": demand,
        "safety_stock": safety,
        "stock_limit": limit,
        "capacity": capacity,
        "sales_limit": sales,
        "backlog_limit": owed,
        "min_lot": least,
        "lot_multiple": batch,
        "load": load,
    }
    scaled = {name: [float(Decimal(float(v)) * unit) for v in data[name]] for name in data}
    return lotcut.Item._of(
        {**scaled, "initial_stock": float(int(opening) * unit), "all_or_nothing": fixed}
    )


def size_of(item):
    sales = item.sales_limit[np.isfinite(item.sales_limit)].sum()
    lots = item.capacity.sum() if item.all_or_nothing else 0
    lots += item.min_lot.max() + item.lot_multiple.max()
    return item.initial_stock + item.demand.sum() + item.safety_stock.max() + sales + lots


def relaxed_point(item, seed):
    """A point of the LP relaxation, with indicators near the smallest values that it allows."""
    random = np.random.default_rng(seed)
    n, big = item.periods, 2 * size_of(item) + 1e-3
    # The bounds, and `stock` below, are those of the stock less the backlog.
    least = item.safety_stock - np.minimum(item.backlog_limit, item.demand.cumsum())
    most = np.minimum(item.stock_limit, big)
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

    r = np.zeros(n)
    for t in np.flatnonzero(item.backlog_limit):
        low = max(item.safety_stock[t] - s[t], 0)
        room = min(item.backlog_limit[t], item.stock_limit[t] - s[t], low + item.demand[t])
        r[t] = between(low, max(low, room)) if random.random() < 0.3 else low
    s += r

    def indicator(amount, limit):
        smallest = np.minimum(amount / np.maximum(np.minimum(limit, 3 * big), 1e-300), 1)
        return np.array([between(low, 1) for low in smallest]), smallest

    y, smallest = indicator(x, item.capacity)
    y = smallest if item.all_or_nothing else y
    y = np.maximum(y, x / item._fields["load"])
    y = np.minimum(y, np.divide(x, item.min_lot, out=y.copy(), where=item.min_lot > 0))
    w, _ = indicator(s, item.stock_limit)
    z = np.array([between(max(rise, 0), 1) for rise in np.diff(y, prepend=y[0])])
    return lotcut.Variables(
        production=x, setup=y, stock=s, storage=w, startup=z, sales=v, backlog=r
    )


def only(point, *roles):
    return lotcut.Variables(**{role: getattr(point, role) for role in ("setup", *roles)})


seeds = st.integers(0, 2**32 - 1)
