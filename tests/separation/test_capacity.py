"""LMV's inequalities."""

import json

import numpy as np
import pytest
from hypothesis import given

import lotcut
import plain_mip
from strategies import items, relaxed_point, seeds
from validity import FeasibleSet
from witnesses import ENGINES, assert_engines_agree, assert_witnesses_agree, top


@given(
    item=items(["capacity"], ["opening", "safety", "limit", "sales"], periods=(1, 5)), seed=seeds
)
def test_witnesses_agree(item, seed):
    assert_witnesses_agree("capacity", item, relaxed_point(item, seed))


@given(item=items(["capacity"], ["opening", "safety"], periods=(15, 30)), seed=seeds)
def test_rust_equals_the_reference_on_longer_horizons(item, seed):
    assert_engines_agree("capacity", item, relaxed_point(item, seed))


@pytest.mark.parametrize("separate", ENGINES)
def test_the_worked_example(separate):
    item = lotcut.Item([1, 3, 4, 5, 1, 2, 3, 1, 2], capacity=6)
    point = lotcut.Variables(
        production=[4, 0, 6, 6, 0, 3, 0, 1, 6],
        setup=[1, 1, 0.1, 0.1, 1, 0.1, 1, 0, 1],
        stock=[9, 0, *[9] * 7],
    )
    terms = {("stock", 1): 1, ("production", 4): 1, ("production", 6): 1}
    terms |= {("setup", 2): 4, ("setup", 3): 4, ("setup", 5): 4, ("setup", 7): 1}
    cuts = separate(item, point, families=["capacity"])
    assert (terms, 12) in [(cut.terms, cut.rhs) for cut in cuts]


@pytest.mark.parametrize("separate", ENGINES)
def test_rounding_does_not_add_a_lot(separate):
    item = lotcut.Item([0.1, 0.2], capacity=0.3)
    one_lot = lotcut.Variables(production=[0.3, 0], setup=[1, 0], stock=[0.2, 0], startup=0)
    assert top(separate(item, one_lot, min_violation=0)) == 0
    split = lotcut.Variables(production=[0.15, 0.15], setup=0.5, stock=[0.05, 0], startup=0)
    cuts = separate(item, split, families=["capacity", "hole_bucket"])
    assert top(cuts) > 0
    FeasibleSet(item).assert_valid(cuts)


def assert_table_row(demand, setups, holding, capacity, constant, published):
    """LMV's model (6.1)-(6.7): the bounds of the LP, (6.8)+(6.9), `capacity`, `ls`, and the MIP."""
    problem = lotcut.Problem(
        [lotcut.Item(row, capacity=capacity) for row in demand],
        [lotcut.Costs(setup=setup, holding=holding) for setup in setups],
        shared_capacity=capacity,
    )

    def build(relax):
        highs, pairs = plain_mip.build(problem, relax)
        # LMV bound each lot by the demand that is left, as well as by the capacity.
        for item, of in pairs:
            for t in range(item.periods):
                highs.addConstr(of.production[t] <= item.demand[t:].sum() * of.setup[t])
        return highs, pairs

    highs, pairs = build(relax=True)
    bounds = [plain_mip.optimum_of(highs)]
    lotcut.formulate(highs, "capacity_rows", pairs, check=False)
    bounds.append(plain_mip.optimum_of(highs))
    for family in ("capacity", "ls"):
        highs, pairs = build(relax=False)
        bounds.append(lotcut.strengthen(highs, pairs, families=[family]).bound_after)
    bounds = np.array([*bounds, plain_mip.optimum(problem)]) + constant
    assert bounds[[0, -1]] == pytest.approx([published[0], published[-1]], abs=0.1)
    if np.max(demand) <= capacity:
        assert bounds == pytest.approx(published, abs=0.1)
    # Otherwise demand is shifted to earlier periods, which can only raise a bound.
    assert (bounds >= np.array(published) - 0.1).all()
    assert (bounds <= bounds[-1] + 1e-6).all()


@pytest.mark.parametrize(
    ("capacity", "published"),
    [
        (150, [2699.2, 2788.3, 2802.4, 2789.1, 2802.4]),
        (180, [2563.3, 2690.2, 2702.8, 2700.2, 2702.8]),
        (220, [2457.7, 2635.4, 2650.4, 2649.2, 2650.4]),
    ],
)
def test_table_6_1_single_product(capacity, published):
    demand = [10, 62, 12, 130, 154, 129, 88, 52, 124, 160, 238, 41]
    assert_table_row([demand], [54], 0.4, capacity, 2123.2, published)


@pytest.mark.parametrize(
    ("setups", "capacity", "published"),
    [
        ([500], 400, [12970.0, 13320.0, 13320.0, 13206.3, 13320]),
        ([500], 600, [11423.3, 12612.7, 12642.7, 12603.4, 12730]),
        ([500], 1000, [10651.6, 12365.1, 12490.0, 12490.0, 12490]),
        ([500], 3000, [10165.2, 12267.9, 12490.0, 12490.0, 12490]),
        ([500, 300], 400, [12283.1, 13657.7, 13681.1, 13657.0, 13710]),
        ([500, 300], 600, [11363.3, 13304.4, 13630.0, 13630.0, 13630]),
        ([500, 400, 300, 200], 400, [12663.5, 14997.0, 15732.5, 15732.5, 16030]),
        ([500, 400, 300, 200], 600, [12203.3, 14726.3, 15448.3, 15448.3, 15500]),
    ],
)
def test_table_6_1_aggregated_products(data, setups, capacity, published):
    demand = np.array(json.loads((data / "classic" / "tvw.json").read_text())["demand"])
    summed = demand.reshape(len(setups), -1, demand.shape[1]).sum(axis=1)
    assert_table_row(summed, setups, 1, capacity, 8940, published)


def test_demand_moved_back_from_a_large_period_brings_its_rounding_error():
    # In floating point the second period is short by 2e-13, which the first then seems to cover.
    item = lotcut.Item([0.001, 3000.001], capacity=[0.001, 3000.001])
    point = lotcut.Variables(production=item.demand, setup=[1, 1], stock=0)
    for separate in ENGINES:
        FeasibleSet(item).assert_valid(separate(item, point, min_violation=0))
