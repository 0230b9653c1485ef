"""What a move does to the constraints and to the aim."""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import (
    KIND,
    LEAST,
    LOSING,
    ROUNDNESS,
    SETTING,
    SUM,
    SURFACE,
    WEIGHT,
    WHOLE,
    Aim,
    Array,
    Level,
    Links,
    Rules,
)
from regions.search.engine.kernels.graphs import root
from regions.search.engine.kernels.limits.losing import (
    Trips,
    blank_trips,
    count_kept,
    list_changes,
    make_changes,
    more_losing,
    people_losing,
)
from regions.search.engine.kernels.limits.roundness import find_largest, follow_largest, unround_change, unround_total
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import brief, inner

TENSION = 5.0  # passing a limit on the whole division by 1% raises its price by this many percent
# After those of the limits, `Books.prices` has: that of a region too many; the worth of a movement; a factor on the
# prices of all but the limits on the whole division; and the strengths of those, and of a goal, as walls and springs.
REGIONS, TRAVEL, SEVERITY, WALL, SPRING, OTHER_PRICES = range(6)


@bundle
class Books(NamedTuple):
    """A division of a level's blocks, with the running totals that the constraints need."""

    labels: Array
    prices: Array  # of a breach, per limit
    people: Array  # per label
    blocks: Array
    unused: Array  # a stack of labels, whose top is at the number of regions
    regions: Array  # that number
    sums: Array  # [label, limit]
    totals: Array  # [limit]: over the whole division
    leaving: Array  # [limit]: what the move last weighed takes from its source, and brings to its target
    arriving: Array
    owner: Array  # this and the next three are room for `cut_off`
    queue: Array
    parent: Array
    waiting: Array
    limits: Array  # those of the rules
    trips: Trips
    largest: Array  # under a limit on roundness: the most populous region's label, and the most people in any other


@inner
def _shortfall(rules: Rules, limit: int, value: float, people: float) -> float:
    """The breach of one limit by a sum over this many people."""
    least = rules.limits[limit, LEAST]
    if value >= least:
        return 0.0
    if least > 0:
        # Concave, so that merging two small regions, or moving people to the larger one, always helps.
        return people * (1 - value / least) + 0.01 * rules.step
    return (least - value) * rules.limits[limit, WEIGHT] + 0.01 * rules.step


@inner
def region_breach(rules: Rules, books: Books, limit: int) -> float:
    """The breach of a limit that holds in each region."""
    if rules.limits[limit, KIND] == ROUNDNESS:
        return unround_total(rules, books, limit)
    total = 0.0
    if rules.limits[limit, KIND] == SUM:
        for label in range(len(books.blocks)):
            if books.blocks[label]:
                total += _shortfall(rules, limit, books.sums[label, limit], books.people[label])
    return total


@inner
def enter(level: Level, rules: Rules, books: Books) -> float:
    """Fill the books from their labels. Returns the breach."""
    labels, terms, size = books.labels, level.terms, len(books.labels)
    for label in range(size + 1):
        books.people[label], books.blocks[label] = 0.0, 0
        for limit in range(len(rules.limits)):
            books.sums[label, limit] = books.totals[limit] = 0.0
    for block in range(size):
        label = labels[block]
        books.people[label] += level.population[block]
        books.blocks[label] += 1
        for limit in range(min(len(rules.limits), terms.weights.columns)):
            value = terms.inner[block, limit]
            if rules.limits[limit, KIND] != SURFACE:
                for entry in range(terms.pointers[block], terms.pointers[block + 1]):
                    value += terms.weights[entry, limit] * (labels[terms.neighbours[entry]] == label)
            books.sums[label, limit] += value / 2
            books.totals[limit] += value / 2
    regions, total = size + 1, 0.0
    for label in range(size + 1):
        if books.blocks[label] == 0:
            regions -= 1
            books.unused[regions] = label
    books.regions[0] = regions
    find_largest(books)
    count_kept(level, labels, books.trips)
    for limit in range(len(rules.limits)):
        if rules.limits[limit, KIND] == LOSING:
            books.totals[limit] = -people_losing(level, books.trips, rules.limits[limit, SETTING])
        if rules.limits[limit, WHOLE]:
            total += _shortfall(rules, limit, books.totals[limit], rules.step * size)
        else:
            total += region_breach(rules, books, limit)
    return total + max(regions - rules.max_regions, 0) * rules.step


@brief
def _enter(level: Level, rules: Rules, books: Books) -> float:
    return enter(level, rules, books)


