"""docplex. `optimize` finishes with CPLEX, and leaves its solution in the model."""

from docplex.mp.model import Model

import lotcut

demand = [11, 0, 24, 13, 30, 7, 18, 26, 3, 22, 15, 29] * 4
model = Model("plan")
stock, cost = 0, 0
for needed in demand:
    make, left, setup = model.continuous_var(), model.continuous_var(ub=60), model.binary_var()
    model.add_constraint(stock + make == needed + left)
    model.add_constraint(make <= 1000 * setup)
    stock, cost = left, cost + 500 * setup + left
model.minimize(cost)

print(lotcut.optimize(model, gap=0))
print(f"optimum {model.objective_value:g}")
