"""`regions simulate`."""

from typing import Annotated

from typer import Option

from regions.cli import options
from regions.cli.delivery import Output
from regions.cli.options import DIVISIONS, flag
from regions.running import progress_bar

epilog = options.list_models


def command(
    *,
    dataset: options.Dataset,
    start: options.Start,
    reports: options.Reports,
    model: Annotated[str, flag("model", "M", "One of the models below.")] = "sei2r2",
    preset: Annotated[str | None, flag("preset", "P", "One of the model's presets.")] = None,
    division: Annotated[str, flag("division", "D", f"{DIVISIONS}.")] = "open",
    compliance: options.Compliance = 1.0,
    substitution: options.Substitution = 0.0,
    tiers: options.Tiers = None,
    days: Annotated[int, Option("--days", "--horizon", metavar="N", help="How many days to simulate.")] = 100,
    settings: options.Settings = None,
    fit: options.Fit = None,
    runs: options.Runs = 100,
    compare: Annotated[
        bool, Option("--compare-starts", help="Simulate each --outbreak on its own, and compare them.")
    ] = False,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    output: Output,
) -> None:
    """Follow an epidemic under one model and one division; with --out, write tables, curves, maps and a GIF."""
    from regions.io.dataset import load
    from regions.io.model_settings import parse_model_settings
    from regions.studies.request import with_fit
    from regions.studies.simulate import text
    from regions.studies.simulate.compute import simulate
    from regions.studies.simulate.starts import Starts, compare_starts

    output.check("simulate")
    values = with_fit(parse_model_settings(settings), fit, [model])
    network = reports.on(load(dataset))
    with progress_bar("Simulating") as progress:
        result = (compare_starts if compare else simulate)(
            network,
            start.on(network),
            model,
            horizon=days,
            division=division,
            compliance=compliance,
            substitution=substitution,
            tiers=tiers,
            preset=preset,
            parameters=values,
            runs=runs,
            seed=seed,
            threads=threads,
            progress=progress,
        )
    output.deliver(result, text.describe_result, Starts.rows if compare else None)
