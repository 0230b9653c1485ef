"""Anneal the blocks of one level, with each move scored by the local model.

A sweep visits every block in turn. It tries the block in several regions at once, one in each vector lane, and picks
one of them with odds that depend on the temperature.
"""

import math
from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import Aim, Array, Level, Rules
from regions.search.engine.kernels.chance import uniform
from regions.search.engine.kernels.groups.local_model import (
    ALONE,
    OWN,
    Series,
    Visit,
    empty_visit,
    list_candidates,
    renew_series,
    score_candidates,
)
from regions.search.engine.kernels.limits.books import Books, move, unused
from regions.search.engine.kernels.limits.breaches import breach_change, open_books
from regions.search.engine.kernels.limits.contiguity import cut_off
from regions.search.engine.kernels.limits.prices import SEVERITY, earned, steer
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, int64, kernel
from regions.search.engine.kernels.native.lanes import WIDTH
from regions.search.engine.kernels.objective import kept_movements
from regions.search.engine.tuning import Groups

NO_MOVES = -1.0  # as a temperature: the sweep only lets the series settle
# Columns of a schedule, which has a row for each sweep.
TEMPERATURE, BREACH_FACTOR = range(2)
# The last axis of the table that `observe` returns, and the two targets in it that are no region.
TARGET, MOVEMENTS, INFECTIONS = range(3)
NEW_REGION = -1
NO_TARGET = -2

OWN_SCALE = 0.25  # a block's scale of temperature grows with this power of its movements


@bundle
class _Run(NamedTuple):
    """All that one run of the group annealer works on."""

    level: Level
    rules: Rules
    aim: Aim
    tuning: Groups
    books: Books
    series: Series
    visit: Visit
    random: Array  # the state of the random numbers
    scale: Array  # per block: its own scale of temperature
    resting: Array  # per block: the sweeps that it still skips
    caused: Array  # per block: the infections that its travel causes
    region_caused: Array  # per label: their sum
    recent: Array  # per label: the part of that sum which arrived just now
    gains: Array  # per lane


@inner
def _caused_in(run: _Run, lane: int) -> float:
    """The infections that the visited block's travel causes in a lane's region.

    Its series understate that if blocks came or went too recently to show. Without a correction, large regions would
    overshoot and swing back for ever; in small ones, news reaches everyone within a sweep.
    """
    region = run.visit.targets[lane]
    lag = 0.0
    if run.books.blocks[region] >= run.tuning.large and run.region_caused[region] > 0:
        most = run.tuning.most_lag
        lag = min(most, max(-most, run.tuning.lag * run.recent[region] / run.region_caused[region]))
    return (run.visit.infections[lane] - run.visit.infections[ALONE]) * (1 + lag)


@inner
def _draw(run: _Run, lanes: int, heat: float, top: float) -> int:
    """Draw a lane with Boltzmann's odds. `top` is the largest gain; without heat, the first lane that has it wins."""
    chosen = OWN
    total = 0.0
    for lane in range(lanes):
        if run.gains[lane] < top - run.tuning.hopeless_loss * heat:
            continue
        if heat > 0:
            odds = math.exp((run.gains[lane] - top) / heat)
        elif total == 0:
            odds = 1.0
        else:
            odds = 0.0
        total += odds
        if uniform(run.random) * total < odds:
            chosen = lane
    return chosen


@inner
def _choose(run: _Run, block: int, lanes: int, heat: float, movements: float) -> int:
    """The lane whose region the visited block joins, in a division that keeps these movements. OWN means it stays."""
    visit = run.visit
    books = run.books
    visit.targets[ALONE] = unused(books)
    run.gains[OWN] = 0.0
    run.gains[ALONE] = -math.inf
    caused_now = _caused_in(run, OWN)
    is_alone = books.blocks[books.labels[block]] == 1
    best_gain = -math.inf
    for lane in range(ALONE + 1 if is_alone else ALONE, lanes):
        gain = earned(run.aim, books.prices, movements, visit.movements[lane] - visit.movements[OWN])
        gain -= run.aim.gamma * (_caused_in(run, lane) - caused_now)
        gain -= breach_change(run.level, run.rules, books, block, visit.targets[lane])
        run.gains[lane] = gain
        best_gain = max(best_gain, gain)

    if best_gain < -run.tuning.resting_loss * heat - run.tuning.resting_share * visit.movements[OWN]:
        run.resting[block] = int(uniform(run.random) * run.tuning.longest_rest)
        return OWN
    if uniform(run.random) <= run.tuning.hesitation:
        return OWN
    chosen = _draw(run, lanes, heat, max(best_gain, 0.0))
    if chosen != OWN and run.rules.contiguous and cut_off(run.level.borders, books.labels, books.search, block) > 0:
        return OWN
    return chosen


