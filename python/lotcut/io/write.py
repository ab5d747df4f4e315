"""Tables out: CSV, TSV, xlsx and JSON, written atomically, with users' text kept as text."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Floats
from .._errors import InputError
from .._item import FIELDS
from .._variables import ROLES
from ..planning.problem import COST_COLUMNS, TIMES, Problem
from .atomic import check_target, replacing
from .table import WHEN_EMPTY

if TYPE_CHECKING:
    from ..planning.plan import Plan

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
PLAN_SUFFIXES = (*TABLE_SUFFIXES, ".json")
EXCEL_ROWS = 1_048_576
_ROWS_A_CHUNK = 100_000


@dataclass(frozen=True)
class Table:
    """A row for each item and period; NaN is an empty cell."""

    names: Sequence[str]
    periods: Sequence[Any]
    columns: Mapping[str, Floats]

    @property
    def header(self) -> list[str]:
        return ["item", "period", *self.columns]


def check_output(path: Path, problem: Problem, suffixes: tuple[str, ...] = PLAN_SUFFIXES) -> str:
    suffix = check_target(path, suffixes)
    if suffix == ".xlsx" and math.prod(problem._arrays.shape) >= EXCEL_ROWS:
        raise InputError(f"cannot write {path}: a sheet holds {EXCEL_ROWS:,} rows; use .csv")
    return suffix


def write_plan(plan: "Plan", path: Path) -> None:
    suffix = check_output(path, plan.problem)
    if suffix == ".json":
        with replacing(path) as scratch:
            scratch.write_text(to_json(plan_object(plan)) + "\n", encoding="utf-8")
        return
    table = Table(
        plan.problem.names, plan.problem.periods, dict(zip(ROLES, plan._found(), strict=True))
    )
    summary = {
        "status": plan.status,
        "objective": plan.objective,
        "bound": plan.bound,
        **plan.breakdown,
    }
    _write(table, path, suffix, "plan", summary)


def write_problem(problem: Problem, path: Path) -> None:
    """The long table, with only the columns that say something."""
    suffix = check_output(path, problem, TABLE_SUFFIXES)
    arrays = problem._arrays
    columns = {name: arrays[name] for name in (*FIELDS, *COST_COLUMNS, *TIMES)} | {
        "initial_stock": np.where(
            np.arange(arrays.shape[1]) == 0, arrays.initial_stock[:, None], 0.0
        ),
        "all_or_nothing": np.broadcast_to(arrays.all_or_nothing[:, None] * 1.0, arrays.shape),
        "shared_capacity": np.broadcast_to(arrays.shared_capacity, arrays.shape),
    }
    needed = {"demand", "sales_limit"} if arrays["price"].any() else {"demand"}
    used = {
        name: values
        for name, values in columns.items()
        if name in needed or (values != WHEN_EMPTY.get(name, 0)).any()
    }
    _write(Table(problem.names, problem.periods, used), path, suffix, "problem", {})


def _write(table: Table, path: Path, suffix: str, title: str, summary: dict[str, Any]) -> None:
    with replacing(path) as scratch:
        if suffix == ".xlsx":
            from .excel import write_workbook

            write_workbook(scratch, table, title, summary)
        else:
            _write_text(table, scratch, "\t" if suffix == ".tsv" else ",")


def number_text(value: float) -> str:
    return str(int(value)) if value.is_integer() else repr(value)


def _label_text(label: Any, separator: str) -> str:
    if not isinstance(label, str):
        text = str(label)
    else:
        # A spreadsheet would run a cell that starts like a formula.
        text = "'" * label.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r", "\n")) + label
    if any(special in text for special in (separator, ";", '"', "\n", "\r")):
        return '"' + text.replace('"', '""') + '"'
    return text


def _write_text(table: Table, path: Path, separator: str) -> None:
    # Each distinct value is formatted once, which is several times faster than the csv module.
    names = np.array([_label_text(name, separator) for name in table.names], dtype=object)
    periods = [_label_text(label, separator) for label in table.periods]
    step = max(1, _ROWS_A_CHUNK // len(periods))
    # Excel reads UTF-8 only when it is marked.
    encoding = "utf-8" if all(text.isascii() for text in (*names, *periods)) else "utf-8-sig"
    with path.open("w", encoding=encoding, newline="") as file:
        file.write(separator.join(table.header) + "\n")
        for first in range(0, len(names), step):
            chunk = names[first : first + step]
            cells = [np.repeat(chunk, len(periods)).tolist(), periods * len(chunk)]
            for values in table.columns.values():
                distinct, codes = np.unique(
                    values[first : first + step].ravel(), return_inverse=True
                )
                cells.append(
                    np.array(list(map(number_text, distinct.tolist())), dtype=object)[
                        codes
                    ].tolist()
                )
            file.write("\n".join(map(separator.join, zip(*cells, strict=True))) + "\n")


def plan_object(plan: "Plan") -> dict[str, Any]:
    fields = (
        "status",
        "objective",
        "bound",
        "gap",
        "seconds",
        "method",
        "message",
        "bound_before",
        "bound_after",
        "cuts",
    )
    return {
        **{name: getattr(plan, name) for name in fields},
        "breakdown": None if plan.objective is None else plan.breakdown,
        "notes": list(plan.problem.notes),
        "plan": list(plan.rows()),
    }


def to_json(content: dict[str, Any]) -> str:
    """JSON has no infinity, so an infinite figure becomes null."""
    finite = {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in content.items()
    }
    return json.dumps(
        finite,
        allow_nan=False,
        default=lambda label: label.isoformat() if isinstance(label, date) else str(label),
    )
