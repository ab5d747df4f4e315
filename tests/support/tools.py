"""One item's model in each modelling tool."""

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
