"""Slow, dense twins of the search, written straight from the definitions."""

from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pyproj
import shapely
from scipy.spatial import Delaunay

from regions import Outbreak, Parameters, Problem
from tests.builders import grid


@cache
def random_problem(seed, rows=2, columns=3):
    rng = np.random.default_rng(seed)
    network = grid(rows, columns, seed, density=rng.uniform(0.5, 1))
    network = replace(network, quantities={"beds": np.random.default_rng([seed, 1]).integers(-1, 9, len(network))})
    seeds = {str(area): float(rng.uniform(5, 300)) for area in rng.choice(network.ids, rng.integers(1, 4))}
    parameters = Parameters(reproduction_number=rng.uniform(1, 3), local_fraction=rng.uniform(0.2, 0.8))
    parameters = replace(parameters, contacts_follow_travel=(1, 0, 0.5)[seed % 3])
    outbreak = Outbreak.concentrated(seeds, warm_up=int(rng.integers(0, 11)))
    return Problem(network, outbreak, parameters, int(rng.integers(10, 70)))


def weighted(problem, seed):
    """A copy in which an infection counts for more in some areas than in others."""
    weights = np.random.default_rng(seed).uniform(0.3, 3, len(problem.network))
    return replace(problem, infection_weights=weights)


@cache
def contacts(network, parameters):
    """Each area's contacts at home and those between areas, as shares of `parameters.contacts`."""
    h, p, people = parameters.contacts_follow_travel, parameters.local_fraction, network.population
    flows = network.flows.toarray() * (1 - np.eye(len(network)))
    between = (flows + flows.T) * (1 - p) * people.sum() / (2 * flows.sum() or 1)
    away = between.sum(axis=1) / people
    total = 1 + h * (away - (1 - p))
    k = np.array([min(1, (own - p / 2) / out) if out else 1 for own, out in zip(total, away, strict=True)])
    between = between * np.minimum.outer(k, k)
    return total - between.sum(axis=1) / people, between


def region_figures(problem, areas, travel=1):
    """Movements and infections of one region, in which this share of the `travel` goes on."""
    areas, p = list(areas), problem.parameters
    flows = problem.network.flows.toarray()[np.ix_(areas, areas)]
    np.fill_diagonal(flows, 0)
    people = problem.network.population[areas]
    s, e, it, iu = problem.state.people[:4, areas]
    local, between = contacts(problem.network, p)
    local, between = local[areas], travel * between[np.ix_(areas, areas)]
    rate = problem.rates.transmission_probability * p.contacts
    before = s
    for _ in range(problem.horizon):
        new = s / people * rate * (local * (it + iu) + between @ (iu / people))
        new = np.minimum(new, s)
        s, e, it, iu = (
            s - new,
            e + new - e / p.latent_days,
            it + p.tested_fraction * e / p.latent_days - it / p.infectious_days,
            iu + (1 - p.tested_fraction) * e / p.latent_days - iu / p.infectious_days,
        )
    return np.array([problem.horizon * travel * flows.sum(), (before - s) @ problem.rates.infection_weights[areas]])


def figures(problem, labels):
    return sum(region_figures(problem, np.flatnonzero(labels == label)) for label in set(labels))


def partitions(size):
    if size == 1:
        return [(0,)]
    return [(*labels, last) for labels in partitions(size - 1) for last in range(max(labels) + 2)]


def burden(network, labels):
    """The number of regions, the km of border, and the share of its trips that the worst-off region keeps."""
    lengths, flows = _dense(network)
    inside = [np.asarray(labels) == label for label in set(labels)]
    kept = [flows[own][:, own].sum() / flows[own].sum() if flows[own].any() else 1 for own in inside]
    return len(inside), sum(lengths[own][:, ~own].sum() for own in inside) / 2, min(kept)


@cache
def _dense(network):
    return network.border_lengths.toarray(), network.flows.toarray() * (1 - np.eye(len(network)))


def people_losing(network, labels, share):
    flows, labels = _dense(network)[1], np.asarray(labels)
    lost = (flows * (labels != labels[:, None])).sum(axis=1)
    return network.population[lost > share * flows.sum(axis=1) + 1e-9].sum()


def least_roundness(network, labels):
    """With surfaces from pyproj. Of the most populous regions, the least round is left out."""
    lengths, regions = _dense(network)[0], []
    for own in (np.asarray(labels) == label for label in set(labels)):
        border = lengths[own][:, ~own].sum()
        roundness = min(1, 4 * np.pi * _surfaces(network)[own].sum() / border**2) if border else 1
        regions.append((-network.population[own].sum(), roundness))
    return min((roundness for _, roundness in sorted(regions)[1:]), default=1)


