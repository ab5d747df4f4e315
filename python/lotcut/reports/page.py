"""A plan as one web page that needs nothing else.

Users' names reach it only inside JSON, and the script writes them only as text.
"""

import base64
import hashlib
import json
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..files.atomic import replacing
from .screen import bottleneck
from .view import ALWAYS_SHOWN, PlanView

_LIMITS = ("safety_stock", "stock_limit")


def _numbers(values: Floats) -> list[Any]:
    """Short, and with None for no limit."""
    return [
        int(value) if value.is_integer() else float(f"{value:.9g}") if value < np.inf else None
        for value in values.tolist()
    ]


def _items(plan: PlanView) -> list[dict[str, Any]]:
    flows, columns = plan.flows(), plan.data.columns
    resources = plan.table().columns.get("resource")
    items = []
    for i, name in enumerate(plan.data.names):
        rows = {t: _numbers(of[i]) for t, of in flows.items() if t in ALWAYS_SHOWN or of[i].any()}
        limits = {title: columns[title][i] for title in _LIMITS}
        rows |= {t: _numbers(of) for t, of in limits.items() if ((of > 0) & (of < np.inf)).any()}
        if resources is not None and any(resources[i]):
            rows["resource"] = resources[i].tolist()
        items.append({"name": name, "rows": rows})
    return items


def _content(plan: PlanView) -> dict[str, Any]:
    outcome, loads = plan.outcome, plan.loads()
    by_period = loads.table(plan.data.periods).columns
    return {
        "status": outcome.status,
        "message": outcome.message,
        "cost": outcome.objective,
        "gap": outcome.gap if np.isfinite(outcome.gap or 0) else None,
        "bottleneck": bottleneck(plan),
        "breakdown": {name: paid for name, paid in (outcome.breakdown or {}).items() if paid},
        "notes": [*plan.understood(), *plan.notes],
        "periods": list(map(str, plan.data.periods)),
        "resources": [
            {
                "name": loads.names[r],
                "used": loads.utilisation[r],
                "rows": {title: _numbers(of[r]) for title, of in by_period.items()},
            }
            for r in loads.by_strain()
        ],
        "items": _items(plan),
    }


def _asset(name: str) -> str:
    return files(__package__).joinpath("assets", name).read_text(encoding="utf-8")


def write_page(plan: PlanView, path: Path) -> None:
    # Without a "<", nothing in the data can end its element.
    data = json.dumps(_content(plan), separators=(",", ":")).replace("<", "\\u003c")
    script = _asset("plan.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = Template(_asset("plan.html"))
    text = page.substitute(style=_asset("plan.css"), script=script, digest=digest, data=data)
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
