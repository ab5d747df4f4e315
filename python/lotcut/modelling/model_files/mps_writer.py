"""Writes MPS text: new rows for the user's own file, or a whole model."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ...linear.matrix import Rows
from .draft import Draft
from .mps_reader import MpsLayout
from .portable import Portable, sense_and_side
from .source import Insertion
from .spelling import fresh_name, fresh_names, spelled

# CBC overruns a buffer on longer names.
MAX_NAME_BYTES = 159
# HiGHS takes these for headings even where they are indented.
_RESERVED = ("NAME", "OBJSENSE", "QCMATRIX", "QSECTION", "CSECTION", "'MARKER'")


@dataclass
class _Lines:
    """What some rows add to each section."""

    rows: list[str] = field(default_factory=list)
    columns: defaultdict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    rhs: list[str] = field(default_factory=list)


def holds_name(name: str) -> bool:
    # For SCIP, a $ starts a comment.
    reserved = name.upper() in _RESERVED or name.startswith("$")
    return len(name.encode()) <= MAX_NAME_BYTES and not reserved


def insertions(draft: Draft, layout: MpsLayout, cuts: Rows) -> list[Insertion]:
    names = fresh_names("LC" if layout.fixed else "lotcut_", draft.names())
    lines = _lines(cuts, names, list(draft.column_index), layout.rhs_name)
    heading = "RHS\n" if lines.rhs and not layout.has_rhs else ""
    return [
        (layout.rows_end, "".join(lines.rows)),
        *((layout.column_ends[column], "".join(new)) for column, new in lines.columns.items()),
        (layout.rhs_end, heading + "".join(lines.rhs)),
    ]


def whole(model: Portable) -> str:
    # HiGHS takes a vector that is named like a row or a column for one without a name.
    rhs_name, bounds_name = (fresh_name(name, model.names()) for name in ("RHS", "BND"))
    matrix = model.matrix
    lines = _lines(matrix.rows, model.row_names, model.column_names, rhs_name)
    if matrix.offset:
        lines.rhs.append(_line("", rhs_name, model.objective_name, -matrix.offset))
    bounds = [
        _line(kind, bounds_name, name, value)
        for name, lower, upper, integer, semi in model.columns()
        for kind, value in _bounds(lower, upper, integer, semi)
    ]
    return "".join(
        [
            # Without FREE, CBC guesses the format line by line.
            "NAME          model FREE\n",
            "OBJSENSE\n    MAX\n" if matrix.maximize else "",
            f"ROWS\n N  {model.objective_name}\n",
            *lines.rows,
            "COLUMNS\n",
            *_columns(model, lines),
            "RHS\n",
            *lines.rhs,
            "BOUNDS\n" if bounds else "",
            *bounds,
            "ENDATA\n",
        ]
    )


def _line(kind: str, first: str, second: str, value: float | None) -> str:
    """Fields at their fixed positions, so that readers of either format take it."""
    last = "" if value is None else spelled(value)
    return f" {kind:<2} {first:<8}  {second:<8}  {last}".rstrip() + "\n"


def _lines(rows: Rows, names: Iterable[str], column_names: Sequence[str], rhs_name: str) -> _Lines:
    lines = _Lines()
    for (columns, values, lower, upper), name in zip(rows, names, strict=False):
        sense, side = sense_and_side(lower, upper)
        lines.rows.append(f" {sense}  {name}\n")
        for column, value in zip(columns, values, strict=True):
            lines.columns[column].append(_line("", column_names[column], name, value))
        if side:
            lines.rhs.append(_line("", rhs_name, name, side))
    return lines


def _columns(model: Portable, lines: _Lines) -> Iterator[str]:
    in_markers, costs = False, model.matrix.cost.tolist()
    for column, (name, _, _, integer, semi) in enumerate(model.columns()):
        if in_markers != (integer and not semi):
            in_markers = not in_markers
            yield _marker("INTORG" if in_markers else "INTEND")
        if costs[column] or not lines.columns[column]:
            yield _line("", name, model.objective_name, costs[column])
        yield from lines.columns[column]
    if in_markers:
        yield _marker("INTEND")


def _marker(kind: str) -> str:
    return f"    MARKER    'MARKER'                 '{kind}'\n"


def _bounds(
    lower: float, upper: float, integer: bool, semi: bool
) -> Sequence[tuple[str, float | None]]:
    if semi:
        return [("LO", lower), ("SI" if integer else "SC", min(upper, 1e30))]
    if lower == upper:
        return [("FX", lower)]
    if (lower, upper) == (-math.inf, math.inf):
        return [("FR", None)]
    if integer and (lower, upper) == (0, 1):
        return [("BV", None)]
    below = [("MI", None) if lower == -math.inf else ("LO", lower)] if lower else []
    if upper < math.inf:
        return [*below, ("UP", upper)]
    # An integer column without a bound would be binary.
    return [*below, ("PL", None)] if integer else below
