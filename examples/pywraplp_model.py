"""OR-Tools' pywraplp. `optimize` stands in for `Solve`."""

from ortools.linear_solver import pywraplp

import lotcut

demand = [11, 0, 24, 13, 30, 7, 18, 26, 3, 22, 15, 29] * 4
solver = pywraplp.Solver.CreateSolver("SCIP")
stock, cost = 0, 0
for needed in demand:
    make, left = solver.NumVar(0, solver.infinity(), ""), solver.NumVar(0, 60, "")
    setup = solver.BoolVar("")
    solver.Add(stock + make == needed + left)
    solver.Add(make <= 1000 * setup)
    stock, cost = left, cost + 500 * setup + left
solver.Minimize(cost)

print(lotcut.optimize(solver, gap=0))
print(f"optimum {solver.Objective().Value():g}")
