"""Choose among changes whose effects are known, within the constraints."""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import Aim, Array, Level, Rules
from regions.search.engine.kernels.changes.moves import worth
from regions.search.engine.kernels.graphs import find_pieces
from regions.search.engine.kernels.limits.books import Books, blank_books, enter
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, kernel

IDLE = 1e-7  # the share of the movements that a change must gain


@bundle
class Offer(NamedTuple):
    """Changes from the labels `before` to those `after`, per unit, and the figures of the division before."""

    pointers: Array  # per change, into `areas`
    areas: Array
    effects: Array
    before: Array
    after: Array
    movements: float
    infections: float
    breach: float  # negative without limits


@bundle
class _Choice(NamedTuple):
    offer: Offer
    whole: bool
    now: Array  # the labels after the changes so far
    taken: Array
    sizes: Array  # per label, as is the next
    spare: Array
    seen: Array  # per unit: the search that last reached it; and at the end, their number
    queue: Array


@inner
def _is_open(units: Level, choice: _Choice, change: int) -> bool:
    offer = choice.offer
    for k in range(offer.pointers[change], offer.pointers[change + 1]):
        if choice.now[units.block_of[offer.areas[k]]] != offer.before[units.block_of[offer.areas[k]]]:
            return False
    return True


@inner
def _set(units: Level, choice: _Choice, change: int, labels: Array) -> None:
    for k in range(choice.offer.pointers[change], choice.offer.pointers[change + 1]):
        unit = units.block_of[choice.offer.areas[k]]
        choice.sizes[choice.now[unit]] -= 1
        choice.now[unit] = labels[unit]
        choice.sizes[choice.now[unit]] += 1


@inner
def _is_whole(units: Level, choice: _Choice, change: int) -> bool:
    """Whether every region that the change has touched is in one piece."""
    offer, borders, now, seen, queue = choice.offer, units.borders, choice.now, choice.seen, choice.queue
    search = seen[len(now)] = seen[len(now)] + 1
    for k in range(offer.pointers[change], offer.pointers[change + 1]):
        unit = units.block_of[offer.areas[k]]
        for at in range(borders.pointers[unit], borders.pointers[unit + 1] + 1):
            first = borders.neighbours[at] if at < borders.pointers[unit + 1] else unit
            if seen[first] == search or (first != unit and now[first] != offer.before[unit]):
                continue
            head, size, queue[0], seen[first] = 0, 1, first, search
            while head < size:
                for entry in range(borders.pointers[queue[head]], borders.pointers[queue[head] + 1]):
                    other = borders.neighbours[entry]
                    if now[other] == now[first] and seen[other] != search:
                        queue[size], seen[other] = other, search
                        size += 1
                head += 1
            if size < choice.sizes[now[first]]:
                return False
    return True


@inner
def _is_allowed(units: Level, rules: Rules, books: Books, choice: _Choice, change: int, partner: int) -> bool:
    if choice.whole and not (_is_whole(units, choice, change) and (partner < 0 or _is_whole(units, choice, partner))):
        return False
    if choice.offer.breach < 0:
        return True
    if rules.contiguous and not choice.whole:
        find_pieces(units.borders, choice.now, books.labels)
    else:
        # The books have no room for every label, so each region is named after its last unit.
        for unit in range(len(choice.now)):
            choice.spare[choice.now[unit]] = unit
        for unit in range(len(choice.now)):
            books.labels[unit] = choice.spare[choice.now[unit]]
    return enter(units, rules, books) <= choice.offer.breach


@kernel
def _choose(units: Level, rules: Rules, aim: Aim, books: Books, choice: _Choice, order: Array, pairs: int) -> int:
    offer, effects, count = choice.offer, choice.offer.effects, 0
    movements, infections = offer.movements, offer.infections
    for unit in range(len(choice.now)):
        choice.sizes[choice.now[unit]] += 1
    for position in range(len(order)):
        change, bar = order[position], worth(aim, movements, infections) + IDLE * offer.movements
        if not _is_open(units, choice, change):
            continue
        _set(units, choice, change, offer.after)
        travel, more, partner = movements + effects[change, 0], infections + effects[change, 1], np.int64(-1)
        found = worth(aim, travel, more) > bar and _is_allowed(units, rules, books, choice, change, partner)
        for other in range(len(order) * (effects[change, 0] > aim.gamma * effects[change, 1])):
            if found or pairs <= 0:
                break
            partner = order[other]
            pays = worth(aim, travel + effects[partner, 0], more + effects[partner, 1]) > bar
            if pays and _is_open(units, choice, partner):
                _set(units, choice, partner, offer.after)
                found, pairs = _is_allowed(units, rules, books, choice, change, partner), pairs - 1
                if found:
                    travel, more = travel + effects[partner, 0], more + effects[partner, 1]
                    choice.taken[count], count = partner, count + 1
                else:
                    _set(units, choice, partner, offer.before)
        if found:
            movements, infections = travel, more
            choice.taken[count], count = change, count + 1
        else:
            _set(units, choice, change, offer.before)
    return count


def choose(units: Level, rules: Rules, aim: Aim, offer: Offer, order: Array, pairs: int, whole: bool) -> list[int]:
    """The changes of `order` that serve the aim within the limits, each judged after those before it.

    One that cannot be taken alone may be with a partner that makes room for it; that many `pairs` are tried. With
    `whole` no region may fall into pieces; otherwise, under contiguity, each piece counts as a region.
    """
    lists, taken = np.zeros((4, 2 * len(offer.before) + 1), np.int32), np.empty(len(order), np.int32)
    choice = _Choice(offer, whole, offer.before.copy(), taken, *lists)
    books = blank_books(units, rules, np.empty_like(offer.before))
    return taken[: _choose(units, rules, aim, books, choice, order, pairs)].tolist()
