"""Join the polygons of a region into one, without the cracks that the drawing of its areas leaves."""

from typing import Any

import numpy as np
import shapely
from shapely import affinity

from regions.network.arrays import Ints
from regions.network.geography.contacts import DEGREE_METRES, HAIRLINE, OVERLAP_SHARE, Contacts
from regions.network.geography.geometry import polygonal


def dissolved(shapes: Any, contacts: Contacts, labels: Ints) -> Any:
    """Each region's polygon, with outer rings anticlockwise as RFC 7946 asks.

    The gaps that close are the very ones that `contacts` count as border, so the map agrees with the figures.
    """
    members = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    inner, areas_at = shapely.STRtree(shapely.point_on_surface(shapes)), shapely.STRtree(shapes)
    one, other = labels[contacts.strip_areas].T
    regions = []
    for region, areas in enumerate(members):
        whole = shapes[areas[0]]
        if len(areas) > 1:
            strips = shapely.polygons(contacts.strips[(one == region) & (other == region)])
            foreign = np.setdiff1d(areas_at.query(strips, "intersects")[1], areas)
            whole = _sealed(shapely.union_all(shapes[areas]), strips, shapes[foreign])
            whole = _without_cracks(whole, np.r_[shapes[areas], strips], inner)
        regions.append(cut_at_180(whole))
    return shapely.orient_polygons(regions)


def _sealed(whole: Any, strips: Any, foreign: Any) -> Any:
    """A region's polygon with the `strips` between its areas filled, but for land that belongs to a `foreign` area."""
    if not len(strips):
        return whole
    seams = shapely.disjoint_subset_union_all(strips)
    if len(foreign):
        seams = shapely.difference(seams, shapely.union_all(foreign))
    parts = shapely.get_parts(shapely.union(whole, seams))
    # A foreign area can cut a crumb off a strip, which would pass for an island.
    land = shapely.multipoints(shapely.point_on_surface(shapely.get_parts(whole)))
    return shapely.disjoint_subset_union_all(parts[shapely.intersects(parts, land)])


def _without_cracks(whole: Any, shapes: Any, inner: shapely.STRtree) -> Any:
    parts = shapely.get_parts(whole)
    rings, part_of = shapely.get_rings(parts, return_index=True)
    is_hole = np.diff(part_of, prepend=-1) == 0  # each part's outer ring comes first
    is_crack = np.zeros(len(rings), bool)
    if is_hole.any():
        is_crack[is_hole] = _are_cracks(shapely.polygons(rings[is_hole]), shapes, inner)
    if not is_crack.any():
        return whole
    # The union takes in any piece that lay in a crack.
    return shapely.union_all(shapely.polygons(rings[~is_crack], indices=part_of[~is_crack]))


def _are_cracks(holes: Any, shapes: Any, inner: shapely.STRtree) -> Any:
    """Whether each hole lies between `shapes`, is too narrow for a lake, and holds no other area."""
    hole, area = shapely.STRtree(shapes).query(holes, "dwithin", distance=HAIRLINE / DEGREE_METRES)
    beside = np.bincount(hole, minlength=len(holes))
    largest = np.zeros(len(holes))
    np.maximum.at(largest, hole, shapely.area(shapes)[area])
    narrow = 2 * shapely.area(holes) / shapely.length(holes) < OVERLAP_SHARE / 2 * np.sqrt(largest)
    narrow[inner.query(holes, "contains")[0]] = False
    return narrow & (beside > 1)


def cut_at_180(shape: Any) -> Any:
    """`shape` cut in two where it crosses ±180°. A network's longitudes run on past that; GeoJSON's do not."""
    if shape is None or shape.is_empty or (shape.bounds[0] >= -180 and shape.bounds[2] <= 180):
        return shape
    valid = polygonal([shapely.make_valid(shape)])[0]
    halves = [affinity.translate(valid, turn) & shapely.box(-180, -90, 180, 90) for turn in (-360, 0, 360)]
    return shapely.MultiPolygon([part for part in shapely.get_parts(shapely.get_parts(halves)) if part.area])
