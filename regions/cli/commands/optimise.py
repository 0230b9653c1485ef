"""`regions optimise`."""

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
        str | None, Option("--gamma", metavar="G", help="Movements per infection, or a multiple of γ* such as 1x.")
    ] = None,
    keep_travel: Annotated[
        str | None, Option("--keep-travel", metavar="80%", help="Or: the fewest infections with this much travel.")
    ] = None,
    max_infections: Annotated[
        float | None, Option("--max-infections", metavar="N", help="Or: the most travel with at most N infections.")
    ] = None,
    out: options.MaybeOut = None,
    method: Annotated[str, Option("--method", metavar="M", help="auto, exact, heuristic, louvain or paper.")] = "auto",
    robust: Annotated[
        int | None, Option("--robust", min=1, metavar="N", help="Maximise the mean over N draws of what is uncertain.")
    ] = None,
    ranges: search_options.Ranges = None,
    contiguous: search_options.Contiguous = None,
    adjacency: search_options.AdjacencyFile = None,
    max_regions: search_options.MaxRegions = None,
    min_population: search_options.MinPopulation = None,
    max_population: search_options.MaxPopulation = None,
    together: search_options.Together = None,
    apart: search_options.Apart = None,
    units: search_options.Units = None,
    effort: search_options.Effort = 1.0,
    time_limit: search_options.TimeLimit = None,
    fit: search_options.Fit = None,
    horizon: options.Horizon = 30,
    settings: options.Settings = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    as_json: options.Json = False,
) -> None:
    """Find the best division for one γ, or for a goal on travel or infections."""
    arguments = dict(locals())
    from contextlib import nullcontext

    from regions import report
    from regions.errors import RegionsError
    from regions.io import request, results
    from regions.io.folder import output_folder
    from regions.io.start import parse_start
    from regions.report import text
    from regions.search.draws import draw_problems
    from regions.search.optimise import optimise
    from regions.search.problem import Problem
    from regions.studies.sensitivity.files import parse_ranges

    if ranges and not robust:
        raise RegionsError("--range applies to the draws of --robust N; give that too, or leave it out.")
    parameters = request.parse_parameters(settings, fit)
    network = request.load_with(dataset, adjacency)
    problem = Problem(network, parse_start(network, outbreak, even, cases_on, state, warm_up), parameters, horizon)
    rules = (contiguous, max_regions, min_population, max_population, together, apart, units)
    with output_folder(out, results.DIVISION_FILES) if out else nullcontext() as folder:
        with search_options.searching("Optimising") as progress:
            result = optimise(
                problem,
                gamma,
                keep_travel=request.parse_share(keep_travel),
                max_infections=max_infections,
                constraints=request.parse_constraints(network, *rules),
                method=method,
                effort=effort,
                time_limit=time_limit,
                seed=seed,
                threads=threads,
                compare_unconstrained=not robust,
                draws=draw_problems(problem, robust, seed, ranges=parse_ranges(ranges)) if robust else (),
                progress=progress,
            )
        if folder:
            results.write_division(folder / "division.csv", result.division)
            results.write_summary(folder, results.provenance("optimise", arguments, problem) | result.to_dict())
            title, subtitle = text.map_titles(problem, result)
            report.plot_division(
                network, result.division, folder / "map.png", state=problem.state, title=title, subtitle=subtitle
            )
    if as_json:
        print_json(result.to_dict())
    else:
        print(text.heading(problem, result.constraints))
        print_table([*text.HEADER, "gain"], text.result_rows(problem, result))
        print(text.result_verdict(problem, result, gamma is None, robust))
    notice(f"Written to {out}." if out else "Give --out DIR to keep the division and its map.")
    search_options.finish(result.stopped)
