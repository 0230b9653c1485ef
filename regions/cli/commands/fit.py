"""`regions fit`."""

from dataclasses import replace
from typing import Annotated

from regions.cli import options
from regions.cli.delivery import Output
from regions.cli.options import flag
from regions.running import progress_bar

Text = str | None
_FROM = "The first day, as YYYY-MM-DD. By default sei2r2 fits 28 days, sidare 56 and commuter-sir all."
_DIVISION = (
    "The division that was in force (open); for commuter-sir, the lockdown to try with the fitted rates (closed)."
)


def command(
    *,
    dataset: options.Dataset,
    model: Annotated[str, flag("model", "M", "sei2r2, sidare or commuter-sir.")] = "sei2r2",
    first: Annotated[Text, flag("from", "DATE", _FROM)] = None,
    last: Annotated[Text, flag("to", "DATE", "The last day (that of the data).")] = None,
    reports: options.Reports,
    settings: options.Settings = None,
    preset: Annotated[Text, flag("preset", "P", "thesis, for sidare and commuter-sir.")] = None,
    division: Annotated[Text, flag("division", "D", _DIVISION)] = None,
    compliance: options.Compliance = 1.0,
    period: Annotated[
        list[str] | None, flag("period", "DATE", "commuter-sir: new rates from this day (every 28). Repeatable.")
    ] = None,
    method: Annotated[Text, flag("method", "NAME", "commuter-sir: regularised (the default) or spline.")] = None,
    seed: options.Seed = 0,
    output: Output,
) -> None:
    """Estimate a model's rates from the data set's cases; with --out, write fit.json for `run --fit`, and a plot."""
    from regions.io.dataset import load
    from regions.io.model_settings import parse_model_settings
    from regions.studies.fit.compute import fit
    from regions.studies.fit.text import describe

    output.check("fit")
    values, network = parse_model_settings(settings), reports.on(load(dataset))
    with progress_bar("Fitting") as progress:
        result = fit(
            network,
            model,
            first,
            last,
            parameters=values,
            preset=preset,
            division=division,
            compliance=compliance,
            periods=period or (),
            method=method,
            seed=seed,
            progress=progress,
        )
    written = ""
    if output.out and result.model == "sei2r2":
        written = f"Written to {output.out}. To plan with it, add --fit {output.out / 'fit.json'} to run or optimise."
    # fit.json records the arguments as parsed.
    replace(output, arguments=dict(result.arguments)).deliver(result, describe, written=written)
