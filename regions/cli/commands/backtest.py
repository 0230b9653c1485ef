"""`regions backtest`."""

from typing import Annotated, Any

from typer import Option

from regions.cli import options
from regions.cli.console import searching
from regions.cli.delivery import Output
from regions.cli.options import flag
from regions.errors import RegionsError
from regions.running import progress_bar
from regions.wording import option


def command(
    *,
    dataset: options.Dataset,
    against: Annotated[str, flag("against", "D", "The division to beat: a column of areas.csv or a file.")],
    first: Annotated[str | None, flag("from", "DATE", "The first decision (once 100 cases are reported).")] = None,
    last: Annotated[str | None, flag("to", "DATE", "The last decision (the last that can be scored).")] = None,
    every: Annotated[int | None, flag("every", "DAYS", "Between decisions (the snapshots, or whole weeks).")] = None,
    delay: options.Delay = None,
    brief: Annotated[bool, Option("--brief", help="Test the plan that `regions run` leads with.")] = False,
    cut: Annotated[str | None, flag("cut", "10%", "Test tiers that cut this share of contacts, not borders.")] = None,
    levels: options.Levels = None,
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
    from regions.studies.tiers import backtest_output
    from regions.studies.tiers.backtesting import backtest_tiers

    if cut is None and levels is not None:
        raise RegionsError("--levels belongs to tiers; give --cut too, or leave it out.")
    for_borders = {"brief": brief or None} | {k: v for k, v in rules.given.items() if k not in ("units", "zones")}
    if cut is not None and (name := next((name for name, value in for_borders.items() if value is not None), None)):
        raise RegionsError(f"{option(name)} belongs to borders, and --cut to tiers; leave one of them out.")
    output.check("backtest")
    network = reports.on(rules.load(dataset))
    shared: dict[str, Any] = {
        "delay": DEFAULT_DELAY if delay is None else delay,
        "parameters": model.parameters(),
        "preset": model.preset,
        "horizon": model.horizon,
        "snapshots": snapshots,
    }
    if cut is not None:
        shared |= {"levels": levels, "units": rules.given["units"], "zones": rules.given["zones"], "seed": effort.seed}
        with progress_bar("Backtesting") as progress:
            of_tiers = backtest_tiers(network, cut, first, last, every, against=against, progress=progress, **shared)
        output.deliver(of_tiers, backtest_output.describe)
        return
    shared |= {"constraints": rules.on(network), "brief": brief, "rival": rival, **vars(effort)}
    with searching("Backtesting") as progress:
        result = backtest(network, against, first, last, every, progress=progress, **shared)
    output.deliver(result, describe)
