"""Random problems of the benchmark classes. The same arguments always give the same problem."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays import MAX_PERIODS, Floats, choice, count, number
from .._errors import InputError
from .._item import Item
from .problem import Costs, Problem, check_size


@dataclass(frozen=True)
class Draw:
    """Uniform whole numbers for a problem of m items and n periods."""

    random: np.random.RandomState
    m: int
    n: int

    def table(self, low: float, high: float) -> Floats:
        return self.random.randint(int(low), int(high) + 1, (self.m, self.n), np.int64).astype(
            np.float64
        )

    def per_item(self, low: float, high: float) -> Floats:
        return self.table(low, high)[:, 0]


def _stock(
    draw: Draw, c: float, f: float, g: float = 0, max_unit_cost: float = 24, **shared: Any
) -> Problem:
    demand, limit = draw.table(0, 30), draw.table(30, 30 * (c + 1))
    if max_unit_cost < 4:
        raise InputError("max_unit_cost must be at least 4")
    items = [Item(row, stock_limit=limits) for row, limits in zip(demand, limit, strict=True)]
    costs = [
        Costs(setup=f, unit=unit, holding=1, storage=f / g if g else 0)
        for unit in draw.table(4, max_unit_cost)
    ]
    return Problem(items, costs, **shared)


# The builder and its defaults; `items` and `periods` set the size.
CLASSES: dict[str, tuple[Callable[..., Problem], dict[str, float]]] = {
    "stock": (_stock, {"items": 1, "periods": 120, "c": 5, "f": 2000, "max_unit_cost": 24}),
    "storage": (
        _stock,
        {"items": 1, "periods": 120, "c": 5, "f": 2000, "g": 10, "max_unit_cost": 24},
    ),
}


def generate(kind: str, *, seed: int = 0, **parameters: float) -> Problem:
    builder, defaults = CLASSES[choice("class", kind, tuple(CLASSES))]
    for name in parameters:
        if name not in defaults:
            raise InputError(f"class {kind} has no parameter {name}; it has {', '.join(defaults)}")
    settings = defaults | parameters
    m, n = (count(name, settings.pop(name), least=1) for name in ("items", "periods"))
    check_size(m, n)
    if n > MAX_PERIODS:
        raise InputError(f"periods must be at most {MAX_PERIODS:,}")
    # RandomState's streams are frozen across numpy releases; Generator's are not.
    draw = Draw(np.random.RandomState(count("seed", seed) % 2**32), m, n)
    return builder(draw, **{name: number(name, value) for name, value in settings.items()})
