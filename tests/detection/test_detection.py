"""Detection is sound on anything, and as strong as wiring by hand on clean models."""

import highspy
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import lotcut
import plain_mip
from plain_mip import MODERATE, close, extra_costs, optimum_of, random_costs
from strategies import FEATURES, items, seeds
from styles import FLAWS, Sketch, Style, add_side_rows, styles, write


@st.composite
def written_items(draw, style, periods=(2, 7)):
    item = draw(items(sometimes=FEATURES, periods=periods, scales=MODERATE))
    return item, random_costs(item, draw(seeds), "price", *draw(extra_costs)), draw(style)


@settings(max_examples=2 * settings().max_examples)
@given(
    parts=st.lists(written_items(styles(["none"] * 4 + FLAWS)), min_size=1, max_size=2), seed=seeds
)
def test_the_optimum_never_changes(parts, seed):
    sketch = Sketch()
    for part in parts:
        write(sketch, *part)
    add_side_rows(sketch, seed)
    highs = sketch.to_highs(seed)
    highs.run()
    assume(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)
    best = highs.getObjectiveValue()
    # Passing the items back has them proved against the rows by other code.
    report = lotcut.strengthen(highs, lotcut.detect(highs))
    assert report.bound_after <= best + 1e-5 * max(1, abs(best))
    assert optimum_of(highs) == close(best)


@settings(max_examples=2 * settings().max_examples)
@given(part=written_items(styles(), periods=(8, 12)), seed=seeds)
def test_detection_gives_the_bound_of_wiring_by_hand(part, seed):
    item, costs, style = part
    # The matrix cannot tell which binary is the set-up of a period that has no production,
    has_plain_startups = style.startup in ("row", "switch off") and style.stock != "cumulative"
    assume(item.capacity.all() or has_plain_startups or not costs.startup.any())
    # nor a set-up row from a storage row on the first lot alone.
    assume(
        style.stock != "cumulative"
        or not costs.storage.any()
        or item.demand[0] != item.initial_stock
    )
    # A big M below a capacity that varies is another lot size, which `mixing` rounds differently.
    assume(style.big_m == "huge" or style.capacity == "own" or len(set(item.capacity)) == 1)
    assume(item.demand[-1] > 0 and item.capacity[-1] > 0 and item.demand.sum() > item.initial_stock)
    sketch = Sketch()
    roles = write(sketch, *part)
    highs = sketch.to_highs(seed)
    by_hand = lotcut.strengthen(highs, [(item, sketch.wired(highs, roles))])
    assume(np.isfinite(by_hand.bound_after))
    by_hand.remove()
    detected = lotcut.strengthen(highs)
    assert detected.items == 1, style
    assert detected.bound_after >= by_hand.bound_after - 1e-4 * abs(by_hand.bound_after) - 1e-6


ITEM = lotcut.Item(
    [4, 0, 7, 5, 9, 3], initial_stock=2, safety_stock=1, stock_limit=12, capacity=14, sales_limit=2
)
COSTS = lotcut.Costs(
    **{
        name: np.full(6, cost)
        for name, cost in zip(plain_mip.COST_NAMES, (50, 2, 1, 9, 3, 6), strict=True)
    }
)


def written(style, item=ITEM, seed=1):
    sketch = Sketch()
    roles = write(sketch, item, COSTS, style)
    highs = sketch.to_highs(seed)
    return highs, sketch.wired(highs, roles)


def test_every_feature_is_recovered():
    highs, by_hand = written(
        Style(big_m="huge", opening="row", capacity="shared", limits_as_rows=True)
    )
    [(item, variables)] = lotcut.detect(highs)
    assert item == ITEM
    for role in lotcut.ROLES:
        found, expected = (
            getattr(either, role)[role == "startup" :] for either in (variables, by_hand)
        )
        assert [variable.index for variable in found] == [entry.idxs[0] for entry in expected]


@pytest.mark.parametrize(
    ("flaw", "reason"),
    [
        ("free stock", "may be negative"),
        ("at most", "lets stock appear"),
    ],
)
def test_near_misses_are_left_alone_with_a_reason(flaw, reason):
    detected = lotcut.detect(written(Style(flaw=flaw))[0])
    assert detected == []
    assert any(reason in note for note in detected.left_alone)


