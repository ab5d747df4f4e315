"""HWW's (l,S,T) inequalities."""

from dataclasses import replace

import numpy as np
from hypothesis import given

from strategies import items, relaxed_point, seeds
from witnesses import assert_engines_agree, assert_witnesses_agree


@given(item=items(sometimes=["opening", "safety", "limit"]), seed=seeds)
def test_witnesses_agree(item, seed):
    assert_witnesses_agree("startup", item, relaxed_point(item, seed))


@given(item=items(sometimes=["opening", "capacity", "sales"], periods=(2, 4)), seed=seeds)
def test_witnesses_agree_where_the_startup_rows_do_not_hold(item, seed):
    point = relaxed_point(item, seed)
    assert_witnesses_agree("startup", item, replace(point, startup=point.startup / 5))


@given(item=items(sometimes=["opening", "safety"], periods=(15, 30)), seed=seeds)
def test_the_lower_envelope_equals_the_network(item, seed):
    point = relaxed_point(item, seed)
    random = np.random.default_rng(seed)
    # Small, slowly changing set-ups with production everywhere make the envelope long.
    setup = np.abs(np.cumsum(random.normal(0, 0.03, item.periods))) + 0.01
    startup = np.diff(setup, prepend=0).clip(0) + random.choice([0, 0.02], item.periods)
    production = item.demand.mean() * random.uniform(0, 2, item.periods)
    assert_engines_agree("startup", item, point)
    assert_engines_agree(
        "startup", item, replace(point, production=production, setup=setup, startup=startup)
    )
