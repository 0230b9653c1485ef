"""`regions plan`."""

from typing import Annotated

from typer import Option

from regions.cli import options, search_options
from regions.cli.console import notice, print_json, print_table


def command(
    dataset: options.Dataset,
    outbreak: options.Outbreak = None,
    even: options.Even = None,
    cases_on: options.CasesOn = None,
    state: options.State = None,
    warm_up: options.WarmUp = None,
    gamma: Annotated[
        str, Option("--gamma", metavar="G", help="Movements per infection, or a multiple of the first period's γ*.")
    ] = "1x",
    periods: Annotated[int, Option("--periods", metavar="N", help="How many periods, each of --horizon days.")] = 3,
    border_cost: Annotated[
        str,
        Option("--border-cost", metavar="C", help="Per changed border: movements, or a share of a period's, as 0.01%."),
    ] = "0",
    look_ahead: Annotated[
        int, Option("--look-ahead", metavar="DAYS", help="Choose each division as if it stayed this much longer.")
    ] = 0,
    out: options.MaybeOut = None,
    contiguous: search_options.Contiguous = None,
    adjacency: search_options.AdjacencyFile = None,
    max_regions: search_options.MaxRegions = None,
    min_population: search_options.MinPopulation = None,
    max_population: search_options.MaxPopulation = None,
    together: search_options.Together = None,
    apart: search_options.Apart = None,
    units: search_options.Units = None,
    effort: search_options.Effort = 1.0,
    fit: search_options.Fit = None,
    horizon: options.Horizon = 30,
    settings: options.Settings = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    as_json: options.Json = False,
) -> None:
    """Choose a new division for each period, and compare that with keeping the first."""
    arguments = dict(locals())
    from contextlib import nullcontext

    from regions.io import request, results
    from regions.io.folder import output_folder
    from regions.io.start import parse_start
    from regions.report.text import heading
    from regions.search.problem import Problem
    from regions.studies.plan import show as report
    from regions.studies.plan.compute import plan
    from regions.studies.plan.files import FILES, plan_summary, write_plan

    parameters = request.parse_parameters(settings, fit)
    network = request.load_with(dataset, adjacency)
    problem = Problem(network, parse_start(network, outbreak, even, cases_on, state, warm_up), parameters, horizon)
    rules = (contiguous, max_regions, min_population, max_population, together, apart, units)
    with output_folder(out, FILES) if out else nullcontext() as folder:
        with search_options.searching("Planning") as progress:
            result = plan(
                problem,
                gamma,
                periods,
                border_cost=border_cost,
                look_ahead=look_ahead,
                constraints=request.parse_constraints(network, *rules),
                effort=effort,
                seed=seed,
                threads=threads,
                progress=progress,
            )
        summary = results.provenance("plan", arguments, problem) | plan_summary(result)
        if folder:
            write_plan(folder, result)
            results.write_summary(folder, summary)
            report.plot_plan(result, folder / "plan.png")
    if as_json:
        print_json(summary)
    else:
        print(heading(problem, result.constraints))
        print_table(*report.plan_table(result))
        print("\n" + report.verdict(result))
    notice(f"Written to {out}." if out else "Give --out DIR to keep the divisions and their maps.")
