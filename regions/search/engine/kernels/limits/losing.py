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

    kept: Array  # per area
    changed: Array  # the areas that the move changes
    changes: Array  # for each of those, what the move adds to `kept`
    count: Array  # one number: how many they are
    place: Array  # per area: its position in `changed`, if it is there


def blank_trips(level: Level) -> Trips:
    size = len(level.trips.inner)
    return Trips(
        kept=np.zeros(size),
        changed=np.zeros(size + 1, np.int32),
        changes=np.zeros(size + 1),
        count=np.zeros(1, np.int32),
        place=np.zeros(size, np.int32),
    )


@inner
def count_kept(level: Level, labels: Array, trips: Trips) -> None:
    links = level.trips
    for area in range(len(trips.kept)):
        label = labels[level.block_of[area]]
        kept = 0.0
        for entry in range(links.pointers[area], links.pointers[area + 1]):
            made = links.weights[entry, OUTWARD]
            kept += made if labels[level.block_of[links.neighbours[entry]]] == label else 0.0
        trips.kept[area] = kept


@inner
def people_losing(level: Level, trips: Trips, share: float) -> float:
    areas = level.trips.inner
    people = 0.0
    for area in range(len(trips.kept)):
        if _loses_over(share, trips.kept[area], areas[area, MADE]):
            people += areas[area, RESIDENTS]
    return people


@inner
def list_changes(level: Level, labels: Array, trips: Trips, block: int, target: int) -> None:
    """List the areas whose kept trips change if `block` moves to `target`: its own, and their partners."""
    links = level.trips
    source = labels[block]
    has_several_areas = level.pointers[block + 1] - level.pointers[block] > 1
    count = 0
    for member in range(level.pointers[block], level.pointers[block + 1]):
        area = level.members[member]
        own = 0.0
        for entry in range(links.pointers[area], links.pointers[area + 1]):
            other = links.neighbours[entry]
            label = labels[level.block_of[other]]
            sign = int(label == target) - int(label == source)  # 1 where the trips come back, and −1 where they stop
            if has_several_areas:
                if level.block_of[other] == block or sign == 0:
                    continue
                place = trips.place[other]
                if place < count and trips.changed[place] == other:  # another of the block's areas has listed it
                    own += sign * links.weights[entry, OUTWARD]
                    trips.changes[place] += sign * links.weights[entry, INWARD]
                    continue
                trips.place[other] = count
            own += sign * links.weights[entry, OUTWARD]
            # It is written in any case and counted only if it matters, which spares the processor a hard guess.
            trips.changed[count] = other
            trips.changes[count] = sign * links.weights[entry, INWARD]
            if sign != 0:
                count += 1
        trips.changed[count] = area
        trips.changes[count] = own
        count += 1
    trips.count[0] = count


@inner
def more_losing(level: Level, trips: Trips, share: float) -> float:
    """How many more people lose over this share of their trips after the listed changes."""
    areas = level.trips.inner
    people = 0.0
    for k in range(trips.count[0]):
        area = trips.changed[k]
        before = _loses_over(share, trips.kept[area], areas[area, MADE])
        after = _loses_over(share, trips.kept[area] + trips.changes[k], areas[area, MADE])
        if before != after:
            people += areas[area, RESIDENTS] if after else -areas[area, RESIDENTS]
    return people


@inner
def make_changes(trips: Trips) -> None:
    for k in range(trips.count[0]):
        trips.kept[trips.changed[k]] += trips.changes[k]
