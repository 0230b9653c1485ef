"""Which polygons meet, and along how many km.

Most maps give two neighbours the very same edges, which sorting finds. The other edges are coasts, or face a neighbour
across a drawing error. All is done in degrees, where the edges are straight, and measured on the ellipsoid.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy import sparse

from regions.network.arrays import Floats, Ints, sums
from regions.network.geography.geometry import metres_per_degree, nearby

DEGREE_METRES = 111_000  # of latitude
HAIRLINE = 1.0  # metres by which any two polygons may miss
GAP_SHARE, WIDEST_GAP = 0.002, 100.0  # along a border: this share of the smaller area's width, up to so many metres
OVERLAP_SHARE = 0.05  # of the smaller area's width
_PARALLEL = np.cos(np.radians(35))
_DETAILED = 100  # vertices
_GRIP = 0.001  # metres by which a strip reaches into its areas, so that rounding leaves no crack
_AT_ONCE = 50_000  # edges


@dataclass(frozen=True, eq=False)
class Contacts:
    """The pairs of areas that meet: `first[k] < second[k]` along `km[k]`, which is 0 at a corner.

    `exposed` areas may have a coast.
    `strips[k]` has the four corners of a gap that counts as border, between the two areas `strip_areas[k]`.
    """

    first: Ints
    second: Ints
    km: Floats
    exposed: np.ndarray
    strips: Floats
    strip_areas: Ints

    def lengths(self) -> sparse.csr_array:
        """`km` as a symmetric matrix."""
        ends = self.first.astype(np.int32), self.second.astype(np.int32)
        half = sparse.csr_array((self.km, ends), shape=(len(self.exposed),) * 2)
        return sparse.csr_array(half + half.T)


def find_contacts(shapes: Any) -> Contacts:
    """Find which `shapes` meet, and along how many km. They are valid polygons in one range of longitudes."""
    size, (starts, ends, owner) = len(shapes), _edges(shapes)
    one, other = _identical(starts, ends)
    loose = np.ones(len(owner), bool)
    loose[one] = loose[other] = False
    found = [(_pair(owner[one], owner[other], size), _metres(starts[one], ends[one]))]
    facing, gaps = _facing(shapes, starts[loose], ends[loose], owner[loose])
    found.append(facing)
    found.append(_remaining(shapes, np.r_[found[0][0], found[1][0]]))
    pairs, metres = zip(*found, strict=True)
    keys, index = np.unique(np.concatenate(pairs), return_inverse=True)
    (first, second), km = np.divmod(keys, size), sums(index, np.concatenate(metres), len(keys)) / 1000
    two = first != second
    return Contacts(first[two], second[two], km[two], np.bincount(owner[loose], minlength=size) > 0, *gaps)


def _pair(one: Ints, other: Ints, size: int) -> Ints:
    """One number for two, in either order."""
    return np.minimum(one, other).astype(np.int64) * size + np.maximum(one, other)


def _metres(starts: Floats, ends: Floats) -> Floats:
    return np.hypot(*((ends - starts) * metres_per_degree((starts[:, 1] + ends[:, 1]) / 2)).T)


def _segments(lines: Any) -> tuple[Floats, Floats, Ints]:
    points, line = shapely.get_coordinates(lines, return_index=True)
    k = np.flatnonzero((line[1:] == line[:-1]) & (points[1:] != points[:-1]).any(axis=1))
    return points[k], points[k + 1], line[k]


def _edges(shapes: Any) -> tuple[Floats, Floats, Ints]:
    """Each edge's start, end and area, which lies to its left."""
    parts, area = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    starts, ends, ring = _segments(rings)
    return starts, ends, area[part[ring]]


def _identical(starts: Floats, ends: Floats) -> tuple[Ints, Ints]:
    """The pairs of edges that have the same two ends."""
    points = np.concatenate([starts, ends]).view(complex).ravel()
    start, end = np.unique(points, return_inverse=True)[1].reshape(2, -1)
    keys = _pair(start, end, len(points))
    order = np.argsort(keys, kind="stable")
    k = np.flatnonzero(np.diff(keys[order]) == 0)
    return order[k], order[k + 1]


