"""A python-mip model that gains lotcut in two lines."""

import mip

import lotcut

demand = [11, 0, 24, 13, 30, 7, 18, 26, 3, 22, 15, 29] * 4
model = mip.Model(solver_name=mip.CBC)
model.verbose = 0
stock, cost = 0, 0
for needed in demand:
    make, setup = model.add_var(), model.add_var(var_type=mip.BINARY)
    left = model.add_var(ub=60)
    model += stock + make == needed + left
    model += make <= 1000 * setup
    stock, cost = left, cost + 500 * setup + left
model.objective = mip.minimize(cost)

print(lotcut.strengthen(model))  # finds the item and adds cuts at the root
lotcut.attach(model)  # keeps cutting inside CBC's tree

model.optimize()
print(f"optimum {model.objective_value:g}")
