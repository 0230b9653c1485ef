"""Anneal the blocks of one level on estimated infections."""

import math
from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.buffers import bundle
from regions.search.engine.kernels.compiler import inner, kernel
from regions.search.engine.kernels.estimates import (
    ALONE,
    OWN,
    Series,
    Visit,
    candidates,
    empty_visit,
    estimate,
    renew,
)
from regions.search.engine.kernels.graphs import uniform
from regions.search.engine.kernels.lanes import WIDTH
from regions.search.engine.kernels.rules import Books, breach_change, move, tally, unused, would_split
from regions.search.engine.kernels.tables import LEAST, WEIGHT, WHOLE, Aim, Array, Level, Rules

HESITATION = 0.3  # the share of moves put off, so that fewer blocks act on the same stale series
LONGEST_REST = 7  # sweeps that a block may skip when no move comes close
TENSION = 5.0  # passing a limit on the whole division by 1% raises its price by this many percent
_NOTHING = np.zeros((0, WIDTH, 3))


@bundle
class _Run(NamedTuple):
    schedule: Array  # rows: temperature (negative: no moves), price of a breach
    prices: Array
    state: Array  # of the random numbers
    stop: Array
    estimates: Array
    scale: Array  # per block: its own unit of temperature
    resting: Array  # the sweeps that it still skips
    caused: Array  # the infections that its travel causes
    burden: Array  # per region: their sum
    recent: Array  # the part of that which arrived just now
    gains: Array  # per lane


@inner
def _extra(run: _Run, books: Books, visit: Visit, lane: int) -> float:
    """The infections that the block's travel causes in a lane's region.

    Its series understate that if blocks came or went too recently to show. Without a correction, large regions would
    overshoot and swing back for ever; in small ones, news reaches everyone within a sweep.
    """
    region, lag = visit.targets[lane], 0.0
    if books.blocks[region] >= 12 and run.burden[region] > 0:
        lag = min(0.1, max(-0.1, 0.7 * run.recent[region] / run.burden[region]))
    return (visit.infections[lane] - visit.infections[ALONE]) * (1 + lag)


@inner
def _excess(rules: Rules, limit: int, total: float) -> float:
    """The share by which a total passes its limit."""
    least = rules.limits[limit, LEAST]
    return (least - total) / max(abs(least), rules.step / rules.limits[limit, WEIGHT])


@inner
def _penalty(level: Level, rules: Rules, books: Books, run: _Run, block: int, target: int, price: float) -> float:
    """What a move costs by the constraints. A wall at a limit on the whole division would freeze every border, so each
    of those has a price of its own, which rises smoothly with its total."""
    change, whole = breach_change(level, rules, books, block, target)
    penalty = price * (change - whole)
    for limit in range(len(rules.limits)):
        if rules.limits[limit, WHOLE]:
            rise = books.arriving[limit] - books.leaving[limit]
            tension = max(0.0, 1 + TENSION * _excess(rules, limit, books.totals[limit] + rise / 2))
            penalty -= run.prices[limit] * tension * rise * rules.limits[limit, WEIGHT]
    return penalty


@inner
def _draw(run: _Run, used: int, heat: float, top: float) -> int:
    """A lane, with Boltzmann odds. `top` is the largest gain."""
    chosen, total = OWN, 0.0
    for lane in range(used):
        if run.gains[lane] >= top - 12 * heat:
            odds = math.exp((run.gains[lane] - top) / heat) if heat > 0 else 1.0 * (total == 0)
            total += odds
            if uniform(run.state) * total < odds:
                chosen = lane
    return chosen


