"""`regions evaluate`."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any

from regions.cli import options
from regions.cli.delivery import Output
from regions.cli.options import DIVISIONS, flag
from regions.running import progress_bar

epilog = options.list_models


def command(
    *,
    dataset: options.Dataset,
    division: Annotated[
        list[str] | None, flag("division", "D", f"{DIVISIONS}. Repeatable. Without it: open, each column and closed.")
    ] = None,
    start: options.Start,
    reports: options.Reports,
    model: Annotated[
        list[str] | None, flag("model", "M[:PRESET]", "One of the models below (sei2r2). Repeatable.")
    ] = None,
    preset: Annotated[list[str] | None, flag("preset", "P", "For every model that has it. Repeatable.")] = None,
    compliance: options.Compliance = 1.0,
    substitution: options.Substitution = 0.0,
    tiers: options.Tiers = None,
    weights: options.Weights,
    horizon: options.Horizon = 30,
    settings: options.Settings = None,
    fit: options.Fit = None,
    runs: options.Runs = 100,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    output: Output,
) -> None:
    """Score divisions on travel, infections and burden, under one model or several."""
    from regions.io.dataset import load
    from regions.io.model_settings import parse_model_settings
    from regions.studies.evaluate.compute import compare_models
    from regions.studies.evaluate.text import describe
    from regions.studies.request import with_fit

    output.check("evaluate")
    values = with_fit(parse_model_settings(settings), fit, model or ["sei2r2"])
    network = reports.on(load(dataset))
    with progress_bar("Simulating") as progress:
        rows = compare_models(
            network,
            start.on(network),
            division or None,
            model or ["sei2r2"],
            horizon=horizon,
            compliance=compliance,
            substitution=substitution,
            tiers=tiers,
            presets=preset or (),
            parameters=values,
            runs=runs,
            seed=seed,
            threads=threads,
            progress=progress,
            **vars(weights),
        )
    left_out = () if model else ("travel_allowed", "models")
    output.deliver(rows, describe, partial(_without, left_out))


def _without(keys: Sequence[str], rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [{key: value for key, value in row.items() if key not in keys} for row in rows]
