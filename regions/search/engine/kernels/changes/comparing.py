"""The loops that compare two divisions."""

from regions.search.engine.kernels.bundles import Array, Country, Level, Links
from regions.search.engine.kernels.native.compiler import brief


@brief
def match_regions(
    labels: Array, pointers: Array, members: Array, population: Array, numbers: Array, people: Array, owner: Array
) -> None:
    """Each listed region claims the label with which it shares most people, and the larger claim wins; losers try on.

    A region that gets none keeps its entry of `numbers`, which lies above all labels.
    """
    count = len(owner)
    for _ in range(3):
        for region in range(len(numbers)):
            if numbers[region] < count:
                continue
            for k in range(pointers[region], pointers[region + 1]):
                people[0, labels[members[k]]] += population[members[k]] + 1
            best, most = -1, 0.0
            for k in range(pointers[region], pointers[region + 1]):
                label = labels[members[k]]
                if people[0, label] > max(most, people[1, label]):
                    best, most = label, people[0, label]
                people[0, label] = 0.0
            if best >= 0:
                if owner[best] >= 0:
                    numbers[owner[best]] = count + owner[best]
                numbers[region], owner[best], people[1, best] = best, region, most


@brief
def list_changes(
    units: Level, links: Links, before: Array, after: Array, pointers: Array, areas: Array, scratch: Array
) -> int:
    """List and count the connected groups of units whose labels differ, and the new groups that these fall into if
    they must also share their label `after`, and then that `before`."""
    count, grain_of, size_of, queue = 0, 0, 1, 2
    for grain in range(1, 4):
        for first in range(len(before)):
            if before[first] == after[first] or scratch[grain_of, first] == grain:
                continue
            head, size, scratch[queue, 0], scratch[grain_of, first] = 0, 1, first, grain
            while head < size:
                for entry in range(links.pointers[scratch[queue, head]], links.pointers[scratch[queue, head] + 1]):
                    unit = links.neighbours[entry]
                    alike = (grain < 2 or after[unit] == after[first]) and (grain < 3 or before[unit] == before[first])
                    if alike and before[unit] != after[unit] and scratch[grain_of, unit] < grain:
                        scratch[queue, size], scratch[grain_of, unit] = unit, grain
                        size += 1
                head += 1
            if size != scratch[size_of, first]:
                count += 1
                pointers[count] = pointers[count - 1]
                for k in range(size):
                    scratch[size_of, scratch[queue, k]] = size
                    for member in range(units.pointers[scratch[queue, k]], units.pointers[scratch[queue, k] + 1]):
                        areas[pointers[count]] = units.members[member]
                        pointers[count] += 1
    return count


@brief
def list_toggles(
    country: Country, labels: Array, targets: Array, pointers: Array, areas: Array, rewards: Array, toggle_of: Array,
    regions: Array, changes: Array, changed: Array, latest: Array,
) -> int:  # fmt: skip
    """Each change's reward, and a toggle for each region that it touches; returns the number of toggles.

    `areas[k]` leaves its region in `toggle_of[2 * k]`, and enters its target in the next.
    """
    count = 0
    for change in range(len(rewards)):
        first = count
        for k in range(pointers[change], pointers[change + 1]):
            area = areas[k]
            for entry in range(country.pointers[area], country.pointers[area + 1]):
                other = changed[country.neighbours[entry]]
                rewards[change] += country.reward[entry] * (int(other == targets[area]) - int(other == labels[area]))
            changed[area] = targets[area]
            for side in range(2):
                region = targets[area] if side else labels[area]
                if latest[region] < first:
                    latest[region], regions[count], changes[count] = count, region, change
                    count += 1
                toggle_of[2 * k + side] = latest[region]
        for k in range(pointers[change], pointers[change + 1]):
            changed[areas[k]] = labels[areas[k]]
    return count
