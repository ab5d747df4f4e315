"""Each dynamic program equals the MIP."""

import numpy as np
from hypothesis import given

import lotcut
from plain_mip import MODERATE, close, optimum, random_costs
from strategies import items, seeds


def assert_equals_mip(item, costs, algorithms):
    problem = lotcut.Problem(item, costs)
    plan = lotcut.solve(problem)
    assert plan.objective == close(optimum(problem))
    assert plan.status == "optimal"
    assert plan.method.removeprefix("dynamic program: ") in algorithms


def stocked(*always, sometimes=("opening", "safety")):
    return items(always, sometimes, periods=(1, 12), scales=MODERATE)


@given(item=stocked("limit"), seed=seeds)
def test_stock_limits_and_storage_costs(item, seed):
    assert_equals_mip(item, random_costs(item, seed, "storage"), ["stock limits"])


def test_a_tiny_demand_among_huge_ones_still_pays_for_its_storage():
    item = lotcut.Item([1e7, 1e-3, 1e7], stock_limit=1e7)
    plan = lotcut.solve(lotcut.Problem(item, lotcut.Costs(setup=[1, 50, 1], storage=7)))
    assert plan.objective == 9
    np.testing.assert_allclose(plan.stock[0], [1e-3, 0, 0], atol=1e-8)
