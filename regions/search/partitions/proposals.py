"""Divisions that need no simulation: existing borders, isolations, mobility regions and adaptive mobility regions."""

from collections.abc import Callable, Sequence
from operator import itemgetter

import numpy as np

from regions.errors import RegionsError, check_number, warn
from regions.network.arrays import Floats, Ints
from regions.network.division import Division, numbered
from regions.network.geography.adjacency import within
from regions.network.given import network_of
from regions.network.network import Network
from regions.network.recording import recorded
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import Links
from regions.search.engine.kernels.coarsening import contract
from regions.search.engine.kernels.methods.communities import move_nodes
from regions.search.engine.setup.matrices import as_links
from regions.search.hot_spots import close_hot_spots
from regions.search.partitions.modularity import adaptive_modularity, modularity
from regions.search.problem import Problem
from regions.search.result import Proposal
from regions.wording import option


def benchmarks(problem: Problem) -> dict[str, Division]:
    """Open, closed, each administrative division and, for a local outbreak, the isolation of its centre."""
    network = problem.network
    found = {"open": problem.open.division, "closed": problem.closed.division}
    found |= {name: division for name, division in network.divisions.items() if name not in found}
    active = problem.state.active
    if problem.outbreak.seeds or problem.concentration >= 0.5:
        area = int((active - active.sum() * network.population / network.population.sum()).argmax())
        names = [f"{column}={division.names[division.labels[area]]}" for column, division in network.divisions.items()]
        for name in [network.names[area], *names]:
            try:
                division = network.division(f"isolate:{name}")
            except RegionsError:  # the area shares its name with another, or with a region
                name = network.ids[area]
                division = network.division(f"isolate:{name}")
            if division not in found.values():
                found[f"isolate:{name}"] = division
    return found


@recorded
def propose(
    subject: Network | Problem,
    method: str = "modularity",
    *,
    resolution: float | None = None,
    regions: int | None = None,
    algorithm: str | None = None,
    keep_travel: float | None = None,
    seed: int = 0,
) -> Proposal:
    """Mobility regions, adaptive regions or closed hot spots, without simulating any candidate.

    Give at most one of `resolution`, `regions` and `keep_travel`; for the last two the resolution is searched.
    Source: Gösgens et al. (2021), section 2.4.

    Parameters
    ----------
    subject : Network or Problem
        What to divide. Mobility regions need only a network, which may lack populations.
    method : {"modularity", "adaptive", "hot-spots"}, default="modularity"
        Maximise `modularity` or `adaptive_modularity`, or close the areas with the most cases a head one by one.
    resolution : float, default=None
        η or ζ; a higher one gives more regions. By default it is that at which one region scores zero, so η is 1.
    regions : int, default=None
        The number of regions to aim for. If no resolution gives it, the nearest comes with a warning.
    algorithm : "leiden" or "louvain", default=None
        Louvain takes the best of six tries. Leiden, the default for modularity and only for that, runs once from
        that result and once from single areas, so at the same resolution and seed it never scores less.
    keep_travel : float, default=None
        The share of travel to keep at least, from 0 to 1. The hot-spot rule needs it.
    seed : int, default=0
        Sets the random starts, and the order in which the areas are visited.

    Returns
    -------
    Proposal
        The division, with its resolution and its score.

    Examples
    --------
    >>> len(propose(regions.example(), regions=6).division)
    6
    """
    check_number("seed", seed, whole=True)
    if resolution is not None and regions is not None:
        raise RegionsError("Give either a resolution or a number of regions, not both.")
    if keep_travel is not None:
        check_number(option("keep_travel"), keep_travel, 0, 1)
        if resolution is not None or regions is not None:
            raise RegionsError(f"Give {option('keep_travel')} without a resolution or a number of regions.")
    network = network_of(subject)
    if not network.travel.nnz:
        raise RegionsError("There is no travel between areas to build regions from; give flows between two or more.")
    if method in ("hot-spots", "hot_spots"):
        return _hot_spots(subject, keep_travel, algorithm)
    sizes = null_model(subject, method)
    algorithm = algorithm or ("leiden" if method == "modularity" else "louvain")
    if algorithm != "louvain" and (algorithm, method) != ("leiden", "modularity"):
        raise RegionsError(f"{method} has no algorithm {algorithm!r}; give louvain, or leiden for modularity.")

    def find(value: float, attempt: int = 0) -> Ints:
        rng = np.random.default_rng(seed + attempt)
        size = len(network)
        starts = [np.arange(size)] * 3 + [rng.integers(min(count, size), size=size) for count in (1, 2, 3)]
        labels = best_communities(network, as_links(network.mixing), sizes * [value, 1], starts, rng)
        if algorithm == "leiden":
            labels = _leiden(network, value, seed + attempt, labels)
        return _attach_loners(network, labels) if method == "modularity" else labels

    natural = natural_resolution(network, method, sizes)
    if keep_travel is not None:
        resolution, labels = _resolution_keeping(network, find, natural, keep_travel)
    elif regions is None:
        resolution = natural if resolution is None else resolution
        check_number("The resolution", resolution)
        labels = find(resolution)
    else:
        check_number("The number of regions", regions, 1, len(network), whole=True)
        resolution, labels = _search_resolution(find, natural, regions)
    division = numbered(network.ids, labels)
    if method == "adaptive" and isinstance(subject, Problem):
        return Proposal(
            division, method, resolution, adaptive_modularity(subject, division, resolution), subject=subject
        )
    return Proposal(division, method, resolution, modularity(network, division, resolution), subject=subject)


