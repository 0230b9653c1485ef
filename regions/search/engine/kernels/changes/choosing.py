"""Choose among changes whose effects are known, within the constraints. improving/differences.py makes the changes."""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import Aim, Array, Level, Rules
from regions.search.engine.kernels.graphs import find_pieces
from regions.search.engine.kernels.limits.books import Books, blank_books
from regions.search.engine.kernels.limits.breaches import recount
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, int64, kernel
from regions.search.engine.kernels.objective import compiled_utility
from regions.search.engine.kernels.simulation.whole_regions import INFECTIONS, MOVEMENTS

IDLE = 1e-7  # the share of the movements that a change must gain, which is about the precision of its effect
NO_LIMITS = -1.0
NO_PARTNER = int64(-1)


@bundle
class Offer(NamedTuple):
    """Changes to a division. Each gives some units their label `after`."""

    pointers: Array  # per change, into `areas`
    areas: Array
    effects: Array  # per change: the movements and the infections that it adds
    before: Array  # per unit
    after: Array
    movements: float  # of the division before
    infections: float
    breach: float  # or NO_LIMITS


@bundle
class _Choice(NamedTuple):
    """All that `choose` works on: the offer, and the division after the changes taken so far."""

    units: Level
    rules: Rules
    books: Books
    offer: Offer
    keeps_whole: bool  # whether no region may fall into pieces
    now: Array  # the labels after the changes so far
    sizes: Array  # per label: its units now
    last_unit: Array  # per label
    searches: Array  # one number: how many there have been
    seen: Array  # per unit: the search that last reached it
    queue: Array


@inner
def _is_open(choice: _Choice, change: int) -> bool:
    """Whether no earlier change has moved any of this one's units."""
    offer = choice.offer
    for k in range(offer.pointers[change], offer.pointers[change + 1]):
        unit = choice.units.block_of[offer.areas[k]]
        if choice.now[unit] != offer.before[unit]:
            return False
    return True


@inner
def _set(choice: _Choice, change: int, labels: Array) -> None:
    """Give the change's units these labels: those `after` to make it, or those `before` to undo it."""
    for k in range(choice.offer.pointers[change], choice.offer.pointers[change + 1]):
        unit = choice.units.block_of[choice.offer.areas[k]]
        choice.sizes[choice.now[unit]] -= 1
        choice.now[unit] = labels[unit]
        choice.sizes[choice.now[unit]] += 1


@inner
def _reaches_its_region(choice: _Choice, first: int) -> bool:
    """Whether the region of the unit `first` is in one piece. A region that this search has met counts as whole."""
    borders = choice.units.borders
    queue = choice.queue
    search = choice.searches[0]
    if choice.seen[first] == search:
        return True
    queue[0] = first
    choice.seen[first] = search
    size = 1
    head = 0
    while head < size:
        for entry in range(borders.pointers[queue[head]], borders.pointers[queue[head] + 1]):
            other = borders.neighbours[entry]
            if choice.now[other] == choice.now[first] and choice.seen[other] != search:
                queue[size] = other
                choice.seen[other] = search
                size += 1
        head += 1
    return size >= choice.sizes[choice.now[first]]


@inner
def _is_whole(choice: _Choice, change: int) -> bool:
    """Whether the regions that the change's units have left and joined are each in one piece."""
    offer = choice.offer
    borders = choice.units.borders
    choice.searches[0] += 1
    for k in range(offer.pointers[change], offer.pointers[change + 1]):
        unit = choice.units.block_of[offer.areas[k]]
        for entry in range(borders.pointers[unit], borders.pointers[unit + 1]):
            other = borders.neighbours[entry]
            if choice.now[other] == offer.before[unit] and not _reaches_its_region(choice, other):
                return False
        if not _reaches_its_region(choice, unit):
            return False
    return True


@inner
def _is_allowed(choice: _Choice, change: int, partner: int) -> bool:
    """Whether the division, in which these two changes have just been made, breaks the constraints no further."""
    if choice.keeps_whole:
        if not _is_whole(choice, change):
            return False
        if partner != NO_PARTNER and not _is_whole(choice, partner):
            return False
    if choice.offer.breach == NO_LIMITS:
        return True
    if choice.rules.contiguous and not choice.keeps_whole:
        find_pieces(choice.units.borders, choice.now, choice.books.labels)
    else:
        # The books have no room for every label, so each region is named after its last unit.
        for unit in range(len(choice.now)):
            choice.last_unit[choice.now[unit]] = unit
        for unit in range(len(choice.now)):
            choice.books.labels[unit] = choice.last_unit[choice.now[unit]]
    return recount(choice.units, choice.rules, choice.books) <= choice.offer.breach


@kernel
def _choose(choice: _Choice, aim: Aim, order: Array, pairs: int, taken: Array) -> int:
    offer = choice.offer
    effects = offer.effects
    movements = offer.movements
    infections = offer.infections
    count = 0
    for position in range(len(order)):
        change = order[position]
        if not _is_open(choice, change):
            continue
        bar = compiled_utility(aim, movements, infections) + IDLE * offer.movements
        new_movements = movements + effects[change, MOVEMENTS]
        new_infections = infections + effects[change, INFECTIONS]
        _set(choice, change, offer.after)
        is_taken = compiled_utility(aim, new_movements, new_infections) > bar
        is_taken = is_taken and _is_allowed(choice, change, NO_PARTNER)

        pays_by_itself = effects[change, MOVEMENTS] > aim.gamma * effects[change, INFECTIONS]
        other = 0
        while pays_by_itself and not is_taken and pairs > 0 and other < len(order):
            partner = order[other]
            other += 1
            both_movements = new_movements + effects[partner, MOVEMENTS]
            both_infections = new_infections + effects[partner, INFECTIONS]
            if compiled_utility(aim, both_movements, both_infections) > bar and _is_open(choice, partner):
                pairs -= 1
                _set(choice, partner, offer.after)
                is_taken = _is_allowed(choice, change, partner)
                if is_taken:
                    new_movements = both_movements
                    new_infections = both_infections
                    taken[count] = partner
                    count += 1
                else:
                    _set(choice, partner, offer.before)

        if is_taken:
            movements = new_movements
            infections = new_infections
            taken[count] = change
            count += 1
        else:
            _set(choice, change, offer.before)
    return count


def choose(
    units: Level, rules: Rules, aim: Aim, offer: Offer, order: Array, *, pairs: int, keeps_whole: bool
) -> list[int]:
    """The changes of `order` that serve the aim within the limits, each judged after those before it.

    One that cannot be taken alone may be taken with a partner that makes room for it; that many `pairs` are tried. If
    it `keeps_whole`, no region may fall into pieces. Otherwise, under contiguity, each piece counts as a region.
    """
    size = len(offer.before)
    labels = 2 * size + 1  # those of both divisions
    choice = _Choice(
        units=units,
        rules=rules,
        books=blank_books(units, rules, np.empty_like(offer.before), np.zeros(0)),
        offer=offer,
        keeps_whole=keeps_whole,
        now=offer.before.copy(),
        sizes=np.bincount(offer.before, minlength=labels).astype(np.int32),
        last_unit=np.zeros(labels, np.int32),
        searches=np.zeros(1, np.int32),
        seen=np.zeros(size, np.int32),
        queue=np.zeros(size, np.int32),
    )
    taken = np.empty(len(order), np.int32)
    return taken[: _choose(choice, aim, order, pairs, taken)].tolist()
