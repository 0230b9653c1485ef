"""The land of a synthetic country and its division into areas, in kilometres."""

from typing import Any

import numpy as np
import shapely
from contourpy import contour_generator
from numpy.random import Generator
from scipy.spatial import KDTree
from shapely import affinity

from regions.network.arrays import Floats

ISLANDS = (0.022, 0.006)
"""Each island's size as a share of the mainland's."""


def lands(size: float, rng: Generator) -> list[shapely.Polygon]:
    """A mainland of `size` km², and islands off its coast."""
    found = [_land(size, 256, rng)]
    reach = np.sqrt(size)
    for share, angle in zip(ISLANDS, rng.uniform(0, 2 * np.pi) + np.array([0, 2.4]), strict=True):
        island = _land(size * share, 48, rng)
        while any(shapely.dwithin(island, other, 0.03 * reach) for other in found):
            island = affinity.translate(island, 0.01 * reach * np.cos(angle), 0.01 * reach * np.sin(angle))
        found.append(island)
    return found


def _land(size: float, cells: int, rng: Generator) -> shapely.Polygon:
    """What stands above the sea of a hill roughened with fractal noise."""
    waves = np.hypot(*np.meshgrid(*2 * [np.fft.fftfreq(cells, 1 / cells)]))
    noise = np.fft.ifft2(np.fft.fft2(rng.normal(size=(cells, cells))) * (waves >= 2) / np.maximum(waves, 1) ** 1.9).real
    x, y = np.meshgrid(*2 * [np.linspace(-1, 1, cells)])
    height = 0.62 - np.hypot(1.1 * x, 0.95 * y) + 0.125 * noise / noise.std()
    height[[0, -1]] = height[:, [0, -1]] = -1
    shores = [shapely.Polygon(line) for line in contour_generator(x, y, height).lines(0) if len(line) > 3]
    land = max(shores, key=lambda shore: shore.area)
    centre, scale = shapely.get_coordinates(land.centroid), np.sqrt(size / land.area)
    return shapely.transform(land, lambda points: (points - centre) * scale)


def scatter(land: shapely.Geometry, count: int, rng: Generator) -> Floats:
    """Points spread uniformly over `land`."""
    low, high = np.reshape(land.bounds, (2, 2))
    shapely.prepare(land)
    points = np.empty((0, 2))
    while len(points) < count:
        tried = rng.uniform(low, high, (2 * count, 2))
        points = np.r_[points, tried[shapely.contains_xy(land, *tried.T)]]
    return points[:count]


def even_out(points: Floats, weights: Floats, count: int, rng: Generator) -> Floats:
    """`count` well-spaced sites among `points`, closer together where `weights` are high (Lloyd's algorithm)."""
    sites = points[rng.choice(len(points), count, replace=False, p=weights / weights.sum())]
    for _ in range(4):
        nearest = KDTree(sites).query(points)[1]
        total = np.bincount(nearest, weights, count)
        for axis in range(2):
            np.divide(np.bincount(nearest, weights * points[:, axis], count), total, sites[:, axis], where=total > 0)
    return sites


def parcels(land: shapely.Polygon, sites: Floats, rng: Generator) -> Any:
    """One polygon round each site; together they cover `land`, and their borders wind."""
    if len(sites) == 1:
        return np.array([land])
    spacing = np.sqrt(land.area / len(sites))
    frame = land.envelope.buffer(spacing, join_style="mitre")
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(sites), extend_to=frame, ordered=True))
    angles, phases = rng.uniform(0, 2 * np.pi, (2, 12))
    lengths = spacing * np.geomspace(0.55, 2.5, 12)

    def wind(points: Floats) -> Floats:
        # Gentle shear waves move a shared border alike for both its areas, and never fold it.
        # No matrix product: it may round equal points differently, and leave a ring open.
        (x, y), moved = points.T, points.copy()
        for east, north, length, phase in zip(np.cos(angles), np.sin(angles), lengths, phases, strict=True):
            swell = 0.022 * length * np.sin((x * east + y * north) * 2 * np.pi / length + phase)
            moved += np.outer(swell, [north, -east])
        return moved

    cells = shapely.make_valid(shapely.transform(shapely.segmentize(cells, spacing / 5), wind))
    coastal = ~shapely.contains(land, cells)
    cells[coastal] = shapely.intersection(cells[coastal], land)
    return cells
