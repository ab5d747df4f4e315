"""A plan as a file or a JSON object, for other programs."""

from dataclasses import replace
from pathlib import Path

from ..files import write
from ..files.atomic import replacing
from ..files.json_text import to_json
from .view import PlanView

SUFFIXES = (*write.SUFFIXES, ".json")


def check_output(path: Path, rows: int) -> str:
    return write.check_output(path, rows, SUFFIXES)


def as_json(plan: PlanView) -> str:
    return to_json({**vars(plan.outcome), "notes": list(plan.notes), "plan": list(plan.rows())})


def write_json(plan: PlanView, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_text(as_json(plan) + "\n", encoding="utf-8")


def write_table(plan: PlanView, path: Path) -> None:
    outcome = plan.outcome
    summary = {"status": outcome.status, "objective": outcome.objective, "bound": outcome.bound}
    table = replace(plan.data, columns=plan.roles)
    write.write_table(table, path, "plan", summary | (outcome.breakdown or {}))
