"""The python-mip adapter and CBC's callback."""

import os
import signal

import mip
import pytest

import lotcut


def build(periods=40, *, names=None, maximize=False, constant=0, with_stock=True):
    """A model, its (item, variables) pairs, and its optimum by dynamic programming."""
    problem = lotcut.generate("stock", periods=periods, c=2, f=1000, seed=3)
    (item,), (costs,) = problem.items, problem.costs
    model = mip.Model(solver_name="CBC")
    model.verbose, model.max_mip_gap = 0, 0
    x = [model.add_var(names or "") for _ in range(periods)]
    y = [model.add_var(names or "", var_type=mip.BINARY) for _ in range(periods)]
    s = []
    for t in range(periods):
        left = (s[-1] if s else 0) + x[t] - item.demand[t]
        if with_stock:
            s.append(model.add_var(names or ""))
            model += s[t] == left
        else:
            s.append(left)
            model += left >= 0
        model += s[t] <= item.stock_limit[t]
        model += x[t] <= (item.demand[t] + item.stock_limit[t]) * y[t]
    cost = mip.xsum(1000 * y[t] + costs.unit[t] * x[t] + s[t] for t in range(periods)) + constant
    model.objective = mip.maximize(-1 * cost) if maximize else mip.minimize(cost)
    variables = lotcut.Variables(production=tuple(x), setup=y, stock=s if with_stock else None)
    best = lotcut.solve(problem).objective + constant
    return model, [(item, variables)], -best if maximize else best


def assert_solves_to(model, best):
    assert model.optimize() == mip.OptimizationStatus.OPTIMAL
    assert model.objective_value == pytest.approx(best)


class Recorder(mip.ConstrsGenerator):
    def __init__(self, action=lambda: None):
        self.calls, self.action = 0, action

    def generate_constrs(self, model, depth=0, npass=0):
        self.calls += 1
        self.action()


STYLES = [{}, {"names": "same"}, {"maximize": True, "constant": 1234.5}, {"with_stock": False}]


@pytest.mark.parametrize("style", STYLES, ids=str)
def test_strengthen_closes_the_gap_and_keeps_the_optimum(style):
    model, pairs, best = build(**style)
    rows = model.num_rows
    report = lotcut.strengthen(model, pairs)
    assert (
        0.9 <= (report.bound_after - report.bound_before) / (best - report.bound_before) <= 1 + 1e-9
    )
    assert model.num_rows - rows == report.cuts > 0
    model.optimize(relax=True)
    assert model.objective_value == pytest.approx(report.bound_after)
    assert_solves_to(model, best)


@pytest.mark.parametrize("style", STYLES, ids=str)
def test_attach_cuts_in_the_tree_and_solving_twice_works(style):
    model, pairs, best = build(**style)
    generator = lotcut.attach(model, pairs)
    assert isinstance(model.cuts_generator, mip.ConstrsGenerator)
    assert_solves_to(model, best)
    first = generator.cuts
    assert_solves_to(model, best)
    assert 0 < first < generator.cuts


@pytest.mark.parametrize("engine", ["reference", "check"])
def test_a_solve_can_be_rerun_on_the_reference(engine):
    model, pairs, best = build(16)
    assert lotcut.strengthen(model, pairs, engine=engine, max_rounds=1).cuts > 0
    lotcut.attach(model, pairs, engine=engine)
    assert_solves_to(model, best)


def test_the_generator_works_on_its_own():
    model, pairs, best = build()
    model.cuts_generator = generator = lotcut.CutGenerator(model, pairs)
    assert_solves_to(model, best)
    assert generator.cuts > 0


@pytest.mark.parametrize("own_first", [True, False])
def test_a_users_generator_keeps_running(own_first):
    model, pairs, best = build()
    own = model.cuts_generator = Recorder()
    if not own_first:
        model.cuts_generator = None
    ours = lotcut.attach(model, pairs)
    if not own_first:
        model.cuts_generator = own
    assert_solves_to(model, best)
    assert own.calls > 0
    assert ours.cuts > 0


def test_a_changed_maximisation_is_solved_again_from_scratch():
    objectives = []
    for attached in (False, True):
        model, pairs, _ = build(20, maximize=True, constant=7)
        if attached:
            lotcut.attach(model, pairs)
        model.optimize()
        model += pairs[0][1].setup[5] + pairs[0][1].setup[6] == 2
        model.optimize()
        objectives += [model.objective_value, model.objective_bound, model.objective.x]
    assert objectives == pytest.approx([objectives[0]] * 6)
    assert model.sense == mip.MAXIMIZE


@pytest.mark.parametrize("maximize", [False, True])
def test_a_mip_start_and_two_threads(maximize):
    model, pairs, best = build(maximize=maximize)
    model.start = [(setup, 1.0) for setup in pairs[0][1].setup]
    model.threads = 2
    lotcut.strengthen(model, pairs, max_rounds=1)
    lotcut.attach(model, pairs)
    assert_solves_to(model, best)


def test_columns_may_come_and_go_after_attach():
    model, pairs, best = build()
    generator = lotcut.attach(model, pairs)
    extra = model.add_var(lb=5, obj=1)
    assert_solves_to(model, best + 5)
    model.remove(extra)
    assert_solves_to(model, best)
    assert generator.cuts > 0


def test_no_cut_is_added_to_a_preprocessed_model():
    model, pairs, best = build(15)
    generator = lotcut.attach(model, pairs)
    model.preprocess = 1
    with pytest.warns(UserWarning, match="preprocess"):
        assert_solves_to(model, best)
    assert generator.cuts == 0


def test_an_exception_in_the_callback_reaches_the_caller(monkeypatch):
    model, pairs, best = build()
    lotcut.attach(model, pairs)
    with monkeypatch.context() as patch:
        patch.setattr("lotcut.search.cut_finder.CutFinder.__call__", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            model.optimize()
    assert model.status == mip.OptimizationStatus.ERROR
    assert_solves_to(model, best)


def test_ctrl_c_ends_the_search():
    model, pairs, _ = build()
    own = model.cuts_generator = Recorder(lambda: os.kill(os.getpid(), signal.SIGINT))
    lotcut.attach(model, pairs)
    with pytest.raises(KeyboardInterrupt):
        model.optimize()
    assert own.calls == 1


def test_bad_pairs_leave_the_model_as_it_was():
    model, [(item, variables)], _ = build()
    _, foreign, _ = build()
    rows = model.num_rows
    short = lotcut.Variables(production=variables.production[1:], setup=variables.setup)
    for pairs, message in [
        (foreign, "production of item .1. in period 0 is not a variable of this model"),
        ([(item, short)], "has 39 entries, but there are 40 periods"),
        ([item], "must be a pair"),
    ]:
        for call in (lotcut.strengthen, lotcut.attach):
            with pytest.raises(lotcut.InputError, match=message):
                call(model, pairs)
    assert (model.num_rows, model.cuts_generator, model.preprocess) == (rows, None, -1)


def test_an_infeasible_relaxation_is_reported_not_raised():
    model, pairs, _ = build()
    model += mip.xsum(pairs[0][1].setup) <= 0
    report = lotcut.strengthen(model, pairs)
    assert (report.bound_before, report.cuts) == (float("inf"), 0)
