"""LPW's inequalities."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lotcut
from enumeration import largest_violation
from strategies import items, only, relaxed_point, seeds
from validity import FeasibleSet
from witnesses import ENGINES, assert_engines_agree, assert_witnesses_agree, tolerance, top


@given(
    item=items(["sales"], ["unlimited_sales", "capacity"], periods=(1, 5)),
    seed=seeds,
    flows=st.sampled_from([("production", "stock"), ("production",), ("stock",)]),
)
def test_witnesses_agree(item, seed, flows):
    point = relaxed_point(item, seed)
    assert_witnesses_agree("sales", item, point, only(point, "sales", *flows))


@given(item=items(["sales"], ["opening", "safety", "unlimited_sales"], periods=(1, 5)), seed=seeds)
def test_witnesses_agree_on_sales_ww(item, seed):
    assert_witnesses_agree("sales_ww", item, relaxed_point(item, seed))


@given(item=items(["sales"], ["unlimited_sales"], periods=(15, 30)), seed=seeds)
def test_the_carried_flow_equals_fresh_minimum_cuts(item, seed):
    point, random = relaxed_point(item, seed), np.random.default_rng(seed)
    spread = lotcut.Variables(
        production=random.uniform(0, 2, item.periods) * (item.demand + point.sales).mean(),
        setup=random.uniform(0.02, 0.4, item.periods),
        stock=0,
        sales=point.sales,
    )
    for candidate in (point, spread):
        assert_engines_agree("sales", item, candidate)


@given(item=items(["sales", "opening"], ["safety", "unlimited_sales"], periods=(1, 5)), seed=seeds)
def test_with_a_surplus_the_search_is_valid_and_says_whether_it_is_exact(item, seed):
    point = relaxed_point(item, seed)
    best, plans = largest_violation("sales", item, point), FeasibleSet(item)
    net = item.demand + np.diff(item.safety_stock, prepend=item.initial_stock)
    for separate in ENGINES:
        cuts = separate(item, point, families=["sales"], min_violation=0)
        plans.assert_valid(cuts)
        assert cuts.exact == (net > -1e-7).all()
        assert top(cuts) <= best + tolerance(item)
        assert not cuts.exact or top(cuts) >= best - tolerance(item)


@pytest.mark.parametrize("separate", ENGINES)
def test_the_worked_example(separate):
    # Net demand 3, -2, 4, 1, made with a safety stock that falls.
    item = lotcut.Item([1, 0, 4, 1], safety_stock=[2, 0, 0, 0], sales_limit=1)
    point = lotcut.Variables(
        production=[2, 0, 4, 1], setup=[1, 0, 0.5, 0.5], stock=[2, 1, 0, 0], sales=[1, 0, 1, 0]
    )
    terms = {("production", 2): -1, ("production", 3): -1, ("setup", 2): 4, ("setup", 3): 1}
    terms |= {("sales", 1): 1, ("sales", 3): 1, ("stock", 3): 1}
    cuts = separate(item, point, families=["sales"])
    assert (terms, 0) in [(cut.terms, cut.rhs) for cut in cuts]
    assert "negative" in cuts.notes[0]
