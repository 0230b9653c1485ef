"""A chain of moves under way: its steps, their gain by the model without time, and what undoing them needs."""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import Aim, Array, Level, Links, Rules
from regions.search.engine.kernels.chains.timeless import Figures, adopt, renew, weigh
from regions.search.engine.kernels.graphs import LEADERS
from regions.search.engine.kernels.limits.books import SEVERITY, Books, breach_change, cut_off, earned, move_weighed
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner

LONGEST = 100  # steps in a chain
UNSETTLED = 1.1  # makes up for the response that two passes leave out
LENGTH, GAIN, ECHO, MOVEMENTS, AWAY, WORK = range(6)  # of `Walk.chain`
_Effect = tuple[float, float, float, float]


@bundle
class Leash(NamedTuple):
    """At `most` this many areas may have another label than their unit's `home`. Without homes there is no limit."""

    home: Array
    areas: Array  # per unit
    most: float
    price: Array  # of one area too many; the walk adapts it


UNLEASHED = Leash(np.zeros(0, np.int32), np.zeros(0), 0.0, np.zeros(1))


@bundle
class Walk(NamedTuple):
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


@inner
def note(walk: Walk, labels: Array, unit: int) -> None:
    k, steps = int(walk.chain[LENGTH]), walk.steps
    steps[k, 0], steps[k, 1] = unit, labels[unit]
    steps[k, 2], steps[k, 3] = walk.figures.now[unit, 0], walk.figures.now[unit, 1]
    walk.chain[LENGTH], walk.marks[unit] = k + 1, 1
    walk.chain[WORK] += 1.5


@inner
def gain_of(level: Level, rules: Rules, aim: Aim, books: Books, walk: Walk, unit: int, target: int) -> _Effect:
    """A move's gain, what its neighbours' response takes from that, its reward, and the areas it takes from home."""
    reward, infections, echo = weigh(walk.figures, books.labels, unit, target)
    gain = earned(rules, aim, books, walk.chain[MOVEMENTS], reward) - aim.gamma * (infections + echo)
    leash, away = walk.leash, 0.0
    if len(leash.home):
        away = leash.areas[unit] * ((books.labels[unit] == leash.home[unit]) - (target == leash.home[unit]))
        excess, price = walk.chain[AWAY] - leash.most, leash.price[0] * books.prices[len(rules.limits) + SEVERITY]
        gain -= price * (max(0.0, excess + away) - max(0.0, excess))
        gain -= 0.1 * leash.price[0] * away  # or idle moves would use up the allowance
    return gain - breach_change(level, rules, books, unit, target), aim.gamma * echo, reward, away


@inner
def _response(walk: Walk, labels: Array) -> float:
    """The infections that show once the chain's units and their neighbours have settled.

    Step by step, a chain sees too few where it arrives, and takes too many away where it leaves.
    """
    flows, steps, rise = walk.figures.model.flows, walk.steps, 0.0
    for k in range(int(walk.chain[LENGTH])):
        unit = int(steps[k, 0])
        for entry in range(flows.pointers[unit], min(flows.pointers[unit + 1], flows.pointers[unit] + LEADERS)):
            other = flows.neighbours[entry]
            if not walk.marks[other] and (labels[other] == labels[unit] or labels[other] == steps[k, 1]):
                note(walk, labels, other)
    length = int(walk.chain[LENGTH])
    for k in range(1 - length, length):
        unit = int(steps[abs(k), 0])
        rise += renew(walk.figures, labels, unit, labels[unit])
    return rise * UNSETTLED


@inner
def step(level: Level, books: Books, walk: Walk, unit: int, target: int, effect: _Effect) -> None:
    """Make the move that was weighed last, of a unit that has been noted."""
    chain = walk.chain
    chain[GAIN], chain[ECHO] = chain[GAIN] + effect[0], chain[ECHO] + effect[1]
    chain[MOVEMENTS], chain[AWAY] = chain[MOVEMENTS] + effect[2], chain[AWAY] + effect[3]
    adopt(walk.figures, unit, np.int64(1))
    move_weighed(level, books, unit, target)


@inner
def follow(
    level: Level, rules: Rules, aim: Aim, books: Books, walk: Walk, unit: int, target: int, least: float
) -> bool:
    """Move the unit if that gains more than `least` and cuts nothing off. Says whether it did."""
    now = walk.figures.now
    before, effect = (now[unit, 0], now[unit, 1]), gain_of(level, rules, aim, books, walk, unit, target)
    now[unit, 0], now[unit, 1] = before
    walk.chain[WORK] += 1
    if effect[0] <= least or walk.chain[LENGTH] >= LONGEST or cut_off(level.borders, books, unit):
        return False
    note(walk, books.labels, unit)
    step(level, books, walk, unit, target, effect)
    return True


@inner
def passes(aim: Aim, books: Books, walk: Walk, bar: float) -> bool:
    """Whether the chain's gain is above `bar`, also once its neighbours have responded."""
    chain = walk.chain
    if chain[GAIN] <= bar or chain[LENGTH] <= 2 or chain[GAIN] - chain[ECHO] * chain[LENGTH] > bar:
        return chain[GAIN] > bar
    return chain[GAIN] + chain[ECHO] - aim.gamma * _response(walk, books.labels) > bar
