"""Compare two divisions: pair off their regions, and list where they differ."""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import Array, Country, Level, Links
from regions.search.engine.kernels.graphs import group
from regions.search.engine.kernels.native.compiler import brief

CLAIMING_ROUNDS = 3
# Three ever finer ways to group the units whose labels differ.
TOUCHING, SAME_TARGET, SAME_SOURCE = range(1, 4)


@brief
def _match(
    labels: Array, pointers: Array, members: Array, population: Array, numbers: Array, shared: Array, claim: Array,
    owner: Array,
) -> None:  # fmt: skip
    """Fill in `numbers`, which gives each listed region the label with which it shares most people.

    Where two claim one label, the larger claim wins and the loser tries again in the next round.

    Per label, `owner` is the region that holds it, and `claim` is how many people they share.
    """
    count = len(owner)
    for _ in range(CLAIMING_ROUNDS):
        for region in range(len(numbers)):
            if numbers[region] < count:
                continue
            for k in range(pointers[region], pointers[region + 1]):
                shared[labels[members[k]]] += population[members[k]] + 1
            best = -1
            most = 0.0
            for k in range(pointers[region], pointers[region + 1]):
                label = labels[members[k]]
                if shared[label] > max(most, claim[label]):
                    best = label
                    most = shared[label]
                shared[label] = 0.0
            if best >= 0:
                loser = owner[best]
                if loser >= 0:
                    numbers[loser] = count + loser
                numbers[region] = best
                owner[best] = region
                claim[best] = most


def matched(labels: Array, other: Array, population: Array) -> Array:
    """`other`, with each region numbered as the region of `labels` with which it shares most people.

    A number goes to one region only. A region that is left without one gets a number above all of `labels`.
    """
    count = int(labels.max()) + 1
    others = int(other.max()) + 1
    numbers = np.arange(count, count + others, dtype=np.int32)
    pointers, members = group(other, others)
    shared, claim = np.zeros((2, count))
    _match(labels, pointers, members, population, numbers, shared, claim, np.full(count, -1, np.int32))
    return numbers.take(other)


@brief
def _list_changes(
    units: Level, links: Links, before: Array, after: Array, pointers: Array, areas: Array, grouped_by: Array,
    group_size: Array, queue: Array,
) -> int:  # fmt: skip
    count = 0
    for way in range(TOUCHING, SAME_SOURCE + 1):
        for first in range(len(before)):
            if before[first] == after[first] or grouped_by[first] == way:
                continue
            queue[0] = first
            grouped_by[first] = way
            size = 1
            head = 0
            while head < size:
                for entry in range(links.pointers[queue[head]], links.pointers[queue[head] + 1]):
                    unit = links.neighbours[entry]
                    if before[unit] == after[unit] or grouped_by[unit] == way:
                        continue
                    if way >= SAME_TARGET and after[unit] != after[first]:
                        continue
                    if way >= SAME_SOURCE and before[unit] != before[first]:
                        continue
                    queue[size] = unit
                    grouped_by[unit] = way
                    size += 1
                head += 1
            if size == group_size[first]:  # a coarser way gave the same group
                continue
            end = pointers[count]
            for k in range(size):
                group_size[queue[k]] = size
                for member in range(units.pointers[queue[k]], units.pointers[queue[k] + 1]):
                    areas[end] = units.members[member]
                    end += 1
            count += 1
            pointers[count] = end
    return count


def list_changes(units: Level, links: Links, before: Array, after: Array) -> tuple[Array, Array]:
    """`pointers` and `areas` of each connected group of units whose label differs, in all three ways of grouping."""
    room = 3 * int(np.diff(units.pointers)[before != after].sum())
    pointers = np.zeros(room + 1, np.int32)
    areas = np.empty(room, np.int32)
    grouped_by, group_size, queue = np.zeros((3, len(before)), np.int32)
    count = _list_changes(units, links, before, after, pointers, areas, grouped_by, group_size, queue)
    return pointers[: count + 1], areas[: pointers[count]]


class Toggles(NamedTuple):
    """The toggles of some changes. A toggle is all that one change brings into one region and takes out of it."""

    regions: Array  # per toggle
    changes: Array  # per toggle
    of_area: Array  # a row for each of the changes' areas: the toggles in which it leaves, and in which it enters
    movements: Array  # per change: what it adds


@brief
def _list_toggles(
    country: Country, labels: Array, targets: Array, pointers: Array, areas: Array, movements: Array, toggle_of: Array,
    regions: Array, changes: Array, now: Array, latest: Array,
) -> int:  # fmt: skip
    """Fill in the arrays of `Toggles`, and return the number of toggles.

    `now` has the labels while a change is being made, and `latest` each region's latest toggle.
    """
    count = 0
    for change in range(len(movements)):
        first = count
        for k in range(pointers[change], pointers[change + 1]):
            area = areas[k]
            for entry in range(country.pointers[area], country.pointers[area + 1]):
                label = now[country.neighbours[entry]]
                if label == targets[area]:
                    movements[change] += country.reward[entry]
                elif label == labels[area]:
                    movements[change] -= country.reward[entry]
            now[area] = targets[area]
            for side in range(2):
                region = labels[area] if side == 0 else targets[area]
                if latest[region] < first:
                    latest[region] = count
                    regions[count] = region
                    changes[count] = change
                    count += 1
                toggle_of[k, side] = latest[region]
        for k in range(pointers[change], pointers[change + 1]):
            now[areas[k]] = labels[areas[k]]
    return count


def list_toggles(country: Country, labels: Array, targets: Array, pointers: Array, areas: Array) -> Toggles:
    """The toggles of the changes that `pointers` and `areas` list. A change gives its areas their `targets`."""
    movements = np.zeros(len(pointers) - 1)
    toggle_of = np.zeros((len(areas), 2), np.int32)
    regions, changes = np.zeros((2, 2 * len(areas)), np.int32)
    latest = np.full(max(labels.max(), targets.max()) + 1, -1, np.int32)
    count = _list_toggles(
        country, labels, targets, pointers, areas, movements, toggle_of, regions, changes, labels.copy(), latest
    )
    return Toggles(regions[:count], changes[:count], toggle_of, movements)
