"""`regions backtest`."""

from typing import Annotated

from typer import Option

from regions.cli import options
from regions.cli.console import searching
from regions.cli.delivery import Output
from regions.cli.options import flag


def command(
    *,
    dataset: options.Dataset,
    against: Annotated[str, flag("against", "D", "The division to beat: a column of areas.csv or a file.")],
    first: Annotated[str | None, flag("from", "DATE", "The first decision (once 100 cases are reported).")] = None,
    last: Annotated[str | None, flag("to", "DATE", "The last decision (the last that can be scored).")] = None,
    every: Annotated[int | None, flag("every", "DAYS", "Between decisions (the snapshots, or whole weeks).")] = None,
    delay: options.Delay = None,
    brief: Annotated[bool, Option("--brief", help="Test the plan that `regions run` leads with.")] = False,
    rival: Annotated[
        bool, Option("--rival/--no-rival", help="Also decide from the raw counts, which doubles the time.")
    ] = True,
    snapshots: Annotated[
        bool, Option("--snapshots/--no-snapshots", help="Decide from the data set's snapshots, where it has them.")
    ] = True,
    reports: options.Reports,
    rules: options.Rules,
    model: options.Model,
    effort: options.Effort,
    output: Output,
) -> None:
    """Repeat the decision on past dates, and compare claimed with realised savings."""
    from regions.epidemic.outbreak import DEFAULT_DELAY
    from regions.studies.backtest.compute import backtest
    from regions.studies.backtest.text import describe

    output.check("backtest")
    network = reports.on(rules.load(dataset))
    with searching("Backtesting") as progress:
        result = backtest(
            network,
            against,
            first,
            last,
            every,
            delay=DEFAULT_DELAY if delay is None else delay,
            parameters=model.parameters(),
            preset=model.preset,
            horizon=model.horizon,
            constraints=rules.on(network),
            brief=brief,
            rival=rival,
            snapshots=snapshots,
            progress=progress,
            **vars(effort),
        )
    output.deliver(result, describe)
