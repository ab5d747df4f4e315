"""OR-Tools' model_builder. The result stands in for a `Solver`: ask it for each value."""

import math

from ortools.linear_solver.python import model_builder

import lotcut

demand = [11, 0, 24, 13, 30, 7, 18, 26, 3, 22, 15, 29] * 4
model = model_builder.Model()
stock, cost = 0, 0
for needed in demand:
    make, left = model.new_num_var(0, math.inf, None), model.new_num_var(0, 60, None)
    setup = model.new_bool_var(None)
    model.add(stock + make == needed + left)
    model.add(make <= 1000 * setup)
    stock, cost = left, cost + 500 * setup + left
model.minimize(cost)

result = lotcut.optimize(model, gap=0)
print(result)
print(f"optimum {result.value(cost):g}")
