"""highspy, with the item wired by hand."""

import highspy

import lotcut

demand = [11, 0, 24, 13, 30, 7, 18, 26, 3, 22, 15, 29] * 4
model = highspy.Highs()
model.silent()
make = model.addVariables(len(demand))
stock = model.addVariables(len(demand), ub=60, obj=1)
setup = model.addBinaries(len(demand), obj=500)
for t, needed in enumerate(demand):
    model.addConstr((stock[t - 1] if t else 0) + make[t] - stock[t] == needed)
    model.addConstr(make[t] <= 1000 * setup[t])

item = lotcut.Item(demand, stock_limit=60)
variables = lotcut.Variables(production=make, setup=setup, stock=stock)
print(lotcut.strengthen(model, [(item, variables)]))

model.run()
print(f"optimum {model.getObjectiveValue():g}")
