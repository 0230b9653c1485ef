"""`regions propose`."""

from typing import Annotated

from typer import Option

from regions.cli import options, search_options
from regions.cli.console import notice, print_json, print_table


def command(
    dataset: options.Dataset,
    out: options.Out,
    outbreak: options.Outbreak = None,
    even: options.Even = None,
    cases_on: options.CasesOn = None,
    state: options.State = None,
    warm_up: options.WarmUp = None,
    method: Annotated[
        str, Option("--method", metavar="M", help="modularity (travel alone) or adaptive (finer round the outbreak).")
    ] = "modularity",
    resolution: Annotated[
        float | None, Option("--resolution", metavar="X", help="η or ζ: higher gives more regions.")
    ] = None,
    regions: Annotated[
        int | None, Option("--regions", metavar="K", help="Search the resolution for K regions.")
    ] = None,
    algorithm: Annotated[
        str | None, Option("--algorithm", metavar="A", help="louvain, or leiden (the default for modularity).")
    ] = None,
    horizon: options.Horizon = 30,
    settings: options.Settings = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    as_json: options.Json = False,
) -> None:
    """Propose mobility regions or adaptive mobility regions, without simulating the candidates."""
    arguments = dict(locals())
    from regions import report
    from regions.io import request, results
    from regions.io.dataset import load
    from regions.io.folder import output_folder
    from regions.io.start import parse_start
    from regions.report import text
    from regions.search.problem import Problem
    from regions.search.proposals import propose

    parameters, network, problem = request.parse_parameters(settings), load(dataset), None
    if method == "adaptive" or outbreak or (even, cases_on, state, warm_up) != (None, None, None, None):
        problem = Problem(network, parse_start(network, outbreak, even, cases_on, state, warm_up), parameters, horizon)
    with output_folder(out, results.DIVISION_FILES) as folder:
        with search_options.searching("Proposing"):
            proposal = propose(
                problem or network, method, resolution=resolution, regions=regions, algorithm=algorithm, seed=seed
            )
        figures = results.proposal_summary(proposal, network, problem)
        results.write_division(folder / "division.csv", proposal.division)
        results.write_summary(folder, results.provenance("propose", arguments, problem or network) | figures)
        title, subtitle = text.proposal_titles(proposal, network)
        start = problem.state if problem else None
        report.plot_division(
            network, proposal.division, folder / "map.png", state=start, title=title, subtitle=subtitle
        )
    if as_json:
        print_json(figures)
    else:
        print(f"{title}. {subtitle}")
        if problem:
            shown = [problem.evaluate(proposal.division, name="proposed"), *text.references(problem)]
            print()
            print_table(text.HEADER, [text.row(problem, item) for item in shown])
    notice(f"Written to {out}.")
