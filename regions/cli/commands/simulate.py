"""`regions simulate`."""

from contextlib import nullcontext
from typing import Annotated, Any

from typer import Option

from regions.cli import options
from regions.cli.console import notice, print_json, print_table, progress_bar
from regions.cli.model_options import DIVISIONS, MODELS, PRESETS, Runs


def command(
    dataset: options.Dataset,
    outbreak: options.Outbreak = None,
    even: options.Even = None,
    cases_on: options.CasesOn = None,
    state: options.State = None,
    warm_up: options.WarmUp = None,
    model: Annotated[str, Option("--model", metavar="M", help=f"{MODELS}.")] = "sei2r2",
    preset: Annotated[str | None, Option("--preset", metavar="P", help=f"{PRESETS}.")] = None,
    division: Annotated[str, Option("--division", metavar="D", help=f"{DIVISIONS}.")] = "open",
    compliance: options.Compliance = 1.0,
    days: Annotated[int, Option("--days", "--horizon", metavar="N", help="How many days to simulate.")] = 100,
    settings: options.Settings = None,
    runs: Runs = 100,
    compare: Annotated[
        bool, Option("--compare-starts", help="Simulate each --outbreak on its own, and compare them.")
    ] = False,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    out: options.MaybeOut = None,
    as_json: options.Json = False,
) -> None:
    """Follow an epidemic under one model and one division; with --out, write tables, curves, maps and a GIF."""
    from regions.epidemic.comparison import compare_starts
    from regions.epidemic.simulation import simulate
    from regions.io.dataset import load
    from regions.io.folder import output_folder
    from regions.io.model_settings import parse_model_settings
    from regions.io.start import parse_division, parse_start
    from regions.studies.simulate.files import FILES, write_simulation, write_starts
    from regions.studies.simulate.text import describe, simulation_table, starts_table

    values = parse_model_settings(settings)
    network = load(dataset)
    start = parse_start(network, outbreak, even, cases_on, state, warm_up)
    regions = parse_division(network, division)
    how: dict[str, Any] = {"days": days, "division": regions, "compliance": compliance, "preset": preset}
    how |= {"settings": values, "runs": runs, "seed": seed, "threads": threads}
    with output_folder(out, FILES) if out else nullcontext() as folder, progress_bar("Simulating") as progress:
        if compare:
            each = compare_starts(network, start, model, progress=progress, **how)
            heading = describe(next(iter(each.values())), division, "each start on its own")
            result: Any = [{"area": area, **simulation.to_dict()} for area, simulation in each.items()]
            table = starts_table(each)
            if folder:
                from regions.studies.simulate.curves import plot_comparison

                write_starts(each, folder)
                plot_comparison(each, folder / "starts.png", "Does it matter where the outbreak starts?", heading)
        else:
            one = simulate(network, start, model, progress=progress, **how)
            heading, result, table = describe(one, division), one.to_dict(), simulation_table(one)
            if folder:
                from regions.studies.simulate.spread import plot_simulation

                write_simulation(one, folder)
                plot_simulation(one, folder, division=division)
    if as_json:
        print_json(result)
    else:
        print(heading + "\n")
        print_table(*table)
    if out:
        notice(f"The tables and pictures are in {out}.")
