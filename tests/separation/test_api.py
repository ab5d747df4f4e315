"""Items, points, cuts and separators as a caller sees them."""

import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lotcut
from lotcut import InfeasibleError, InputError, Item, Variables
from lotcut.reference import _run
from strategies import FEATURES, items, relaxed_point, seeds
from validity import FeasibleSet
from witnesses import ENGINES

ITEM = Item([2, 3, 4])
POINT = Variables(production=[2, 3, 4], setup=[1, 0.5, 0.25], stock=0)


@pytest.mark.parametrize("separate", ENGINES)
def test_a_cut_reads_as_the_paper_prints_it(separate):
    cut = separate(ITEM, POINT)[0]
    assert cut == lotcut.Cut("ls", {("production", 2): -1, ("setup", 2): 4, ("stock", 2): 1}, 0, 3)
    assert str(cut) == "- production[2] + 4 setup[2] + stock[2] >= 0"


def test_the_batch_is_a_csr_matrix():
    cuts = lotcut.separate(ITEM, POINT)
    dense = np.zeros(cuts.shape)
    dense[np.repeat(range(len(cuts)), np.diff(cuts.indptr)), cuts.indices] = cuts.data
    values = np.concatenate([POINT.production, POINT.setup, np.zeros(12)])
    np.testing.assert_allclose(cuts.rhs - dense @ values, [3, 1.5])
    assert cuts[-1] == cuts[1:][0] == list(cuts)[1]
    assert cuts.exact


@pytest.mark.parametrize("separate", ENGINES)
def test_limits_on_the_batch(separate):
    assert [len(separate(ITEM, POINT, max_cuts=most)) for most in (0, 1, 5)] == [0, 1, 2]
    assert [len(separate(ITEM, POINT, min_violation=least)) for least in (1.5, 2, 4)] == [2, 1, 0]
    assert len(separate(ITEM, POINT, families=[])) == 0


@pytest.mark.parametrize("kind", [list, tuple, np.array, lambda v: pd.Series(v, index=[7, 5, 6])])
def test_any_sequence_will_do(kind):
    point = Variables(production=kind([2, 3, 4]), setup=kind([1, 0.5, 0.25]), stock=kind([0, 0, 0]))
    assert list(lotcut.separate(Item(kind([2, 3, 4])), point)) == list(lotcut.separate(ITEM, POINT))


def test_an_item_keeps_its_own_copy():
    demand = np.array([2.0, 3, 4])
    item = Item(demand)
    demand[0] = 9
    assert item == ITEM
    with pytest.raises(ValueError, match="read-only"):
        item.demand[0] = 9


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"demand": [1, np.nan]}, "demand in period 1 is NaN"),
        ({"demand": [1, 2, -3]}, "demand in period 2 is negative"),
        ({"demand": [np.inf]}, "demand in period 0 is inf"),
        ({"demand": [1, "2"]}, "demand in period 1 must be a number"),
        ({"demand": [1, None]}, "demand in period 1 must be a number"),
        ({"demand": [[1, 2]]}, "one entry a period"),
        ({"demand": {1: 5}}, "period order"),
        ({"demand": []}, "1 to 100,000 periods"),
        ({"demand": np.ones(100_001)}, "1 to 100,000 periods"),
        ({"demand": [1, 2], "capacity": [3]}, "capacity has 1 entries, but there are 2 periods"),
        ({"demand": [1], "initial_stock": [1]}, "initial_stock must be one number"),
        ({"demand": [1], "all_or_nothing": True}, "needs a finite capacity"),
    ],
)
def test_bad_data_is_named(arguments, message):
    with pytest.raises(InputError, match=message) as caught:
        Item(**arguments)
    assert isinstance(caught.value, ValueError)
    assert isinstance(caught.value, lotcut.LotcutError)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"capacity": 4}, "period 2: capacity and stock fall short of demand by 1"),
        (
            {"capacity": 5, "stock_limit": 2},
            "period 2: capacity and stock fall short of demand by 2",
        ),
        ({"initial_stock": 9, "stock_limit": 5}, "period 0: .* exceeds stock_limit 5 by 3"),
        ({"safety_stock": [0, 3, 0], "stock_limit": 2}, "period 1: safety_stock exceeds"),
    ],
)
def test_an_infeasible_item_names_the_period(arguments, message):
    with pytest.raises(InfeasibleError, match=message):
        Item([1, 3, 9], **arguments)


