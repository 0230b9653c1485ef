"""Anneal with chains of moves, judged by the model without time.

Under limits, good regions hang together by single units, and a move that helps takes several steps: a unit with what
it would cut off, a detour round it, a path to another region and the merger with it, a swap. A chain makes such steps
one by one, and is undone unless its gain comes right. Each limit has a price at which it is broken part of the time, so
a region can be born before another has merged.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import WHOLE, Aim, Array, Level, Links, Rules
from regions.search.engine.kernels.chains.detours import detour
from regions.search.engine.kernels.chains.steps import (
    AWAY,
    ECHO,
    GAIN,
    LENGTH,
    LONGEST,
    MOVEMENTS,
    WORK,
    Leash,
    Walk,
    gain_of,
    note,
    passes,
    step,
)
from regions.search.engine.kernels.chains.timeless import Timeless, renew, unsettled
from regions.search.engine.kernels.graphs import uniform
from regions.search.engine.kernels.limits.books import (
    SEVERITY,
    SPRING,
    WALL,
    Books,
    cut_off,
    kept,
    move,
    region_breach,
    steer,
    tally,
    unused,
)
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, kernel

LEAVING = 0.15  # the chance that a unit tries being alone, if the neighbour that it looks at is in its own region
PATIENT = 0.35  # the share of chains that may go on after a loss
PATIENCE = 2.0  # the largest such loss, in the first unit's movements
ONWARD = 0.9  # the chance that such a chain takes another step
TURN = 0.45  # the chance that this step goes to any region nearby, as in a swap
DETOUR = 0.25  # the chance that a unit which would gain by leaving, but holds its region together, is bypassed
# Moving many units costs time, so it is always tried up to these sizes, and ever more rarely beyond.
PIECE, MERGER = 20.0, 2.5
DRIFT = 0.03  # in the last stage all figures are renewed once this share of units has moved, or regions would overshoot
PACE = 0.06  # of the prices, per sweep


@bundle
class Stage(NamedTuple):
    """The temperature falls over this many weighings of a move. If it is the `last`, the limits harden meanwhile."""

    first_heat: float
    last_heat: float
    work: float
    broken: float  # the share of the time in which each limit should be broken
    last: bool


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
def _neighbour(walk: Walk, unit: int) -> int:
    first, degree = walk.beside.pointers[unit], walk.beside.pointers[unit + 1] - walk.beside.pointers[unit]
    return walk.beside.neighbours[first + int(uniform(walk.state) * degree)] if degree else unit


@inner
def _chain(
    level: Level, rules: Rules, aim: Aim, books: Books, walk: Walk, unit: int, target: int, bar: float, floor: float,
    whole: bool,
) -> bool:  # fmt: skip
    """Move `unit`, then its neighbours, until the gain passes `bar`, and say whether it did. It ends below `floor`."""
    labels, state, chain, now = books.labels, walk.state, walk.chain, walk.figures.now
    while True:
        if whole:
            size = _region(walk.beside, books, unit)
        else:
            # Most chains end here, so the dearer test of contiguity comes second.
            before, effect = (now[unit, 0], now[unit, 1]), gain_of(level, rules, aim, books, walk, unit, target)
            chain[WORK] += 1
            if chain[LENGTH] > 0:  # its renewed figures would outlive an undone chain
                now[unit, 0], now[unit, 1] = before
            if chain[GAIN] + effect[0] <= floor:
                return False
            size = cut_off(level.borders, books, unit) if rules.contiguous else 0
            if size and not chain[LENGTH] and effect[0] > bar and uniform(state) < DETOUR:
                found = detour(level, rules, aim, books, walk, unit, target, size, effect[0] - bar)
                return found and passes(aim, books, walk, bar)
            if not size and chain[LENGTH] < LONGEST:
                note(walk, labels, unit)
                step(level, books, walk, unit, target, effect)
        chain[WORK] += 0.3 * size
        if chain[LENGTH] + size >= LONGEST or (not whole and uniform(state) * size > PIECE):
            return False
        # A piece that is cut off comes along, or becomes a region.
        home = target if whole or uniform(state) < 0.5 or not books.blocks[target] else unused(books)
        for k in range(size):
            note(walk, labels, books.queue[k])
            step(
                level, books, walk, books.queue[k], home, gain_of(level, rules, aim, books, walk, books.queue[k], home)
            )
        if size and not whole:
            if cut_off(level.borders, books, unit) > 0:
                continue
            note(walk, labels, unit)
            step(level, books, walk, unit, target, gain_of(level, rules, aim, books, walk, unit, target))
        if chain[GAIN] > bar:
            return passes(aim, books, walk, bar)
        if chain[GAIN] < floor or uniform(state) > ONWARD:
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
def _adapt(rules: Rules, books: Books, walk: Walk, share: float) -> None:
    """Move each price towards that at which its limit is broken this share of the time."""
    if len(walk.leash.home):
        walk.leash.price[0] *= 1 + PACE * ((walk.chain[AWAY] > walk.leash.most) - share)
    for limit in range(len(rules.limits) + 1):
        broken = limit == len(rules.limits) and books.regions[0] > rules.max_regions
        if limit < len(rules.limits):
            if rules.limits[limit, WHOLE]:
                continue
            broken = region_breach(rules, books, limit) > 1e-6 * rules.step
        books.prices[limit] = min(1e30, max(1e-30, books.prices[limit] * (1 + PACE * (broken - share))))


@kernel
def _walk(level: Level, rules: Rules, aim: Aim, books: Books, walk: Walk, stage: Stage) -> None:
    labels, state, chain, prices, limits = books.labels, walk.state, walk.chain, books.prices, len(rules.limits)
    figures, chain[MOVEMENTS], chain[AWAY], chain[WORK] = walk.figures, kept(level.flows, labels), 0.0, 0.0
    for unit in range(len(walk.leash.home)):
        chain[AWAY] += walk.leash.areas[unit] * (labels[unit] != walk.leash.home[unit])
    for k in range(walk.settling * len(labels)):
        renew(figures, labels, k % len(labels), labels[k % len(labels)])
    drift = 0
    while chain[WORK] < stage.work and not walk.stop[0]:
        done = chain[WORK] / stage.work
        heat, hard = stage.first_heat * math.exp(done * math.log(stage.last_heat / stage.first_heat)), done * stage.last
        prices[limits + SEVERITY], prices[limits + WALL] = 1 + 30 * hard * hard, 10 * hard * hard
        prices[limits + SPRING] = min(1.0, max(0.0, 3 - 4 * hard))
        chain[WORK] += 0.1 * len(walk.order)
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
            chain[LENGTH], chain[GAIN], chain[ECHO] = 0.0, 0.0, 0.0
            movements, away = chain[MOVEMENTS], chain[AWAY]
            passed = _chain(level, rules, aim, books, walk, unit, target, bar, floor, whole)
            for k in range(int(chain[LENGTH]) - 1, -1, -1):
                moved, label = int(walk.steps[k, 0]), int(walk.steps[k, 1])
                walk.marks[moved] = 0
                drift += passed * stage.last * (label != labels[moved])
                if not passed:
                    figures.now[moved, 0], figures.now[moved, 1] = walk.steps[k, 2], walk.steps[k, 3]
                    chain[MOVEMENTS], chain[AWAY] = movements, away
                    if label != labels[moved]:
                        move(level, books, moved, label)
            if drift > DRIFT * len(walk.order):
                drift, chain[WORK] = 0, chain[WORK] + 0.5 * len(walk.order)
                for k in range(len(walk.order)):
                    renew(figures, labels, walk.order[k], labels[walk.order[k]])
        if not stage.last:
            _adapt(rules, books, walk, stage.broken)
            steer(rules, aim, books, chain[MOVEMENTS], np.float64(PACE))
    prices[limits + SEVERITY], prices[limits + WALL], prices[limits + SPRING] = 1.0, 0.0, 1.0


def walk(
    stages: Sequence[tuple[Level, Timeless, Array, Stage]], rules: Rules, aim: Aim, labels: Array, prices: Array,
    usual: float, state: Array, stop: Array, leash: Leash,
) -> None:  # fmt: skip
    """Change `labels` and `prices`. Each stage has its flows, its model, and the units that it visits again and again.

    It begins with the limits' prices not too far from the `usual` one.
    """
    log = np.zeros(6), np.empty((LONGEST + len(labels), 4)), np.zeros(len(labels), np.int32)
    figures, books, counted, limits = unsettled(stages[0][1]), None, None, len(rules.limits) + 1
    for number, (level, model, order, stage) in enumerate(stages):
        if books is None or level is not counted:
            books, counted = tally(level, rules, labels, prices)[0], level
        prices[:limits] = [min(max(price, 0.05 * usual), 30 * usual) for price in prices[:limits]]
        beside = level.borders if rules.contiguous else level.flows
        run = Walk(leash, figures._replace(model=model), beside, order, 1 if number else 5, state, stop, *log)
        _walk(level, rules, aim, books, run, stage)
