"""Wrote the files in format_1/ under commit ca2c940. Later versions write other formats.

The tests call `stored` to build the same objects with today's code.
"""

import pickle
from datetime import date
from pathlib import Path

import lotcut
from lotcut import Costs, Item, Problem

FOLDER = Path(__file__).parent / "format_1"
POINT = lotcut.Variables(
    production=[3, 1, 7, 5], setup=[0.3, 0.1, 0.5, 0.4], stock=[1, 2, 2, 2], sales=0
)


def stored():
    flour = Item(
        [4, 0, 7, 5],
        initial_stock=2,
        safety_stock=[1, 1, 0, 2],
        stock_limit=12,
        capacity=[14, 13, 12, 11],
        sales_limit=[2, 0, 1, 3],
        name="Mehl, Größe 1",
    )
    batch = Item([0, 3, 0, 6], capacity=5, all_or_nothing=True, name="batch")
    problem = Problem(
        [flour, batch],
        [
            Costs(setup=50, unit=[2, 3, 2, 4], holding=1, startup=9, storage=3.5, price=6),
            Costs(setup=20, holding=[2, 1, 1, 0.25]),
        ],
        shared_capacity=[20, 18, 20, 16],
        unit_time=[1, 1.5],
        setup_time=[[1, 2, 1, 2], 3],
        periods=[date(2027, 1, day) for day in (4, 11, 18, 25)],
    )
    separator = lotcut.Separator(flour, ["ls", "capacity"], engine="check")
    return {
        "item": flour,
        "separator": separator,
        "cuts": separator(POINT),
        "problem": problem,
        "plan": lotcut.solve(problem),
        "no_plan": lotcut.solve(Problem(Item([9, 9]), Costs(), shared_capacity=4)),
    }


if __name__ == "__main__":
    objects = stored()
    for name, value in objects.items():
        (FOLDER / f"{name}.pickle").write_bytes(pickle.dumps(value))
    for suffix in ("csv", "tsv", "xlsx"):
        objects["problem"].write(FOLDER / f"problem.{suffix}")
    for suffix in ("csv", "json"):
        objects["plan"].write(FOLDER / f"plan.{suffix}")
