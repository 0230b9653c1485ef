"""`regions tiers`."""

from typing import Annotated

from typer import Option

from regions.cli import options
from regions.cli.delivery import Output
from regions.cli.options import flag
from regions.cli.signature import Amount

_UNITS = "What gets a level: zones (commuting zones), areas, a column of areas.csv or a division file."
_COMPARE = "Also score your own tiers: a file with id and cut, or a rule such as state:50=30%."


def command(
    *,
    dataset: options.Dataset,
    cut: Annotated[str | None, flag("cut", "10%", "The share of all contacts that may be cut.")] = None,
    max_infections: Annotated[
        float | None, flag("max-infections", "N", "Or: the least cut with at most N infections.", parser=Amount)
    ] = None,
    levels: options.Levels = None,
    units: Annotated[str | None, flag("units", "D", _UNITS)] = None,
    zones: Annotated[int | None, flag("zones", "N", "Use this many commuting zones.")] = None,
    against: Annotated[
        str | None, flag("against", "D", "The existing regions to compare with: a column of areas.csv, or a file.")
    ] = None,
    compare: Annotated[str | None, flag("compare", "TIERS", _COMPARE)] = None,
    previous: Annotated[
        str | None, flag("from", "DIR", "Update this earlier plan, changing it only where that is worth it.")
    ] = None,
    details: Annotated[bool, Option("--details", help="Also print the full table of options.")] = False,
    start: options.Start,
    reports: options.Reports,
    model: options.Model,
    weights: options.Weights,
    seed: options.Seed = 0,
    output: Output,
) -> None:
    """Give each place a level of measures, so that the fewest are infected for the contacts that are cut."""
    from regions.io.dataset import load
    from regions.studies.tiers import files, text
    from regions.studies.tiers.compute import tiers

    output.check("tiers")
    found = tiers(
        model.problem(reports.on(load(dataset)), start, weights),
        cut,
        max_infections=max_infections,
        levels=levels,
        units=units,
        zones=zones,
        against=against,
        compare=compare,
        previous=previous,
        seed=seed,
    )
    # An update of this result needs what was taken over too, and not only what was typed.
    output.arguments.update(found.arguments)
    written = f"Read {output.out / 'brief.pdf'}." if output.out else ""
    output.deliver(found, text.describe_in_full if details else text.describe, files.summary, written)
