"""Tables for the exact method, with an entry for every set of units. A set's number has a bit for each unit."""

from itertools import pairwise

import numpy as np

from regions.network.arrays import Floats
from regions.network.burden import loses_over
from regions.network.geography.necks import is_neck
from regions.search.engine.kernels.bundles import (
    KIND,
    LEAST,
    LOSING,
    MADE,
    NECKS,
    OUTWARD,
    RESIDENTS,
    ROUNDNESS,
    SETTING,
    SUM,
    WHOLE,
    Level,
    Links,
)
from regions.search.engine.setup.instance import Instance
from regions.search.engine.setup.matrices import as_matrix


def set_sums(links: Links, column: int, hopeful: bool = False) -> Floats:
    """Per set of units, the sum over its units and pairs or, if `hopeful`, the most that a partition of it has."""
    pairs = as_matrix(links, column).toarray()
    # Each unit doubles the table: the sets with it follow those without it.
    sums = np.zeros(1)
    for unit, row in enumerate(np.maximum(pairs, 0) if hopeful else pairs):
        added = np.array([links.inner[unit, column] / 2])
        for weight in row[:unit]:
            added = np.r_[added, added + weight]
        sums = np.r_[sums, sums + added]
    return sums


def subset_sums(values: np.ndarray) -> np.ndarray:
    """Per set of units, the sum of their `values`."""
    sums = np.zeros(1, values.dtype)
    for value in values:
        sums = np.r_[sums, sums + value]
    return sums


def _people_losing(units: Level, share: float) -> Floats:
    """Per set of units as a region, its people in areas that lose over this share of their trips."""
    size = len(units.population)
    to_units = as_matrix(units.trips, OUTWARD) @ np.eye(size)[units.block_of]
    people = np.zeros(2**size)
    for area, (made, residents) in enumerate(units.trips.inner[:, [MADE, RESIDENTS]]):
        unit = units.block_of[area]
        if loses_over(share, to_units[area, unit], made):
            kept = to_units[area, unit] + subset_sums(np.delete(to_units[area], unit))
            with_unit = people.reshape(-1, 2, 2**unit)[:, 1]  # a view of the sets that hold it
            with_unit += residents * loses_over(share, kept, made).reshape(with_unit.shape)
    return people


def _necks(units: Level) -> Floats:
    """Per set of units as a region, its necks."""
    size = len(units.population)
    rings = units.rings
    necks = np.zeros(2**size)
    for area, (first, end) in enumerate(pairwise(rings.pointers)):
        unit = units.block_of[area]
        in_unit = np.zeros(size, np.int64)  # per unit: the set of the area's neighbours that it holds
        np.add.at(in_unit, units.block_of[rings.neighbours[first:end]], rings.bit[first:end])
        in_others = np.delete(in_unit, unit)
        if in_others.any():
            insides, which = np.unique(in_unit[unit] + subset_sums(in_others), return_inverse=True)
            narrow = np.array([is_neck(rings, area, inside) for inside in insides])
            with_unit = necks.reshape(-1, 2, 2**unit)[:, 1]  # a view of the sets that hold it
            with_unit += narrow[which].reshape(with_unit.shape)
    return necks


def whole_sums(instance: Instance, column: int) -> tuple[Floats, Floats]:
    """Per set of units, its part of a limit on the whole division as one region, and the most in any partition."""
    limit = instance.rules.limits[column]
    terms = instance.units.terms
    if limit[KIND] == LOSING:
        losing = -_people_losing(instance.units, limit[SETTING])
        return losing, losing  # a further border never gives a trip back
    if limit[KIND] == NECKS:
        return -_necks(instance.units), np.zeros(2**instance.size)  # further borders may leave none
    return set_sums(terms, column), set_sums(terms, column, hopeful=True)


def unround_sets(instance: Instance) -> np.ndarray:
    """For every set of units, whether it is less round than the limit."""
    limits = instance.rules.limits
    terms = instance.units.terms
    for column in np.flatnonzero(limits[:, KIND] == ROUNDNESS).tolist():
        longest = np.sqrt(limits[column, SETTING] * set_sums(terms, column + 1)) * (1 + 1e-10)
        return np.asarray(set_sums(terms, column) - longest > 1e-9)
    return np.zeros(2**instance.size, bool)


def allowed_sets(instance: Instance) -> np.ndarray:
    """For every set of units, whether it may be a region."""
    units = instance.units
    sets = np.arange(2**instance.size)
    allowed = sets > 0
    for column, limit in enumerate(instance.rules.limits):
        if limit[KIND] == SUM and not limit[WHOLE]:
            allowed &= set_sums(units.terms, column) >= limit[LEAST]
    if instance.rules.contiguous:
        around = np.zeros(1, np.int64)  # per set: all units that border on it
        for first, end in pairwise(units.borders.pointers):
            around = np.r_[around, around | sum(1 << int(other) for other in units.borders.neighbours[first:end])]
        reached = np.bitwise_and(sets, -sets)  # each set's lowest unit, from which it grows within the set
        for _ in range(instance.size - 1):
            reached = reached | (around[reached] & sets)
        allowed &= reached == sets
    return allowed
