"""Anneal the blocks of one level on estimated infections."""

import math
from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import Aim, Array, Level, Rules
from regions.search.engine.kernels.graphs import uniform
from regions.search.engine.kernels.groups.local_model import (
    ALONE,
    OWN,
    Series,
    Visit,
    candidates,
    empty_visit,
    estimate,
    renew,
)
from regions.search.engine.kernels.limits.books import (
    OTHER_PRICES,
    SEVERITY,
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
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, kernel
from regions.search.engine.kernels.native.lanes import WIDTH

HESITATION = 0.3  # the share of moves put off, so that fewer blocks act on the same stale series
LONGEST_REST = 7  # sweeps that a block may skip when no move comes close
_NOTHING = np.zeros((0, WIDTH, 3))


@bundle
class _Run(NamedTuple):
    schedule: Array  # rows: temperature (negative: no moves), severity of a breach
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
    labels, size, movements = books.labels, len(books.labels), kept(level.flows, books.labels)
    most = np.int64(WIDTH if len(run.estimates) else 7)
    for turn in range(len(run.schedule)):
        if run.stop[0]:
            break
        temperature, books.prices[len(rules.limits) + SEVERITY] = run.schedule[turn, 0], run.schedule[turn, 1]
        for label in range(size + 1):
            run.recent[label] *= 0.5
        for block in range(size):
            if run.resting[block] > 0:
                run.resting[block] -= 1
                continue
            used = candidates(level, rules, labels, block, most, int(uniform(run.state) * size), visit)
            estimate(level, series, block, used, visit)
            chosen: Array = np.int64(OWN)
            source, alone = labels[block], visit.infections[ALONE]
            if temperature >= 0:
                visit.targets[ALONE], run.gains[OWN], run.gains[ALONE] = unused(books), 0.0, -np.inf
                heat, nearest, stay = temperature * run.scale[block], -np.inf, _extra(run, books, visit, chosen)
                for lane in range(1 + (books.blocks[source] == 1), used):
                    gain = earned(rules, aim, books, movements, visit.reward[lane] - visit.reward[OWN])
                    gain -= aim.gamma * (_extra(run, books, visit, lane) - stay)
                    gain -= breach_change(level, rules, books, block, visit.targets[lane])
                    run.gains[lane], nearest = gain, max(nearest, gain)
                if nearest < -8 * heat - 0.05 * visit.reward[OWN]:
                    run.resting[block] = int(uniform(run.state) * LONGEST_REST)
                elif uniform(run.state) > HESITATION:
                    chosen = _draw(run, used, heat, max(nearest, 0.0))
                if chosen != OWN and rules.contiguous and cut_off(level.borders, books, block) > 0:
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
            steer(rules, aim, books, movements, np.float64(0.2))


def temperatures(rewards: Array) -> Array:
    """Each block's unit of temperature. Large blocks run a little hotter: one for all would freeze the cities."""
    usual = rewards.sum() / len(rewards)
    return (rewards + 1e-3 * usual) ** 0.25 * usual**0.75


def sweep(
    level: Level, series: Series, rules: Rules, aim: Aim, labels: Array, schedule: Array, prices: Array, state: Array,
    stop: Array, estimates: Array = _NOTHING,
) -> None:  # fmt: skip
    """Visit the blocks once for each row of `schedule`, and move them in `labels`.

    `prices` are as in `Books`, and are steered after each sweep. Another thread may set `stop[0]` to end the work.
    At a negative temperature nothing moves: the series settle, and `estimates[block, lane]`, if given, gets the
    target (−1: alone, −2: none), reward and infections.
    """
    size = len(labels) + 1
    lists = np.zeros(size, np.int32), *np.zeros((3, size)), np.zeros(WIDTH)
    run = _Run(schedule, state, stop, estimates, temperatures(series.reward), *lists)
    _sweep(level, series, rules, aim, tally(level, rules, labels, prices)[0], empty_visit(series), run)


def observe(level: Level, series: Series, rules: Rules, labels: Array, sweeps: int) -> Array:
    """Let the series settle in a division. Returns the `estimates` of `sweep`."""
    table, state = np.empty((len(labels), WIDTH, 3)), np.array([labels.sum()], np.uint64)
    prices, stop = np.ones(len(rules.limits) + OTHER_PRICES), np.zeros(1, np.uint8)
    sweep(level, series, rules, Aim(0.0), labels, np.full((sweeps, 2), -1.0), prices, state, stop, table)
    return table
