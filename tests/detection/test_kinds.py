"""Each kind of model gets its bound, also with its rows shuffled, scaled and nameless."""

import highspy
import mip
import pytest

import kinds
import lotcut
from plain_mip import optimum_of
from styles import INF, Sketch, add

# The number of items, and the optimum where the model is the plain item in disguise or a known one.
KINDS = {
    kinds.backlog_fixed_to_zero: (1, 343),
    kinds.balance_written_twice: (1, 343),
    kinds.balance_as_two_inequalities: (1, 343),
    kinds.lost_sales_bounded_by_an_equation: (1, 343),
    kinds.second_source_without_setup: (1, 343),
    kinds.production_through_an_equation: (1, 343),
    kinds.total_of_two_machines: (1, 343),
    kinds.gate_through_a_continuous_column: (1, 343),
    kinds.gate_that_means_off: (1, 343),
    kinds.total_cost_as_a_column: (1, 343),
    kinds.two_machines: (1, 343),
    kinds.twenty_machines: (1, 343),
    kinds.carry_over: (1, 246),
    kinds.backlog: (1, 340),
    kinds.backlog_and_two_machines: (1, 340),
    kinds.net_stock_by_an_equation: (1, 340),
    kinds.net_stock_by_inequalities: (1, 340),
    kinds.trucks: (1, 396),
    kinds.shared_trucks: (2, None),
    kinds.batches: (1, None),
    kinds.minimum_lots: (1, None),
    kinds.one_component: (2, 669),
    kinds.assembly: (4, 1298),
    kinds.shared_component: (3, None),
    kinds.component_with_outside_demand: (2, None),
    kinds.lead_time: (2, None),
    kinds.parent_with_backlog: (2, None),
    kinds.parent_without_setups: (1, None),
    kinds.parent_on_two_machines: (2, None),
    kinds.scenario_tree: (8, None),
}


def built(kind, seed=None):
    kind(sketch := Sketch())
    return sketch.to_highs(seed)


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_the_gap_is_closed(kind):
    (items, known), best = KINDS[kind], optimum_of(built(kind))
    assert known is None or best == pytest.approx(known)
    for seed in (None, 1, 2, 3):
        report = lotcut.strengthen(highs := built(kind, seed))
        closed = (report.bound_after - report.bound_before) / (best - report.bound_before)
        assert (report.items, report.notes) == (items, ()), seed
        assert (0.9 if known is None else 0.9999) <= closed <= 1 + 1e-6, seed
    assert optimum_of(highs) == pytest.approx(best)


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_detected_items_can_be_passed_back(kind):
    highs = built(kind, 4)
    assert lotcut.strengthen(highs, lotcut.detect(highs), engine="check", max_rounds=1).cuts > 0


def test_more_machines_than_get_periods_of_their_own():
    sketch = Sketch()
    kinds.balances(sketch, *(kinds.lots(sketch, 110 + k) for k in range(100)))
    [(item, _)] = lotcut.detect(highs := sketch.to_highs(1))
    assert item.periods < 6 * 100 / 2
    assert lotcut.strengthen(highs, max_rounds=1).cuts > 0


def test_semi_continuous_production_is_its_own_gate():
    def model():
        sketch, semi = Sketch(), int(highspy.HighsVarType.kSemiContinuous)
        kinds.balances(sketch, [sketch.column(0, 70, 400, semi) for _ in kinds.PERIODS])
        return sketch.to_highs()

    report = lotcut.strengthen(highs := model())
    assert 0 == report.bound_before < report.bound_after / 1.01 < optimum_of(model())
    assert optimum_of(highs) == pytest.approx(optimum_of(model()))


@pytest.mark.parametrize("style", ["indicator", "product"])
def test_a_setup_that_is_not_a_linear_row(style):
    from tools import Gurobi

    model, stock = Gurobi.new(None), 0
    for demand in kinds.DEMAND:
        x, s, y = model.addVar(ub=400), model.addVar(obj=1), model.addVar(vtype="B", obj=110)
        model.addConstr(stock + x - s == demand)
        model.addConstr((y == 0) >> (x == 0) if style == "indicator" else x == y * x)
        stock = s
    assert lotcut.strengthen(model).bound_after == pytest.approx(343)
    model.optimize()
    assert model.ObjVal == pytest.approx(343)


def test_a_call_passes_over_the_items_that_it_cannot_use():
    def both(sketch):
        kinds.backlog(sketch)
        kinds.end_item(sketch)

    for call in (
        lambda highs: lotcut.strengthen(highs, families="ls"),
        lambda highs: lotcut.formulate(highs, "plant_location"),
    ):
        assert call(built(kinds.backlog)).rows == []
        added = call(built(both))
        assert added.rows
        assert "without a backlog_limit" in added.notes[0]


