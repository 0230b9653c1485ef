"""Where a network's areas lie on the page: an equal-area projection, with far-off territories in insets."""

from typing import Any

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from regions.network.arrays import Floats, Ints
from regions.network.geography.geometry import local_crs, project_points, project_shapes

Box = tuple[float, float, float, float]
MOST_INSETS = 6


def lay_out(centres: Floats, boundaries: Any) -> tuple[Floats, Any, list[Box]]:
    """The areas' points and polygons (or None) in metres, and each inset's (left, bottom, right, top)."""
    known = np.flatnonzero(np.isfinite(centres).all(axis=1))
    groups = [known[members] for members in _territories(project_points(centres[known], local_crs(centres)))]
    points = np.full(centres.shape, np.nan)
    shapes = None if boundaries is None else np.full(len(centres), shapely.Polygon())
    for members in groups:
        crs = local_crs(centres[members])
        points[members] = project_points(centres[members], crs)
        if shapes is not None:
            shapes[members] = project_shapes(boundaries[members], crs)

    def outline(members: Ints) -> Floats:
        return points[members] if shapes is None else shapely.get_coordinates(shapes[members])

    main = outline(groups[0])
    (left, floor), size = main.min(axis=0), np.ptp(main, axis=0).max()
    most, gap = size * min(0.17, 0.6 / len(groups)), size * 0.015
    insets: list[Box] = []
    for members in groups[1:]:
        corners = outline(members)
        extent = np.ptp(corners, axis=0)
        scale = np.clip(extent.max(), most / 2, most) / extent.max() if extent.any() else 1.0
        width, height = extent * scale + 2 * gap
        # Tucked under the mainland, as high as it leaves room.
        above = main[(main[:, 0] > left - gap) & (main[:, 0] < left + width + gap), 1]
        bottom = min(floor, above.min(initial=np.inf) - 2 * gap - height)
        shift = np.array([left, bottom]) + gap - corners.min(axis=0) * scale
        points[members] = points[members] * scale + shift
        if shapes is not None:
            shapes[members] = shapely.transform(shapes[members], lambda xy, k=scale, d=shift: xy * k + d)
        insets.append((left, bottom, left + width, bottom + height))
        left += width + gap
    return points, shapes, insets


def _territories(points: Floats) -> list[Ints]:
    """The mainland's areas, then those of each territory that would shrink it to a corner, from west to east."""
    everything: list[Ints] = [np.arange(len(points))]
    extent = float(np.ptp(np.quantile(points, [0.1, 0.9], axis=0), axis=0).max())
    if len(points) < 10 or not extent:
        return everything
    group = _clusters(points, 0.3 * extent)
    on_main = group == np.bincount(group).argmax()
    if on_main.mean() < 0.75 or np.ptp(points[on_main], axis=0).max() > 0.7 * np.ptp(points, axis=0).max():
        return everything
    far = np.flatnonzero(~on_main)
    group = _clusters(points[far], 0.7 * extent)
    if group.max() >= MOST_INSETS:
        return everything
    outlying = [far[group == k] for k in range(group.max() + 1)]
    return [np.flatnonzero(on_main), *sorted(outlying, key=lambda members: points[members, 0].mean())]


def _clusters(points: Floats, reach: float) -> Ints:
    """Groups linked by steps of about `reach`; snapping to a grid keeps the number of pairs small."""
    cells, cell = np.unique(np.round(points / reach * 5), axis=0, return_inverse=True)
    first, second = KDTree(cells).query_pairs(5, output_type="ndarray").T
    links = sparse.coo_array((np.ones(len(first)), (first, second)), shape=(len(cells), len(cells)))
    return connected_components(links, directed=False)[1][cell.ravel()]
