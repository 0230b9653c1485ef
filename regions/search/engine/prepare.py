"""Turn a problem and its constraints into an instance, and say why if no division can meet them."""

import math
from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from regions.errors import RegionsError, listing, warn
from regions.network.adjacency import Adjacency
from regions.network.arrays import Ints
from regions.network.network import Network
from regions.search.constraints import Constraints
from regions.search.engine.instance import Instance, area_level, make_country, on_blocks
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.graphs import coarsen
from regions.search.engine.kernels.tables import Level, Rules
from regions.search.problem import Problem


def prepare(draws: Sequence[Problem], constraints: Constraints, bonus: sparse.csr_array | None = None) -> Instance:
    network = draws[0].network
    size, contiguous = len(network), bool(constraints.resolved(network).contiguous)
    together = [pair for group in constraints.together for pair in pairwise(map(network.index, group))]
    apart = [pair for group in constraints.apart for pair in combinations(map(network.index, group), 2)]
    borders = network.adjacency.matrix if contiguous else sparse.csr_array((size, size))
    country = make_country(draws, bonus)
    units = coarsen(
        area_level(country, borders, _pairs(size, apart) - _pairs(size, together)), _units(network, constraints)
    )

    # Areas that must be together become one unit, unless the search has to find them a connection over land.
    ties = _pairs(len(units.population), [tuple(units.block_of[list(pair)]) for pair in together])
    groups = connected_components(ties, directed=False)[1].astype(np.int32)
    group_of = groups[units.block_of]
    if together:
        units = coarsen(units, graphs.pieces(units.borders, groups) if contiguous else groups)

    rules = Rules(
        contiguous,
        int(min(constraints.max_regions or size, size)),
        float(constraints.min_population or 0),
        math.inf if constraints.max_population is None else float(constraints.max_population),
        float(network.population.sum() / len(units.population)),
    )
    _check_groups(network, constraints, rules, group_of, apart)
    _check_land(network, constraints, rules, units, together)
    opened, closed = draws[0].open, draws[0].closed
    return Instance(country, units, rules, opened.movements, opened.infections - closed.infections)


def _pairs(size: int, pairs: Sequence[Sequence[int]]) -> sparse.csr_array:
    return Adjacency.from_pairs(size, [pair[0] for pair in pairs], [pair[1] for pair in pairs]).matrix


def _units(network: Network, constraints: Constraints) -> Ints:
    if constraints.units is None:
        return np.arange(len(network), dtype=np.int32)
    division = network.division(constraints.units)
    if constraints.resolved(network).contiguous:
        _, first = np.unique(network.adjacency.pieces(division.labels), return_index=True)
        if len(split := np.flatnonzero(np.bincount(division.labels[first]) > 1)):
            warn(f"These units lie in several pieces, and count as one: {listing(division.names[k] for k in split)}.")
    return division.labels.copy()


def impossible(reason: str) -> RegionsError:
    return RegionsError(f"No division can meet the constraints: {reason}.")


def _check_groups(
    network: Network, constraints: Constraints, rules: Rules, group_of: Ints, apart: Sequence[tuple[int, int]]
) -> None:
    if rules.min_population > rules.max_population:
        raise impossible("the minimum population is above the maximum; change one of them")
    for first, second in apart:
        if group_of[first] == group_of[second]:
            raise impossible(
                f"{network.label(first)} and {network.label(second)} must be apart, but they are the same area, lie in "
                "one unit or must also be together; drop one of those demands"
            )
    for group in constraints.apart:
        if len(group) > rules.max_regions:
            raise impossible(
                f"keeping {listing(group)} apart takes {len(group)} regions, and the maximum is {rules.max_regions}"
            )
        if len(group) * rules.min_population > network.population.sum():
            raise impossible(f"there are too few people to give each of {listing(group)} the minimum population")
    people = np.bincount(group_of, network.population)
    if people.max() > rules.max_population:
        areas = np.flatnonzero(group_of == people.argmax())
        subject = listing(map(network.label, areas), 3) + (
            " has" if len(areas) == 1 else " must stay together and have"
        )
        raise impossible(
            f"{subject} {people.max():,.0f} inhabitants, above the maximum of {rules.max_population:,.0f}; raise it"
        )


def _check_land(
    network: Network, constraints: Constraints, rules: Rules, units: Level, together: Sequence[tuple[int, int]]
) -> None:
    """Each separate piece of land must split into a whole number of regions of an allowed size."""
    land = np.zeros(len(network), np.int32)
    if rules.contiguous:
        land = graphs.renumber(graphs.pieces(units.borders, on_blocks(units, land))[units.block_of])[0]
    for first, second in together:
        if land[first] != land[second]:
            raise impossible(f"no chain of adjacent areas joins {network.label(first)} and {network.label(second)}")
    needed = 0
    for piece, people in enumerate(np.bincount(land, network.population)):
        fewest = max(1, math.ceil(people / rules.max_population))
        needed += fewest
        if fewest * rules.min_population > people:
            names = listing(map(network.label, np.flatnonzero(land == piece)), 3)
            place = f"the land of {names}, which touches no other," if land.any() else "the country"
            sizes = " and ".join(p for p in constraints.describe() if p.endswith("people per region"))
            raise impossible(f"{place} has {people:,.0f} people, which cannot be split with {sizes}; widen that range")
    if needed > rules.max_regions:
        cause = "the separate pieces of land need" if needed == land.max() + 1 else "the maximum population needs"
        raise impossible(f"{cause} at least {needed} regions, and the maximum is {rules.max_regions}; raise a maximum")
