"""gurobipy, with cuts at the root and in the tree."""

import gurobipy

import lotcut

demand = [11, 0, 24, 13, 30, 7, 18, 26, 3, 22, 15, 29] * 4
model = gurobipy.Model(env=gurobipy.Env(params={"OutputFlag": 0}))
periods = range(len(demand))
make, stock = model.addVars(periods), model.addVars(periods, ub=60, obj=1)
setup = model.addVars(periods, vtype="B", obj=500)
model.addConstrs(stock.get(t - 1, 0) + make[t] == demand[t] + stock[t] for t in periods)
model.addConstrs(make[t] <= 1000 * setup[t] for t in periods)

print(lotcut.strengthen(model))
lotcut.attach(model)

model.optimize()
print(f"optimum {model.ObjVal:g}")
