"""`regions optimise`."""

from typing import Annotated

from regions.cli import options
from regions.cli.console import searching
from regions.cli.delivery import Output, finish
from regions.cli.options import flag
from regions.cli.signature import Amount
from regions.errors import RegionsError

_FROM = (
    "Update this result's folder, keeping its travel and constraints. Or keep the travel of this column or division "
    "file. Without --max-moves, any number of areas may move."
)


def command(
    *,
    dataset: options.Dataset,
    gamma: Annotated[str | None, flag("gamma", "G", "Movements per infection, or a multiple of γ* such as 1x.")] = None,
    keep_travel: Annotated[
        str | None, flag("keep-travel", "80%", "Find the fewest infections with this much travel.")
    ] = None,
    max_infections: Annotated[
        float | None, flag("max-infections", "N", "Find the most travel with at most N infections.", parser=Amount)
    ] = None,
    previous: Annotated[str | None, flag("from", "D", _FROM)] = None,
    max_moves: Annotated[
        int | None, flag("max-moves", "N", "Move at most N areas from the division of --from.")
    ] = None,
    method: Annotated[str, flag("method", "M", "auto, exact, heuristic, louvain or paper.")] = "auto",
    robust: Annotated[
        int | None, flag("robust", "N", "Maximise the mean over N draws of what is uncertain.", min=1)
    ] = None,
    ranges: options.Ranges = None,
    search: options.Search,
    compliance: options.Compliance = 1.0,
    substitution: options.Substitution = 0.0,
    time_limit: options.TimeLimit = None,
    output: Output,
) -> None:
    """Find the best division for one goal, or update an earlier one."""
    from regions.search.uncertainty.draws import draw_problems
    from regions.studies.division.compute import optimise
    from regions.studies.division.text import describe_result
    from regions.studies.request import parse_ranges, parse_share

    if ranges and not robust:
        raise RegionsError("--range applies to the draws of --robust N; give that too, or leave it out.")
    output.check("optimise")
    problem, how = search.prepare(dataset)
    problem = problem.with_leaks(compliance, substitution)
    with searching("Optimising", how["threads"]) as progress:
        result = optimise(
            problem,
            gamma,
            keep_travel=None if keep_travel is None else parse_share("keep_travel", keep_travel),
            max_infections=max_infections,
            method=method,
            time_limit=time_limit,
            previous=previous,
            max_moves=max_moves,
            compare_unconstrained=not robust and max_moves is None,
            draws=draw_problems(problem, robust, how["seed"], ranges=parse_ranges(ranges)) if robust else (),
            progress=progress,
            **how,
        )
    output.deliver(result, describe_result)
    finish(result.stopped)
