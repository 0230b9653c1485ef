"""`regions propose`."""

from typing import Annotated

from regions.cli import options
from regions.cli.console import searching
from regions.cli.options import flag
from regions.cli.signature import Arguments


def command(
    *,
    dataset: options.Dataset,
    out: options.Out,
    method: Annotated[
        str, flag("method", "M", "modularity (travel alone) or adaptive (finer round the outbreak).")
    ] = "modularity",
    resolution: Annotated[float | None, flag("resolution", "X", "η or ζ: higher gives more regions.")] = None,
    regions: Annotated[int | None, flag("regions", "K", "Search the resolution for K regions.")] = None,
    algorithm: Annotated[str | None, flag("algorithm", "A", "louvain, or leiden (the default for modularity).")] = None,
    start: options.Start,
    model: options.Model,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    as_json: options.Json = False,
    arguments: Arguments,
) -> None:
    """Propose mobility regions or adaptive mobility regions, without simulating the candidates."""
    from regions.io.dataset import load
    from regions.search.proposals import propose
    from regions.studies.division.text import describe_proposal

    output = options.Output(arguments, out, as_json)
    output.check("propose")
    model.parameters()  # refuses a wrong setting even where there is no start to use it
    network = load(dataset)
    started = method == "adaptive" or any(value not in (None, []) for value in vars(start).values())
    subject = model.problem(network, start) if started else network
    with searching("Proposing"):
        proposal = propose(subject, method, resolution=resolution, regions=regions, algorithm=algorithm, seed=seed)
    output.deliver(proposal, describe_proposal)
