"""How compact regions are: Polsby and Popper's 4π·area/perimeter², which is 1 for a disc."""

from weakref import WeakKeyDictionary

import numpy as np

from regions.network.arrays import Floats, Ints, reciprocal, sums
from regions.network.geography.adjacency import within
from regions.network.geography.geometry import metres_per_degree
from regions.network.network import Network
from regions.report.maps.outline import rings

_measured: "WeakKeyDictionary[Network, Floats]" = WeakKeyDictionary()


def perimeters(network: Network) -> Floats:
    """Each polygon's perimeter in km, on the ellipsoid."""
    if network not in _measured:
        corners, ring, part, owner = rings(network.boundaries)
        side = np.flatnonzero(ring[:-1] == ring[1:])
        starts, ends = corners[side], corners[side + 1]
        metres = np.hypot(*((ends - starts) * metres_per_degree((starts[:, 1] + ends[:, 1]) / 2)).T)
        _measured[network] = sums(owner[part[ring[side]]], metres / 1000, len(network))
    return _measured[network]


def compactness(network: Network, labels: Ints) -> Floats:
    """Each region's compactness. Coasts count as perimeter, so islands and inlets lower the score."""
    assert network.border_lengths is not None and network.surfaces is not None
    outer = sums(labels, perimeters(network) - within(network.border_lengths, labels).sum(axis=1))
    return np.minimum(1, 4 * np.pi * sums(labels, network.surfaces) * reciprocal(outer**2))
