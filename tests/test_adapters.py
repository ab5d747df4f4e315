"""Each modelling tool, through the real package."""

import highspy
import pytest

import lotcut
import plain_mip
from styles import INF, Sketch, Style, write

PROBLEM = lotcut.generate("stock", periods=30, c=2, f=1000, seed=5)
(ITEM,), (COSTS,) = PROBLEM.items, PROBLEM.costs
CONSTANT = 250
BEST = CONSTANT - lotcut.solve(PROBLEM).objective


class Tool:
    """Builds the item's model, maximising a constant less the cost."""

    def __init__(self):
        sketch = Sketch()
        roles = write(sketch, ITEM, COSTS, Style())
        self.model = self.new()
        self.columns = [
            self.variable(f"v{j}", *column[1:]) for j, column in enumerate(sketch.columns)
        ]
        for i, (terms, lower, upper) in enumerate(sketch.rows):
            body = sum(weight * self.columns[column] for column, weight in terms.items())
            self.row(f"r{i}", body == upper if lower == upper else body <= upper)
        self.maximize(
            CONSTANT
            - sum(
                column[0] * variable
                for column, variable in zip(sketch.columns, self.columns, strict=True)
            )
        )
        entries = {
            role: [self.columns[next(iter(entry))] for entry in entries]
            for role, entries in roles.items()
        }
        self.pairs = [(ITEM, lotcut.Variables(**entries))]


class Highs(Tool):
    def new(self):
        model = highspy.Highs()
        model.silent()
        model.setOptionValue("mip_rel_gap", 0)
        return model

    def variable(self, name, lower, upper, integer):
        return self.model.addVariable(
            lower, upper, type=highspy.HighsVarType(int(integer)), name=name
        )

    def row(self, name, row):
        self.model.addConstr(row, name)

    def maximize(self, objective):
        self.model.setObjective(objective, highspy.ObjSense.kMaximize)

    def names(self):
        return [*self.model.getLp().col_names_, *self.model.getLp().row_names_]

    def solve(self):
        return plain_mip.optimum_of(self.model)


class Mip(Tool):
    backend = "CBC"

    def new(self):
        model = pytest.importorskip("mip").Model(solver_name=self.backend)
        model.verbose, model.max_mip_gap = 0, 0
        return model

    def variable(self, name, lower, upper, integer):
        return self.model.add_var(name, lower, upper, var_type="I" if integer else "C")

    def row(self, name, row):
        self.model.add_constr(row, name)

    def maximize(self, objective):
        self.model.objective = pytest.importorskip("mip").maximize(objective)

    def names(self):
        return [entry.name for entry in (*self.model.vars, *self.model.constrs)]

    def solve(self):
        self.model.optimize()
        return self.model.objective_value


class MipOnHighs(Mip):
    backend = "HiGHS"

    def new(self):
        pytest.importorskip("highsbox")
        return super().new()


class Scip(Tool):
    def new(self):
        model = pytest.importorskip("pyscipopt").Model()
        model.hideOutput()
        return model

    def variable(self, name, lower, upper, integer):
        return self.model.addVar(
            name, "I" if integer else "C", lower, None if upper == INF else upper
        )

    def row(self, name, row):
        self.model.addCons(row, name)

    def maximize(self, objective):
        self.model.setObjective(objective, "maximize")

    def names(self):
        return sorted(entry.name for entry in (*self.model.getVars(), *self.model.getConss(False)))

    def solve(self):
        self.model.optimize()
        return self.model.getObjVal()


class Gurobi(Tool):
    def new(self):
        gurobipy = pytest.importorskip("gurobipy")
        try:
            return gurobipy.Model(env=gurobipy.Env(params={"OutputFlag": 0, "MIPGap": 0}))
        except gurobipy.GurobiError as error:
            pytest.skip(f"no Gurobi licence: {error}")

    def variable(self, name, lower, upper, integer):
        return self.model.addVar(lower, upper, vtype="I" if integer else "C", name=name)

    row = Highs.row

    def maximize(self, objective):
        self.model.setObjective(objective, -1)
        self.model.update()

    def names(self):
        return self.model.getAttr("VarName", self.model.getVars()) + self.model.getAttr(
            "ConstrName", self.model.getConstrs()
        )

    def solve(self):
        self.model.optimize()
        return self.model.ObjVal


class Pyomo(Tool):
    def new(self):
        self.pyo = pytest.importorskip("pyomo.environ")
        return self.pyo.ConcreteModel()

    def variable(self, name, lower, upper, integer):
        domain = self.pyo.Integers if integer else self.pyo.Reals
        self.model.add_component(name, self.pyo.Var(bounds=(lower, upper), domain=domain))
        return self.model.component(name)

    def row(self, name, row):
        self.model.add_component(name, self.pyo.Constraint(expr=row))

    def maximize(self, objective):
        self.model.goal = self.pyo.Objective(expr=objective, sense=self.pyo.maximize)

    def names(self):
        return [component.name for component in self.model.component_objects()]

    def solve(self):
        self.pyo.SolverFactory("appsi_highs").solve(self.model, options={"mip_rel_gap": 0})
        return self.pyo.value(self.model.goal)


