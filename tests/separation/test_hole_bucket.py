"""HB's inequalities."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lotcut
from enumeration import opened_greedily
from strategies import items, only, relaxed_point, seeds
from validity import FeasibleSet
from witnesses import ENGINES, assert_engines_agree, assert_witnesses_agree


def discrete_case(periods, seed):
    """Unit demands, and a point with long fractional runs that just meets them."""
    random = np.random.default_rng(seed)
    demand = random.random(periods) < random.uniform(0.2, 0.8)
    demand[: random.integers(periods // 2 + 1)] = False
    needed, setup, level = np.cumsum(demand), np.zeros(periods), random.random()
    for t in range(periods):
        level = random.choice([level, level, random.random(), 0])
        ahead = max(needed[t:] - np.arange(periods - t))
        setup[t] = np.clip(max(level, ahead - setup.sum()), 0, 1)
    point = lotcut.Variables(
        production=setup,
        setup=setup,
        stock=np.cumsum(setup) - needed,
        storage=np.ones(periods),
        startup=np.diff(setup, prepend=0).clip(0),
        sales=np.zeros(periods),
    )
    return lotcut.Item(demand, capacity=1, all_or_nothing=True), point


@given(periods=st.integers(1, 8), seed=seeds)
def test_witnesses_agree_on_discrete_items(periods, seed):
    item, point = discrete_case(periods, seed)
    assert_witnesses_agree("hole_bucket", item, point, only(point, "startup"))


@given(
    item=items(
        ["capacity"], ["opening", "safety", "sales", "all_or_nothing"], scales=["0.1", "1", "7.3"]
    ),
    seed=seeds,
)
def test_witnesses_agree_on_any_capacitated_item(item, seed):
    assert_witnesses_agree("hole_bucket", item, relaxed_point(item, seed))


@given(periods=st.integers(10, 26), seed=seeds)
def test_pruning_loses_no_maximum(periods, seed):
    assert_engines_agree("hole_bucket", *discrete_case(periods, seed))


@pytest.mark.parametrize("sizes", [(3, 3, 3, 3), (3, 1, 3, 2, 3), (1, 0, 2, 1, 0, 2, 2, 2)])
def test_the_worked_layouts_have_right_side_three(sizes):
    demand = [int(t in (4, 6, 7, 8, 10, 11, 12)) for t in range(1, 13)]
    item, buckets, terms, first = lotcut.Item(demand, capacity=1, all_or_nothing=True), [], {}, 0
    for size in sizes:
        if size:
            buckets.append(range(first + 1, first + size + 1))
            terms |= {("startup" if t else "setup", first + t): 1 for t in range(size)}
        first += size or 1
    assert opened_greedily([0, *np.cumsum(demand)], buckets) == 3
    assert FeasibleSet(item).least(terms) == 3
    # With its own variables cheap and all others dear, the layout is the most violated one.
    point = lotcut.Variables(
        **{
            role: [0.01 if (role, t) in terms else 9 for t in range(12)]
            for role in ("setup", "startup")
        }
    )
    for separate in ENGINES:
        assert (
            separate(item, point, families=["hole_bucket"])[0].violation
            >= 3 - 0.01 * len(terms) - 1e-9
        )


def test_past_the_limit_it_is_refused_by_name_and_bounded_by_default():
    item = lotcut.Item(np.ones(301), capacity=2)
    with pytest.raises(lotcut.InputError, match="limited to 300 periods"):
        lotcut.Separator(item, ["hole_bucket"])
    item = lotcut.Item(np.arange(400) % 4 == 3, capacity=1, all_or_nothing=True)
    cuts = lotcut.separate(item, lotcut.Variables(setup=0.25, startup=0))
    assert "hole_bucket" in cuts.families
    assert not cuts.exact
    assert "first 300 periods" in cuts.notes[0]


def test_rounding_in_a_much_larger_period_calls_for_no_earlier_setup():
    item = lotcut.Item([0, 0.001, 0, 40_000_000.003], capacity=[*[0.001] * 3, 40_000_000.002])
    plan = lotcut.Variables(
        production=[0, *item.capacity[1:]], setup=[0, 1, 1, 1], startup=[0, 1, 0, 0]
    )
    for separate in ENGINES:
        assert not separate(item, plan, families=["hole_bucket"])
