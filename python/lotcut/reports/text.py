"""A plan as text for people."""

from collections.abc import Iterator

import numpy as np

from .view import Outcome, PlanView


def amount(value: float) -> str:
    if 0 < abs(value) < 1e-4:
        return f"{value:.4g}"
    return f"{value:,.{2 if abs(value) >= 1000 else 6}f}".rstrip("0").rstrip(".")


def printable(label: object) -> str:
    """Control characters in a name must not reach a terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(label))


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def table(plan: PlanView) -> Iterator[str]:
    problem, arrays = plan.data, plan.data.columns
    labels = [printable(label) for label in problem.periods]
    for i, name in enumerate(problem.names):
        columns = {
            "demand": arrays["demand"][i],
            **{role: of[i] for role, of in plan.roles.items()},
        }
        columns["stock_limit"] = arrays["stock_limit"][i]
        shown = {
            "storage": arrays["storage_cost"][i].any(),
            "startup": arrays["startup_cost"][i].any(),
            "sales": arrays["sales_limit"][i].any(),
            "stock_limit": np.isfinite(columns["stock_limit"]).any(),
        }
        cells = [["period", *labels]]
        for title, column in columns.items():
            if title in ("setup", "storage", "startup"):
                texts = ["yes" if value else "" for value in column.tolist()]
            else:
                texts = [amount(value) if value < np.inf else "" for value in column.tolist()]
            if shown.get(title, True):
                cells.append([title, *texts])
        if problem.names != ("1",):
            yield f"Item {printable(name)}"
        yield from _aligned([list(row) for row in zip(*cells, strict=True)])
        yield ""


def summary(plan: Outcome) -> Iterator[str]:
    if plan.objective is None or plan.breakdown is None:
        yield f"Status: {plan.status}. {printable(plan.message)}"
        return
    parts = {name.replace("_", " "): value for name, value in plan.breakdown.items() if value}
    parts["total"] = plan.objective
    width = max(len(amount(value)) for value in parts.values())
    for name, value in parts.items():
        yield f"{name:<14}{amount(value):>{width}}"
    yield ""
    if plan.bound_before is not None and plan.bound_after is not None:
        yield (
            f"LP bound: {amount(plan.bound_before)} before cuts, {amount(plan.bound_after)} after "
            f"({plan.cuts:,} cuts kept)"
        )
    gap = "" if plan.status == "optimal" else f", bound {amount(plan.bound)}, gap {plan.gap:.2%}"
    yield (
        f"Status: {plan.status}{gap} ({plan.method}, {plan.seconds:.2f} s). {plan.message}"
    ).rstrip()
