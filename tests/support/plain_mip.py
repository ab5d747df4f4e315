"""The textbook MIP of a problem, written without any of lotcut's modelling code."""

import math

import highspy
import numpy as np
import pytest
from hypothesis import strategies as st

import lotcut

COST_NAMES = ["setup", "unit", "holding", "startup", "storage", "price"]


def random_costs(item, seed, *extra):
    """Set-up, unit and holding costs, and those named in ``extra``; some of each are zero."""
    random = np.random.default_rng(seed)
    typical = max(item.demand.max(), item.safety_stock.max(), 1)
    most = {"setup": 30 * typical, "unit": 12, "holding": 3, "price": 25}
    return lotcut.Costs(
        **{
            name: np.round(
                random.uniform(-0.1, 1, item.periods).clip(0) * most.get(name, 15 * typical), 1
            )
            for name in ("setup", "unit", "holding", *extra)
        }
    )


extra_costs = st.sets(st.sampled_from(["startup", "storage"])).map(sorted)


def build(problem, relax=False):
    """The model in highspy, and its (item, variables) pairs."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
    n, pairs, objective = len(problem.periods), [], 0
    kind = highspy.HighsVarType.kContinuous if relax else highspy.HighsVarType.kInteger
    for item, costs in zip(problem.items, problem.costs, strict=True):
        big = (
            1
            + item.initial_stock
            + item.demand.sum()
            + item.safety_stock.max()
            + item.sales_limit.sum()
        )
        big += item.capacity.sum() if item.all_or_nothing else 0
        x = [highs.addVariable() for _ in range(n)]
        s = [highs.addVariable(item.safety_stock[t], item.stock_limit[t]) for t in range(n)]
        v = [highs.addVariable(0, limit) for limit in item.sales_limit]
        y, w, z = ([highs.addVariable(0, 1, type=kind) for _ in range(n)] for _ in range(3))
        for t in range(n):
            highs.addConstr(
                (s[t - 1] if t else item.initial_stock) + x[t] - v[t] - s[t] == item.demand[t]
            )
            lot = item.capacity[t] if math.isfinite(item.capacity[t]) else big
            highs.addConstr(x[t] == lot * y[t] if item.all_or_nothing else x[t] <= lot * y[t])
            highs.addConstr(s[t] <= min(big, item.stock_limit[t]) * w[t])
            highs.addConstr(y[t] <= (y[t - 1] if t else 0) + z[t])
            for name, variable in zip(
                COST_NAMES, (y[t], x[t], s[t], z[t], w[t], -v[t]), strict=True
            ):
                objective += float(getattr(costs, name)[t]) * variable
        pairs.append(
            (item, lotcut.Variables(production=x, setup=y, stock=s, storage=w, startup=z, sales=v))
        )
    for t, capacity in enumerate(problem.shared_capacity):
        if math.isfinite(capacity):
            used = [
                problem.unit_time[i, t] * of.production[t] + problem.setup_time[i, t] * of.setup[t]
                for i, (_, of) in enumerate(pairs)
            ]
            highs.addConstr(highs.qsum(used) <= capacity)
    highs.setObjective(objective)
    return highs, pairs


def optimum_of(highs):
    """None when the model is infeasible."""
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def optimum(problem):
    return optimum_of(build(problem)[0])


def close(value):
    return None if value is None else pytest.approx(value, rel=2e-6, abs=1e-4)


# Scales at which a solver's own tolerances do not blur the optimum.
MODERATE = ["0.1", "1", "1", "7.3"]
