"""`regions run`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from regions.cli import options, search_options
from regions.cli.console import notice, print_json, print_table


def command(
    dataset: Annotated[
        Path | None, Argument(metavar="[DATASET]", help="A data set folder. Without it: the synthetic example.")
    ] = None,
    outbreak: options.Outbreak = None,
    even: options.Even = None,
    cases_on: options.CasesOn = None,
    state: options.State = None,
    warm_up: options.WarmUp = None,
    out: options.Out = Path("out"),
    division: Annotated[
        list[str] | None,
        Option("--division", metavar="D", help="Also compare with this file or isolate:AREA_OR_REGION. Repeatable."),
    ] = None,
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
    compliance: Annotated[
        float, Option("--compliance", metavar="U", help="Open the report with this share of crossings stopped.")
    ] = 1.0,
    horizon: options.Horizon = 30,
    settings: options.Settings = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    as_json: options.Json = False,
) -> None:
    """Find the whole trade-off between travel and infections, beside existing borders."""
    arguments = dict(locals())
    from regions import report
    from regions.errors import check_number
    from regions.io import request, results
    from regions.io.folder import output_folder
    from regions.io.start import parse_division, parse_start
    from regions.report import text
    from regions.search.pareto import pareto_front
    from regions.search.problem import Problem

    check_number("compliance", compliance, 0, 1)
    parameters = request.parse_parameters(settings, fit)
    network = request.load_with(dataset or request.example_folder(), adjacency)
    if dataset is None and not outbreak and (even, cases_on, state) == (None, None, None):
        cases_on = request.example_date(network)
    problem = Problem(network, parse_start(network, outbreak, even, cases_on, state, warm_up), parameters, horizon)
    rules = (contiguous, max_regions, min_population, max_population, together, apart, units)
    with output_folder(out, results.RUN_FILES) as folder:
        with search_options.searching("Tracing the front") as progress:
            front = pareto_front(
                problem,
                constraints=request.parse_constraints(network, *rules),
                compare={name: parse_division(network, name) for name in division or ()},
                effort=effort,
                time_limit=time_limit,
                seed=seed,
                threads=threads,
                progress=progress,
            )
        summary = results.provenance("run", arguments, problem) | results.front_summary(front)
        results.write_front(folder, front)
        results.write_summary(folder, summary)
        report.plot_front(front, folder / "pareto.png")
        report.plot_choices(front, folder / "map.png")
        report.write_report(front, folder / "report.html", compliance=compliance)
    if as_json:
        print_json(summary)
    else:
        print(text.heading(problem, front.constraints))
        print_table(text.HEADER, text.front_rows(front))
        print(text.front_verdict(front))
    notice(f"Written to {out}; open {out / 'report.html'} to explore the front.")
    search_options.finish(front.stopped)
