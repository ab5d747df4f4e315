"""The `mixing` family."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lotcut
from strategies import FEATURES, items, only, relaxed_point, ruled_items, seeds
from validity import GridPlans
from witnesses import ENGINES, assert_engines_agree, assert_witnesses_agree

FLOWS = st.sampled_from([("production", "stock"), ("production",), ("stock",)])
CAPACITATED = items(["capacity"], [*FEATURES, "unlimited_sales", "backlog"], periods=(1, 5))


@settings(max_examples=3 * settings().max_examples)
@given(item=ruled_items() | CAPACITATED, seed=seeds, flows=FLOWS)
def test_the_witnesses_agree(item, seed, flows):
    point = relaxed_point(item, seed)
    assert_witnesses_agree("mixing", item, point, only(point, "sales", "backlog", *flows))


@given(item=ruled_items(periods=(6, 12)), seed=seeds)
def test_the_engines_agree_on_longer_horizons(item, seed):
    assert_engines_agree("mixing", item, relaxed_point(item, seed))


@pytest.mark.parametrize("rule", [{"capacity": 11}, {"min_lot": 11}, {"lot_multiple": 11}])
def test_the_engines_agree_past_one_window(rule):
    item = lotcut.Item(np.random.default_rng(1).integers(0, 9, 44), backlog_limit=9, **rule)
    assert_engines_agree("mixing", item, relaxed_point(item, 2))


@given(item=ruled_items(), seed=seeds)
def test_default_cuts_hold_for_gates_above_one(item, seed):
    point = only(relaxed_point(item, seed), "production", "stock", "sales", "backlog")
    GridPlans(item).assert_valid(lotcut.separate(item, point, engine="check", min_violation=0))


def test_the_exact_plans_know_lot_rules_and_gates():
    trucks = GridPlans(lotcut.Item._of({"demand": [0.7], "load": 0.3}))
    assert trucks.least({("setup", 0): 1}) == 3
    batches = GridPlans(lotcut.Item([3, 4], lot_multiple=5, backlog_limit=[3, 0]))
    assert batches.least({("stock", 1): 1, ("production", 0): 1}) == 3
    assert batches.least({("setup", 0): -1}) == -GridPlans.MANY
    assert GridPlans(lotcut.Item([3], min_lot=5)).least({("stock", 0): 1, ("setup", 0): -2}) == 0


@pytest.mark.parametrize("separate", ENGINES)
def test_a_tiny_coefficient_on_trucks_is_not_dropped(separate):
    item = lotcut.Item._of({"demand": [1, 5 + 1e-10], "load": 1})
    point = lotcut.Variables(production=[1.5, 4.5], setup=[1.5, 4.5], stock=[0, 0])
    cuts = separate(item, point, families=["mixing"], min_violation=0)
    assert cuts
    for cut in cuts:
        plan = {("setup", 0): 1, ("setup", 1): 6, ("stock", 1): 1 - 1e-10}
        assert sum(c * plan.get(key, 0) for key, c in cut.terms.items()) >= cut.rhs
        assert min(map(abs, cut.terms.values())) > 1e-9


@pytest.mark.parametrize("separate", ENGINES)
def test_rounding_does_not_call_for_another_lot(separate):
    item = lotcut.Item([0.1, 0.2], lot_multiple=0.3)
    point = lotcut.Variables(production=[0.3, 0], setup=[1, 0], stock=[0.2, 0])
    assert not separate(item, point, families=["mixing"], min_violation=1e-15)


def test_the_family_needs_a_lot_size():
    with pytest.raises(lotcut.InputError, match="a finite capacity, a min_lot or a lot_multiple"):
        lotcut.Separator(lotcut.Item([1, 2], backlog_limit=math.inf), ["mixing"])
