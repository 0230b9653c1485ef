"""Turn a problem and its constraints into an instance."""

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from regions.errors import listing, warn
from regions.network.arrays import Ints
from regions.network.division import Division
from regions.network.geography.adjacency import Adjacency
from regions.network.network import Network
from regions.search.constraints import Constraints, check_polygons
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import LOSING, OUTWARD, ROUNDNESS, SUM, SURFACE, Level, Links, Rules
from regions.search.engine.kernels.graphs import coarsen
from regions.search.engine.setup.impossible import check_possible
from regions.search.engine.setup.instance import Instance, area_level, as_links, as_matrix, make_country
from regions.search.engine.setup.thinning import thinned
from regions.search.problem import Problem
from regions.search.sums import Sum


def prepare(
    draws: Sequence[Problem], constraints: Constraints, bonus: sparse.csr_array | None = None, quiet: bool = False
) -> Instance:
    """Raises an error that says why, if it is plain that no division can meet the constraints.

    Unless `quiet`, it warns of units that lie in several pieces.
    """
    network = draws[0].network
    constraints, size, people = constraints.resolved(network), len(network), float(network.population.sum())
    together = [pair for group in constraints.together for pair in pairwise(map(network.index, group))]
    apart = [pair for group in constraints.apart for pair in combinations(map(network.index, group), 2)]
    unit_of = _units(network, constraints, quiet)

    # Areas that must be together become one unit, unless the search has to find them a connection over land.
    group_of = connected_components(_pairs(unit_of, together), directed=False)[1][unit_of]
    check_possible(network, constraints, unit_of, group_of)
    if together and constraints.contiguous:
        touching = np.column_stack(network.adjacency.matrix.nonzero())
        within = touching[group_of[touching[:, 0]] == group_of[touching[:, 1]]]
        group_of = connected_components(_pairs(unit_of, within), directed=False)[1][unit_of]
    unit_of, units = graphs.renumber(group_of)

    limits = [limit for _, limit in constraints.sums(network)]
    rows = [(limit.bound, people / (limit.scale or 1.0), limit.whole, SUM, 0.0) for limit in limits]
    bonds = sparse.csr_array(_pairs(unit_of, apart) - _pairs(unit_of, together))
    if bonds.nnz:
        areas = np.arange(size)
        joined = _pairs(areas, together)
        limits.append(Sum(0.0, -joined.sum(axis=1) / 2, sparse.csr_array(joined - _pairs(areas, apart))))
        rows.append((0.0, people / units, False, SUM, 0.0))
    if constraints.min_roundness:
        border, surface = _shape_sums(network)
        limits += [border, surface]
        rows.append((0.0, people / (border.scale or 1.0), False, ROUNDNESS, 4 * np.pi / constraints.min_roundness))
        rows.append((0.0, 0.0, False, SURFACE, 0.0))
    caps = {share: most for share, most in (constraints.max_losing or {}).items() if share < 1 and most < people}
    rows += [(-most - 1e-12 * people, 1.0, True, LOSING, share) for share, most in caps.items()]

    country = make_country(draws, bonus)
    trips = _trips(network, bool(caps))
    level = coarsen(area_level(country, _borders(network, bool(constraints.contiguous)), limits, trips), unit_of)
    most = int(min(constraints.max_regions or size, size))
    rules = Rules(bool(constraints.contiguous), most, np.array(rows, float).reshape(-1, 5), people / units)
    opened, closed = draws[0].open, draws[0].closed
    sketch = _sketch(level, network)
    return Instance(country, level, rules, opened.movements, opened.infections - closed.infections, bonds, sketch)


def _sketch(level: Level, network: Network) -> Level:
    """`level` itself, unless some of its links are dense."""
    flows, terms, trips = thinned(level.flows), thinned(level.terms), thinned(level.trips)
    if flows is level.flows and terms is level.terms and trips is level.trips:
        return level
    return level._replace(flows=flows, terms=terms, trips=_with_totals(trips, network))


def _shape_sums(network: Network) -> tuple[Sum, Sum]:
    """A region's km of border with others, and its surface."""
    check_polygons(network, "min_roundness")
    lengths, surfaces = network.border_lengths, network.surfaces
    assert lengths is not None and surfaces is not None
    return Sum(0.0, lengths.sum(axis=1), -2 * lengths), Sum(0.0, surfaces)


def _trips(network: Network, wanted: bool) -> Links:
    """`Level.trips`."""
    travel = network.travel if wanted else sparse.csr_array((0, 0))
    return _with_totals(as_links(travel, sparse.csr_array(travel.T)), network)


def _with_totals(trips: Links, network: Network) -> Links:
    """With each area's trips and people as the inner weights."""
    if not len(trips.inner):
        return trips
    return trips._replace(inner=np.column_stack([as_matrix(trips, OUTWARD).sum(axis=1), network.population]))


def _pairs(block_of: Ints, pairs: Sequence[Sequence[int]] | Ints) -> sparse.csr_array:
    """Pairs of areas as a 0/1 matrix over their blocks."""
    return Adjacency.from_pairs(int(block_of.max()) + 1, *block_of[np.array(pairs, int).reshape(-1, 2)].T).matrix


def _borders(network: Network, contiguous: bool) -> Links:
    """The adjacency, weighted by km of shared boundary where that is known."""
    if not contiguous:
        return as_links(sparse.csr_array((len(network), len(network))))
    touching, lengths = network.adjacency.matrix, network.border_lengths
    links = as_links(touching, touching * (0.0 if lengths is None else lengths))
    return Links(links.pointers, links.neighbours, links.weights[:, 1:].copy(), links.inner[:, 1:].copy())


def _units(network: Network, constraints: Constraints, quiet: bool) -> Ints:
    if constraints.units is None:
        return np.arange(len(network), dtype=np.int32)
    division = network.division(constraints.units)
    if constraints.contiguous and not quiet and (split := in_pieces(network, division)):
        warn(f"These units lie in several pieces, and count as one: {listing(split)}.")
    return division.labels


def in_pieces(network: Network, division: Division) -> list[str]:
    """The names of the regions that are not contiguous."""
    _, first = np.unique(network.adjacency.pieces(division.labels), return_index=True)
    return [division.names[k] for k in np.flatnonzero(np.bincount(division.labels[first]) > 1)]
