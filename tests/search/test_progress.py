"""What a caller is told while a search runs."""

import math

import pytest

import lotcut
from lotcut import Costs, Item, Problem
from lotcut.base.deadline import Deadline
from lotcut.search.progress import Reporter


@pytest.fixture(autouse=True)
def every_report(monkeypatch):
    monkeypatch.setattr("lotcut.search.progress.SECONDS_BETWEEN_REPORTS", 0)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_bound_keeps_the_best_that_any_method_has_reached(sign):
    seen = []
    report = Reporter(seen.append, Deadline(), maximize=sign < 0)
    for bound, best in [(3, math.inf), (8, 20), (5, 12), (9, 12), (-math.inf, 12)]:
        report(bound, best)
    assert [sign * progress.bound for progress in seen] == [3, 8, 8, 9, 9]


def test_a_solution_overrules_a_bound_above_it():
    seen = []
    report = Reporter(seen.append, Deadline())
    report(math.inf, math.inf)
    report(5, 12)
    report(12.001, 14)
    report(5, 12)
    assert [progress.bound for progress in seen[1:]] == [5, 12.001, 12]


def test_the_cost_of_some_items_is_not_reported_as_the_cost_of_all():
    items = [Item([5, 7, 3], name="plain"), Item([4, 9, 2], min_lot=6, name="ruled")]
    seen = []
    plan = lotcut.solve(Problem(items, Costs(setup=10, holding=1)), progress=seen.append)
    assert min(progress.best for progress in seen) == pytest.approx(plan.objective)
    assert max(progress.bound for progress in seen) <= plan.objective + 1e-6
