"""The shortest links that join all pieces of land."""

from typing import Any

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from regions.network.arrays import Floats, Ints
from regions.network.geography.geometry import inner_points, local_crs, nearby, project_shapes

Ways = tuple[Ints, Ints, Floats]  # two polygons, and the metres between them


def shortest_links(shapes: Any, piece: Ints, exposed: np.ndarray) -> tuple[tuple[int, int], ...]:
    """Pairs of areas that make a minimum spanning tree of the pieces, by the distance from shore to shore.

    Narrow waters are crossed first. Then, in rounds, each group of pieces finds the nearest other (Borůvka's method).
    """
    shore = np.flatnonzero(exposed | ~np.isin(piece, piece[exposed]))
    flat, sizes = project_shapes(shapes[shore], local_crs(inner_points(shapes[shore]))), np.bincount(piece)
    # A distance costs the product of two outlines' vertices.
    fine = shapely.get_num_coordinates(flat) > 500
    flat[fine] = shapely.simplify(flat[fine], 0.001 * np.sqrt(shapely.area(flat[fine])))
    found = [_narrow_ways(flat, piece[shore])]
    while True:
        near, far, metres = map(np.concatenate, zip(*found, strict=True))
        order = np.lexsort((far, near, metres))
        near, far = shore[near[order]], shore[far[order]]
        ends, shortest = np.unique(np.sort([piece[near], piece[far]], axis=0), axis=1, return_index=True)
        # Ranks stand for the distances, so that the tree says which ways it took.
        ranks = sparse.csr_array((shortest + 1.0, tuple(ends)), shape=(len(sizes), len(sizes)))
        count, group = connected_components(ranks, directed=False)
        if count == 1:
            break
        found.append(_shortest_ways_out(flat, group[piece[shore]], int(np.bincount(group, sizes).argmax())))
    taken = minimum_spanning_tree(ranks).data.astype(int) - 1
    links = zip(near[taken].tolist(), far[taken].tolist(), strict=True)
    return tuple(sorted((a, b) if sizes[piece[a]] <= sizes[piece[b]] else (b, a) for a, b in links))


def _narrow_ways(shapes: Any, piece: Ints) -> Ways:
    reach = 0.2 * np.sqrt(np.median(shapely.area(shapes)))
    near, far = nearby(shapes, reach)
    apart = piece[near] != piece[far]
    near, far = near[apart], far[apart]
    metres = shapely.distance(shapes[near], shapes[far])
    return near[metres <= reach], far[metres <= reach], metres[metres <= reach]


def _shortest_ways_out(shapes: Any, group: Ints, largest: int) -> Ways:
    """For each group but the largest, the shortest way to another."""
    found = []
    # Two groups differ in some bit of their numbers, so few trees will do, however many groups there are.
    for bit in range(int(group.max()).bit_length()):
        for side in (0, 1):
            here = (group >> bit) & 1 == side
            own, others = np.flatnonzero(here & (group != largest)), np.flatnonzero(~here)
            if len(own):
                (near, far), metres = shapely.STRtree(shapes[others]).query_nearest(shapes[own], return_distance=True)
                found.append((own[near], others[far], metres))
    near, far, metres = map(np.concatenate, zip(*found, strict=True))
    order = np.lexsort((far, near, metres))
    best = order[np.unique(group[near[order]], return_index=True)[1]]
    return near[best], far[best], metres[best]
