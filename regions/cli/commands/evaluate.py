"""`regions evaluate`."""

from typing import Annotated

from typer import Option

from regions.cli import options
from regions.cli.console import print_json, print_table, progress_bar
from regions.cli.model_options import DIVISIONS, MODELS, PRESETS, Runs

_PLAIN = ("division", "regions", "movements", "infections", "reproduction_number")


def command(
    dataset: options.Dataset,
    outbreak: options.Outbreak = None,
    even: options.Even = None,
    cases_on: options.CasesOn = None,
    state: options.State = None,
    warm_up: options.WarmUp = None,
    division: Annotated[
        list[str] | None,
        Option("--division", metavar="D", help=f"{DIVISIONS}. Repeatable. Without it: open, each column and closed."),
    ] = None,
    model: Annotated[
        list[str] | None, Option("--model", metavar="M[:PRESET]", help=f"{MODELS}. Repeatable. Without it: sei2r2.")
    ] = None,
    preset: Annotated[list[str] | None, Option("--preset", metavar="P", help=f"{PRESETS}. Repeatable.")] = None,
    compliance: options.Compliance = 1.0,
    horizon: options.Horizon = 30,
    settings: options.Settings = None,
    runs: Runs = 100,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    as_json: options.Json = False,
) -> None:
    """Score divisions on travel and infections, under one model or several."""
    from regions.epidemic.comparison import compare_models
    from regions.io.dataset import load
    from regions.io.model_settings import parse_model_settings
    from regions.io.start import parse_division, parse_start
    from regions.studies.simulate.text import divisions_legend, divisions_table

    values = parse_model_settings(settings)
    network = load(dataset)
    start = parse_start(network, outbreak, even, cases_on, state, warm_up)
    divisions = [(text, parse_division(network, text)) for text in division or ["open", *network.divisions, "closed"]]
    with progress_bar("Simulating") as progress:
        rows = compare_models(
            network,
            start,
            divisions,
            model or ["sei2r2"],
            days=horizon,
            compliance=compliance,
            presets=preset or (),
            settings=values,
            runs=runs,
            seed=seed,
            threads=threads,
            progress=progress,
        )
    if as_json:
        print_json(rows if model else [{key: row[key] for key in _PLAIN} for row in rows])
    else:
        print_table(*divisions_table(rows))
        print("\n" + divisions_legend(rows, start.describe(network), horizon, compliance))
