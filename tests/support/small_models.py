"""One small item in each modelling tool, with the edits that users make after adding cuts."""

import pytest
import test_adapters as tools

import lotcut
from styles import INF

DEMAND = [11, 20, 24, 13, 30, 7]
SETUP_COST = 50


def optimum(demand=DEMAND, setup=SETUP_COST, **limits):
    item = lotcut.Item(demand, **limits)
    return lotcut.solve(lotcut.Problem(item, lotcut.Costs(setup=setup, holding=1))).objective


class Small:
    """Also has a column ``spare`` with a row ``budget`` that the item does not depend on."""

    def __init__(self, stock_limit=INF):
        self.model = self.new()
        self.make, self.stock, self.setup = [], [], []
        for t, needed in enumerate(DEMAND):
            self.make.append(make := self.variable(f"x{t}", 0, INF, False))
            self.stock.append(stock := self.variable(f"s{t}", 0, stock_limit, False))
            self.setup.append(setup := self.variable(f"y{t}", 0, 1, True))
            self.row(f"balance{t}", (self.stock[t - 1] if t else 0) + make - stock == needed)
            self.row(f"link{t}", make - 1000 * setup <= 0)
        self.spare = self.variable("spare", 0, 5, False)
        self.row("budget", self.spare + self.setup[0] <= 9)
        self.set_costs(SETUP_COST)

    def set_costs(self, setup):
        self.maximize(-setup * sum(self.setup) - sum(self.stock))

    def cost(self):
        return pytest.approx(-self.solve())

    def lot_for_lot(self):
        """A plan that is feasible and not optimal, as (variable, value) pairs."""
        values = [*DEMAND, *[0] * len(DEMAND), *[1] * len(DEMAND), 0]
        return list(zip([*self.make, *self.stock, *self.setup, self.spare], values, strict=True))


class Highs(Small, tools.Highs):
    def set_demand(self, t, value):
        self.model.changeRowBounds(2 * t, value, value)

    def set_upper(self, variable, value):
        self.model.changeColBounds(variable.index, 0, value)

    def solve(self):
        self.model.run()
        return self.model.getObjectiveValue()


class Mip(Small, tools.Mip):
    def set_demand(self, t, value):
        self.model.constr_by_name(f"balance{t}").rhs = value

    def set_upper(self, variable, value):
        variable.ub = value


class MipOnHighs(Mip, tools.MipOnHighs):
    pass


class Scip(Small, tools.Scip):
    def set_demand(self, t, value):
        (row,) = (row for row in self.model.getConss(False) if row.name == f"balance{t}")
        self.model.chgLhs(row, None)
        self.model.chgRhs(row, value)
        self.model.chgLhs(row, value)

    def set_upper(self, variable, value):
        self.model.chgVarUb(variable, value)


class Gurobi(Small, tools.Gurobi):
    def set_demand(self, t, value):
        self.model.getConstrByName(f"balance{t}").RHS = value

    def set_upper(self, variable, value):
        variable.UB = value


class Pyomo(Small, tools.Pyomo):
    def maximize(self, objective):
        self.model.del_component("goal")
        super().maximize(objective)

    def set_demand(self, t, value):
        row = self.model.component(f"balance{t}")
        row.set_value(row.body == value)

    def set_upper(self, variable, value):
        variable.setub(value)


class Pulp(Small, tools.Pulp):
    def set_demand(self, t, value):
        self.model.get_constraint_by_name(f"balance{t}").changeRHS(value)

    def set_upper(self, variable, value):
        variable.upBound = value


TOOLS = [Highs, Mip, MipOnHighs, Scip, Gurobi, Pyomo, Pulp]
