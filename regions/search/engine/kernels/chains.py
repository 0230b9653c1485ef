"""Anneal with chains of moves, judged by the model without time.

Under limits, good regions hang together by single units, and a move that helps takes several steps: a unit with what
it would cut off, a path to another region and the merger with it, a swap. A chain makes such steps one by one, and is
undone unless its gain comes right. Each limit has a price at which it is broken part of the time, so a region can be
born before another has merged.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.buffers import bundle
from regions.search.engine.kernels.compiler import inner, kernel
from regions.search.engine.kernels.graphs import LEADERS, uniform
from regions.search.engine.kernels.rules import (
    SEVERITY,
    SPRING,
    WALL,
    Books,
    breach_change,
    cut_off,
    earned,
    kept,
    move,
    steer,
    tally,
    unused,
)
from regions.search.engine.kernels.tables import LEAST, WHOLE, Aim, Array, Level, Links, Rules
from regions.search.engine.kernels.timeless import Figures, Timeless, adopt, renew, unsettled, weigh

LONGEST = 100  # steps in a chain
LEAVING = 0.15  # the chance that a unit tries being alone, if the neighbour that it looks at is in its own region
PATIENT = 0.35  # the share of chains that may go on after a loss
PATIENCE = 2.0  # the largest such loss, in the first unit's movements
ONWARD = 0.9  # the chance that such a chain takes another step
TURN = 0.45  # the chance that this step goes to any region nearby, as in a swap
# Moving many units costs time, so it is always tried up to these sizes, and ever more rarely beyond.
PIECE, MERGER = 20.0, 2.5
UNSETTLED = 1.1  # makes up for the response that two passes leave out
DRIFT = 0.03  # in the last stage all figures are renewed once this share of units has moved, or regions would overshoot
PACE = 0.06  # of the prices, per sweep
_LENGTH, _GAIN, _ECHO, _MOVEMENTS, _AWAY, _WORK = range(6)  # of `_Walk.chain`
_Effect = tuple[float, float, float, float]


@bundle
class Stage(NamedTuple):
    """The temperature falls over this many weighings of a move. If it is the `last`, the limits harden meanwhile."""

    first_heat: float
    last_heat: float
    work: float
    broken: float  # the share of the time in which each limit should be broken
    last: bool


@bundle
class Leash(NamedTuple):
    """At `most` this many areas may have another label than their unit's `home`. Without homes there is no limit."""

    home: Array
    areas: Array  # per unit
    most: float
    price: Array  # of one area too many; the walk adapts it


KNOBS = np.array([0.1, 30.0])
UNLEASHED = Leash(np.zeros(0, np.int32), np.zeros(0), 0.0, np.zeros(1))


@bundle
class _Walk(NamedTuple):
    leash: Leash
    figures: Figures
    beside: Links  # where a unit may go
    order: Array  # the units to visit in a sweep
    settling: int  # sweeps over all units before the first move
    state: Array  # of the random numbers
    stop: Array
    chain: Array
    steps: Array  # rows of the chain so far: a unit, and its label, spread and sensitivity before
    marks: Array  # per unit: whether it is among the steps
    knobs: Array


@inner
def _note(walk: _Walk, labels: Array, unit: int) -> None:
    k, steps = int(walk.chain[_LENGTH]), walk.steps
    steps[k, 0], steps[k, 1] = unit, labels[unit]
    steps[k, 2], steps[k, 3] = walk.figures.now[unit, 0], walk.figures.now[unit, 1]
    walk.chain[_LENGTH], walk.marks[unit] = k + 1, 1
    walk.chain[_WORK] += 1.5


@inner
def _gain(level: Level, rules: Rules, aim: Aim, books: Books, walk: _Walk, unit: int, target: int) -> _Effect:
    """A move's gain, what its neighbours' response takes from that, its reward, and the areas it takes from home."""
    reward, infections, echo = weigh(walk.figures, books.labels, unit, target)
    gain = earned(rules, aim, books, walk.chain[_MOVEMENTS], reward) - aim.gamma * (infections + echo)
    leash, away = walk.leash, 0.0
    if len(leash.home):
        away = leash.areas[unit] * ((books.labels[unit] == leash.home[unit]) - (target == leash.home[unit]))
        excess, price = walk.chain[_AWAY] - leash.most, leash.price[0] * books.prices[len(rules.limits) + SEVERITY]
        gain -= price * (max(0.0, excess + away) - max(0.0, excess))
        gain -= 0.1 * leash.price[0] * away  # or idle moves would use up the allowance
    return gain - breach_change(level, rules, books, unit, target), aim.gamma * echo, reward, away


