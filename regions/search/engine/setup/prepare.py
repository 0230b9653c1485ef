"""Turn a problem and its constraints into an instance."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from regions.errors import RegionsError, listing, warn
from regions.network.arrays import Ints
from regions.network.division import Division
from regions.network.geography.adjacency import Adjacency
from regions.network.geography.necks import NO_RINGS, Rings
from regions.network.network import Network
from regions.search.constraints import Constraints, check_adjacency, check_polygons
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import (
    LOSING,
    NECKS,
    OUTWARD,
    ROUNDNESS,
    SUM,
    SURFACE,
    Country,
    Level,
    Links,
    Rules,
)
from regions.search.engine.kernels.coarsening import coarsen
from regions.search.engine.setup.arrays_of_problem import country_of
from regions.search.engine.setup.impossible import check_possible
from regions.search.engine.setup.instance import Instance
from regions.search.engine.setup.matrices import as_links, as_matrix
from regions.search.engine.setup.thinning import thinned
from regions.search.engine.tuning import Setup, in_force
from regions.search.problem import Problem
from regions.search.sums import Sum
from regions.wording import option


class _Limit(NamedTuple):
    """A row of `Rules.limits`."""

    least: float
    weight: float
    whole: bool = False
    kind: int = SUM
    setting: float = 0.0


def prepare(
    draws: Sequence[Problem],
    constraints: Constraints,
    bonus: sparse.csr_array | None = None,
    quiet: bool = False,
    broad: bool = False,
) -> Instance:
    """The arrays that a search of these `draws` of a problem works on.

    It raises an error that says why, if it is plain that no division can meet the constraints.
    Unless `quiet`, it warns of units that lie in several pieces. With `broad`, no region may be only one unit wide
    anywhere; a limit on necks takes the place of that.
    """
    network = draws[0].network
    tuning = in_force()
    if constraints.strict and constraints.like is None:
        raise RegionsError(f"{option('strict')} adds two limits to {option('like')}; give that too, or drop it.")
    constraints = constraints.resolved(network)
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

    people = float(network.population.sum())
    sums = [limit for _, limit in constraints.sums(network)]
    limits = [_Limit(limit.bound, people / (limit.scale or 1.0), limit.whole) for limit in sums]
    bonds = sparse.csr_array(_pairs(unit_of, apart) - _pairs(unit_of, together))
    if bonds.nnz:
        sums.append(_bond_sum(network, together, apart))
        limits.append(_Limit(0.0, people / units))
    if constraints.min_roundness:
        border, surface = _shape_sums(network)
        sums += [border, surface]
        setting = 4 * np.pi / constraints.min_roundness
        limits.append(_Limit(0.0, people / (border.scale or 1.0), kind=ROUNDNESS, setting=setting))
        limits.append(_Limit(0.0, 0.0, kind=SURFACE))
    caps = {share: most for share, most in (constraints.max_losing or {}).items() if share < 1 and most < people}
    for share, most in caps.items():
        limits.append(_Limit(-most - 1e-12 * people, 1.0, whole=True, kind=LOSING, setting=share))
    rings = NO_RINGS
    if constraints.max_necks is not None:
        check_adjacency(network, "max_necks")
        rings = network.adjacency.rings
        limits.append(_Limit(-constraints.max_necks - 1e-9, tuning.setup.neck * people / units, whole=True, kind=NECKS))
    elif broad:
        rings = network.adjacency.between(unit_of).rings
        limits.append(_Limit(-1e-9, tuning.setup.neck * people / units, whole=True, kind=NECKS))
    rules = Rules(
        contiguous=bool(constraints.contiguous),
        min_regions=int(constraints.min_regions or 1),
        max_regions=int(min(constraints.max_regions or len(network), len(network))),
        limits=np.array(limits, float).reshape(-1, len(_Limit._fields)),
        step=people / units,
    )

    country = country_of(draws, bonus)
    trips = _trips(network, wanted=bool(caps))
    areas = _area_level(country, _borders(network, rules.contiguous), sums, trips, rings)
    level = coarsen(areas, unit_of)
    preventable = draws[0].open.infections - draws[0].closed.infections
    sketch = _sketch(level, network, tuning.setup)
    return Instance(country, level, rules, draws[0].open.movements, preventable, bonds, sketch, tuning)


def _area_level(country: Country, borders: Links, sums: Sequence[Sum], trips: Links, rings: Rings) -> Level:
    """The level in which every area is a block. Its flows are not yet sorted by strength; `coarsen` does that."""
    size = len(country.population)
    numbers = np.arange(size + 1, dtype=np.int32)
    # The quick models only propose moves, so they can do with the draws' mean contacts.
    weights = np.column_stack([country.coupling.mean(axis=0), country.reward])
    flows = Links(country.pointers, country.neighbours, weights, np.zeros((size, 2)))
    no_pairs = sparse.csr_array((size, size))
    terms = as_links(*(no_pairs if limit.pairs is None else limit.pairs for limit in sums), size=size)
    for column, limit in enumerate(sums):
        terms.inner[:, column] = 2 * limit.areas
    return Level(numbers[:-1], numbers, numbers[:-1], country.population, flows, borders, terms, trips, rings)


def _sketch(level: Level, network: Network, tuning: Setup) -> Level:
    """`level` with its dense links thinned out, or itself if it has none."""
    flows = thinned(level.flows, tuning)
    terms = thinned(level.terms, tuning)
    trips = thinned(level.trips, tuning)
    if flows is level.flows and terms is level.terms and trips is level.trips:
        return level
    return level._replace(flows=flows, terms=terms, trips=_with_totals(trips, network))


def _bond_sum(network: Network, together: Sequence[Sequence[int]], apart: Sequence[Sequence[int]]) -> Sum:
    """A sum that is negative in a region which holds a pair that must be apart, or half of one that must not."""
    areas = np.arange(len(network))
    joined = _pairs(areas, together)
    return Sum(0.0, -joined.sum(axis=1) / 2, sparse.csr_array(joined - _pairs(areas, apart)))


def _shape_sums(network: Network) -> tuple[Sum, Sum]:
    """A region's km of border with others, and its surface."""
    check_polygons(network, "min_roundness")
    lengths = network.border_lengths
    surfaces = network.surfaces
    assert lengths is not None and surfaces is not None
    return Sum(0.0, lengths.sum(axis=1), -2 * lengths), Sum(0.0, surfaces)