def blank_books(level: Level, rules: Rules, labels: Array, prices: Array | None = None) -> Books:
    size = len(labels) + 1
    lists, sums = np.zeros((7, size), np.int32), np.zeros((size + 3, len(rules.limits)))
    if prices is None:
        prices = np.ones(len(rules.limits) + OTHER_PRICES)
        prices[len(rules.limits) + SPRING] = 0
    counts = [labels, prices, np.zeros(size), *lists[:3], sums[:size], *sums[size:], *lists[3:]]
    return Books._make([*counts, rules.limits, blank_trips(level), np.zeros(2)])


def tally(level: Level, rules: Rules, labels: Array, prices: Array | None = None) -> tuple[Books, float]:
    """Books on `labels`, which moves then change in place, and the breach of the constraints other than contiguity."""
    books = blank_books(level, rules, labels, prices)
    return books, _enter(level, rules, books)


@inner
def unused(books: Books) -> int:
    return books.unused[books.regions[0]]


@inner
def _weigh(level: Level, books: Books, block: int, target: int) -> None:
    labels, terms, source = books.labels, level.terms, books.labels[block]
    summed = min(len(books.totals), terms.weights.columns)
    # Two limits share a pass over the block's entries, since the processor can add up both at once.
    for first in range(0, summed, 2):
        second = min(first + 1, summed - 1)
        first_leaving = first_arriving = terms.inner[block, first] / 2
        second_leaving = second_arriving = terms.inner[block, second] / 2
        for entry in range(terms.pointers[block], terms.pointers[block + 1]):
            label = labels[terms.neighbours[entry]]
            first_leaving += terms.weights[entry, first] * (label == source)
            first_arriving += terms.weights[entry, first] * (label == target)
            second_leaving += terms.weights[entry, second] * (label == source)
            second_arriving += terms.weights[entry, second] * (label == target)
        books.leaving[first], books.arriving[first] = first_leaving, first_arriving
        books.leaving[second], books.arriving[second] = second_leaving, second_arriving
    if summed < len(books.totals):
        list_changes(level, labels, books.trips, block, target)
    for limit in range(summed, len(books.totals)):
        books.leaving[limit] = more_losing(level, books.trips, books.limits[limit, SETTING])


@inner
def move(level: Level, books: Books, block: int, target: int) -> None:
    """An empty `target` must be `unused(books)`."""
    _weigh(level, books, block, target)
    move_weighed(level, books, block, target)


@inner
def move_weighed(level: Level, books: Books, block: int, target: int) -> None:
    """`move`, for the move that `breach_change` weighed last."""
    source = books.labels[block]
    make_changes(books.trips)
    books.regions[0] += books.blocks[target] == 0
    books.labels[block] = target
    books.blocks[source] -= 1
    books.blocks[target] += 1
    remains = books.blocks[source] > 0  # without this, rounding would leave something in an empty region
    books.people[source] = (books.people[source] - level.population[block]) * remains
    books.people[target] += level.population[block]
    for limit in range(len(books.totals)):
        books.sums[source, limit] = (books.sums[source, limit] - books.leaving[limit]) * remains
        books.sums[target, limit] += books.arriving[limit]
        books.totals[limit] += books.arriving[limit] - books.leaving[limit]
        if books.limits[limit, KIND] == ROUNDNESS:
            follow_largest(books, target)
    if not remains:
        books.regions[0] -= 1
        books.unused[books.regions[0]] = source


@inner
def _excess(rules: Rules, limit: int, total: float) -> float:
    """The share by which a total passes its limit."""
    least = rules.limits[limit, LEAST]
    return (least - total) / max(abs(least), rules.step / rules.limits[limit, WEIGHT])


@inner
def breach_change(level: Level, rules: Rules, books: Books, block: int, target: int) -> float:
    """By how much moving `block` to `target` raises the breach, at the books' prices."""
    source, own, people, limits = books.labels[block], level.population[block], books.people, len(rules.limits)
    _weigh(level, books, block, target)
    excess = books.regions[0] - rules.max_regions
    after = excess + (books.blocks[target] == 0) - (books.blocks[source] == 1)
    change, whole = (max(after, 0) - max(excess, 0)) * rules.step * books.prices[limits + REGIONS], 0.0
    for limit in range(limits):
        leaving, arriving, total = books.leaving[limit], books.arriving[limit], books.totals[limit]
        if rules.limits[limit, KIND] == ROUNDNESS:
            change += books.prices[limit] * unround_change(rules, books, limit, source, target, own)
        elif rules.limits[limit, KIND] == SURFACE:
            continue
        elif not rules.limits[limit, WHOLE]:
            here, there = books.sums[source, limit], books.sums[target, limit]
            rise = _shortfall(rules, limit, there + arriving, people[target] + own)
            rise -= _shortfall(rules, limit, here, people[source])
            rise += _shortfall(rules, limit, here - leaving, people[source] - own) * (books.blocks[source] > 1)
            rise -= _shortfall(rules, limit, there, people[target]) * (books.blocks[target] > 0)
            change += books.prices[limit] * rise
        else:
            # A wall alone would freeze every border; a spring lets one grow while another shrinks later.
            everyone, rise = rules.step * len(books.labels), arriving - leaving
            tension = max(0.0, 1 + TENSION * _excess(rules, limit, total + rise / 2)) * rules.limits[limit, WEIGHT]
            wall = _shortfall(rules, limit, total + rise, everyone) - _shortfall(rules, limit, total, everyone)
            whole += books.prices[limit] * (
                books.prices[limits + WALL] * wall - books.prices[limits + SPRING] * tension * rise
            )
    change = change * books.prices[limits + SEVERITY] + whole
    return change if abs(change) > 1e-9 * rules.step * books.prices[limits + REGIONS] else 0.0


