"""Keep count of the necks while blocks move. regions/network/geography/necks.py says what a neck is."""

from typing import NamedTuple

import numpy as np

from regions.network.geography import necks as definition
from regions.search.engine.kernels.bundles import Array, Level
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner

_is_neck = inner(definition.is_neck)


@bundle
class Necks(NamedTuple):
    """Which areas are necks, and what the move last weighed would change. Empty without such a limit."""

    inside: Array  # per area: the set of its neighbours that lie in its region
    is_neck: Array  # per area: 1 or 0
    changed: Array  # the areas whose sets the move changes
    count: Array  # one number: how many they are
    place: Array  # per area: its position in `changed`, if it is there
    inside_after: Array  # per area that is in `changed`
    is_neck_after: Array  # likewise


def blank_necks(level: Level) -> Necks:
    inside, is_neck, changed, place, inside_after, is_neck_after = np.zeros(
        (6, len(level.rings.pointers) - 1), np.int64
    )
    return Necks(inside, is_neck, changed, np.zeros(1, np.int64), place, inside_after, is_neck_after)


@inner
def count_necks(level: Level, labels: Array, necks: Necks) -> int:
    rings = level.rings
    total = 0
    for area in range(len(necks.inside)):
        label = labels[level.block_of[area]]
        necks.inside[area] = 0
        for entry in range(rings.pointers[area], rings.pointers[area + 1]):
            if labels[level.block_of[rings.neighbours[entry]]] == label:
                necks.inside[area] += rings.bit[entry]
        necks.is_neck[area] = _is_neck(rings, area, necks.inside[area])
        total += necks.is_neck[area]
    return total


@inner
def _flip(necks: Necks, area: int, bit: int) -> None:
    """Note that this neighbour of the area will enter its region, or leave it."""
    count = necks.count[0]
    is_listed = necks.place[area] < count and necks.changed[necks.place[area]] == area
    if not is_listed:
        necks.changed[count] = area
        necks.place[area] = count
        necks.inside_after[area] = necks.inside[area]
        necks.count[0] += 1
    necks.inside_after[area] ^= bit


@inner
def more_necks(level: Level, labels: Array, necks: Necks, block: int, target: int) -> int:
    """How many more necks there are after a move of `block` to `target`."""
    rings = level.rings
    necks.count[0] = 0
    if target == labels[block]:
        return 0
    for member in range(level.pointers[block], level.pointers[block + 1]):
        area = level.members[member]
        for entry in range(rings.pointers[area], rings.pointers[area + 1]):
            other = rings.neighbours[entry]
            label = labels[level.block_of[other]]
            if level.block_of[other] != block and (label == target or label == labels[block]):
                _flip(necks, area, rings.bit[entry])
                _flip(necks, other, rings.bit_there[entry])

    rise = 0
    for k in range(necks.count[0]):
        area = necks.changed[k]
        necks.is_neck_after[area] = _is_neck(rings, area, necks.inside_after[area])
        rise += necks.is_neck_after[area] - necks.is_neck[area]
    return rise


@inner
def change_necks(necks: Necks) -> None:
    for k in range(necks.count[0]):
        area = necks.changed[k]
        necks.inside[area] = necks.inside_after[area]
        necks.is_neck[area] = necks.is_neck_after[area]
