"""Pigment sequencing (CSPLib problem 58): one machine, one unit a period, changeover costs.

    python examples/pigment.py [FILE.psp] [--no-cuts]

The model has no start-up variables. lotcut finds that the changeovers into an item add up to one.
"""

import argparse
import random
import time
from itertools import product
from pathlib import Path

import highspy

import lotcut

# Demand by item and period, the holding cost, and changeover costs by (from, to).
Instance = tuple[list[list[int]], int, list[list[int]]]


def read(path: Path) -> Instance:
    periods, items, *numbers = map(int, path.read_text().split())
    stream = iter(numbers)
    demand = [[next(stream) for _ in range(periods)] for _ in range(items)]
    return demand, next(stream), [[next(stream) for _ in range(items)] for _ in range(items)]


def made_up(items: int = 4, periods: int = 16) -> Instance:
    draw = random.Random(0)
    wanted = [None] * items + [draw.choice([*range(items), None]) for _ in range(periods - items)]
    demand = [[int(item == i) for item in wanted] for i in range(items)]
    return (
        demand,
        10,
        [[(i != j) * draw.randint(100, 200) for j in range(items)] for i in range(items)],
    )


def build(demand: list[list[int]], holding: int, changeover: list[list[int]]) -> highspy.Highs:
    model = highspy.Highs()
    model.silent()
    items, periods = range(len(demand)), range(len(demand[0]))
    make, setup = (model.addBinaries(items, periods) for _ in range(2))
    stock = model.addVariables(items, periods, obj=holding)
    for i, t in product(items, periods):
        model.addConstr((stock[i, t - 1] if t else 0) + make[i, t] - stock[i, t] == demand[i][t])
        model.addConstr(make[i, t] <= setup[i, t])
    for t in periods:
        model.addConstr(model.qsum(setup[i, t] for i in items) == 1)
    for t in periods[1:]:
        change = {(i, j): model.addVariable(obj=changeover[i][j]) for i, j in product(items, items)}
        for i in items:
            model.addConstr(model.qsum(change[i, j] for j in items) == setup[i, t - 1])
            model.addConstr(model.qsum(change[j, i] for j in items) == setup[i, t])
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?")
    parser.add_argument("--no-cuts", action="store_true")
    arguments = parser.parse_args()
    model = build(*(read(arguments.file) if arguments.file else made_up()))
    started = time.perf_counter()
    if not arguments.no_cuts:
        print(lotcut.strengthen(model))
    model.run()
    seconds, nodes = time.perf_counter() - started, model.getInfo().mip_node_count
    print(f"{seconds:.2f} s, {nodes} nodes")
    print(f"optimum {model.getObjectiveValue():g}")


if __name__ == "__main__":
    main()
