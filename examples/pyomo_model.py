"""Pyomo. The cuts are ordinary constraints, so any solver can take the model."""

import pyomo.environ as pyo

import lotcut

demand = [11, 0, 24, 13, 30, 7, 18, 26, 3, 22, 15, 29] * 4
model = pyo.ConcreteModel()
model.periods = pyo.RangeSet(0, len(demand) - 1)
model.make = pyo.Var(model.periods, domain=pyo.NonNegativeReals)
model.stock = pyo.Var(model.periods, bounds=(0, 60))
model.setup = pyo.Var(model.periods, domain=pyo.Binary)
model.balance = pyo.Constraint(
    model.periods,
    rule=lambda m, t: (m.stock[t - 1] if t else 0) + m.make[t] == demand[t] + m.stock[t],
)
model.switch = pyo.Constraint(model.periods, rule=lambda m, t: m.make[t] <= 1000 * m.setup[t])
model.cost = pyo.Objective(expr=sum(500 * model.setup[t] + model.stock[t] for t in model.periods))

print(lotcut.strengthen(model))

pyo.SolverFactory("appsi_highs").solve(model)
print(f"optimum {pyo.value(model.cost):g}")
