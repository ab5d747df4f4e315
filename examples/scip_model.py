"""PySCIPOpt, with cuts at the root and in the tree."""

import pyscipopt

import lotcut

demand = [11, 0, 24, 13, 30, 7, 18, 26, 3, 22, 15, 29] * 4
model = pyscipopt.Model()
model.hideOutput()
stock = 0
for needed in demand:
    make, setup = model.addVar(), model.addVar(vtype="B", obj=500)
    left = model.addVar(ub=60, obj=1)
    model.addCons(stock + make == needed + left)
    model.addCons(make <= 1000 * setup)
    stock = left

print(lotcut.strengthen(model))
lotcut.attach(model)

model.optimize()
print(f"optimum {model.getObjVal():g}")