@inner
def _response(walk: _Walk, labels: Array) -> float:
    """The infections that show once the chain's units and their neighbours have settled.

    Step by step, a chain sees too few where it arrives, and takes too many away where it leaves.
    """
    flows, steps, rise = walk.figures.model.flows, walk.steps, 0.0
    for k in range(int(walk.chain[_LENGTH])):
        unit = int(steps[k, 0])
        for entry in range(flows.pointers[unit], min(flows.pointers[unit + 1], flows.pointers[unit] + LEADERS)):
            other = flows.neighbours[entry]
            if not walk.marks[other] and (labels[other] == labels[unit] or labels[other] == steps[k, 1]):
                _note(walk, labels, other)
    length = int(walk.chain[_LENGTH])
    for k in range(1 - length, length):
        unit = int(steps[abs(k), 0])
        rise += renew(walk.figures, labels, unit, labels[unit])
    return rise * UNSETTLED


@inner
def _region(beside: Links, books: Books, unit: int) -> int:
    """List the unit's region at the front of `books.queue`, and return its size."""
    size, head, books.queue[0], books.owner[unit] = 1, 0, unit, 1
    while head < size:
        for entry in range(beside.pointers[books.queue[head]], beside.pointers[books.queue[head] + 1]):
            other = beside.neighbours[entry]
            if books.labels[other] == books.labels[unit] and not books.owner[other]:
                books.queue[size], books.owner[other] = other, 1
                size += 1
        head += 1
    for k in range(size):
        books.owner[books.queue[k]] = 0
    return size


@inner
def _neighbour(walk: _Walk, unit: int) -> int:
    first, degree = walk.beside.pointers[unit], walk.beside.pointers[unit + 1] - walk.beside.pointers[unit]
    return walk.beside.neighbours[first + int(uniform(walk.state) * degree)] if degree else unit


@inner
def _step(level: Level, books: Books, walk: _Walk, unit: int, target: int, effect: _Effect) -> None:
    """Make the move that was weighed last, of a unit that has been noted."""
    chain = walk.chain
    chain[_GAIN], chain[_ECHO] = chain[_GAIN] + effect[0], chain[_ECHO] + effect[1]
    chain[_MOVEMENTS], chain[_AWAY] = chain[_MOVEMENTS] + effect[2], chain[_AWAY] + effect[3]
    adopt(walk.figures, unit, np.int64(1))
    move(level, books, unit, target)


@inner
def _way_round(level: Level, rules: Rules, aim: Aim, books: Books, walk: _Walk, unit: int, size: int, most: float) -> int:
    """The cheapest path from the piece in `books.queue` to the rest of its region that avoids `unit`.

    The rows of `walk.steps` from `LONGEST` on get a unit, the cost of reaching it, and the row that it is reached from.
    Returns the row of the path's end, or 0 if none was found that costs at `most` so much.
    """
    labels, rows, marks, borders, source = books.labels, walk.steps, walk.marks, level.borders, books.labels[unit]
    # It starts from a few units of the piece, which are listed last: those nearest to the cut, or any.
    turn = 3 + int(uniform(walk.state) * size) * (uniform(walk.state) < 0.5)
    for k in range(size):
        rows[LONGEST + k, 0], rows[LONGEST + k, 1] = books.queue[(turn + k) % size], 0.0
        marks[books.queue[k]] = 1
    first, end, found = LONGEST + max(0, size - 3), LONGEST + size, 0
    while not found and end < first + walk.knobs[1]:
        best = first
        for row in range(first, end):
            best = row if rows[row, 1] < rows[best, 1] else best
        at, cost, rows[best, 1] = int(rows[best, 0]), rows[best, 1], math.inf
        if cost >= most:
            break
        if labels[at] != source and cut_off(borders, books, at):
            continue
        for entry in range(borders.pointers[at], borders.pointers[at + 1]):
            other = borders.neighbours[entry]
            if other != unit and not marks[other] and labels[other] == source:
                found = best
            elif other != unit and not marks[other] and not found:
                toll = max(-_gain(level, rules, aim, books, walk, other, source)[0], 0.02 * most)
                rows[end, 0], rows[end, 1], rows[end, 2], marks[other] = other, cost + toll, best, 1
                end += 1
    for row in range(LONGEST, end):
        marks[int(rows[row, 0])] = 0
    walk.chain[_WORK] += 1.5 * (end - first) + 0.3 * size
    return found