def null_model(subject: Network | Problem, method: str) -> Floats:
    """Two numbers for each area. The product of their sums is what a region pays at resolution 1."""
    network = subject.network if isinstance(subject, Problem) else subject
    if method == "modularity":
        return np.column_stack([network.travel.sum(axis=1) / network.travel.sum(), network.travel.sum(axis=0)])
    if method != "adaptive":
        raise RegionsError(f"Unknown method {method!r}; give modularity, adaptive or hot-spots.")
    if not isinstance(subject, Problem) or not subject.state.infectious.any():
        raise RegionsError("Adaptive regions need a start with infectious people; give one, with a warm-up if seeded.")
    return np.column_stack([subject.state.infectious, subject.state.susceptible / network.population.sum()])


def natural_resolution(network: Network, method: str, sizes: Floats) -> float:
    """The resolution at which the whole country as one region scores zero."""
    return 1.0 if method == "modularity" else float(network.travel.sum() / max(sizes.sum(axis=0).prod(), 1e-30))


def _hot_spots(subject: Network | Problem, keep_travel: float | None, algorithm: str | None) -> Proposal:
    if not isinstance(subject, Problem):
        raise RegionsError("The hot-spot rule needs a start, to tell where the cases are; give one.")
    if keep_travel is None or algorithm is not None:
        raise RegionsError(
            f"The hot-spot rule closes areas until a share of travel is left; give {option('keep_travel')}, and no "
            "resolution, number of regions or algorithm."
        )
    return Proposal(close_hot_spots(subject, [keep_travel])[0], "hot-spots", None, None, subject=subject)


def coarse_starts(problem: Problem, seed: int, most: int = 130) -> list[Division]:
    """The paper's blocks: administrative, mobility regions at η = 1 and 16, and up to ten adaptive divisions."""
    starts = list(problem.network.divisions.values())
    if problem.network.travel.nnz:
        starts += [propose(problem, resolution=eta, algorithm="louvain", seed=seed).division for eta in (1, 16)]
        if problem.state.infectious.any():
            natural = natural_resolution(problem.network, "adaptive", null_model(problem, "adaptive"))
            sweep: list[Division] = []
            for step in range(-2, 38):
                division = propose(problem, "adaptive", resolution=natural * 2 ** (step / 2), seed=seed).division
                if len(division) > most:
                    break
                sweep.append(division)
            starts += [sweep[k] for k in np.linspace(0, len(sweep) - 1, min(10, len(sweep))).round().astype(int)]
    return list(dict.fromkeys(starts))


def _attach_loners(network: Network, labels: Ints) -> Ints:
    """`labels` with each area without travel put in a bordering region.

    Such an area scores alike anywhere, and should not count as a region itself.
    """
    if network.has_adjacency:
        borders, alone = network.adjacency.matrix, np.diff(network.mixing.indptr) == 0
        for area in np.flatnonzero(alone):
            beside = borders.indices[borders.indptr[area] : borders.indptr[area + 1]]
            labels[area] = next((labels[other] for other in beside if not alone[other]), labels[area])
    return labels


