"""A MIP start survives strengthen, formulate and remove."""

import re

import highspy
import numpy as np
import pytest

import lotcut
from small_models import DEMAND, SETUP_COST, Gurobi, Highs, Mip, MipOnHighs, Pulp, Pyomo, Scip

START = -SETUP_COST * len(DEMAND)


def formulate(model):
    return lotcut.formulate(model, "plant_location")


@pytest.fixture(params=["strengthen", "formulate", "remove cuts", "remove columns", "all"])
def change(request):
    return {
        "strengthen": lotcut.strengthen,
        "formulate": formulate,
        "remove cuts": lambda model: lotcut.strengthen(model).remove(),
        "remove columns": lambda model: formulate(model).remove(),
        "all": lambda model: [lotcut.strengthen(model), formulate(model)][0].remove(),
    }[request.param]


def test_highs(change):
    tool, start = Highs(), highspy.HighsSolution()
    start.col_value = [value for _, value in sorted(tool.lot_for_lot(), key=lambda p: p[0].index)]
    tool.model.setSolution(start)
    change(tool.model)
    tool.model.setOptionValue("time_limit", 0.0)
    assert tool.solve() == pytest.approx(START)


def test_a_partial_start_in_highs(change):
    tool = Highs()
    columns = np.array([setup.index for setup in tool.setup], dtype=np.int32)
    tool.model.setSolution(len(columns), columns, np.ones(len(columns)))
    before = tool.model.getSolution().col_value
    change(tool.model)
    assert tool.model.getSolution().value_valid
    assert tool.model.getSolution().col_value[: len(before)] == before


def test_python_mip_on_highs(change):
    tool = MipOnHighs()
    tool.model.start = tool.lot_for_lot()
    change(tool.model)
    tool.model.optimize(max_seconds=0)
    assert tool.model.solver._lib.Highs_getObjectiveValue(tool.model.solver._model) == START


def test_python_mip_on_cbc(change, capfd):
    tool = Mip()
    tool.model.start = tool.lot_for_lot()
    change(tool.model)
    tool.model.verbose = 1
    tool.solve()
    assert re.search(rf"MIPStart .* cost -?{-START}\b", capfd.readouterr().out)


def test_scip(change):
    tool = Scip()
    start = tool.model.createSol()
    for variable, value in tool.lot_for_lot():
        start[variable] = value
    tool.model.addSol(start)
    change(tool.model)
    tool.model.setParam("limits/solutions", 1)
    assert tool.solve() == pytest.approx(START)


def test_gurobi_with_two_starts(change):
    tool = Gurobi()
    model = tool.model
    model.NumStart, model.Params.StartNumber = 2, 1
    model.update()
    for variable, value in tool.lot_for_lot():
        variable.Start = value
    change(model)
    assert (model.NumStart, model.Params.StartNumber) == (2, 1)
    assert max(model.getAttr("Start", model.getVars())) == max(DEMAND)
    model.Params.SolutionLimit = 1
    assert tool.solve() == pytest.approx(START)


def test_pulp(change):
    tool = Pulp()
    for variable, value in tool.lot_for_lot():
        variable.setInitialValue(value)
    change(tool.model)
    assert tool.model.valid(1e-6)
    assert tool.model.objective.value() == START


def test_pyomo(change):
    tool = Pyomo()
    for variable, value in tool.lot_for_lot():
        variable.value = value
    change(tool.model)
    assert (
        min(row.slack() for row in tool.model.component_data_objects(tool.pyo.Constraint)) > -1e-6
    )
    assert tool.model.goal() == START
