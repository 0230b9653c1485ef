"""How compact regions are: Polsby and Popper's 4π·area/perimeter², which is 1 for a disc."""

from weakref import WeakKeyDictionary

import numpy as np

from regions.network.adjacency import within
from regions.network.arrays import Floats, Ints, reciprocal, sums
from regions.network.network import Network
from regions.report.outline import rings

# WGS 84: the equator's radius in km, and the squared eccentricity.
_RADIUS, _FLAT = 6378.137, 0.00669438
_measured: "WeakKeyDictionary[Network, tuple[Floats, Floats]]" = WeakKeyDictionary()


def measures(network: Network) -> tuple[Floats, Floats]:
    """Each polygon's km² and its perimeter in km, on the ellipsoid, so that far-off territories count right too."""
    if network not in _measured:
        corners, ring, part, owner = rings(network.boundaries)
        side = np.flatnonzero(ring[:-1] == ring[1:])
        area, radians = owner[part[ring[side]]], np.radians(corners)
        (east, north), latitude = (radians[side + 1] - radians[side]).T, (radians[side + 1, 1] + radians[side, 1]) / 2
        sine = np.sin(latitude)
        squeeze = 1 - _FLAT * sine**2
        lengths = _RADIUS * np.hypot(east * np.cos(latitude) / squeeze**0.5, north * (1 - _FLAT) / squeeze**1.5)
        # The surface between the equator and each side.
        zone = _RADIUS**2 * (1 - _FLAT) / 2 * (sine / squeeze + np.arctanh(_FLAT**0.5 * sine) / _FLAT**0.5)
        _measured[network] = np.abs(sums(area, east * zone, len(network))), sums(area, lengths, len(network))
    return _measured[network]


def compactness(network: Network, labels: Ints) -> Floats:
    """Per region. Coasts count as perimeter, so islands and inlets lower the score."""
    assert network.border_lengths is not None
    surfaces, perimeters = measures(network)
    outer = sums(labels, perimeters - within(network.border_lengths, labels).sum(axis=1))
    return np.minimum(1, 4 * np.pi * sums(labels, surfaces) * reciprocal(outer**2))
