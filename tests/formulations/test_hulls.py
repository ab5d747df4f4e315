"""The papers' convex-hull theorems: the root loop or a formulation alone reaches the optimum."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import lotcut
import plain_mip
from lotcut.formulations import FORMULATIONS
from plain_mip import MODERATE, close, optimum_of, random_costs
from strategies import FEATURES, items, only, seeds


def stocked(always=(), sometimes=()):
    return items(always, sometimes, periods=(1, 10), scales=MODERATE)


def root_bound(problem, family):
    highs, pairs = plain_mip.build(problem)
    return lotcut.strengthen(highs, pairs, families=[family])


@pytest.mark.parametrize(
    ("family", "features", "extra_costs"),
    [
        ("ls", ["opening", "safety"], []),
        ("startup", ["opening", "safety"], ["startup"]),
        ("sales", [], ["price"]),
    ],
)
@given(data=st.data(), seed=seeds)
def test_the_root_loop_reaches_the_optimum(family, features, extra_costs, data, seed):
    item = data.draw(stocked(["sales"] if family == "sales" else [], features))
    problem = lotcut.Problem(item, random_costs(item, seed, *extra_costs))
    assert root_bound(problem, family).bound_after == close(plain_mip.optimum(problem))


def test_with_an_opening_stock_sales_closes_nearly_all_of_the_gap():
    closed = []
    for seed in range(20):
        problem = lotcut.generate(
            "sales", periods=20, seed=seed, initial_stock=20 + 8 * seed, safety_stock=seed % 3 * 5
        )
        report, best = root_bound(problem, "sales"), lotcut.solve(problem).objective
        assert report.bound_after <= best + 1e-6
        closed.append((report.bound_after - report.bound_before) / (best - report.bound_before))
    assert np.mean(closed) >= 0.99


def without_speculation(costs):
    unit = costs.unit.copy()
    for t in range(1, len(unit)):
        unit[t] = min(unit[t], unit[t - 1] + costs.holding[t - 1])
    return replace(costs, unit=unit)


def formulation_bound(problem, formulation):
    highs, pairs = plain_mip.build(problem, relax=True)
    added = lotcut.formulate(highs, formulation, pairs, check=False)
    assert added.notes == ()
    return optimum_of(highs)


@pytest.mark.parametrize("formulation", ["wagner_whitin", "wagner_whitin_extended"])
@given(item=stocked(sometimes=["limit"]), seed=seeds)
def test_wagner_whitin_formulations_are_tight(formulation, item, seed):
    problem = lotcut.Problem(item, without_speculation(random_costs(item, seed, "storage")))
    assert formulation_bound(problem, formulation) == close(plain_mip.optimum(problem))


@pytest.mark.parametrize("formulation", ["plant_location", "plant_location_reduced"])
@given(item=stocked(sometimes=["opening", "safety"]), seed=seeds)
def test_plant_location_is_tight(formulation, item, seed):
    problem = lotcut.Problem(item, random_costs(item, seed, "startup"))
    assert formulation_bound(problem, formulation) == close(plain_mip.optimum(problem))


@given(seed=seeds)
@example(seed=6618)
def test_the_reduced_form_is_tight_with_mostly_zero_demand(seed):
    item = lotcut.Item(
        [0, 0, 0, 2, 0, 0] if seed % 2 else np.random.default_rng(seed).choice([0, 0, 0, 2, 5], 10)
    )
    problem = lotcut.Problem(item, random_costs(item, seed, "startup"))
    assert formulation_bound(problem, "plant_location_reduced") == close(plain_mip.optimum(problem))


@given(item=stocked(["sales"]), seed=seeds)
def test_sales_formulations_are_tight(item, seed):
    costs = random_costs(item, seed, "price")
    problem = lotcut.Problem(item, costs)
    assert formulation_bound(problem, "sales_location") == close(plain_mip.optimum(problem))
    item = lotcut.Item(0 * item.demand, sales_limit=item.sales_limit)
    problem = lotcut.Problem(item, without_speculation(costs))
    assert formulation_bound(problem, "sales_wagner_whitin") == close(plain_mip.optimum(problem))


@given(
    item=stocked(sometimes=FEATURES),
    seed=seeds,
    flows=st.sampled_from([("production", "stock"), ("production",), ("stock",)]),
)
def test_no_formulation_changes_the_optimum_of_any_item(item, seed, flows):
    problem = lotcut.Problem(item, random_costs(item, seed, "startup", "storage", "price"))
    highs, [(_, variables)] = plain_mip.build(problem)
    # Rewarding the final stock shows that no formulation assumes there is none.
    highs.changeColCost(variables.stock[-1].index, -20)
    best, pairs = (
        optimum_of(highs),
        [(item, only(variables, "storage", "startup", "sales", *flows))],
    )
    refusals = []
    for formulation in FORMULATIONS:
        try:
            added = lotcut.formulate(highs, formulation, pairs)
        except lotcut.InputError as error:
            refusals.append(str(error))
            continue
        assert optimum_of(highs) == close(best)
        added.remove()
    assert all("needs" in refusal for refusal in refusals)


@pytest.mark.parametrize(
    ("formulation", "parameters", "message"),
    [
        ("capacity_rows", {}, "needs a finite capacity"),
        ("plant_location", {}, "needs an item without a sales_limit"),
        ("sales_location", {"initial_stock": 50}, "needs non-negative net demand .* in period 0"),
        ("sales_wagner_whitin", {}, "needs zero net demand"),
        ("sales_location", {"periods": 2000}, "past the limit"),
    ],
)
def test_preconditions_are_checked(formulation, parameters, message):
    with pytest.raises(lotcut.InputError, match=message):
        lotcut.solve(lotcut.generate("sales", **parameters), formulation=formulation)


def test_speculative_costs_are_pointed_out():
    highs, pairs = plain_mip.build(
        lotcut.Problem(lotcut.Item([1, 1, 1]), lotcut.Costs(unit=[1, 1, 9]))
    )
    assert "period 1" in lotcut.formulate(highs, "wagner_whitin", pairs).notes[0]


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_solve_takes_a_formulation(solver):
    problem = lotcut.generate("startup", items=2, periods=12)
    plan = lotcut.solve(problem, solver, cuts=False, formulation="plant_location_reduced")
    assert plan.objective == close(plain_mip.optimum(problem))