def _facing(shapes: Any, starts: Floats, ends: Floats, owner: Ints) -> tuple[tuple[Ints, Floats], tuple[Floats, Ints]]:
    """The pairs of areas whose edges run side by side within a drawing error, and for how many metres.

    Also the strips between those edges, with the areas on either side.
    """
    size, length, scale = len(shapes), _metres(starts, ends), metres_per_degree((starts[:, 1] + ends[:, 1]) / 2)
    width = np.sqrt(shapely.area(shapes) * metres_per_degree(shapely.bounds(shapes)[:, 1::2].mean(axis=1)).prod(axis=1))
    # A finely drawn line has small errors, and so few edges to compare with.
    reach = np.maximum(np.minimum(OVERLAP_SHARE * width[owner], 2 * length + 10), HAIRLINE)
    low, high = np.minimum(starts, ends), np.maximum(starts, ends)
    margin = reach[:, None] / scale / 2
    boxes = shapely.box(*(low - margin).T, *(high + margin).T)
    tree, found = shapely.STRtree(boxes), []

    def seen_from(one: Ints, other: Ints) -> list[Floats]:
        """The end of edge `one` and both ends of the `other`, in metres from the start of `one`."""
        return [(points - starts[one]) * scale[one] for points in (ends[one], starts[other], ends[other])]

    for offset in range(0, len(boxes) + 1, _AT_ONCE):
        one, other = tree.query(boxes[offset : offset + _AT_ONCE])
        one += offset
        k = np.flatnonzero(owner[one] < owner[other])
        one, other = one[k], other[k]
        metres, gap = _alongside(*seen_from(one, other))
        k = np.flatnonzero((metres > 1e-6) & (np.abs(gap) <= np.minimum(reach[one], reach[other])))
        found.append((one[k], other[k], metres[k], gap[k]))
    one, other, metres, gap = map(np.concatenate, zip(*found, strict=True))
    pairs, pair = np.unique(_pair(owner[one], owner[other], size), return_inverse=True)
    first, second = np.divmod(pairs, size)
    allowed = np.clip(GAP_SHARE * np.minimum(width[first], width[second]), HAIRLINE, WIDEST_GAP)
    # Two areas that overlap show how loosely their border was drawn.
    depth = np.zeros(len(pairs))
    np.maximum.at(depth, pair, -gap)
    k = np.flatnonzero(3 * depth > allowed)
    k = k[shapely.overlaps(shapes[first[k]], shapes[second[k]])]
    hairline, allowed[k] = allowed.copy(), 3 * depth[k]
    metres *= np.abs(gap) <= allowed[pair]
    # No stretch of an edge borders twice.
    used = sums(np.r_[one, other], np.r_[metres, metres], len(length)) / length
    total = sums(pair, metres / np.maximum(np.maximum(used[one], used[other]), 1), len(pairs))
    # A border is long beside its gap, or the areas only come close at a corner.
    widest = np.zeros(len(pairs))
    np.maximum.at(widest, pair, np.abs(gap) * (metres > 0))
    along = total > 3 * np.minimum(widest, hairline)
    k = np.flatnonzero(along[pair] & (metres > 0))
    one, other = one[k], other[k]
    outlines, is_open = _strips(*seen_from(one, other))
    strips = starts[one, None] + outlines / scale[one, None]
    return (pairs[along], total[along]), (strips[is_open], np.column_stack([owner[one], owner[other]])[is_open])


def _alongside(end: Floats, start_other: Floats, end_other: Floats) -> tuple[Floats, Floats]:
    """For an edge from the origin and one that runs against it: the length that they share, and the mean gap there.

    The gap is negative where their areas overlap.
    """
    (low, high), (gap_low, gap_high) = _stretch(end, start_other, end_other)
    return high - low, (gap_low + gap_high) / 2


def _stretch(end: Floats, start_other: Floats, end_other: Floats) -> tuple[Floats, Floats]:
    """How far along the first edge the shared stretch begins and ends, and the gap at those two places."""
    length = np.hypot(*end.T)
    x, y = end.T / length
    (far, right_far), (near, right_near) = (
        (p[:, 0] * x + p[:, 1] * y, p[:, 0] * y - p[:, 1] * x) for p in (start_other, end_other)
    )
    against = far - near > _PARALLEL * np.hypot(far - near, right_far - right_near)
    low = np.maximum(near, 0)
    places = np.array([low, np.where(against, np.minimum(far, length), low)])
    slope = (right_far - right_near) / np.where(against, far - near, 1)
    return places, right_near + slope * (places - near)


def _strips(end: Floats, start_other: Floats, end_other: Floats) -> tuple[Floats, np.ndarray]:
    """The corners of the land between two such edges, and whether there is any: they may overlap all along."""
    places, gaps = _stretch(end, start_other, end_other)
    forward = end / np.hypot(*end.T)[:, None]
    right = forward[:, ::-1] * [1, -1]
    along = np.r_[places, places[::-1]].T
    across = np.r_[np.full_like(gaps, -_GRIP), np.maximum(gaps[::-1], 0) + _GRIP].T
    corners = along[:, :, None] * forward[:, None] + across[:, :, None] * right[:, None]
    return corners, gaps.max(axis=0) > -_GRIP


def _remaining(shapes: Any, known: Ints) -> tuple[Ints, Floats]:
    """The other pairs that meet: at a corner, or because one is drawn over the other."""
    degrees, size = HAIRLINE / DEGREE_METRES, len(shapes)
    first, second = nearby(shapes, degrees)
    k = np.flatnonzero(~np.isin(_pair(first, second, size), known))
    # Without an index, each edge is compared with each. Copies get it, as it is not safe to share between threads.
    indexed, detailed = np.array(shapes), shapely.get_num_coordinates(shapes) > _DETAILED
    indexed[detailed] = shapely.force_2d(shapes[detailed])
    shapely.prepare(indexed[detailed])
    k = k[shapely.dwithin(indexed[first[k]], shapes[second[k]], degrees)]
    first, second = first[k], second[k]
    k = np.flatnonzero(shapely.relate_pattern(shapes[first], shapes[second], "T********"))
    metres = np.zeros(len(first))
    for one, other in ((first[k], second[k]), (second[k], first[k])):
        covered = shapely.intersection(shapely.boundary(shapes[one]), shapes[other])
        lines, pair = shapely.get_parts(covered, return_index=True)
        starts, ends, line = _segments(lines)
        metres[k] = np.maximum(metres[k], sums(pair[line], _metres(starts, ends), len(k)))
    return _pair(first, second, size), metres