def named(change=None, items=1):
    """The plain item, with names, and with something changed in each period."""
    highs = highspy.Highs()
    highs.silent()
    for i in range(items):
        before = 0
        for t, demand in enumerate(kinds.DEMAND):
            x, s = (highs.addVariable(obj=n == "s", name=f"{n}{i}_{t}") for n in "xs")
            y = highs.addBinary(obj=110, name=f"y{i}_{t}")
            balance = highs.addConstr(before + x - s == demand, f"balance{i}_{t}")
            gate = highs.addConstr(x - 400 * y <= 0, f"gate{i}_{t}")
            if change:
                change(highs, x.index, s.index, y.index, balance.index, gate.index)
            before = s
    return highs


FLAWS = {
    "x0_1 in balance0_1 may be negative; give it a lower bound of 0": (
        lambda h, x, s, y, balance, gate: h.changeColBounds(x, -INF, INF)
    ),
    "the stock s0_0 may be negative": (
        lambda h, x, s, y, balance, gate: h.changeColBounds(s, -INF, INF)
    ),
    "y0_1 in gate0_1 is not an integer variable; declare it binary": (
        lambda h, x, s, y, balance, gate: h.changeColIntegrality(y, highspy.HighsVarType(0))
    ),
    "gate0_1 allows some x0_1 without its set-up": (
        lambda h, x, s, y, balance, gate: h.changeRowBounds(gate, -INF, 2)
    ),
    "no integer variable forces x0_1 in balance0_1 to zero": (
        lambda h, x, s, y, balance, gate: h.changeRowBounds(gate, -INF, INF)
    ),
    "no item was found: x0_0 has a set-up but is in no chain": (
        lambda h, x, s, y, balance, gate: h.changeRowBounds(balance, -INF, INF)
    ),
    "no cut was added: the LP solution violates none": (
        lambda h, x, s, y, balance, gate: h.changeColBounds(y, 1, 1)
    ),
    "no cut was added: the LP relaxation is infeasible or unbounded": (
        lambda h, x, s, y, balance, gate: h.changeColCost(h.addVariable().index, -1)
    ),
}


@pytest.mark.parametrize("reason", FLAWS)
def test_one_line_says_why_there_is_no_cut(reason):
    report = lotcut.strengthen(named(FLAWS[reason], items=4))
    [note] = report.notes
    assert report.cuts == 0
    assert reason in note
    assert note.startswith("no ") or "rows balance0_0 to balance0_5 and 3 more like them" in note


def test_a_model_without_setups_and_a_call_without_time_say_so():
    sketch = Sketch()
    sketch.row(add(sketch.column(1), sketch.column(2)), lower=3)
    assert "declared integer" in lotcut.strengthen(sketch.to_highs()).notes[0]
    assert "limit on time or rounds" in lotcut.strengthen(named(), max_rounds=0).notes[0]


def test_a_fragment_of_two_periods_is_an_item_only_by_itself():
    def fragment(sketch):
        stock = sketch.column(1)
        first, second, *_ = kinds.lots(sketch)
        sketch.row(add(first, (-1, stock)), 4, 4)
        sketch.row(add(second, stock), 5, 5)

    assert len(lotcut.detect(built(fragment))) == 1
    [(item, _)] = lotcut.detect(built(lambda sketch: (fragment(sketch), kinds.end_item(sketch))))
    assert item.periods == 6


@pytest.mark.parametrize(
    ("kind", "fields", "message"),
    [
        (kinds.minimum_lots, {"min_lot": 71}, "less than min_lot 71"),
        (kinds.batches, {"lot_multiple": 50}, "no whole multiple of lot_multiple 50"),
        (kinds.backlog, {"backlog_limit": 5}, "backlog above backlog_limit 5"),
        (kinds.trucks, {"capacity": 60}, "production above capacity 60"),
    ],
)
def test_a_wrong_rule_by_hand_is_an_error(kind, fields, message):
    [(_, variables)] = lotcut.detect(highs := built(kind))
    with pytest.raises(lotcut.InputError, match=message):
        lotcut.strengthen(highs, [(lotcut.Item(kinds.DEMAND, **fields), variables)])


@pytest.mark.parametrize("kind", [kinds.backlog, kinds.batches, kinds.trucks, kinds.assembly])
def test_the_cuts_work_in_the_tree(kind, tmp_path):
    highs = built(kind)
    highs.writeModel(str(path := tmp_path / "model.mps"))
    model = mip.Model(solver_name="CBC")
    model.verbose, model.cuts = 0, 0
    model.read(str(path))
    generator = lotcut.attach(model)
    model.optimize()
    assert generator.cuts > 0
    assert model.objective_value == pytest.approx(optimum_of(highs))
