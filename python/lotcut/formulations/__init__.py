"""Extended formulations and up-front rows. Private: use `lotcut.formulate`.

Every one of them keeps all feasible plans of the item, whatever its costs and other features.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..base.arrays import choice
from ..base.errors import InputError
from ..items.families import (
    Need,
    finite,
    flows,
    lacking,
    limited_sales,
    no_backlog,
    no_sales,
    sales,
)
from ..linear.binding import Binding
from ..linear.matrix import Matrix, Rows
from . import capacity_rows, optional_sales, plant_location, wagner_whitin
from ._writer import Output, Writer


@dataclass(frozen=True)
class Formulation:
    write: Callable[[Writer], None]
    form: str
    needs: tuple[Need, ...]
    assumes_no_speculation: bool = False


FORMULATIONS = {
    "wagner_whitin": Formulation(wagner_whitin.compact, "supply", (flows, no_sales), True),
    "wagner_whitin_extended": Formulation(
        wagner_whitin.extended, "supply", (flows, no_sales), True
    ),
    "capacity_rows": Formulation(capacity_rows.capacity_rows, "cover", (flows, finite("capacity"))),
    "plant_location": Formulation(plant_location.full, "supply", (flows, no_sales)),
    "plant_location_reduced": Formulation(plant_location.reduced, "supply", (flows, no_sales)),
    "sales_location": Formulation(optional_sales.location, "net", (flows, sales, limited_sales)),
    "sales_wagner_whitin": Formulation(
        optional_sales.wagner_whitin, "net", (flows, sales, limited_sales), True
    ),
}


def require(name: str, binding: Binding) -> None:
    needs = (no_backlog, *FORMULATIONS[choice("formulation", name, tuple(FORMULATIONS))].needs)
    if missing := lacking(needs, binding.item, binding.roles):
        label = binding.item._label
        raise InputError(f"formulation {name!r} needs {' and '.join(missing)} ({label})")


def write(
    name: str, matrix: Matrix, bindings: Sequence[Binding]
) -> tuple[Rows, int, tuple[str, ...]]:
    """The rows, the number of new columns after the matrix's own, and notes on tightness."""
    formulation = FORMULATIONS[choice("formulation", name, tuple(FORMULATIONS))]
    output, notes = Output(matrix), []
    for binding in bindings:
        label = binding.item._label
        require(name, binding)
        writer = Writer(output, binding, formulation.form)
        formulation.write(writer)
        if (
            formulation.assumes_no_speculation
            and (period := writer.speculative_period()) is not None
        ):
            notes.append(
                f"{name} is valid but may not be tight for {label}: making a unit in period "
                f"{period} and holding it is cheaper than making it in the next"
            )
    return Rows.of(output.rows), output.columns, tuple(notes)