@cache
def _surfaces(network):
    # Short edges, since pyproj joins corners by the shortest way over the earth.
    shapes = shapely.segmentize(network.boundaries, 1e-3)
    return np.array([abs(pyproj.Geod(ellps="WGS84").geometry_area_perimeter(shape)[0]) for shape in shapes]) / 1e6


def on_a_map(seed, rows, columns, gaps=0.1):
    """Areas meet in threes, as on a real map, except at some gaps. Those of a square grid would have no necks."""
    problem = random_problem(seed, rows, columns)
    rng = np.random.default_rng(seed)
    places = np.column_stack(np.divmod(np.arange(rows * columns), columns)) + rng.uniform(
        -0.3, 0.3, (rows * columns, 2)
    )
    land = nx.grid_2d_graph(rows, columns)
    land = nx.convert_node_labels_to_integers(land, ordering="sorted")
    for corners in Delaunay(places).simplices.tolist():
        if rng.random() > gaps:
            nx.add_cycle(land, corners)
    touching = nx.to_scipy_sparse_array(land, range(rows * columns))
    return replace(problem, network=replace(problem.network, neighbours=touching))


def necks(network, labels):
    """The areas with two neighbours in their own region whose every way round the area leaves that region."""
    land, found = _land(network), []
    for area in land:
        ring = land.subgraph(land[area])
        own = ring.subgraph(other for other in ring if labels[other] == labels[area])
        if any(nx.has_path(ring, *pair) and not nx.has_path(own, *pair) for pair in combinations(own, 2)):
            found.append(area)
    return found


def _meets_shape_and_losses(network, constraints, labels):
    caps, least = list((constraints.max_losing or {}).items()), constraints.min_roundness or 0
    most_necks = np.inf if constraints.max_necks is None else constraints.max_necks
    if constraints.like is not None:
        own = network.division(constraints.like).labels
        if constraints.strict:
            caps.append((0.8, people_losing(network, own, 0.8)))
            most_necks = min(most_necks, len(necks(network, own)))
        caps.append((0.9, people_losing(network, own, 0.9)))
        least = max(least, least_roundness(network, own))
    if most_necks < np.inf and len(necks(network, labels)) > most_necks:
        return False
    few = all(people_losing(network, labels, share) <= most for share, most in caps)
    return few and (not least or least_roundness(network, labels) >= least - 1e-8)


def meets(network, constraints, labels):
    labels, c = np.asarray(labels), constraints
    if c.like is None and c.max_border is None and c.min_region_travel is None:
        km, kept, like = 0, 1, (np.inf, np.inf, 0)
    else:
        _, km, kept = burden(network, labels)
        like = (np.inf, np.inf, 0) if c.like is None else burden(network, network.division(c.like).labels)
    regions = [np.flatnonzero(labels == label) for label in set(labels)]
    people = [network.population[areas].sum() for areas in regions]
    units = network.division(c.units or "closed").labels
    return (
        (c.min_regions or 1) <= len(regions) <= min(c.max_regions or np.inf, like[0])
        and km <= min(np.inf if c.max_border is None else c.max_border, like[1]) + 1e-9
        and kept >= max(c.min_region_travel or 0, like[2]) - 1e-10
        and all(network.quantities[k][a].sum() >= n for k, n in (c.at_least or {}).items() for a in regions)
        and _meets_shape_and_losses(network, c, labels)
        and min(people) >= (c.min_population or 0)
        and max(people) <= (c.max_population or np.inf)
        and all(len({labels[network.index(a)] for a in group}) == 1 for group in c.together)
        and all(len({labels[network.index(a)] for a in group}) == len(group) for group in c.apart)
        and all(len(set(labels[units == unit])) == 1 for unit in set(units))
        and (c.contiguous is False or all(nx.is_connected(_land(network).subgraph(areas)) for areas in regions))
    )


@cache
def _land(network):
    return nx.from_scipy_sparse_array(network.adjacency.matrix)


def all_figures(problem, constraints):
    """One row (movements, infections) for every division that meets the constraints."""
    region = cache(lambda areas: region_figures(problem, areas))
    return np.array(
        [
            sum(region(tuple(np.flatnonzero(np.array(labels) == label))) for label in set(labels))
            for labels in partitions(len(problem.network))
            if meets(problem.network, constraints, labels)
        ]
    ).reshape(-1, 2)


def moves(before, after):
    """The fewest areas that change region, over every way to pair the regions."""
    shared = nx.Graph()
    for pair, count in Counter(zip(before, after, strict=True)).items():
        shared.add_edge(("before", pair[0]), ("after", pair[1]), weight=count)
    return len(before) - sum(shared.edges[edge]["weight"] for edge in nx.max_weight_matching(shared))
