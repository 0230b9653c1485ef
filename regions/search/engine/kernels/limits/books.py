"""The books: a division with the running totals from which a move's effect on the constraints follows quickly.

A move has two steps. `weigh_terms` notes in the books what the move would take from its source and bring to its
target, and `move_weighed` makes it. Most moves are only weighed.
"""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import KIND, LOSING, NECKS, ROUNDNESS, SETTING, SURFACE, Array, Level, Rules
from regions.search.engine.kernels.limits.contiguity import Search, blank_search
from regions.search.engine.kernels.limits.losing import (
    Trips,
    blank_trips,
    count_kept,
    list_changes,
    make_changes,
    more_losing,
    people_losing,
)
from regions.search.engine.kernels.limits.neck_count import Necks, blank_necks, change_necks, count_necks, more_necks
from regions.search.engine.kernels.limits.roundness import find_largest, follow_largest
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner


@bundle
class Books(NamedTuple):
    """A division with its running totals.

    A label is a region's number. There is one label more than there are blocks, so that one is always unused.
    """

    labels: Array  # per block
    limits: Array  # those of the rules
    prices: Array  # see prices.py
    people: Array  # per label
    blocks: Array  # per label: how many it has
    regions: Array  # one number: the labels in use
    unused: Array  # a stack of labels, whose top is at `regions[0]`
    sums: Array  # [label, limit]
    totals: Array  # per limit: the sum over the whole division
    leaving: Array  # per limit: what the move last weighed takes from its source
    arriving: Array  # per limit: what it brings to its target
    largest: Array  # see roundness.py
    trips: Trips
    necks: Necks
    search: Search


def blank_books(level: Level, rules: Rules, labels: Array, prices: Array) -> Books:
    """Books that `fill` has yet to fill. Moves change `labels` and `prices` in place."""
    room = len(labels) + 1
    limits = len(rules.limits)
    return Books(
        labels=labels,
        limits=rules.limits,
        prices=prices,
        people=np.zeros(room),
        blocks=np.zeros(room, np.int32),
        regions=np.zeros(1, np.int32),
        unused=np.zeros(room, np.int32),
        sums=np.zeros((room, limits)),
        totals=np.zeros(limits),
        leaving=np.zeros(limits),
        arriving=np.zeros(limits),
        largest=np.zeros(2),
        trips=blank_trips(level),
        necks=blank_necks(level),
        search=blank_search(room),
    )


@inner
def fill(level: Level, books: Books) -> None:
    """Work out all totals from the books' labels."""
    labels = books.labels
    terms = level.terms
    for limit in range(len(books.limits)):
        books.totals[limit] = 0.0
    for label in range(len(books.blocks)):
        books.people[label] = 0.0
        books.blocks[label] = 0
        for limit in range(len(books.limits)):
            books.sums[label, limit] = 0.0

    for block in range(len(labels)):
        label = labels[block]
        books.people[label] += level.population[block]
        books.blocks[label] += 1
        for limit in range(min(len(books.limits), terms.weights.shape[1])):
            value = terms.inner[block, limit]
            if books.limits[limit, KIND] != SURFACE:  # a surface has no terms between blocks
                for entry in range(terms.pointers[block], terms.pointers[block + 1]):
                    weight = terms.weights[entry, limit]
                    value += weight if labels[terms.neighbours[entry]] == label else 0.0
            books.sums[label, limit] += value / 2
            books.totals[limit] += value / 2

    books.regions[0] = len(books.blocks)
    for label in range(len(books.blocks)):
        if books.blocks[label] == 0:
            books.regions[0] -= 1
            books.unused[books.regions[0]] = label

    find_largest(books)
    count_kept(level, labels, books.trips)
    for limit in range(len(books.limits)):
        if books.limits[limit, KIND] == LOSING:
            books.totals[limit] = -people_losing(level, books.trips, books.limits[limit, SETTING])
        elif books.limits[limit, KIND] == NECKS:
            books.totals[limit] = -count_necks(level, labels, books.necks)


@inner
def unused(books: Books) -> int:
    """The label that a new region gets."""
    return books.unused[books.regions[0]]


@inner
def weigh_terms(level: Level, books: Books, block: int, target: int) -> None:
    """Fill in `books.leaving` and `books.arriving` for a move of `block` to the label `target`."""
    labels = books.labels
    terms = level.terms
    source = labels[block]
    summed = min(len(books.limits), terms.weights.shape[1])
    # Two limits share a pass over the block's entries, since the processor can add up both at once.
    for first in range(0, summed, 2):
        second = min(first + 1, summed - 1)
        first_leaving = first_arriving = terms.inner[block, first] / 2
        second_leaving = second_arriving = terms.inner[block, second] / 2
        for entry in range(terms.pointers[block], terms.pointers[block + 1]):
            label = labels[terms.neighbours[entry]]
            # The search's hottest loop multiplies by 0 or 1, because the processor would often guess an `if` wrong.
            in_source = label == source
            in_target = label == target
            first_leaving += terms.weights[entry, first] * in_source
            first_arriving += terms.weights[entry, first] * in_target
            second_leaving += terms.weights[entry, second] * in_source
            second_arriving += terms.weights[entry, second] * in_target
        books.leaving[first] = first_leaving
        books.arriving[first] = first_arriving
        books.leaving[second] = second_leaving
        books.arriving[second] = second_arriving

    if len(books.trips.kept) > 0:
        list_changes(level, labels, books.trips, block, target)
    for limit in range(summed, len(books.limits)):
        if books.limits[limit, KIND] == LOSING:
            books.leaving[limit] = more_losing(level, books.trips, books.limits[limit, SETTING])
        else:
            books.leaving[limit] = more_necks(level, labels, books.necks, block, target)


@inner
def move_weighed(level: Level, books: Books, block: int, target: int) -> None:
    """Make the move that was weighed last. An empty `target` must be `unused(books)`."""
    source = books.labels[block]
    make_changes(books.trips)
    change_necks(books.necks)
    if books.blocks[target] == 0:
        books.regions[0] += 1
    books.labels[block] = target
    books.blocks[source] -= 1
    books.blocks[target] += 1
    books.people[source] -= level.population[block]
    books.people[target] += level.population[block]
    for limit in range(len(books.limits)):
        books.sums[source, limit] -= books.leaving[limit]
        books.sums[target, limit] += books.arriving[limit]
        books.totals[limit] += books.arriving[limit] - books.leaving[limit]

    if books.blocks[source] == 0:
        books.regions[0] -= 1
        books.unused[books.regions[0]] = source
        # Rounding would leave something in the empty region.
        books.people[source] = 0.0
        for limit in range(len(books.limits)):
            books.sums[source, limit] = 0.0

    for limit in range(len(books.limits)):
        if books.limits[limit, KIND] == ROUNDNESS:
            follow_largest(books, target)


@inner
def move(level: Level, books: Books, block: int, target: int) -> None:
    """Weigh a move and make it."""
    weigh_terms(level, books, block, target)
    move_weighed(level, books, block, target)