class Pulp(Tool):
    def new(self):
        self.pulp = pytest.importorskip("pulp")
        return self.pulp.LpProblem("test", self.pulp.LpMaximize)

    def variable(self, name, lower, upper, integer):
        return self.model.add_variable(
            name, lower, None if upper == INF else upper, "Integer" if integer else "Continuous"
        )

    def row(self, name, row):
        self.model.addConstraint(row, name)

    def maximize(self, objective):
        self.model.setObjective(objective)

    def names(self):
        # PuLP 4 cannot delete: it keeps emptied rows, and columns that no solver is given.
        variables = getattr(self.model, "exported_variables", self.model.variables)()
        rows = [row for row in self.model.constraints() if list(row.keys())]
        return [entry.name for entry in (*variables, *rows)]

    def solve(self):
        self.model.solve(self.pulp.HiGHS(msg=False, gapRel=0))
        return self.model.objective.value()


TOOLS = [Highs, Mip, MipOnHighs, Scip, Gurobi, Pyomo, Pulp]


@pytest.mark.parametrize("kind", TOOLS)
@pytest.mark.parametrize("wiring", ["by hand", "detected", "detected and passed back"])
def test_strengthen(kind, wiring):
    tool = kind()
    names = tool.names()
    pairs = {"by hand": tool.pairs, "detected": None}.get(wiring, lotcut.detect(tool.model))
    report = lotcut.strengthen(tool.model, pairs)
    assert report.items == 1
    assert (
        0.9 <= (report.bound_after - report.bound_before) / (BEST - report.bound_before) <= 1 + 1e-9
    )
    assert len(set(tool.names()) - set(names)) == len(report.rows) == report.cuts
    # The rows in the model are the ones that hold the bound.
    assert lotcut.strengthen(tool.model, max_rounds=0).bound_before == pytest.approx(
        report.bound_after
    )
    assert tool.solve() == pytest.approx(BEST)
    report.remove()
    assert tool.names() == names
    assert lotcut.strengthen(tool.model, max_rounds=0).bound_before == pytest.approx(
        report.bound_before
    )


@pytest.mark.parametrize("kind", TOOLS)
def test_additions_can_be_removed_in_any_order(kind):
    tool = kind()
    names = tool.names()
    first = lotcut.formulate(tool.model, "plant_location", tool.pairs)
    second = lotcut.strengthen(tool.model, tool.pairs)
    assert tool.solve() == pytest.approx(BEST)
    first.remove()
    second.remove()
    second.remove()
    assert tool.names() == names


@pytest.mark.parametrize("kind", TOOLS)
def test_variables_of_another_model_are_refused(kind):
    tool, other = kind(), kind()
    with pytest.raises(lotcut.InputError, match="not a variable of this model"):
        lotcut.strengthen(tool.model, other.pairs)


def without_own_cuts(tool):
    if isinstance(tool, Gurobi):
        tool.model.Params.Cuts = 0
    return tool


@pytest.mark.parametrize("kind", [Mip, Scip, Gurobi])
def test_attach(kind):
    tool = without_own_cuts(kind())
    callback = lotcut.attach(tool.model)
    assert tool.solve() == pytest.approx(BEST)
    assert callback.cuts > 0


@pytest.mark.parametrize("kind", [Highs, MipOnHighs, Pyomo, Pulp])
def test_without_a_callback_the_error_points_to_strengthen(kind):
    with pytest.raises(lotcut.SolverError, match="strengthen"):
        lotcut.attach(kind().model)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_an_exception_in_the_scip_separator_ends_the_solve(monkeypatch):
    tool = Scip()
    separator = lotcut.attach(tool.model)
    monkeypatch.setattr("lotcut._cut_finder.CutFinder.__call__", lambda *_: 1 / 0)
    with pytest.raises(Exception, match="SCIP"):
        tool.solve()
    assert isinstance(separator.error, ZeroDivisionError)


def test_an_exception_in_the_gurobi_callback_reaches_the_caller(monkeypatch):
    tool = without_own_cuts(Gurobi())
    lotcut.attach(tool.model)
    monkeypatch.setattr("lotcut._cut_finder.CutFinder.__call__", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        tool.solve()


def test_gurobi_runs_the_users_callback_too():
    tool, seen = without_own_cuts(Gurobi()), []
    callback = lotcut.attach(tool.model)
    tool.model.optimize(lambda _, where: seen.append(where))
    assert seen
    assert callback.cuts > 0


def test_highs_can_still_choose_its_threads():
    tool = Highs()
    tool.model.setOptionValue("threads", 3)
    lotcut.strengthen(tool.model)
    assert tool.solve() == pytest.approx(BEST)
    highspy.Highs.resetGlobalScheduler(True)


def test_a_failure_while_adding_rows_leaves_none_behind(monkeypatch):
    tool = Highs()
    names, add_row = tool.names(), tool.model.addRow
    monkeypatch.setattr(
        tool.model,
        "addRow",
        lambda *row: add_row(*row) if len(tool.names()) < len(names) + 3 else 1 / 0,
    )
    with pytest.raises(ZeroDivisionError):
        lotcut.strengthen(tool.model)
    assert tool.names() == names


def test_something_else_is_not_a_model():
    with pytest.raises(lotcut.InputError, match="model must be a model of python-mip"):
        lotcut.strengthen("model.mps")
