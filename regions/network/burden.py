"""What a division asks of a government and of its people."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from regions.network.arrays import Floats, Ints, reciprocal, sums

CUT_OFF = 0.9  # an area is cut off when its residents lose more than this share of their trips


@dataclass(frozen=True)
class Burden:
    """`border_km` is None without polygons. `least_region_travel` is the share of its residents' trips that the
    worst-off region keeps, and `people_cut_off` counts those in areas that lose over 90% of their trips."""

    border_km: float | None
    least_region_travel: float
    people_cut_off: float


def _same_region(matrix: sparse.csr_array, labels: Ints) -> tuple[Ints, np.ndarray]:
    """Each entry's row, and whether its row and column share a label."""
    rows = np.repeat(np.arange(len(labels)), np.diff(matrix.indptr))
    return rows, labels[rows] == labels[matrix.indices]


def trips(travel: sparse.csr_array, labels: Ints) -> tuple[Floats, Floats]:
    """Per area: its residents' trips that stay within its region, and all their trips."""
    rows, inside = _same_region(travel, labels)
    return sums(rows, travel.data * inside, len(labels)), sums(rows, travel.data, len(labels))


def region_travel(kept: Floats, made: Floats, labels: Ints) -> Floats:
    """Per region, the share of `trips` that remains; 1 where there are none."""
    total = sums(labels, made)
    return np.where(total > 0, sums(labels, kept) * reciprocal(total), 1.0)


def burden(travel: sparse.csr_array, lengths: sparse.csr_array | None, population: Floats, labels: Ints) -> Burden:
    kept, made = trips(travel, labels)
    border = None if lengths is None else float(lengths.data[~_same_region(lengths, labels)[1]].sum() / 2)
    cut_off = made - kept > CUT_OFF * made * (1 + 1e-12)
    return Burden(border, float(region_travel(kept, made, labels).min()), float(population[cut_off].sum()))
