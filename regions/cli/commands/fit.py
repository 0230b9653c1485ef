"""`regions fit`."""

from contextlib import nullcontext
from typing import Annotated

from typer import Option

from regions.cli import options
from regions.cli.console import notice, print_json, print_table, progress_bar

Text = str | None
_FROM = "The first day, as YYYY-MM-DD. By default sei2r2 fits 28 days, sidare 56 and commuter-sir all."
_DIVISION = (
    "The division that was in force (open); for commuter-sir, the lockdown to try with the fitted rates (closed)."
)


def command(
    dataset: options.Dataset,
    model: Annotated[str, Option(metavar="M", help="sei2r2, sidare or commuter-sir.")] = "sei2r2",
    start: Annotated[Text, Option("--from", metavar="DATE", help=_FROM)] = None,
    end: Annotated[Text, Option("--to", metavar="DATE", help="The last day (that of the data).")] = None,
    settings: options.Settings = None,
    preset: Annotated[Text, Option(metavar="P", help="thesis, for sidare and commuter-sir.")] = None,
    division: Annotated[Text, Option(metavar="D", help=_DIVISION)] = None,
    compliance: options.Compliance = 1.0,
    period: Annotated[
        list[str] | None, Option(metavar="DATE", help="commuter-sir: new rates from this day (every 28). Repeatable.")
    ] = None,
    method: Annotated[Text, Option(metavar="NAME", help="commuter-sir: regularised (the default) or spline.")] = None,
    seed: options.Seed = 0,
    out: options.MaybeOut = None,
    as_json: options.Json = False,
) -> None:
    """Estimate a model's rates from the data set's cases; with --out, write fit.json for `run --fit`, and a plot."""
    from regions.io.dataset import load
    from regions.io.folder import output_folder
    from regions.io.model_settings import parse_model_settings
    from regions.io.start import parse_division
    from regions.studies.fit.compute import fit_model
    from regions.studies.fit.files import FILES, summary, write_fit
    from regions.studies.fit.show import describe_lockdown, fit_table, heading, plot_change, plot_fit

    values = parse_model_settings(settings)
    network = load(dataset)
    regions = None if division is None else parse_division(network, division)
    with output_folder(out, FILES) if out else nullcontext() as folder, progress_bar("Fitting") as progress:
        result = fit_model(
            network,
            model,
            start,
            end,
            settings=values,
            preset=preset,
            division=regions,
            compliance=compliance,
            periods=period or (),
            method=method,
            seed=seed,
            progress=progress,
        )
        name = division or ("closed" if result.lockdown else "open")
        if folder:
            request = {"seed": seed, "preset": preset, "settings": values, "division": name, "compliance": compliance}
            write_fit(result, folder, request)
            plot_fit(result, folder / "fit.png")
            if result.lockdown:
                plot_change(network, result.lockdown, name, folder / "change.png")
    if as_json:
        print_json(summary(result))
    else:
        print(heading(result) + "\n")
        print_table(*fit_table(result))
        if result.lockdown:
            print(f"\n{describe_lockdown(result.lockdown, name)}.")
            print("The changes have no interval, and magnify errors in the rates of areas with few cases.")
    if out:
        use = f" To plan with it, add --fit {out / 'fit.json'} to run or optimise." * (result.model == "sei2r2")
        notice(f"The fit is in {out}.{use}")
