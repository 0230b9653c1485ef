"""`regions plan`."""

from typing import Annotated

from regions.cli import options
from regions.cli.console import searching
from regions.cli.delivery import Output
from regions.cli.options import flag


def command(
    *,
    dataset: options.Dataset,
    gamma: Annotated[
        str, flag("gamma", "G", "Movements per infection, or a multiple of the first period's γ*.")
    ] = "1x",
    periods: Annotated[int, flag("periods", "N", "How many periods, each of --horizon days.")] = 3,
    border_cost: Annotated[
        str, flag("border-cost", "C", "Per changed border: movements, or a share of a period's, as 0.01%.")
    ] = "0",
    look_ahead: Annotated[
        int, flag("look-ahead", "DAYS", "Choose each division as if it stayed this much longer.")
    ] = 0,
    search: options.Search,
    output: Output,
) -> None:
    """Choose a new division for each period, and compare that with keeping the first."""
    from regions.studies.plan.compute import plan
    from regions.studies.plan.text import describe

    output.check("plan")
    problem, how = search.prepare(dataset)
    with searching("Planning") as progress:
        result = plan(problem, gamma, periods, border_cost=border_cost, look_ahead=look_ahead, progress=progress, **how)
    output.deliver(result, describe)
