"""`regions propose`."""

from typing import Annotated

from regions.cli import options
from regions.cli.console import searching
from regions.cli.delivery import Output
from regions.cli.options import flag
from regions.cli.signature import Arguments
from regions.errors import RegionsError


def command(
    *,
    dataset: options.Dataset,
    out: options.Out,
    method: Annotated[
        str, flag("method", "M", "modularity (travel alone), adaptive (finer round the outbreak) or hot-spots.")
    ] = "modularity",
    resolution: Annotated[float | None, flag("resolution", "X", "η or ζ: higher gives more regions.")] = None,
    regions: Annotated[int | None, flag("regions", "K", "Aim for this many regions.")] = None,
    keep_travel: Annotated[str | None, flag("keep-travel", "80%", "Or: keep at least this much travel.")] = None,
    algorithm: Annotated[str | None, flag("algorithm", "A", "louvain, or leiden (the default for modularity).")] = None,
    start: options.Start,
    reports: options.Reports,
    model: options.Model,
    weights: options.Weights,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    as_json: options.Json = False,
    format: options.Format = "png",
    arguments: Arguments,
) -> None:
    """Propose mobility regions, adaptive regions or closed hot spots, without simulating the candidates."""
    from regions.io.dataset import load
    from regions.search.partitions.proposals import propose
    from regions.studies.division.text import describe_proposal
    from regions.studies.request import parse_share

    output = Output(arguments, out, as_json, format)
    output.check("propose")
    model.parameters()  # refuses a wrong setting even where there is no start to use it
    share = None if keep_travel is None else parse_share("keep_travel", keep_travel)
    network = reports.on(load(dataset))
    started = method in ("adaptive", "hot-spots", "hot_spots") or any(
        value not in (None, []) for value in vars(start).values()
    )
    if not started and any(vars(weights).values()):
        raise RegionsError("Weights only change the figures of a start, not the proposal; give a start, or drop them.")
    subject = model.problem(network, start, weights) if started else network
    with searching("Proposing"):
        proposal = propose(
            subject, method, resolution=resolution, regions=regions, algorithm=algorithm, keep_travel=share, seed=seed
        )
    output.deliver(proposal, describe_proposal)
