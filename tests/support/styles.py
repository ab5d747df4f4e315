"""Writes items as MIPs in the many ways that people do."""

import math
from dataclasses import dataclass

import highspy
import numpy as np
from hypothesis import strategies as st

import lotcut

INF = math.inf


class Sketch:
    """Rows as ({column: coefficient}, lower, upper); the key None holds a constant."""

    def __init__(self):
        self.columns, self.rows = [], []

    def column(self, cost=0.0, lower=0.0, upper=INF, integer=False):
        self.columns.append([float(cost), float(lower), float(upper), integer])
        return {len(self.columns) - 1: 1.0}

    def row(self, expression, lower=-INF, upper=INF):
        terms = {
            column: value for column, value in expression.items() if column is not None and value
        }
        constant = expression.get(None, 0.0)
        self.rows.append((terms, lower - constant, upper - constant))

    def pay(self, expression, cost):
        for column, weight in expression.items():
            if column is not None:
                self.columns[column][0] += weight * cost

    def to_highs(self, seed=None):
        """With a seed, rows and columns are shuffled and rows scaled and negated."""
        highs, random = highspy.Highs(), np.random.default_rng(seed)
        highs.silent()
        highs.setOptionValue("mip_rel_gap", 0)
        highs.setOptionValue("mip_feasibility_tolerance", 1e-9)
        order = (
            np.arange(len(self.columns)) if seed is None else random.permutation(len(self.columns))
        )
        self.position = np.argsort(order)
        for cost, lower, upper, integer in (self.columns[column] for column in order):
            highs.addVariable(lower, upper, cost, highspy.HighsVarType(int(integer)))
        for row in range(len(self.rows)) if seed is None else random.permutation(len(self.rows)):
            terms, lower, upper = self.rows[row]
            scale = 1 if seed is None else random.choice([1, -1, 0.37, -12.5])
            sides = sorted([scale * lower, scale * upper])
            highs.addRow(
                *sides,
                len(terms),
                self.position[list(terms)],
                scale * np.array(list(terms.values())),
            )
        return highs

    def wired(self, highs, roles):
        """The `Variables` of expressions, in the latest `to_highs`."""
        variables = highs.getVariables()

        def entry(expression):
            terms = (
                w * variables[self.position[c]] for c, w in expression.items() if c is not None
            )
            return highs.qsum(terms) + float(expression.get(None, 0))

        return lotcut.Variables(
            **{role: list(map(entry, entries)) for role, entries in roles.items()}
        )


def add(*terms):
    """The sum of expressions and (factor, expression) pairs."""
    total = {}
    for term in terms:
        factor, expression = term if isinstance(term, tuple) else (1, term)
        for column, weight in expression.items():
            total[column] = total.get(column, 0.0) + factor * weight
    return total


@dataclass(frozen=True)
class Style:
    big_m: str = "remaining"
    limits_as_rows: bool = False
    opening: str = "constant"
    stock: str = "columns"
    general_integers: bool = False
    capacity: str = "own"
    startup: str = "row"
    closed_periods: str = "bound"
    flaw: str = "none"


CLEAN = {
    "big_m": ["remaining", "huge"],
    "limits_as_rows": [False, True],
    "opening": ["constant", "fixed", "row"],
    "stock": ["columns", "columns", "no final", "final slack", "cumulative"],
    "general_integers": [False, True],
    "capacity": ["own", "shared"],
    "startup": ["row", "switch off", "changeovers", "pairs"],
    "closed_periods": ["bound", "absent"],
}
FLAWS = [
    "backlog", "free stock", "leak", "gain", "purchase", "lost sales", "disposal", "at least",
    "at most", "second machine", "open opening", "receipt", "loose setup", "continuous setup",
    "setup up to two", "cyclic",
]  # fmt: skip


def styles(flaws=("none",), **fixed):
    choices = {**CLEAN, "flaw": flaws, **fixed}
    return st.builds(Style, **{name: st.sampled_from(options) for name, options in choices.items()})


