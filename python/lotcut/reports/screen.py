"""A plan on one screen: how good it is, what holds it back, and what to make first."""

from collections.abc import Iterator, Sequence

import numpy as np

from .text import amount, printable
from .view import PlanView

NOTES_SHOWN, LEAST_ITEMS, MOST_PERIODS, WIDEST_NAME = 3, 3, 8, 28


def first_notes(notes: Sequence[str]) -> list[str]:
    if len(notes) <= NOTES_SHOWN + 1:
        return list(notes)
    return [*notes[:NOTES_SHOWN], f"{len(notes) - NOTES_SHOWN} more notes; --full shows them all"]


def remarks(plan: PlanView) -> Iterator[str]:
    """What may surprise in a plan that is right."""
    if not plan.roles:
        return
    made, data = plan.roles["production"], plan.data.columns
    if not (is_broken := made != np.round(made)).any():
        return
    is_whole = ~((data["demand"] + data["safety_stock"] + plan.used()) % 1).any(axis=1)
    is_broken &= is_whole[:, None] & (data["lot_multiple"] == 0)
    for i, t in np.argwhere(is_broken)[:1]:
        yield (
            f"a lot of {plan.data.names[i]!r} is {amount(made[i, t])}; for whole units, pass "
            "--lot-multiple 1"
        )


def bottleneck(plan: PlanView) -> str:
    loads = plan.loads()
    if not np.isfinite(loads.capacity).any():
        is_full = (made := plan.roles["production"]) >= plan.data.columns["capacity"] * (1 - 1e-6)
        counts = (is_full & (made > 0)).sum(axis=1)
        name, most = plan.data.names[int(np.argmax(counts))], counts.max()
        return (
            f"the capacity of {name}, full in {most} of {made.shape[1]} periods" if most else "none"
        )
    r = loads.by_strain()[0]
    full = ((loads.total[r] >= loads.capacity[r] * (1 - 1e-6)) & (loads.total[r] > 0)).sum()
    overtime = f", overtime {amount(round(loads.overtime[r].sum(), 2))}" * bool(
        loads.overtime[r].any()
    )
    return (
        f"{loads.names[r]}, {loads.utilisation[r]:.0%} used, full in {full} of "
        f"{len(plan.data.periods)} periods{overtime}"
    )


def _headline(plan: PlanView) -> Iterator[str]:
    outcome = plan.outcome
    how = f"{outcome.method}, {outcome.seconds:.2f} s"
    yield f"Status: {outcome.status} ({how}). {outcome.message}".rstrip()
    yield f"Cost: {amount(round(outcome.objective or 0, 6))}, gap {outcome.gap:.2%}"
    parts = (outcome.breakdown or {}).items()
    if paid := [
        f"{name.removesuffix('_cost').replace('_', ' ')} {amount(round(of, 2))}"
        for name, of in parts
        if of
    ]:
        yield f"  {', '.join(paid)}"
    if outcome.bound_before is not None and outcome.bound_after is not None:
        before, after = (
            amount(round(bound, 2)) for bound in (outcome.bound_before, outcome.bound_after)
        )
        yield f"  LP bound {before} before cuts, {after} after"
    yield printable(f"Bottleneck: {bottleneck(plan)}")


def _height(lines: Sequence[str], width: int) -> int:
    return sum(max(1, -(-len(line) // width)) for line in lines)


def overview(plan: PlanView, width: int, height: int, above: Sequence[str]) -> list[str]:
    """``above`` are the lines that are on the screen already."""
    lines, made = [*_headline(plan), ""], plan.roles["production"]
    if not made.any():
        return [*lines, "Nothing has to be made."]
    # Besides the items there are the table's head, its last line and the next prompt.
    room = max(height - _height([*above, *lines], width) - 3, LEAST_ITEMS)
    periods = np.flatnonzero(made.any(axis=0))[:MOST_PERIODS]
    starts = np.argmax(made > 0, axis=1)
    busy = np.flatnonzero(made[:, periods].any(axis=1))
    items = np.sort(busy[np.lexsort((-made[busy, starts[busy]], starts[busy]))][:room])
    names = ["To make in", *(printable(plan.data.names[i])[:WIDEST_NAME] for i in items)]
    table = [name.ljust(max(map(len, names))) for name in names]
    for shown, t in enumerate(periods):
        cells = [amount(round(lot, 2) or lot) if lot else "-" for lot in made[items, t].tolist()]
        cells.insert(0, printable(plan.data.periods[t])[:WIDEST_NAME])
        size = max(map(len, cells)) + 2
        if shown and len(table[0]) + size >= width:
            break
        table = [line + cell.rjust(size) for line, cell in zip(table, cells, strict=True)]
    others = int(made.any(axis=1).sum()) - len(items)
    more = f"{others:,} more items are made. " * (others > 0)
    return [*lines, *table, f"{more}For the whole plan: --full, or -o plan.html"]