@inner
def _detour(level: Level, rules: Rules, aim: Aim, books: Books, walk: _Walk, unit: int, size: int, most: float) -> bool:
    """Begin a chain by giving the region a path round `unit`, so that it cuts nothing off. Says whether that worked."""
    row, source = _way_round(level, rules, aim, books, walk, unit, size, most), books.labels[unit]
    while row >= LONGEST + size:
        at, row = int(walk.steps[row, 0]), int(walk.steps[row, 2])
        if cut_off(level.borders, books, at):
            return False
        _note(walk, books.labels, at)
        _step(level, books, walk, at, source, _gain(level, rules, aim, books, walk, at, source))
    return row > 0


@inner
def _touches(borders: Links, labels: Array, unit: int, label: int) -> bool:
    found = False
    for entry in range(borders.pointers[unit], borders.pointers[unit + 1]):
        found |= labels[borders.neighbours[entry]] == label
    return found


@inner
def _chain(
    level: Level, rules: Rules, aim: Aim, books: Books, walk: _Walk, unit: int, target: int, bar: float, floor: float,
    whole: bool,
) -> bool:  # fmt: skip
    """Move `unit`, then its neighbours, until the gain passes `bar`, and say whether it did. It ends below `floor`."""
    labels, state, chain, now = books.labels, walk.state, walk.chain, walk.figures.now
    while True:
        if whole:
            size = _region(walk.beside, books, unit)
        else:
            # Most chains end here, so the dearer test of contiguity comes second.
            before, effect = (now[unit, 0], now[unit, 1]), _gain(level, rules, aim, books, walk, unit, target)
            chain[_WORK] += 1
            if chain[_LENGTH] > 0:  # its renewed figures would outlive an undone chain
                now[unit, 0], now[unit, 1] = before
            if chain[_GAIN] + effect[0] <= floor:
                return False
            size = cut_off(level.borders, books, unit) if rules.contiguous else 0
            if size and not chain[_LENGTH] and effect[0] > bar and uniform(state) < walk.knobs[0]:
                if not _detour(level, rules, aim, books, walk, unit, size, effect[0] - bar):
                    return False
                target = target if _touches(level.borders, labels, unit, target) else unused(books)
                continue
            if not size and chain[_LENGTH] < LONGEST:
                _note(walk, labels, unit)
                _step(level, books, walk, unit, target, effect)
        chain[_WORK] += 0.3 * size
        if chain[_LENGTH] + size >= LONGEST or (not whole and uniform(state) * size > PIECE):
            return False
        # A piece that is cut off comes along, or becomes a region.
        home = target if whole or uniform(state) < 0.5 or not books.blocks[target] else unused(books)
        for k in range(size):
            _note(walk, labels, books.queue[k])
            _step(level, books, walk, books.queue[k], home, _gain(level, rules, aim, books, walk, books.queue[k], home))
        if size and not whole:
            if cut_off(level.borders, books, unit) > 0:
                continue
            _note(walk, labels, unit)
            _step(level, books, walk, unit, target, _gain(level, rules, aim, books, walk, unit, target))
        if chain[_GAIN] > bar:
            if chain[_LENGTH] <= 2 or chain[_GAIN] - chain[_ECHO] * chain[_LENGTH] > bar:
                return True
            return chain[_GAIN] + chain[_ECHO] - aim.gamma * _response(walk, labels) > bar
        if chain[_GAIN] < floor or uniform(state) > ONWARD:
            return False
        last, turns = unit, uniform(state) < TURN
        for _ in range(4):
            unit = _neighbour(walk, last)
            target = labels[_neighbour(walk, unit)] if turns else target
            if labels[unit] != target and not walk.marks[unit]:
                break
        if labels[unit] == target or walk.marks[unit]:
            return False
        size = min(books.blocks[labels[unit]], books.blocks[target])
        whole = not turns and size * uniform(state) < MERGER and size < LONGEST
        if whole and size < books.blocks[labels[unit]]:  # the smaller region joins the larger
            unit, target = last, labels[unit]


@inner
def _adapt(rules: Rules, books: Books, walk: _Walk, share: float) -> None:
    """Move each price towards that at which its limit is broken this share of the time."""
    if len(walk.leash.home):
        walk.leash.price[0] *= 1 + PACE * ((walk.chain[_AWAY] > walk.leash.most) - share)
    for limit in range(len(rules.limits) + 1):
        broken = limit == len(rules.limits) and books.regions[0] > rules.max_regions
        if limit < len(rules.limits):
            if rules.limits[limit, WHOLE]:
                continue
            for label in range(len(books.blocks)):
                broken |= (books.blocks[label] > 0) & (books.sums[label, limit] < rules.limits[limit, LEAST])
        books.prices[limit] = min(1e30, max(1e-30, books.prices[limit] * (1 + PACE * (broken - share))))