@inner
def _record(visit: Visit, block: int, lanes: int, table: Array) -> None:
    visit.targets[ALONE] = NEW_REGION
    for lane in range(WIDTH):
        table[block, lane, TARGET] = visit.targets[lane] if lane < lanes else NO_TARGET
        table[block, lane, MOVEMENTS] = visit.movements[lane]
        table[block, lane, INFECTIONS] = visit.infections[lane]


@kernel
def _sweep(run: _Run, schedule: Array, stop: Array, table: Array) -> None:
    """Visit every block once for each row of `schedule`. Sweeps without moves fill in `table`, unless it is empty."""
    labels = run.books.labels
    visit = run.visit
    movements = kept_movements(run.level.flows, labels)
    most_lanes = int64(WIDTH if len(table) > 0 else run.tuning.candidates)
    for turn in range(len(schedule)):
        if stop[0]:
            break
        temperature = schedule[turn, TEMPERATURE]
        run.books.prices[SEVERITY] = schedule[turn, BREACH_FACTOR]
        for label in range(len(run.recent)):
            run.recent[label] *= run.tuning.forgetting

        for block in range(len(labels)):
            if run.resting[block] > 0:
                run.resting[block] -= 1
                continue
            source = labels[block]
            any_block = int(uniform(run.random) * len(labels))
            lanes = list_candidates(run.level, run.rules, labels, block, most_lanes, any_block, visit)
            score_candidates(run.level, run.series, block, lanes, visit)
            chosen = OWN
            if temperature != NO_MOVES:
                chosen = _choose(run, block, lanes, temperature * run.scale[block], movements)
            elif len(table) > 0:
                _record(visit, block, lanes, table)

            caused = visit.infections[chosen] - visit.infections[ALONE]
            if chosen != OWN:
                move(run.level, run.books, block, visit.targets[chosen])
                movements += visit.movements[chosen] - visit.movements[OWN]
                run.recent[source] -= visit.infections[OWN] - visit.infections[ALONE]
                run.recent[labels[block]] += caused
            run.region_caused[source] -= run.caused[block]
            run.region_caused[labels[block]] += caused
            run.caused[block] = caused
            renew_series(run.level, run.series, block, chosen, visit)

        if temperature > 0:
            steer(run.rules, run.aim, run.books, movements, run.tuning.pace)


def temperatures(movements: Array) -> Array:
    """Each block's scale of temperature. Large blocks run a little hotter: one for all would freeze the cities."""
    usual = movements.sum() / len(movements)
    return (movements + 1e-3 * usual) ** OWN_SCALE * usual ** (1 - OWN_SCALE)


def _run_of(level: Level, rules: Rules, aim: Aim, books: Books, series: Series, random: Array, tuning: Groups) -> _Run:
    size = len(books.labels)
    return _Run(
        level=level,
        rules=rules,
        aim=aim,
        tuning=tuning,
        books=books,
        series=series,
        visit=empty_visit(series),
        random=random,
        scale=temperatures(series.reward),
        resting=np.zeros(size, np.int32),
        caused=np.zeros(size),
        region_caused=np.zeros(size + 1),
        recent=np.zeros(size + 1),
        gains=np.zeros(WIDTH),
    )


def anneal_groups(
    level: Level,
    rules: Rules,
    aim: Aim,
    tuning: Groups,
    *,
    labels: Array,
    series: Series,
    schedule: Array,
    prices: Array,
    random: Array,
    stop: Array,
) -> None:
    """Sweep once for each row of `schedule`, and change `labels` (per block), `series` and `prices` in place.

    `random` is the state of the random numbers. Another thread may set `stop[0]` to end the work.
    """
    run = _run_of(level, rules, aim, open_books(level, rules, labels, prices), series, random, tuning)
    _sweep(run, schedule, stop, np.zeros((0, WIDTH, 3)))


def observe(level: Level, series: Series, rules: Rules, labels: Array, sweeps: int, tuning: Groups) -> Array:
    """Let the series settle in a division, and score its moves.

    `table[block, lane]` has a TARGET, and the MOVEMENTS and INFECTIONS that the block brings about there.
    """
    table = np.empty((len(labels), WIDTH, 3))
    random = np.array([labels.sum()], np.uint64)
    run = _run_of(level, rules, Aim(0.0), open_books(level, rules, labels), series, random, tuning)
    _sweep(run, np.full((sweeps, 2), NO_MOVES), np.zeros(1, np.uint8), table)
    return table
