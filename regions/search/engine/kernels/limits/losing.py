"""Keep count of the people in areas that lose over some share of their trips, while blocks move."""

from typing import NamedTuple

import numpy as np

from regions.network import burden
from regions.search.engine.kernels.bundles import INWARD, MADE, OUTWARD, RESIDENTS, Array, Level
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner

_loses_over = inner(burden.loses_over)


@bundle
class Trips(NamedTuple):
    """The trips that each area keeps, and what the move last weighed would change. Empty without such a limit."""

    kept: Array
    changed: Array  # the areas that the move changes; their number is `count[0]`
    changes: Array  # for each of those, what it adds to `kept`
    count: Array
    place: Array  # per area: its position in `changed`, if it is there


def blank_trips(level: Level) -> Trips:
    size = len(level.trips.inner)
    return Trips(np.zeros(size), np.zeros(size + 1, np.int32), np.zeros(size + 1), *np.zeros((2, size + 1), np.int32))


@inner
def count_kept(level: Level, labels: Array, trips: Trips) -> None:
    links = level.trips
    for area in range(len(trips.kept)):
        label, kept = labels[level.block_of[area]], 0.0
        for entry in range(links.pointers[area], links.pointers[area + 1]):
            kept += links.weights[entry, OUTWARD] * (labels[level.block_of[links.neighbours[entry]]] == label)
        trips.kept[area] = kept


@inner
def people_losing(level: Level, trips: Trips, share: float) -> float:
    people, areas = 0.0, level.trips.inner
    for area in range(len(trips.kept)):
        people += areas[area, RESIDENTS] * _loses_over(share, trips.kept[area], areas[area, MADE])
    return people


@inner
def list_changes(level: Level, labels: Array, trips: Trips, block: int, target: int) -> None:
    """List the areas whose kept trips change if `block` moves to `target`: its own, and their partners."""
    links, source, count = level.trips, labels[block], 0
    several = level.pointers[block + 1] - level.pointers[block] > 1
    for member in range(level.pointers[block], level.pointers[block + 1]):
        area, own = level.members[member], 0.0
        for entry in range(links.pointers[area], links.pointers[area + 1]):
            other = links.neighbours[entry]
            label = labels[level.block_of[other]]
            side = (label == target) - (label == source)  # 1 where the trips come back, and −1 where they stop
            if several:
                if level.block_of[other] == block or side == 0:
                    continue
                place = trips.place[other]
                if place < count and trips.changed[place] == other:
                    own += side * links.weights[entry, OUTWARD]
                    trips.changes[place] += side * links.weights[entry, INWARD]
                    continue
                trips.place[other] = count
            own += side * links.weights[entry, OUTWARD]
            # It is written in any case and counted only if it matters, which spares the processor a hard guess.
            trips.changed[count] = other
            trips.changes[count] = side * links.weights[entry, INWARD]
            count += side != 0
        trips.changed[count] = area
        trips.changes[count] = own
        count += 1
    trips.count[0] = count


@inner
def more_losing(level: Level, trips: Trips, share: float) -> float:
    """By how many the listed changes raise the people who lose over this share."""
    people, areas = 0.0, level.trips.inner
    for k in range(trips.count[0]):
        area = trips.changed[k]
        before = _loses_over(share, trips.kept[area], areas[area, MADE])
        if before != _loses_over(share, trips.kept[area] + trips.changes[k], areas[area, MADE]):
            people += -areas[area, RESIDENTS] if before else areas[area, RESIDENTS]
    return people


@inner
def make_changes(trips: Trips) -> None:
    for k in range(trips.count[0]):
        trips.kept[trips.changed[k]] += trips.changes[k]