@kernel
def _walk(level: Level, rules: Rules, aim: Aim, books: Books, walk: _Walk, stage: Stage) -> None:
    labels, state, chain, prices, limits = books.labels, walk.state, walk.chain, books.prices, len(rules.limits)
    figures, chain[_MOVEMENTS], chain[_AWAY], chain[_WORK] = walk.figures, kept(level.flows, labels), 0.0, 0.0
    for unit in range(len(walk.leash.home)):
        chain[_AWAY] += walk.leash.areas[unit] * (labels[unit] != walk.leash.home[unit])
    for k in range(walk.settling * len(labels)):
        renew(figures, labels, k % len(labels), labels[k % len(labels)])
    drift = 0
    while chain[_WORK] < stage.work and not walk.stop[0]:
        done = chain[_WORK] / stage.work
        heat, hard = stage.first_heat * math.exp(done * math.log(stage.last_heat / stage.first_heat)), done * stage.last
        prices[limits + SEVERITY], prices[limits + WALL] = 1 + 30 * hard * hard, 10 * hard * hard
        prices[limits + SPRING] = min(1.0, max(0.0, 3 - 4 * hard))
        chain[_WORK] += 0.1 * len(walk.order)
        for position in range(len(walk.order)):
            unit = walk.order[position]
            source, target = labels[unit], labels[_neighbour(walk, unit)]
            scale, size = figures.model.scale[unit], books.blocks[source]
            if target == source:
                if uniform(state) > LEAVING or size == 1:
                    continue
                target = unused(books)
            bar = heat * scale * math.log(uniform(state))
            floor = bar - (scale * PATIENCE * uniform(state) if uniform(state) < PATIENT else 0.0)
            whole = uniform(state) * size * (size + 5) < MERGER and size < LONGEST and books.blocks[target] > 0
            chain[_LENGTH], chain[_GAIN], chain[_ECHO] = 0.0, 0.0, 0.0
            movements, away = chain[_MOVEMENTS], chain[_AWAY]
            passed = _chain(level, rules, aim, books, walk, unit, target, bar, floor, whole)
            for k in range(int(chain[_LENGTH]) - 1, -1, -1):
                moved, label = int(walk.steps[k, 0]), int(walk.steps[k, 1])
                walk.marks[moved] = 0
                drift += passed * stage.last * (label != labels[moved])
                if not passed:
                    figures.now[moved, 0], figures.now[moved, 1] = walk.steps[k, 2], walk.steps[k, 3]
                    chain[_MOVEMENTS], chain[_AWAY] = movements, away
                    if label != labels[moved]:
                        move(level, books, moved, label)
            if drift > DRIFT * len(walk.order):
                drift, chain[_WORK] = 0, chain[_WORK] + 0.5 * len(walk.order)
                for k in range(len(walk.order)):
                    renew(figures, labels, walk.order[k], labels[walk.order[k]])
        if not stage.last:
            _adapt(rules, books, walk, stage.broken)
            steer(rules, aim, books, chain[_MOVEMENTS], np.float64(PACE))
    prices[limits + SEVERITY], prices[limits + WALL], prices[limits + SPRING] = 1.0, 0.0, 1.0


def walk(
    stages: Sequence[tuple[Level, Timeless, Array, Stage]], rules: Rules, aim: Aim, labels: Array, prices: Array,
    usual: float, state: Array, stop: Array, leash: Leash,
) -> None:  # fmt: skip
    """Change `labels` and `prices`. Each stage has its flows, its model, and the units that it visits again and again.

    It begins with the limits' prices not too far from the `usual` one.
    """
    log = np.zeros(6), np.empty((LONGEST + len(labels), 4)), np.zeros(len(labels), np.int32), KNOBS
    figures, books, counted, limits = unsettled(stages[0][1]), None, None, len(rules.limits) + 1
    for number, (level, model, order, stage) in enumerate(stages):
        if books is None or level.terms is not counted:
            books, counted = tally(level, rules, labels, prices)[0], level.terms
        prices[:limits] = [min(max(price, 0.05 * usual), 30 * usual) for price in prices[:limits]]
        beside = level.borders if rules.contiguous else level.flows
        run = _Walk(leash, figures._replace(model=model), beside, order, 1 if number else 5, state, stop, *log)
        _walk(level, rules, aim, books, run, stage)