@pytest.mark.parametrize(
    "flaw",
    [
        "backlog",
        "second machine",
        "leak",
        "lost sales",
        "disposal",
        "at least",
        "open opening",
        "receipt",
    ],
)
def test_near_misses_with_a_valid_relaxation_still_get_cuts(flaw):
    report = lotcut.strengthen(written(Style(flaw=flaw, big_m="huge", capacity="shared"))[0])
    assert report.items == 1
    assert report.bound_after > report.bound_before + 1


def test_finding_nothing_is_a_normal_result():
    highs = highspy.Highs()
    highs.silent()
    assert lotcut.detect(highs) == []
    x, y = highs.addBinary(obj=-3), highs.addBinary(obj=-2)
    highs.addConstr(2 * x + 2 * y <= 3)
    report = lotcut.strengthen(highs)
    assert (report.items, report.cuts, report.bound_before, report.bound_after) == (0, 0, -4, -4)


@pytest.mark.parametrize("stock", ["columns", "cumulative"])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"demand": [4, 0, 7, 6, 9, 3]}, "period 3: .*demand"),
        ({"initial_stock": 1}, "period 0"),
        ({"safety_stock": [1, 1, 2, 1, 1, 1]}, "period 2: .*below safety_stock 2"),
        ({"stock_limit": [12, 12, 12, 12, 11, 12]}, "period 4: .*above stock_limit 11"),
        ({"capacity": [14, 14, 13, 14, 14, 14]}, "period 2: .*above capacity 13"),
        ({"sales_limit": [2, 1, 2, 2, 2, 2]}, "period 1: .*above sales_limit 1"),
        ({"all_or_nothing": True}, "period 0: .*whole lot"),
    ],
)
def test_wrong_data_by_hand_is_an_error_that_names_the_period(stock, change, message):
    highs, variables = written(Style(stock=stock))
    data = {
        name: getattr(ITEM, name)
        for name in (
            "demand",
            "initial_stock",
            "safety_stock",
            "stock_limit",
            "capacity",
            "sales_limit",
        )
    }
    pairs, rows = [(lotcut.Item(**data | change), variables)], highs.getNumRow()
    with pytest.raises(lotcut.InputError, match=message):
        lotcut.strengthen(highs, pairs)
    assert highs.getNumRow() == rows
    assert lotcut.strengthen(highs, pairs, check=False).items == 1


@pytest.mark.parametrize(
    ("flaw", "message"),
    [
        ("backlog", "period 0"),
        ("leak", "period 0"),
        ("loose setup", "above capacity"),
        ("continuous setup", "period 5: setup is not an integer"),
    ],
)
def test_a_model_that_is_not_the_item_is_an_error(flaw, message):
    highs, variables = written(Style(flaw=flaw))
    with pytest.raises(lotcut.InputError, match=message):
        lotcut.strengthen(highs, [(ITEM, variables)])


def test_an_idle_period_does_not_take_a_later_set_up_for_its_own():
    item = lotcut.Item(ITEM.demand, capacity=[14, 14, 0, 14, 14, 14], all_or_nothing=True)
    highs, by_hand = written(Style(startup="switch off"), item)
    [(_, variables)] = lotcut.detect(highs)
    assert [setup.index for setup in variables.setup] == [entry.idxs[0] for entry in by_hand.setup]


def test_an_opening_stock_fixed_by_two_scaled_rows_is_fixed():
    item = lotcut.Item(ITEM.demand, initial_stock=1.5)
    for seed in range(12):
        [(found, _)] = lotcut.detect(written(Style(opening="row"), item, seed)[0])
        assert (found.periods, found.initial_stock) == (6, pytest.approx(1.5))


def test_whole_lots_keep_a_capacity_above_all_demand():
    highs, _ = written(Style(), lotcut.Item(ITEM.demand, capacity=90, all_or_nothing=True))
    [(item, _)] = lotcut.detect(highs)
    assert (item.capacity == 90).all()
