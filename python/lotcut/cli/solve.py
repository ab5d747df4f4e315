"""``lotcut solve``"""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ..base.deadline import Deadline
from ..base.errors import InputError
from ..formulations import FORMULATIONS
from ..planning.solve import DEFAULT_GAP
from ..planning.solve import solve as solve_problem
from ..reports import export, plot, text
from ..search.backends import SOLVERS
from ..separation.engines import ENGINES
from ..tables.read import DEFAULT_COLUMNS, read
from .output import FILE, progress_line, reporting_errors, show, show_notes, solver_output_discarded


def column_options(command: Callable[..., None]) -> Callable[..., None]:
    for name in reversed(DEFAULT_COLUMNS):
        kind: dict[str, Any] = (
            {"flag_value": 1.0, "default": None} if name == "all_or_nothing" else {"type": float}
        )
        option = click.option(
            f"--{name.replace('_', '-')}", help=f"{name} where the table has none.", **kind
        )
        command = option(command)
    return command


@click.command()
@click.argument("file", type=FILE)
@click.option(
    "--solver",
    type=click.Choice(["auto", *SOLVERS]),
    default="auto",
    help="auto uses a dynamic program where one applies; a named solver always runs the MIP.",
)
@click.option("--no-cuts", is_flag=True, help="Give the solver the plain model.")
@click.option(
    "--formulation",
    type=click.Choice(list(FORMULATIONS)),
    help="Add an extended formulation to the model.",
)
@click.option(
    "--engine",
    type=click.Choice(list(ENGINES)),
    default="rust",
    help="Separate in Rust, in Python, or in both with a comparison.",
)
@click.option("--time-limit", type=click.FloatRange(min=0), help="Seconds for reading and solving.")
@click.option(
    "--gap",
    type=float,
    default=DEFAULT_GAP,
    show_default=True,
    help="Relative gap at which a plan counts as optimal.",
)
@click.option(
    "-o", "--output", type=FILE, help="Write the plan to a .csv, .tsv, .xlsx or .json file."
)
@click.option("--plot", "picture", type=FILE, help="Draw the plan into a .png, .svg or .pdf file.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
@click.option("--sheet", help="The sheet of a workbook.")
@click.option("--encoding", help="The encoding of a text file, such as cp1250.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark.")
@click.option("--as-listed", is_flag=True, help="Take periods in the order of the table.")
@column_options
def solve(
    file: Path,
    solver: str,
    no_cuts: bool,
    formulation: str | None,
    engine: str,
    time_limit: float | None,
    gap: float,
    output: Path | None,
    picture: Path | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Find the cheapest plan for the table in FILE."""
    clock = Deadline()
    with reporting_errors(as_json):
        with warnings.catch_warnings(action="ignore"):
            problem = read(
                file, **{name: value for name, value in reading.items() if value is not None}
            )
        show_notes(problem.notes)
        if output is not None:
            export.check_output(output, len(problem.names) * len(problem.periods))
            if output.exists() and output.samefile(file):
                raise InputError(f"the plan would overwrite its own input, {file}")
        if picture is not None:
            plot.check_output(picture)
        left = None if time_limit is None else max(time_limit - clock.elapsed, 0.0)
        with solver_output_discarded(), progress_line(not as_json) as progress:
            plan = solve_problem(
                problem,
                solver,
                left,
                gap=gap,
                cuts=not no_cuts,
                formulation=formulation,
                engine=engine,
                progress=progress,
            )
        found = plan.objective is not None
        if found and output is not None:
            plan.write(output)
        if found and picture is not None:
            plan.plot(picture)
    if as_json:
        click.echo(export.as_json(plan._view))
    else:
        show([str(plan)] if output is None else text.summary(plan._outcome))
    raise SystemExit(0 if found else 1)
