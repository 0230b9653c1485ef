"""`regions run`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from regions.cli import options
from regions.cli.console import searching
from regions.cli.delivery import Output, finish
from regions.cli.options import flag
from regions.cli.signature import Arguments


def command(
    *,
    dataset: Annotated[
        Path | None, Argument(metavar="[DATASET]", help="A data set folder. Without it: the synthetic example.")
    ] = None,
    out: options.Out = Path("out"),
    against: Annotated[
        str | None, flag("against", "D", "The existing borders to answer: a column of areas.csv, or a file.")
    ] = None,
    details: Annotated[bool, Option("--details", help="Also print the full table of options.")] = False,
    division: Annotated[
        list[str] | None, flag("division", "D", "Also compare with this file or isolate:AREA_OR_REGION. Repeatable.")
    ] = None,
    search: options.Search,
    time_limit: options.TimeLimit = None,
    compliance: Annotated[
        float, flag("compliance", "U", "Open the report with this share of crossings stopped.")
    ] = 1.0,
    substitution: Annotated[
        float, flag("substitution", "S", "Open the report with this share of blocked contacts made at home.")
    ] = 0.0,
    search_with_leaks: Annotated[
        bool, Option("--search-with-leaks", help="Also search and score with --compliance and --substitution.")
    ] = False,
    as_json: options.Json = False,
    format: options.Format = "png",
    arguments: Arguments,
) -> None:
    """Draw a plan on one page, beside existing borders and the whole trade-off between travel and infections."""
    from regions.errors import check_number
    from regions.io.example import example_folder

    check_number("compliance", compliance, 0, 1)
    check_number("substitution", substitution, 0, 1)
    output = Output(arguments, out, as_json, format)
    output.check("run")
    network = search.load(dataset or example_folder())
    # Only now, so that a fault in the input is told without the wait for Numba and matplotlib.
    from regions.search.pareto import pareto_front
    from regions.studies.run import files, text

    problem, how = search.pose(network)
    if search_with_leaks:
        problem = problem.with_leaks(compliance, substitution)
    compare = {name: network.division(name) for name in division or ()}
    how |= {"against": against, "compare": compare, "time_limit": time_limit}
    with searching("Searching", how["threads"]) as progress:
        front = pareto_front(problem, like=True, progress=progress, **how)
    written = f"Read {out / 'brief.pdf'}, or open {out / 'report.html'} to explore and edit the plan."
    output.deliver(front, text.describe_in_full if details else text.describe, files.summary, written)
    finish(front.stopped)
