"""A model in the other format, or the reason why it cannot be."""

from collections import Counter

from ..._matrix import Rows
from . import lp_writer, mps_writer
from .model import Model
from .portable import Portable, portable, with_constant_as_column
from .second_reading import difference


class Unconvertible(Exception):
    """Its message names the construct."""


def check_convertible(model: Model, suffix: str) -> None:
    if model.obstacle:
        raise Unconvertible(model.obstacle)
    restated = portable(model, Rows.of([]))
    _check_names(restated, suffix)
    _check_bounds(restated)


def converted(model: Model, cuts: Rows, suffix: str) -> tuple[bytes, list[str]]:
    """The text, and notes on what it states in another way. Call `check_convertible` first."""
    restated, notes = portable(model, cuts), []
    if suffix == ".lp" and restated.matrix.offset:
        restated = with_constant_as_column(restated)
        name = restated.column_names[-1]
        notes.append(f"the objective's constant is the cost of a new column {name}, fixed at 1")
    if restated.semi:
        notes.append("CBC cannot read semi-continuous columns from either format")
    text = (lp_writer.whole if suffix == ".lp" else mps_writer.whole)(restated).encode()
    if part := difference(restated, text, suffix):
        raise Unconvertible(f"HiGHS would not read {part} back from {suffix[1:].upper()}")
    return text, notes


def _check_names(model: Portable, suffix: str) -> None:
    holds = lp_writer.holds_name if suffix == ".lp" else mps_writer.holds_name
    # An LP file gives its objective another label where it has to.
    objective = [model.objective_name] if suffix == ".mps" else []
    for name in (*model.column_names, *model.row_names, *objective):
        if not holds(name):
            raise Unconvertible(
                f"not every solver reads the name '{name[:300]}' from {suffix[1:].upper()}; "
                "rename it"
            )
    for name, uses in Counter(model.row_names).items():
        if uses > 1:
            raise Unconvertible(f"{uses} rows have the name '{name}'; rename them")


def _check_bounds(model: Portable) -> None:
    for name, lower, upper, _, semi in model.columns():
        if lower > upper:
            raise Unconvertible(f"the bounds of {name} leave it no value; correct them")
        if semi and lower < 0:
            raise Unconvertible(
                f"solvers disagree on a semi-continuous column with a negative bound ({name})"
            )
