"""`regions sensitivity`."""

from typing import Annotated

from typer import Option

from regions.cli import options
from regions.cli.console import searching
from regions.cli.delivery import Output
from regions.cli.options import flag


def command(
    *,
    dataset: options.Dataset,
    gamma: Annotated[str, flag("gamma", "G", "Movements per infection, or a multiple of γ* such as 1x.")] = "1x",
    division: Annotated[
        list[str] | None,
        flag("division", "D", "A division to test. Repeatable. Without it: open, each column, closed."),
    ] = None,
    draws: Annotated[int, flag("draws", "N", "Joint draws of parameters and starting state.")] = 50,
    robust: Annotated[
        int | None, flag("robust", "N", "Also test the division that `optimise --robust N` finds.", min=1)
    ] = None,
    ranges: options.Ranges = None,
    relative_gamma: Annotated[
        bool, Option("--relative-gamma", help="Keep γ at the same multiple of each draw's own γ*.")
    ] = False,
    search: options.Search,
    output: Output,
) -> None:
    """Test how divisions fare if the parameters or the starting state are wrong."""
    from regions.studies.request import parse_ranges
    from regions.studies.sensitivity.compute import sensitivity
    from regions.studies.sensitivity.text import describe

    output.check("sensitivity")
    problem, how = search.prepare(dataset)
    with searching("Optimising each draw") as progress:
        study = sensitivity(
            problem,
            gamma,
            divisions=division or None,
            draws=draws,
            robust=robust,
            ranges=parse_ranges(ranges),
            relative_gamma=relative_gamma,
            progress=progress,
            **how,
        )
    output.deliver(study, describe)