def _trips(network: Network, wanted: bool) -> Links:
    """The trips between areas in both directions, for `Level.trips`. Empty unless they are `wanted`."""
    travel = network.travel if wanted else sparse.csr_array((0, 0))
    return _with_totals(as_links(travel, sparse.csr_array(travel.T)), network)


def _with_totals(trips: Links, network: Network) -> Links:
    """`trips` with each area's trips made and its people as the inner weights."""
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
    touching = network.adjacency.matrix
    lengths = network.border_lengths
    # The first column only keeps the links that have no length.
    links = as_links(touching, touching * (0.0 if lengths is None else lengths))
    return Links(links.pointers, links.neighbours, links.weights[:, 1:].copy(), links.inner[:, 1:].copy())


def _units(network: Network, constraints: Constraints, quiet: bool) -> Ints:
    division = constraints.blocks(network)
    if constraints.contiguous and not quiet and (split := in_pieces(network, division)):
        warn(f"These units lie in several pieces, and count as one: {listing(split)}.")
    return division.labels.copy()


def in_pieces(network: Network, division: Division) -> list[str]:
    """The names of the regions that are not contiguous."""
    _, first = np.unique(network.adjacency.pieces(division.labels), return_index=True)
    return [division.names[k] for k in np.flatnonzero(np.bincount(division.labels[first]) > 1)]
