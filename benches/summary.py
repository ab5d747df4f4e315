"""Tables and the performance profile from the CSV file of end_to_end.py: summary.py FILE"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from instances import geometric_mean, print_table

GAP = 1e-4
OPEN_SOLVERS = {"cbc": "CBC", "highs": "HiGHS", "scip": "SCIP"}
MODES = ["plain", "strengthen", "attach", "solve"]
COLOURS = {"cbc": "#c23b33", "highs": "#3b75af", "scip": "#4f9d69"}


def load(path: Path) -> pd.DataFrame:
    runs = pd.read_csv(path)
    # SCIP divides its gap by the smaller of bound and objective, so allow a little.
    runs["solved"] = runs["gap"] <= 1.05 * GAP
    runs["time"] = runs["seconds"].clip(upper=runs["limit"]).where(runs["solved"], runs["limit"])
    runs["route"] = (
        runs["solver"] + " " + runs["mode"].where(runs["mode"].isin(MODES), "formulation")
    )
    return runs


def cell(runs: pd.DataFrame, instances: int) -> str:
    """The mean time; then the unsolved runs and their mean gap, and a mark if some are missing."""
    if runs.empty:
        return ""
    unsolved = runs[~runs["solved"]]
    rest = f" ({len(unsolved)}: {unsolved['gap'].mean():.2%})" if len(unsolved) else ""
    return f"{geometric_mean(runs['time']):.3g}{rest}" + "†" * (len(runs) < instances)


def print_times(runs: pd.DataFrame) -> None:
    classes = {
        kind: group["instance"].nunique() for kind, group in runs.groupby("class", sort=False)
    }
    rows = [
        [route, *(cell(group[group["class"] == kind], count) for kind, count in classes.items())]
        for route, group in runs.groupby("route")
    ]
    print_table(["route", *classes], rows)


def print_ratios(runs: pd.DataFrame) -> None:
    rows, shares = [], []
    for kind, group in runs.groupby("class", sort=False):
        times = group.pivot(index="instance", columns="route", values="time")
        best = min(OPEN_SOLVERS, key=lambda solver: geometric_mean(times[f"{solver} solve"]))
        rival = times[["highs plain", "scip plain"]].min(axis=1)
        row = [kind, f"{geometric_mean(rival / times[f'{best} solve']):.3g} ({OPEN_SOLVERS[best]})"]
        row.append(geometric_mean(times["cbc plain"] / times["cbc solve"]))
        for solver in OPEN_SOLVERS:
            strengthened = times.get(f"{solver} strengthen")
            row.append(
                ""
                if strengthened is None
                else geometric_mean(times[f"{solver} plain"] / strengthened)
            )
        rows.append(row)
        shares.append(
            [
                kind,
                *(f"{group[name].mean():.0%}" for name in ("separation_share", "callback_share")),
            ]
        )
    strengthen = [f"`strengthen`, {name}" for name in OPEN_SOLVERS.values()]
    print_table(
        ["class", "`solve` against HiGHS and SCIP", "`solve` against CBC", *strengthen], rows
    )
    if runs["separation_share"].notna().any():
        print_table(["class", "separation / root loop", "callback / CBC solve"], shares)


def draw_profile(runs: pd.DataFrame, path: Path) -> None:
    shown = runs[runs["solver"].isin(OPEN_SOLVERS) & runs["mode"].isin(["plain", "solve"])]
    times = shown.assign(time=shown["time"].where(shown["solved"])).pivot(
        index=["class", "instance"], columns="route", values="time"
    )
    ratios = times.div(times.min(axis=1), axis=0)
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    axes, widest = figure.subplots(), 1.3 * ratios.max().max()
    for mode, style, label in (("solve", "-", "lotcut + {}"), ("plain", ":", "{} alone")):
        for solver, name in OPEN_SOLVERS.items():
            steps = np.sort(ratios[f"{solver} {mode}"].dropna())
            shares = 100 * np.arange(len(steps) + 1) / len(ratios)
            axes.step(
                [1, *steps, widest],
                [*shares, shares[-1]],
                style,
                where="post",
                color=COLOURS[solver],
                linewidth=2,
                label=label.format(name),
            )
    axes.set(
        xscale="log",
        xlim=(1, widest),
        ylim=(0, 100),
        xlabel="time, as a multiple of the fastest run on the instance",
        ylabel=f"% of {len(ratios)} instances solved",
    )
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=110)


def summarise(path: Path) -> None:
    runs = load(path)
    print_times(runs)
    print_ratios(runs)
    draw_profile(runs, path.with_name("profile.png"))
    print("Every run:", path, "\nThe profile:", path.with_name("profile.png"))


if __name__ == "__main__":
    summarise(Path(sys.argv[1]))