def write(sketch, item, costs, style):
    """Adds the item, and returns its expressions by role."""
    n, flaw = item.periods, style.flaw
    outflow = item.demand + item.sales_limit
    remaining = np.cumsum(outflow[::-1])[::-1] + item.safety_stock.max()
    big = np.full(n, 100_000.0) if style.big_m == "huge" else remaining + item.initial_stock

    def bounded(cost, lower, upper, integer=False, as_rows=style.limits_as_rows):
        if not as_rows:
            return sketch.column(cost, lower, upper, integer)
        column = sketch.column(cost, min(lower, 0), INF, integer)
        sketch.row(column, lower=lower)
        sketch.row(column, upper=upper)
        return column

    def binary(cost):
        return bounded(cost, 0, 1, True, style.general_integers)

    y = [binary(cost) for cost in costs.setup]
    if flaw in ("continuous setup", "setup up to two"):
        y[-1] = sketch.column(
            costs.setup[-1], 0, 1 + (flaw == "setup up to two"), flaw == "setup up to two"
        )
    roles = {
        "setup": y,
        "production": [_lot(sketch, item, costs, style, t, y[t], big[t]) for t in range(n)],
    }
    if item.sales_limit.any():
        roles["sales"] = [bounded(-costs.price[t], 0, item.sales_limit[t]) for t in range(n)]
    if costs.startup.any():
        roles["startup"] = _startups(sketch, costs, style, y, binary)

    before = {None: item.initial_stock}
    if flaw in ("open opening", "cyclic"):
        before = sketch.column(3, 0, item.initial_stock + 5)
    elif style.opening != "constant" and style.stock != "cumulative":
        before = bounded(0, item.initial_stock, item.initial_stock, as_rows=style.opening == "row")
    opening, stocks, owed = before, [], {}
    for t in range(n):
        left = add(
            (0.9 if flaw == "leak" else 1.1 if flaw == "gain" else 1, before),
            roles["production"][t],
            {None: -item.demand[t]},
        )
        left = add(left, (-1, roles["sales"][t])) if "sales" in roles else left
        left, owed = _with_flaw(sketch, flaw, left, owed, item, t)
        lower, upper = (
            -INF if flaw == "free stock" and t < n - 1 else item.safety_stock[t],
            item.stock_limit[t],
        )
        if t == n - 1 and style.stock == "no final":
            sketch.row(left, lower, lower)
            stock = {None: lower}
        elif style.stock == "cumulative" or (t == n - 1 and style.stock == "final slack"):
            sketch.row(left, lower=lower, upper=upper if style.stock == "final slack" else INF)
            if style.stock == "cumulative":
                sketch.row(left, upper=upper)
            sketch.pay(stock := left, costs.holding[t])
        else:
            stock = bounded(costs.holding[t], lower, upper)
            sketch.row(
                add(left, (-1, stock)),
                -INF if flaw == "at most" else 0,
                INF if flaw == "at least" else 0,
            )
        if costs.storage.any() and t == n - 1 and style.stock == "final slack":
            roles["storage"].append({None: 1.0})
        elif costs.storage.any():
            roles.setdefault("storage", []).append(w := binary(costs.storage[t]))
            sketch.row(add(stock, (-min(upper, big[0]), w)), upper=0)
        stocks.append(before := stock)
    if flaw == "cyclic":
        sketch.row(add(opening, (-1, before)), 0, 0)
    return roles if style.stock == "cumulative" else roles | {"stock": stocks}


def _lot(sketch, item, costs, style, t, setup, big):
    capacity = item.capacity[t]
    if capacity == 0:
        return {} if style.closed_periods == "absent" else sketch.column(costs.unit[t], 0, 0)
    if item.all_or_nothing and style.capacity == "own":
        sketch.pay(setup, capacity * costs.unit[t])
        return add((capacity, setup))
    x = sketch.column(costs.unit[t])
    if item.all_or_nothing:
        sketch.row(add(x, (-capacity, setup)), 0, 0)
    elif style.capacity == "shared" and capacity < INF:
        sketch.row(add(x, (-big, setup)), upper=0)
        sketch.row(add((2, x), (3, setup), sketch.column()), upper=2 * capacity + 3)
    else:
        sketch.row(
            add(x, (-(capacity if capacity < INF else big), setup)),
            upper=2 if style.flaw == "loose setup" else 0,
        )
    return x


def _startups(sketch, costs, style, y, binary):
    """In the last two styles the machine is either on this item or in one of two other states."""
    if style.startup in ("row", "switch off"):
        z = [binary(cost) for cost in costs.startup]
        for t in range(len(y)):
            rise = add(y[t], (-1, y[t - 1] if t else {}), (-1, z[t]))
            sketch.row(
                *((rise, -INF) if style.startup == "row" else (add(rise, sketch.column()), 0)), 0
            )
        return z
    states = [[setup, binary(0), binary(0)] for setup in y]
    for state in states:
        sketch.row(add(*state), 1, 1)
    z = [y[0]]
    for t in range(1, len(y)):
        change = [[sketch.column() for _ in range(3)] for _ in range(3)]
        for i in range(3):
            if style.startup == "changeovers":
                sketch.row(add(*change[i], (-1, states[t - 1][i])), 0, 0)
                sketch.row(add(*(row[i] for row in change), (-1, states[t][i])), 0, 0)
            elif i:
                sketch.row(add(states[t - 1][i], y[t], (-1, change[i][0])), upper=1)
        z.append(add(change[1][0], change[2][0]))
    for startup, cost in zip(z, costs.startup, strict=True):
        sketch.pay(startup, cost)
    return z


def _with_flaw(sketch, flaw, left, owed, item, t):
    if flaw == "backlog":
        late = sketch.column(0.5) if t < item.periods - 1 else {}
        return add(left, late, (-1, owed)), late
    if flaw == "second machine":
        extra = sketch.column(1)
        sketch.row(add(extra, (-40, sketch.column(9, 0, 1, True))), upper=0)
        return add(left, extra), {}
    extras = {
        "purchase": lambda: sketch.column(14) if t % 3 else {},
        "lost sales": lambda: sketch.column(11, 0, item.demand[t]),
        "disposal": lambda: add((-1, sketch.column(-1, 0, 3 if t % 2 else 50))),
        "receipt": lambda: {None: 6.0 * (t == 1)},
    }
    return add(left, extras.get(flaw, dict)()), {}


def add_side_rows(sketch, seed):
    """A few random rows on random columns."""
    random = np.random.default_rng(seed)
    for _ in range(random.integers(4)):
        columns = random.choice(
            len(sketch.columns), min(random.integers(1, 5), len(sketch.columns)), replace=False
        )
        terms = {int(column): random.choice([1.0, 1.0, -1.0, 2.0]) for column in columns}
        side = float(random.choice([0, 1, 5, 20]))
        slack = sketch.column(1) if random.random() < 0.5 else {}
        sketch.row(
            add(terms, slack), *[(side, INF), (-INF, side), (side, side)][random.integers(3)]
        )
