"""Reasons why no division can meet the constraints, where they can be seen without a search."""

import math
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, maximum_flow

from regions.errors import RegionsError, listing
from regions.network.arrays import Ints, with_short_indices
from regions.network.network import Network
from regions.search.constraints import Constraints
from regions.search.sums import Sum
from regions.wording import counted


class NoDivisionError(RegionsError):
    """No division meets the constraints and the goal, or the search found none."""


class NotFoundError(NoDivisionError):
    """The search found no division that meets the constraints, though there may be one."""


def impossible(reason: str) -> NoDivisionError:
    return NoDivisionError(f"No division can meet the constraints: {reason}.")


def check_possible(network: Network, constraints: Constraints, unit_of: Ints, group_of: Ints) -> None:
    """Raise `NoDivisionError`, with the reason, if it is plain that no division can meet the constraints.

    `group_of` labels the areas that must share a region, since they lie in one unit or must be together.
    """
    if (constraints.min_population or 0) > _most_people(constraints):
        raise impossible("the minimum population is above the maximum; change one of them")
    _check_min_regions(network, constraints, int(group_of.max()) + 1)
    _check_groups(network, constraints, group_of, "must stay together")
    if constraints.max_border is not None and network.border_lengths is not None:
        _check_border(network, constraints, group_of, network.border_lengths, constraints.max_border)
    if constraints.min_region_travel == 1:
        joined = _joined(group_of, network.mixing)
        _check_groups(network, constraints, joined, "must stay together, for every region to keep all its travel,")
    land = _joined(unit_of, network.adjacency.matrix) if constraints.contiguous else np.zeros(len(network), int)
    _check_land(network, constraints, land)


def _check_min_regions(network: Network, constraints: Constraints, groups: int) -> None:
    if (fewest := constraints.min_regions) is None:
        return
    if fewest > (constraints.max_regions or math.inf):
        raise impossible(
            f"the minimum of {fewest:,} regions is above the maximum of {constraints.max_regions:,}; change one of them"
        )
    if fewest > groups:
        parts = counted(groups, "area" if groups == len(network) else "part")
        raise impossible(f"{parts} that cannot be split do not make {fewest:,} regions; lower that minimum")
    for phrase, limit in _minima(network, constraints):
        if fewest * limit.bound > (total := limit.areas.sum()):
            raise impossible(
                f"the country cannot be split into {fewest:,} regions with {phrase}: it has {total:,.10g} in all; "
                "lower one of those minima"
            )


def _minima(network: Network, constraints: Constraints) -> list[tuple[str, Sum]]:
    """The limits by which each region needs some total of its areas' values, each with its phrase."""
    limits = constraints.sums(network)
    return [(phrase, limit) for phrase, limit in limits if limit.pairs is None and limit.least > 0 and not limit.whole]


def _most_people(constraints: Constraints) -> float:
    return math.inf if constraints.max_population is None else constraints.max_population


def _member(labels: Ints) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(labels)), (np.arange(len(labels)), labels)))


def _joined(labels: Ints, links: sparse.csr_array) -> Ints:
    """`labels`, with those merged between which there is a link."""
    member = _member(labels)
    return connected_components(member.T @ links @ member, directed=False)[1][labels]


def _check_groups(network: Network, constraints: Constraints, group_of: Ints, why: str) -> None:
    for group in constraints.apart:
        for first, second in combinations(map(network.index, group), 2):
            if group_of[first] == group_of[second]:
                raise impossible(
                    f"{network.label(first)} and {network.label(second)} must be apart, but they "
                    f"{'are the same area' if first == second else why.rstrip(',')}; drop one of those demands"
                )
        if len(group) > (constraints.max_regions or math.inf):
            raise impossible(
                f"keeping {listing(group)} apart takes {len(group)} regions, and the maximum is "
                f"{constraints.max_regions}"
            )
    people = np.bincount(group_of, network.population)
    if people.max() > _most_people(constraints) * (1 + 1e-12):
        areas = np.flatnonzero(group_of == people.argmax())
        subject = listing(map(network.label, areas), 3) + (" has" if len(areas) == 1 else f" {why} and have")
        raise impossible(
            f"{subject} {people.max():,.0f} inhabitants, above the maximum of {constraints.max_population:,.0f}; "
            "raise it"
        )


def _check_border(
    network: Network, constraints: Constraints, group_of: Ints, lengths: sparse.csr_array, most: float
) -> None:
    member = _member(group_of)
    between = sparse.csr_array(member.T @ lengths @ member)
    if constraints.apart and between.nnz:
        unit = between.sum() / 1e9  # the maximum flow takes whole numbers
        capacity = with_short_indices(sparse.csr_array(between / unit).astype(np.int32))
        for group in constraints.apart:
            for first, second in combinations(map(network.index, group), 2):
                if (km := unit * maximum_flow(capacity, group_of[first], group_of[second]).flow_value) > most + unit:
                    raise impossible(
                        f"keeping {network.label(first)} and {network.label(second)} apart takes {km:,.1f} km of "
                        f"border, and the maximum is {most:,.1f}; raise it"
                    )
    joined = connected_components(between > most * (1 + 1e-9), directed=False)[1][group_of]
    _check_groups(network, constraints, joined, f"cannot be parted by {most:,.6g} km of border")


def _check_land(network: Network, constraints: Constraints, land: Ints) -> None:
    """Check that each separate piece of land can be split into regions that meet the constraints."""
    for first, *others in (list(map(network.index, group)) for group in constraints.together):
        for second in others:
            if land[first] != land[second]:
                raise impossible(f"no chain of adjacent areas joins {network.label(first)} and {network.label(second)}")
    minima = _minima(network, constraints)
    needed = 0
    for piece, people in enumerate(np.bincount(land, network.population)):
        fewest = 1
        cause = ""
        if people > _most_people(constraints):
            fewest = math.ceil(people / _most_people(constraints) - 1e-9)
            cause = f"for at most {constraints.max_population:,.0f} people in each"
        for group in constraints.apart:
            if len(here := [area for area in group if land[network.index(area)] == piece]) > fewest:
                fewest = len(here)
                cause = f"to keep {listing(here)} apart"
        needed += fewest
        for phrase, limit in minima:
            if fewest * limit.bound > (total := limit.areas[land == piece].sum()):
                names = listing(map(network.label, np.flatnonzero(land == piece)), 3)
                place = f"the land of {names}, which touches no other," if land.any() else "the country"
                also = f", and needs {counted(fewest, 'region')} {cause}" if cause else ""
                raise impossible(
                    f"{place} cannot be split with {phrase}: it has {total:,.10g} in all{also}; lower that minimum"
                )
    if needed > (constraints.max_regions or math.inf):
        cause = "the separate pieces of land need" if needed == land.max() + 1 else "the maximum population needs"
        if constraints.max_population is None and needed > land.max() + 1:
            cause = "the separate pieces of land, with the areas to keep apart, need"
        raise impossible(
            f"{cause} at least {needed} regions, and the maximum is {constraints.max_regions}; raise a maximum"
        )
