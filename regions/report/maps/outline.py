"""Polygons as rings of corners, with the area that lies beyond each side."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from regions.network.arrays import Floats, Ints
from regions.network.geography.geometry import repair

# Detail finer than this share of the map's size cannot be seen.
RESOLUTION = 1 / 2000
OUTSIDE, UNDRAWN = -1, -2


@dataclass(frozen=True, eq=False)
class Outline:
    """The areas' polygons as closed rings of `corners`, with the `ring` of each corner and the `area` of each ring.

    `beyond[k]` is the area across the side from corner k to the next, or `OUTSIDE`. It is `UNDRAWN` at a ring's end,
    and for a side that the neighbour's ring has too.
    """

    corners: Floats
    ring: Ints
    area: Ints
    beyond: Ints


def rings(shapes: Any) -> tuple[Floats, Ints, Ints, Ints]:
    """All corners, outer rings anticlockwise; the ring of each corner, the part of each ring, the area of each part."""
    parts, area = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
    found, part = shapely.get_rings(parts, return_index=True)
    corners, ring = shapely.get_coordinates(found, return_index=True)
    return corners, ring, part, area


def trace(shapes: Any) -> Outline:
    """The outline of projected polygons."""
    corners, ring, part, owner = rings(shapes)
    area = owner[part]
    start = np.flatnonzero((ring[:-1] == ring[1:]) & (corners[:-1] != corners[1:]).any(axis=1))
    middle = corners[start] + corners[start + 1]
    order = np.lexsort(middle.T)
    twins = np.flatnonzero((middle[order[:-1]] == middle[order[1:]]).all(axis=1))
    one, other = start[order[twins]], start[order[twins + 1]]
    beyond = np.full(len(corners), UNDRAWN)
    beyond[start] = OUTSIDE
    beyond[one], beyond[other] = area[ring[other]], UNDRAWN

    # Neighbours need not share their corners: cut sides without a twin short, and look just beyond each piece.
    detail = np.ptp(corners, axis=0).max() * RESOLUTION
    along = np.diff(corners, axis=0, append=corners[-1:])
    counts = np.where(beyond == OUTSIDE, np.ceil(np.hypot(*along.T) / (6 * detail)), 1).astype(int)
    side = np.repeat(np.arange(len(counts)), counts)
    step = (along / counts[:, None])[side]
    corners = corners[side] + step * (np.arange(len(side)) - (np.cumsum(counts) - counts)[side])[:, None]
    ring, beyond = ring[side], beyond[side]
    for reach in (detail / 2, 3 * detail):  # the second crosses the slivers between polygons that were drawn apart
        alone = np.flatnonzero(beyond == OUTSIDE)
        outward = step[alone, ::-1] * [1, -1] / np.hypot(*step[alone].T)[:, None]
        probes = shapely.STRtree(shapely.points(corners[alone] + step[alone] / 2 + outward * reach))
        holder, probe = probes.query(shapes, predicate="contains")
        foreign = holder != area[ring[alone[probe]]]
        beyond[alone[probe[foreign]]] = holder[foreign]
    # A side between two parts of one area is no line at all.
    beyond[beyond == area[ring]] = UNDRAWN
    return Outline(corners, ring, area, beyond)


def simplified(shapes: Any) -> Any:
    """Survey-grade boundaries without the detail that cannot be seen; shared borders stay shared."""
    if shapely.get_num_coordinates(shapes).sum() < 40_000 + 8 * len(shapes):
        return shapes
    areas = shapely.area(shapes)
    # The smallest areas may be shown enlarged, and must keep their form.
    coarsest = 1.5 * np.sqrt(areas.sum()) * RESOLUTION
    return repair(shapely.coverage_simplify(shapes, np.clip(np.sqrt(areas.min()) / 2, coarsest / 4, coarsest)))
