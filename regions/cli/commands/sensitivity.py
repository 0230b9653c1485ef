"""`regions sensitivity`."""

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
        str, Option("--gamma", metavar="G", help="Movements per infection, or a multiple of γ* such as 1x.")
    ] = "1x",
    division: Annotated[
        list[str] | None,
        Option(
            "--division", metavar="D", help="A division to test. Repeatable. Without it: open, each column, closed."
        ),
    ] = None,
    out: options.MaybeOut = None,
    draws: Annotated[int, Option("--draws", metavar="N", help="Joint draws of parameters and starting state.")] = 50,
    robust: Annotated[
        int | None,
        Option("--robust", min=1, metavar="N", help="Also test the division that `optimise --robust N` finds."),
    ] = None,
    ranges: search_options.Ranges = None,
    relative_gamma: Annotated[
        bool, Option("--relative-gamma", help="Keep γ at the same multiple of each draw's own γ*.")
    ] = False,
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
    """Test how divisions fare if the parameters or the starting state are wrong."""
    arguments = dict(locals())
    from contextlib import nullcontext

    from regions.io import request, results
    from regions.io.folder import output_folder
    from regions.io.start import parse_division, parse_start
    from regions.report.text import heading
    from regions.search.problem import Problem
    from regions.studies.sensitivity import show as report
    from regions.studies.sensitivity.compute import sensitivity
    from regions.studies.sensitivity.files import FILES, parse_ranges, sensitivity_summary, write_sensitivity

    parameters = request.parse_parameters(settings, fit)
    network = request.load_with(dataset, adjacency)
    problem = Problem(network, parse_start(network, outbreak, even, cases_on, state, warm_up), parameters, horizon)
    rules = (contiguous, max_regions, min_population, max_population, together, apart, units)
    with output_folder(out, FILES) if out else nullcontext() as folder:
        with search_options.searching("Optimising each draw") as progress:
            study = sensitivity(
                problem,
                gamma,
                divisions={name: parse_division(network, name) for name in division} if division else None,
                draws=draws,
                robust=robust,
                ranges=parse_ranges(ranges),
                relative_gamma=relative_gamma,
                constraints=request.parse_constraints(network, *rules),
                effort=effort,
                seed=seed,
                threads=threads,
                progress=progress,
            )
        summary = results.provenance("sensitivity", arguments, problem) | sensitivity_summary(study)
        if folder:
            write_sensitivity(folder, study)
            results.write_summary(folder, summary)
            report.plot_sensitivity(study, folder / "sensitivity.png")
            report.plot_borders(study, folder / "borders.png")
    if as_json:
        print_json(summary)
    else:
        print(heading(problem, study.constraints))
        for table in (report.division_table(study), report.parameter_table(study)):
            print_table(*table)
            print()
        print(report.verdict(study))
    notice(f"Written to {out}." if out else "Give --out DIR to keep the tables, the plot and the map of borders.")
