"""A plan as a file or a JSON object."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..files import write
from ..files.atomic import replacing
from ..files.json_text import to_json
from ..files.table import Sheet
from ..files.workbook import EXCEL_COLUMNS
from .page import write_page
from .view import ALWAYS_SHOWN, PlanView, records

SUFFIXES = (*write.SUFFIXES, ".html", ".json")


def check_output(path: Path, rows: int) -> str:
    return write.check_output(path, rows, SUFFIXES)


def as_json(plan: PlanView) -> str:
    content = {**vars(plan.outcome), "notes": list(plan.notes), "plan": list(plan.rows())}
    if plan.has_routes and plan.roles:
        content["lots"] = list(records(plan.orders()))
        content["loads"] = list(records(plan.loads().table(plan.data.periods).sheet("")))
    return to_json(content)


def write_json(plan: PlanView, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_text(as_json(plan) + "\n", encoding="utf-8")


def write_table(plan: PlanView, path: Path) -> None:
    write.write_table(plan.table(), path, "plan", _more_sheets(plan))


def _more_sheets(plan: PlanView) -> Iterator[Sheet]:
    outcome = plan.outcome
    figures = {"objective": outcome.objective, "bound": outcome.bound, **(outcome.breakdown or {})}
    yield Sheet("summary", ["status", outcome.status], figures.items, None)
    sheets, periods = [plan.orders()], plan.data.periods
    if len(periods) + 2 <= EXCEL_COLUMNS:
        sheets.insert(0, _grid(plan))
    if (loads := plan.loads()).names:
        table = loads.table(periods)
        used = np.full(loads.capacity.shape, np.nan)
        np.divide(loads.total, table.columns["capacity"], out=used, where=loads.capacity > 0)
        sheets.append(replace(table, columns={**table.columns, "used %": 100 * used}).sheet("load"))
    yield from (replace(sheet, is_formatted=True) for sheet in sheets)


def _grid(plan: PlanView) -> Sheet:
    flows = plan.flows()

    def rows() -> Iterator[list[Any]]:
        for i, name in enumerate(plan.data.names):
            for title, values in flows.items():
                if title in ALWAYS_SHOWN or values[i].any():
                    yield [name, title, *values[i].tolist()]

    return Sheet("grid", ["item", "row", *plan.data.periods], rows, 2)


WRITERS = {".json": write_json, ".html": write_page}
