"""Join the polygons of a region into one, without the cracks that the drawing of its areas leaves."""

from typing import Any

import numpy as np
import shapely
from shapely import affinity

from regions.network.arrays import Ints
from regions.network.geography.contacts import DEGREE_METRES, GAP_SHARE, HAIRLINE, OVERLAP_SHARE, WIDEST_GAP
from regions.network.geography.geometry import metres_per_degree, polygonal

SEAM_REACH = 4  # in widths of the gap: how far round a piece its seam is looked for


def dissolved(shapes: Any, labels: Ints) -> Any:
    """Each region's polygon, with outer rings anticlockwise as RFC 7946 asks."""
    members = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    inner = shapely.STRtree(shapely.point_on_surface(shapes))
    return shapely.orient_polygons([cut_at_180(_joined(shapes[areas], inner)) for areas in members])


def _joined(shapes: Any, inner: shapely.STRtree) -> Any:
    if len(shapes) == 1:
        return shapes[0]
    return _without_cracks(_without_hairlines(shapely.union_all(shapes), shapes), shapes, inner)


def _without_hairlines(whole: Any, shapes: Any) -> Any:
    """With the pieces joined that miss each other by no more than areas may that count as touching."""
    parts = shapely.get_parts(whole)
    if len(parts) == 1:
        return whole
    width = np.sqrt(shapely.area(shapes).min() * metres_per_degree(shapely.bounds(shapes)[:1, 1]).prod())
    gap = np.clip(GAP_SHARE * width, HAIRLINE, WIDEST_GAP) / DEGREE_METRES
    # Only pieces of different areas: an area's own islands are as its map has them.
    points = shapely.point_on_surface(parts)
    owner = np.zeros(len(parts), int)
    area, part = shapely.STRtree(points).query(shapes, "intersects")
    owner[part] = area
    first, second = shapely.STRtree(parts).query(parts, "dwithin", distance=gap)
    apart = (first < second) & (owner[first] != owner[second])
    seams = [_seam(*pair, gap) for pair in zip(parts[first[apart]], parts[second[apart]], strict=True)]
    return shapely.union(whole, shapely.union_all(seams)) if seams else whole


def _seam(first: Any, second: Any, gap: float) -> Any:
    """What joins two pieces. Growing a whole region would be slow, so only what is near the other piece grows."""
    near = shapely.intersection([first, second], shapely.buffer(shapely.envelope([second, first]), SEAM_REACH * gap))
    grown = shapely.union_all(shapely.buffer(near, gap, join_style="mitre"))
    return shapely.buffer(grown, -gap, join_style="mitre")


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
    """Whether each hole lies between areas, is too narrow for a lake, and holds no other area."""
    hole, area = shapely.STRtree(shapes).query(holes, "dwithin", distance=HAIRLINE / DEGREE_METRES)
    beside = np.bincount(hole, minlength=len(holes))
    largest = np.zeros(len(holes))
    np.maximum.at(largest, hole, shapely.area(shapes)[area])
    narrow = 2 * shapely.area(holes) / shapely.length(holes) < OVERLAP_SHARE / 2 * np.sqrt(largest)
    narrow[inner.query(holes, "contains")[0]] = False
    return narrow & (beside > 1)


def cut_at_180(shape: Any) -> Any:
    """A network's longitudes run on past ±180°; those of GeoJSON do not."""
    if shape is None or shape.is_empty or (shape.bounds[0] >= -180 and shape.bounds[2] <= 180):
        return shape
    valid = polygonal([shapely.make_valid(shape)])[0]
    halves = [affinity.translate(valid, turn) & shapely.box(-180, -90, 180, 90) for turn in (-360, 0, 360)]
    return shapely.MultiPolygon([part for part in shapely.get_parts(shapely.get_parts(halves)) if part.area])
