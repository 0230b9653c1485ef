"""What a division asks of a government and of its people."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from regions.network.arrays import Floats, Ints, reciprocal, same_region, sums

CUT_OFF = 0.9  # an area is cut off when its residents lose more than this share of their trips
NEARLY_CUT_OFF = 0.8  # a search can meet a limit on those cut off by leaving a city just over a tenth of its trips
TIE = 1e-9  # regions whose people differ by less than this share are equally populous


@dataclass(frozen=True)
class Burden:
    """What a division asks of people and of those who enforce it.

    Parameters
    ----------
    border_km : float or None
        The length of its borders; None without polygons.
    least_region_travel : float
        The share of its residents' trips that the worst-off region keeps.
    people_cut_off : float
        The people in areas that lose over 90% of their trips.
    least_roundness : float or None, default=None
        The roundness of the least round region but the most populous one; None without polygons.

    Examples
    --------
    >>> regions.Network("ab", [900, 400], [[0, 25], [5, 0]]).burden("closed").people_cut_off
    1300.0
    """

    border_km: float | None
    least_region_travel: float
    people_cut_off: float
    least_roundness: float | None = None


def _row_sums(matrix: sparse.csr_array, counted: np.ndarray | bool = True) -> Floats:
    """Each row's sum of the entries that are `counted`. A product with ones is the quickest way to add them."""
    entries = sparse.csr_array((matrix.data * counted, matrix.indices, matrix.indptr), shape=matrix.shape)
    return np.asarray(entries @ np.ones(matrix.shape[1]))


def trips(travel: sparse.csr_array, labels: Ints) -> tuple[Floats, Floats]:
    """Per area: its residents' trips that stay within its region, and all their trips."""
    return _row_sums(travel, same_region(travel, labels)), _row_sums(travel)


def region_travel(kept: Floats, made: Floats, labels: Ints) -> Floats:
    """Per region, the share of `trips` that remains; 1 where there are none."""
    total = sums(labels, made)
    return np.where(total > 0, sums(labels, kept) * reciprocal(total), 1.0)


def loses_over(share: float, kept: Any, made: Any) -> Any:
    """Whether an area that keeps so many of its trips loses over this share. Exactly that share is not over it."""
    return made - kept > share * made * (1 + 1e-12)


def people_losing(travel: sparse.csr_array, population: Floats, labels: Ints, share: float) -> float:
    """The people in areas whose residents lose over this share of their trips."""
    return float(population[loses_over(share, *trips(travel, labels))].sum())


def people_keeping_less(travel: sparse.csr_array, population: Floats, before: Ints, after: Ints) -> float:
    """The people in areas whose residents keep fewer trips under the labels `after` than under those `before`."""
    return float(population[trips(travel, after)[0] < trips(travel, before)[0] * (1 - 1e-9)].sum())


def region_borders(lengths: sparse.csr_array, labels: Ints) -> Floats:
    """Per region, the km of its border with other regions."""
    owners = np.repeat(labels, np.diff(lengths.indptr))
    return sums(owners, lengths.data * ~same_region(lengths, labels), int(labels.max()) + 1)


def least_roundness(borders: Floats, surfaces: Floats, people: Floats) -> float:
    """The roundness of the least round region: 4π·surface/border², and at most 1.

    The most populous region is left out, since it surrounds the others. Of equally populous ones, the least round is.
    """
    roundness = np.where(borders > 0, np.minimum(1, 4 * np.pi * surfaces * reciprocal(borders**2)), 1.0)
    largest = np.flatnonzero(people >= people.max() * (1 - TIE))
    return float(np.delete(roundness, largest[roundness[largest].argmin()]).min(initial=1.0))


def burden(
    travel: sparse.csr_array,
    lengths: sparse.csr_array | None,
    surfaces: Floats | None,
    population: Floats,
    labels: Ints,
) -> Burden:
    kept, made = trips(travel, labels)
    least_travel = float(region_travel(kept, made, labels).min())
    cut_off = float(population[loses_over(CUT_OFF, kept, made)].sum())
    if lengths is None or surfaces is None:
        return Burden(None, least_travel, cut_off)
    borders = region_borders(lengths, labels)
    roundness = least_roundness(borders, sums(labels, surfaces), sums(labels, population))
    return Burden(float(borders.sum() / 2), least_travel, cut_off, roundness)
