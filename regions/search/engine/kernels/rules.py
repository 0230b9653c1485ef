"""What a move does to the constraints and to the aim."""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.buffers import bundle
from regions.search.engine.kernels.compiler import brief, inner
from regions.search.engine.kernels.graphs import root
from regions.search.engine.kernels.tables import LEAST, WEIGHT, WHOLE, Aim, Array, Level, Links, Rules


@bundle
class Books(NamedTuple):
    """A division of a level's blocks, with the running totals that the constraints need."""

    labels: Array
    people: Array  # per label
    blocks: Array
    unused: Array  # a stack of labels, whose top is at the number of regions
    regions: Array  # that number
    sums: Array  # [label, limit]
    totals: Array  # [limit]: over the whole division
    leaving: Array  # [limit]: what the move last weighed takes from its source, and brings to its target
    arriving: Array
    owner: Array  # the rest is room for `would_split`
    queue: Array
    parent: Array
    waiting: Array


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


@brief
def _enter(level: Level, rules: Rules, books: Books) -> float:
    labels, terms, size = books.labels, level.terms, len(books.labels)
    for block in range(size):
        label = labels[block]
        books.people[label] += level.population[block]
        books.blocks[label] += 1
        for limit in range(len(rules.limits)):
            value = terms.inner[block, limit]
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
    for limit in range(len(rules.limits)):
        if rules.limits[limit, WHOLE]:
            total += _shortfall(rules, limit, books.totals[limit], rules.step * size)
        else:
            for label in range(size + 1):
                if books.blocks[label]:
                    total += _shortfall(rules, limit, books.sums[label, limit], books.people[label])
    return total + max(regions - rules.max_regions, 0) * rules.step


def tally(level: Level, rules: Rules, labels: Array) -> tuple[Books, float]:
    """Books on `labels`, which moves then change in place, and the breach of the constraints other than contiguity."""
    size = len(labels) + 1
    lists, sums = np.zeros((7, size), np.int32), np.zeros((size + 3, len(rules.limits)))
    books = Books(labels, np.zeros(size), *lists[:3], sums[:size], *sums[size:], *lists[3:])
    return books, _enter(level, rules, books)


@inner
def unused(books: Books) -> int:
    return books.unused[books.regions[0]]


@inner
def _weigh(terms: Links, books: Books, block: int, target: int) -> None:
    labels, source = books.labels, books.labels[block]
    for limit in range(len(books.totals)):
        leaving = arriving = terms.inner[block, limit] / 2
        for entry in range(terms.pointers[block], terms.pointers[block + 1]):
            label = labels[terms.neighbours[entry]]
            leaving += terms.weights[entry, limit] * (label == source)
            arriving += terms.weights[entry, limit] * (label == target)
        books.leaving[limit], books.arriving[limit] = leaving, arriving


@inner
def move(level: Level, books: Books, block: int, target: int) -> None:
    """An empty `target` must be `unused(books)`."""
    source = books.labels[block]
    _weigh(level.terms, books, block, target)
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
    if not remains:
        books.regions[0] -= 1
        books.unused[books.regions[0]] = source


@inner
def breach_change(level: Level, rules: Rules, books: Books, block: int, target: int) -> tuple[float, float]:
    """By how much moving `block` to `target` raises the breach: in all, and of limits on the whole division alone."""
    source, own, people = books.labels[block], level.population[block], books.people
    _weigh(level.terms, books, block, target)
    excess = books.regions[0] - rules.max_regions
    after = excess + (books.blocks[target] == 0) - (books.blocks[source] == 1)
    change, whole = (max(after, 0) - max(excess, 0)) * rules.step, 0.0
    for limit in range(len(rules.limits)):
        leaving, arriving = books.leaving[limit], books.arriving[limit]
        if rules.limits[limit, WHOLE]:
            total, everyone = books.totals[limit], rules.step * len(books.labels)
            whole += _shortfall(rules, limit, total + arriving - leaving, everyone)
            whole -= _shortfall(rules, limit, total, everyone)
            continue
        here, there = books.sums[source, limit], books.sums[target, limit]
        change += _shortfall(rules, limit, there + arriving, people[target] + own)
        change -= _shortfall(rules, limit, here, people[source])
        if books.blocks[source] > 1:
            change += _shortfall(rules, limit, here - leaving, people[source] - own)
        if books.blocks[target] > 0:
            change -= _shortfall(rules, limit, there, people[target])
    return (change + whole) * (abs(change + whole) > 1e-9 * rules.step), whole


@inner
def would_split(borders: Links, books: Books, block: int) -> bool:
    """Whether the region falls apart without `block`.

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
    searches, head = tail, 0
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
        owner[queue[k]] = 0
    return searches > 1


def utility(aim: Aim, movements: float, infections: float) -> float:
    objective = movements - aim.gamma * infections
    if aim.min_movements >= 0:
        slack = movements - aim.min_movements
    elif aim.max_infections >= 0:
        slack = aim.gamma * (aim.max_infections - infections)
    else:
        return objective - aim.stiffness / 2 * (movements - aim.pin) * (movements - aim.pin)
    return objective - (aim.over * slack if slack > 0 else -aim.under * slack)