def best_communities(
    network: Network, links: Links, sizes: Floats, starts: Sequence[Ints], rng: np.random.Generator
) -> Ints:
    """The best labels that Louvain's method reaches from any of `starts`. `links` are the network's mixing."""
    return max((_louvain(network, links, sizes, start, rng) for start in starts), key=itemgetter(0))[1]


def _louvain(network: Network, base: Links, sizes: Floats, start: Ints, rng: np.random.Generator) -> tuple[float, Ints]:
    """The score and labels of a local optimum. Which one depends on `start` and on the order of the areas."""
    labels = start.astype(np.int32)
    rise = 1.0
    while rise > 0:
        links, weights, regions = base, sizes, labels
        node_of, rise = np.arange(len(network)), 0.0
        while True:
            rise += move_nodes(links, weights, regions, rng.permutation(len(regions)))
            regions, count = graphs.renumber(regions)
            node_of = labels = regions[node_of]
            if count == len(regions):
                break
            links = contract(links, regions, *graphs.group(regions, count))
            weights = np.column_stack([np.bincount(regions, column) for column in weights.T])
            regions = np.arange(count, dtype=np.int32)
    return within(network.travel, labels).sum() - weights.prod(axis=1).sum(), labels


def _leiden(network: Network, resolution: float, seed: int, louvain: Ints) -> Ints:
    """The better of a run from single areas and one from the labels of `louvain`, so that it is never the worse."""
    import igraph
    import leidenalg

    travel = network.travel.tocoo()
    graph = igraph.Graph(len(network), np.column_stack([travel.row, travel.col]).tolist(), directed=True)
    found = []
    for start in (None, louvain.tolist()):
        partition = leidenalg.find_partition(
            graph,
            leidenalg.RBConfigurationVertexPartition,
            initial_membership=start,
            weights=travel.data.tolist(),
            resolution_parameter=resolution,
            n_iterations=-1,
            seed=seed % 2**31,
        )
        found.append(np.array(partition.membership))
    # Leiden only makes moves that gain, so the second run ends no lower than it began.
    return max(found, key=lambda labels: modularity(network, numbered(network.ids, labels), resolution))


def _resolution_keeping(
    network: Network, find: Callable[[float, int], Ints], start: float, share: float
) -> tuple[float, Ints]:
    """The resolution and labels of the division with the least travel that still keeps this share, by bisection."""
    best: tuple[float, float, Ints] = 1.0, 0.0, np.zeros(len(network), np.int64)
    low, high, value = 0.0, np.inf, start
    while high > 1.005 * low and 1e-9 < value / start < 1e18:
        labels = find(value, 0)
        kept = within(network.travel, labels).sum() / network.travel.sum()
        if kept >= share * (1 - 1e-12):
            best = min(best, (kept, value, labels), key=itemgetter(0))
            low = value
        else:
            high = value
        value = _next_resolution(low, high)
    return best[1:]


def _next_resolution(low: float, high: float) -> float:
    if high == np.inf:
        return 4 * low
    return high / 4 if low == 0 else float(np.sqrt(low * high))


def _search_resolution(find: Callable[[float, int], Ints], start: float, wanted: int) -> tuple[float, Ints]:
    """The resolution and labels that come nearest to the `wanted` number of regions, by bisection.

    That number does not rise steadily with the resolution, so a closed bracket is tried with other seeds.
    """
    tried: list[tuple[int, float, Ints]] = []
    low, high, value = 0.0, np.inf, start
    for attempt in range(48):
        closed = high < 1.002 * low
        resolution = value * 1.02 ** (attempt % 5 - 2) if closed else value
        labels = find(resolution, attempt if closed else 0)
        count = len(set(labels.tolist()))
        tried.append((count, resolution, labels))
        if count == wanted or not 1e-9 < value / start < 1e18:
            break
        if not closed:
            low, high = (value, high) if count < wanted else (low, value)
            value = _next_resolution(low, high)
    count, resolution, labels = min(tried, key=lambda found: abs(found[0] - wanted))
    if count != wanted:
        warn(f"No resolution gave {wanted:,} regions; this is the nearest, with {count:,}.")
    return resolution, labels