@kernel
def _sweep(level: Level, series: Series, rules: Rules, aim: Aim, books: Books, visit: Visit, run: _Run) -> None:
    labels, flows, size, movements = books.labels, level.flows, len(books.labels), 0.0
    for block in range(size):
        movements += flows.inner[block, 1] / 2
        for entry in range(flows.pointers[block], flows.pointers[block + 1]):
            movements += flows.weights[entry, 1] / 2 * (labels[block] == labels[flows.neighbours[entry]])
    most, last = np.int64(WIDTH if len(run.estimates) else 7), len(rules.limits)
    for turn in range(len(run.schedule)):
        if run.stop[0]:
            break
        temperature, price = run.schedule[turn, 0], run.schedule[turn, 1]
        for label in range(size + 1):
            run.recent[label] *= 0.5
        for block in range(size):
            if run.resting[block] > 0:
                run.resting[block] -= 1
                continue
            used = candidates(level, rules, labels, block, most, int(uniform(run.state) * size), visit)
            estimate(level, series, block, used, visit)
            chosen, source, alone = np.int64(OWN), labels[block], visit.infections[ALONE]
            if temperature >= 0:
                visit.targets[ALONE], run.gains[OWN], run.gains[ALONE] = unused(books), 0.0, -np.inf
                heat, nearest, stay = temperature * run.scale[block], -np.inf, _extra(run, books, visit, chosen)
                for lane in range(1 + (books.blocks[source] == 1), used):
                    reward = visit.reward[lane] - visit.reward[OWN]
                    gain = reward * (run.prices[last] - aim.stiffness * (movements + reward / 2 - aim.pin))
                    gain -= aim.gamma * (_extra(run, books, visit, lane) - stay)
                    if price > 0:
                        gain -= _penalty(level, rules, books, run, block, visit.targets[lane], price)
                    run.gains[lane], nearest = gain, max(nearest, gain)
                if nearest < -8 * heat - 0.05 * visit.reward[OWN]:
                    run.resting[block] = int(uniform(run.state) * LONGEST_REST)
                elif uniform(run.state) > HESITATION:
                    chosen = _draw(run, used, heat, max(nearest, 0.0))
                if chosen != OWN and rules.contiguous and would_split(level.borders, books, block):
                    chosen = OWN
                if chosen != OWN:
                    movements += visit.reward[chosen] - visit.reward[OWN]
                    move(level, books, block, visit.targets[chosen])
                    run.recent[source] -= visit.infections[OWN] - alone
                    run.recent[labels[block]] += visit.infections[chosen] - alone
            elif len(run.estimates):
                visit.targets[ALONE] = -1
                for lane in range(WIDTH):
                    run.estimates[block, lane, 0] = visit.targets[lane] if lane < used else -2
                    run.estimates[block, lane, 1] = visit.reward[lane]
                    run.estimates[block, lane, 2] = visit.infections[lane]
            run.burden[source] -= run.caused[block]
            run.caused[block] = visit.infections[chosen] - alone
            run.burden[labels[block]] += run.caused[block]
            renew(level, series, block, chosen, visit)
        if temperature > 0:
            for limit in range(last):
                if rules.limits[limit, WHOLE]:
                    run.prices[limit] *= 1 + min(0.2, max(-0.2, 1.5 * _excess(rules, limit, books.totals[limit])))
            if max(aim.min_movements, aim.max_infections) >= 0:
                run.prices[last] *= 1 - min(0.1, max(-0.1, 0.2 * aim.stiffness * (movements - aim.pin)))


def sweep(
    level: Level, series: Series, rules: Rules, aim: Aim, labels: Array, schedule: Array, prices: Array, state: Array,
    stop: Array, estimates: Array = _NOTHING,
) -> None:  # fmt: skip
    """Visit the blocks once for each row of `schedule`, and move them in `labels`.

    `prices` has one per limit on the whole division, and last the worth of a movement; after each sweep they move
    towards those at which the limits and the goal are just met. Another thread may set `stop[0]` to end the work.
    At a negative temperature nothing moves: the series settle, and `estimates[block, lane]`, if given, gets the
    target (−1: alone, −2: none), reward and infections.
    """
    usual, size = series.reward.sum() / len(labels), len(labels) + 1
    # Large blocks run a little hotter: one temperature for all would freeze the cities.
    scale = (series.reward + 1e-3 * usual) ** 0.25 * usual**0.75
    lists = np.zeros(size, np.int32), *np.zeros((3, size)), np.zeros(WIDTH)
    run = _Run(schedule, prices, state, stop, estimates, scale, *lists)
    _sweep(level, series, rules, aim, tally(level, rules, labels)[0], empty_visit(series), run)
