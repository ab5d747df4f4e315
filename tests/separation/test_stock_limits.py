"""AK's six families."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lotcut
from strategies import items, only, relaxed_point, seeds
from witnesses import ENGINES, assert_engines_agree, assert_witnesses_agree, tolerance, top

FAMILIES = ["ls", "ls_storage", "stock_in", "stock_in_out", "storage_in", "storage_in_out"]
limited_items = items(always=["limit"], sometimes=["opening", "safety"])


@pytest.mark.parametrize("family", FAMILIES)
@given(
    item=limited_items,
    seed=seeds,
    flows=st.sampled_from([("production", "stock"), ("production",), ("stock",)]),
)
def test_witnesses_agree(family, item, seed, flows):
    point = relaxed_point(item, seed)
    assert_witnesses_agree(family, item, point, only(point, "storage", *flows))


@pytest.mark.parametrize("family", FAMILIES)
@given(
    item=items(always=["limit"], sometimes=["opening", "capacity", "sales"], periods=(2, 4)),
    seed=seeds,
)
def test_witnesses_agree_with_other_features(family, item, seed):
    assert_witnesses_agree(family, item, relaxed_point(item, seed))


@given(item=items(always=["limit"], sometimes=["opening", "safety"], periods=(12, 22)), seed=seeds)
def test_rust_equals_the_reference_on_longer_horizons(item, seed):
    point = relaxed_point(item, seed)
    for family in FAMILIES:
        assert_engines_agree(family, item, point)


@pytest.mark.parametrize("roles", [(), ("storage",)])
@given(item=items(always=["limit"], periods=(4, 14)), seed=seeds)
def test_locality_skips_only_sums_of_two_cuts(roles, item, seed):
    point = only(relaxed_point(item, seed), "production", "stock", *roles)
    alone = lotcut.separate(item, point, families=["storage_in" if roles else "stock_in"])
    assert 2 * top(lotcut.separate(item, point, min_violation=0)) >= top(alone) - tolerance(item)


# AK's Example 1. Its variable opening stock is our period 0, so the paper's periods keep their
# numbers. Each facet is (the set-up coefficient of each member of S, gamma for each member of T).
EXAMPLE = lotcut.Item([0, 11, 12, 13, 14, 15], stock_limit=[np.inf, 30, np.inf, np.inf, np.inf, 5])
SMALL_SETS = [(2,), (3,), (4,), (2, 3), (2, 4), (3, 4)]
FACETS = {
    "stock_in": [
        ({t: 24 if t < 5 else 15 for t in S}, {}) for S in [*SMALL_SETS, (2, 5), (3, 5), (4, 5)]
    ],
    "stock_in_out": [(dict.fromkeys(S, 29), {}) for S in [(), *SMALL_SETS]],
    "storage_in_out": [
        ({}, {1: 12, 2: 13, 3: 5}),
        ({}, {1: 12, 2: 18}),
        ({}, {1: 25, 3: 5}),
        ({}, {1: 30}),
        ({2: 29}, {2: 18}),
        ({2: 29}, {2: 13, 3: 5}),
        ({3: 29}, {1: 12, 3: 5}),
        ({4: 29}, {1: 25}),
        ({4: 29}, {1: 12, 2: 13}),
    ],
    "storage_in": [
        ({2: 24}, {2: 18}),
        ({2: 24}, {2: 13, 3: 5}),
        ({3: 24}, {1: 12, 3: 5}),
        ({4: 24}, {1: 25}),
        ({4: 24}, {1: 12, 2: 13}),
    ],
}


def point_that_favours(members, gammas, has_final_stock):
    """A point at which no other choice of S and T gains as much."""
    x, y, s, w = np.zeros(6), np.ones(6), np.full(6, 20.0), np.ones(6)
    s[1], s[4], s[5] = 30.5, 40, 0 if has_final_stock else 5
    for t in members:
        x[t], y[t] = 12, 0.1
    for rank, t in enumerate(gammas):
        w[t] = 0.9 - 0.01 * rank
    return lotcut.Variables(production=x, setup=y, stock=s, storage=w)


@pytest.mark.parametrize(
    ("separate", "case"),
    list(product(ENGINES, [(family, *facet) for family in FACETS for facet in FACETS[family]])),
)
def test_the_thirty_facets_of_example_1(separate, case):
    family, members, gammas = case
    has_final_stock = not family.endswith("out")
    terms = {("stock", 1): -1, **({("stock", 5): 1} if has_final_stock else {})}
    for t, coefficient in members.items():
        terms |= {("production", t): -1, ("setup", t): coefficient}
    terms |= {("storage", t): gamma for t, gamma in gammas.items()}
    cuts = separate(
        EXAMPLE, point_that_favours(members, gammas, has_final_stock), families=[family]
    )
    assert (terms, sum(gammas.values()) - 30) in [(cut.terms, cut.rhs) for cut in cuts]


def test_lp_noise_in_an_early_period_stays_out_of_later_cuts():
    point = lotcut.Variables(
        production=[10, 2e-11, 0, 10, 0], setup=[1, 2e-12, 0, 0.5, 0], stock=[5, 5, 0, 5, 0]
    )
    item = lotcut.Item([5, 0, 5, 5, 5])
    cuts = lotcut.separate(item, point, families="ls")
    assert cuts
    assert all(("setup", 1) not in cut.terms for cut in cuts)


def test_a_limit_met_exactly_by_an_earlier_safety_stock_is_feasible():
    item = lotcut.Item([0, 0.001], safety_stock=[3000, 0], stock_limit=[np.inf, 2999.999])
    for family, seed in product(FAMILIES, range(5)):
        assert_witnesses_agree(family, item, relaxed_point(item, seed))
    problem = lotcut.Problem(item, lotcut.Costs(setup=10, holding=1))
    for solver in ("auto", "highs", "cbc"):
        assert lotcut.solve(problem, solver).objective == pytest.approx(6009.999)
