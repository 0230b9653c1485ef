"""Polygons that claim the same land, such as a town that is drawn on top of its county."""

from typing import Any

import numpy as np
import shapely

from regions.network.geography.geometry import polygonal

_DRAWING_ERROR = 0.1  # the share of the smaller area up to which an overlap is only a loosely drawn border
_LEAST_LEFT = 0.01  # of its surface; an area that would keep less is a copy of the others, and stays as it is


def without_overlaps(shapes: Any) -> tuple[Any, list[tuple[int, int]]]:
    """The shapes with each overlap left to the smaller area alone, and those pairs of a smaller and a larger area."""
    sizes, (small, large) = shapely.area(shapes), _suspects(shapes)
    real = shapely.area(shapely.intersection(shapes[small], shapes[large])) > _DRAWING_ERROR * sizes[small]
    small, large, cut = small[real], large[real], np.array(shapes)
    for area in np.unique(large):
        left = polygonal([shapes[area] - shapely.union_all(shapes[small[large == area]])])[0]
        if left is not None and left.area > _LEAST_LEFT * sizes[area]:
            cut[area] = left
    return cut, list(zip(small.tolist(), large.tolist(), strict=True))


def _suspects(shapes: Any) -> Any:
    """The pairs that both hold one of a grid of points. Intersecting all neighbours would slow every command down."""
    steps = np.linspace(0.1, 0.9, 4)
    low, high = np.split(shapely.bounds(shapes), 2, axis=1)
    grid = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    points = low[:, None] + (high - low)[:, None] * grid
    points = np.concatenate([points, shapely.get_coordinates(shapely.point_on_surface(shapes))[:, None]], axis=1)
    owner, points = np.repeat(np.arange(len(shapes)), points.shape[1]), points.reshape(-1, 2)
    area, point = shapely.STRtree(shapely.points(points)).query(shapes, "contains")
    own = np.zeros(len(points), bool)
    own[point[area == owner[point]]] = True
    shared = own[point] & (area != owner[point])
    pairs = np.column_stack([owner[point[shared]], area[shared]])
    rank = np.argsort(np.argsort(shapely.area(shapes), kind="stable"))
    return np.unique(np.take_along_axis(pairs, np.argsort(rank[pairs], axis=1), axis=1), axis=0).T