@inner
def steer(rules: Rules, aim: Aim, books: Books, movements: float, pace: float) -> None:
    """Move the prices towards those at which the limits on the whole division, and the goal, are just met."""
    for limit in range(len(rules.limits)):
        if rules.limits[limit, WHOLE]:
            books.prices[limit] *= 1 + pace * min(1.0, max(-1.0, 8 * _excess(rules, limit, books.totals[limit])))
    if max(aim.min_movements, aim.max_infections) >= 0:
        books.prices[len(rules.limits) + TRAVEL] *= 1 - pace * min(
            0.5, max(-0.5, aim.stiffness * (movements - aim.pin))
        )


@inner
def earned(rules: Rules, aim: Aim, books: Books, movements: float, reward: float) -> float:
    """What `reward` more movements are worth to an annealer."""
    prices, limits = books.prices, len(rules.limits)
    worth = reward * (prices[limits + TRAVEL] - aim.stiffness * (movements + reward / 2 - aim.pin))
    if aim.min_movements < 0:
        return worth
    wall = min(movements + reward, aim.min_movements) - min(movements, aim.min_movements)
    return prices[limits + SPRING] * worth + prices[limits + WALL] * prices[limits + TRAVEL] * wall


@inner
def kept(flows: Links, labels: Array) -> float:
    """The movements within regions."""
    movements = 0.0
    for block in range(len(labels)):
        movements += flows.inner[block, 1]
        for entry in range(flows.pointers[block], flows.pointers[block + 1]):
            movements += flows.weights[entry, 1] * (labels[block] == labels[flows.neighbours[entry]])
    return movements / 2


@inner
def cut_off(borders: Links, books: Books, block: int) -> int:
    """The size of a piece that the region loses without `block`, or 0. Its blocks are at the front of `books.queue`.

    Searches spread from all its neighbours in step and merge when they meet, so the cost is that of the smaller side.
    """
    labels, owner, queue, parent, waiting = books.labels, books.owner, books.queue, books.parent, books.waiting
    tail = 0
    for entry in range(borders.pointers[block], borders.pointers[block + 1]):
        other = borders.neighbours[entry]
        if labels[other] == labels[block]:
            queue[tail] = other
            tail += 1
            owner[other], parent[tail], waiting[tail] = tail, tail, 1
    searches, head, search, size = tail, 0, 0, 0
    while searches > 1:
        node = queue[head]
        head += 1
        search = root(parent, owner[node])
        for entry in range(borders.pointers[node], borders.pointers[node + 1]):
            other = borders.neighbours[entry]
            if other == block or labels[other] != labels[block]:
                continue
            if owner[other] == 0:
                owner[other], queue[tail] = search, other
                tail += 1
                waiting[search] += 1
            else:
                met = root(parent, owner[other])
                if met != search:
                    parent[met] = search
                    waiting[search] += waiting[met]
                    searches -= 1
        waiting[search] -= 1
        if waiting[search] == 0:
            break
    for k in range(tail):
        node = queue[size] = queue[k]
        size += searches > 1 and root(parent, owner[node]) == search
        owner[node] = 0
    return size


def utility(aim: Aim, movements: Array, infections: Array) -> Array:
    """Of numbers or of arrays."""
    objective = movements - aim.gamma * infections
    if aim.min_movements >= 0:
        slack = movements - aim.min_movements
    elif aim.max_infections >= 0:
        slack = aim.gamma * (aim.max_infections - infections)
    else:
        return objective - aim.stiffness / 2 * (movements - aim.pin) * (movements - aim.pin)
    return objective - slack * (aim.over * (slack > 0) - aim.under * (slack < 0))
