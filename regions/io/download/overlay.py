"""Relate the municipalities of one year to other maps: provinces, and the municipalities of a later year."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from regions.errors import RegionsError, listing
from regions.network.arrays import Floats, Ints, largest, sums
from regions.network.geography.geometry import metres_per_degree

# Each year's map is simplified on its own, so two of them differ by strips along the borders. A part of a
# municipality has changed hands only if it is larger and wider than those.
_PART, _PART_OF_SURVIVOR, _PART_METRES = 0.05, 0.25, 1400
# Mergers that no map of 1 January shows: Weesp joined Amsterdam on 24 March 2022.
_JOINED = {"GM0457": "GM0363"}


@dataclass(frozen=True, eq=False)
class Map:
    ids: list[str]
    names: list[str]
    shapes: Any


def regions_of(towns: Map, regions: Map) -> list[str]:
    """The region that holds most of each town."""
    town, region, share, _ = _overlaps(towns, regions)
    return [regions.names[k] for k in region[largest(town, share)]]


def successors(towns: Map, later: Map, reported: set[str]) -> list[tuple[str, int, float]]:
    """Triples of a `reported` code of the `later` map, a town's position, and the share of the town that it holds."""
    town, other, share, parts = _overlaps(towns, later)
    codes, own = np.array(later.ids, dtype=object)[other], np.array(towns.ids, dtype=object)[town]
    real = share > np.where(np.isin(own, later.ids), _PART_OF_SURVIVOR, _PART)
    for k in np.flatnonzero(real & (share < 0.5)):
        real[k] = _width(parts[k]) > _PART_METRES
    real[largest(town, share + (codes == own))] = True
    share = share * real / sums(town, share * real)[town]
    found: dict[tuple[str, int], float] = {}
    for k in np.flatnonzero(real):
        pair = codes[k] if codes[k] in reported else _JOINED.get(codes[k], codes[k]), int(town[k])
        found[pair] = found.get(pair, 0) + share[k]
    return [(*pair, part) for pair, part in found.items()]


def _overlaps(towns: Map, others: Map) -> tuple[Ints, Ints, Floats, Any]:
    """Each town and other area that overlap, the share of the town's surface that lies there, and that part."""
    town, other = shapely.STRtree(others.shapes).query(towns.shapes, predicate="intersects")
    parts = shapely.intersection(towns.shapes[town], others.shapes[other])
    share = shapely.area(parts) / shapely.area(towns.shapes[town])
    if len(outside := np.setdiff1d(np.arange(len(towns.ids)), town[share > _PART])):
        raise RegionsError(f"The maps disagree: {listing(towns.names[k] for k in outside)} lies outside one of them.")
    return town, other, share, parts


def _width(part: Any) -> float:
    """The diameter of the largest circle within it, in metres."""
    scale = metres_per_degree(shapely.bounds(part)[1:2])
    return 2 * shapely.maximum_inscribed_circle(shapely.transform(part, lambda points: points * scale).buffer(0)).length