def test_rounding_does_not_make_an_item_infeasible():
    assert Item([0.1, 0.2], capacity=[0.3, 0]).periods == 2
    assert Item([0.1] * 5000, capacity=0.1, stock_limit=0).periods == 5000


@pytest.mark.parametrize("separate", ENGINES)
@pytest.mark.parametrize(
    ("point", "options", "message"),
    [
        (Variables(production=[1, 2], setup=1), {}, "production has 2 entries"),
        (Variables(production=1, setup=[1, np.nan, 1]), {}, "setup in period 1 is NaN"),
        (Variables(setup=1), {}, "production or stock variables"),
        (POINT, {"families": ["ls_storage"]}, "needs storage variables"),
        (POINT, {"families": ["stock_in"]}, "needs a finite stock_limit"),
        (POINT, {"families": ["lS"]}, "must be one of ls, "),
        (POINT, {"max_cuts": -1}, "max_cuts"),
        (POINT, {"min_violation": np.nan}, "min_violation is NaN"),
    ],
)
def test_bad_calls_are_named(separate, point, options, message):
    with pytest.raises(InputError, match=message):
        separate(ITEM, point, **options)


def test_lp_noise_is_accepted():
    point = Variables(production=[9, -1e-13, 0], setup=[1.0000009, -1e-13, 0], stock=[7, 4, -1e-13])
    assert len(lotcut.separate(ITEM, point)) == 0


def test_the_validity_proof_rejects_a_slightly_wrong_cut():
    cut = lotcut.separate(ITEM, POINT)[0]
    wrong = lotcut.Cut("ls", {**cut.terms, ("setup", 2): 4 - 1e-12}, cut.rhs, cut.violation)
    with pytest.raises(AssertionError, match="cuts off a plan"):
        FeasibleSet(ITEM).assert_valid([wrong])


@given(item=items(sometimes=FEATURES, periods=(1, 5)), data=st.data())
def test_cuts_are_valid_at_any_finite_point(item, data):
    numbers = st.lists(
        st.floats(-3, 30) | st.floats(allow_nan=False, allow_infinity=False),
        min_size=item.periods,
        max_size=item.periods,
    )
    point = Variables(**{role: data.draw(numbers) for role in lotcut.ROLES})
    plans = FeasibleSet(item)
    for separate in ENGINES:
        plans.assert_valid(separate(item, point))


def test_items_and_separators_pickle():
    separator = lotcut.Separator(Item([2, 3, 4], stock_limit=5, name="a"))
    expected = list(separator(POINT))
    assert list(pickle.loads(pickle.dumps(separator))(POINT)) == expected
    assert pickle.loads(pickle.dumps(ITEM)) == ITEM


@given(item=items(sometimes=FEATURES, periods=(2, 12)), first=seeds, second=seeds)
def test_reused_buffers_leave_no_trace(item, first, second):
    separator = lotcut.Separator(item)
    separator(relaxed_point(item, first))
    point = relaxed_point(item, second)
    assert list(separator(point)) == list(lotcut.separate(item, point))


def test_one_separator_serves_many_threads():
    item = lotcut.generate("storage").items[0]
    separator, points = lotcut.Separator(item), [relaxed_point(item, seed) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        together = [cuts.rhs.tolist() for cuts in pool.map(separator, points)]
    assert together == [separator(point).rhs.tolist() for point in points]


def test_ctrl_c_stops_a_call_that_would_take_hours():
    n = 20_000
    item = Item(np.ones(n), stock_limit=n / 2)
    point = Variables(production=1, setup=1e-6, stock=n / 2, storage=np.linspace(1, 0, n))

    def separate_until_interrupted():
        # The timer can only fire if the call has released the GIL.
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        lotcut.separate(item, point, families=["storage_in"])

    with pytest.raises(KeyboardInterrupt):
        separate_until_interrupted()


def test_checking_mode_notices_a_wrong_reference(monkeypatch):
    assert len(lotcut.separate(ITEM, POINT, engine="check")) == 2
    monkeypatch.setitem(_run.SEARCHES, "ls", lambda point: iter(()))
    with pytest.raises(lotcut.DisagreementError, match="3 in Rust but 0 in the reference"):
        lotcut.separate(ITEM, POINT, engine="check")
