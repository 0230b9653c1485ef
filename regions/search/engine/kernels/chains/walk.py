"""A walk: simulated annealing in which each move is a chain (see chain.py), judged by the model without time.

While the walk is hot, each limit has a price at which it is broken part of the time, so that a region can be born
before another has merged. In its last stage the limits harden.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import WHOLE, Aim, Array, Level, Rules
from regions.search.engine.kernels.chains.chain import random_neighbour, run_chain
from regions.search.engine.kernels.chains.detours import PATH_COLUMNS
from regions.search.engine.kernels.chains.steps import (
    AWAY,
    MOVEMENTS,
    STEP_COLUMNS,
    TOTALS,
    WORK,
    Walk,
    end_chain,
)
from regions.search.engine.kernels.chains.timeless import Timeless, renew_figures, unsettled
from regions.search.engine.kernels.chains.walk_settings import Leash, Stage
from regions.search.engine.kernels.chance import happens, uniform
from regions.search.engine.kernels.limits.books import unused
from regions.search.engine.kernels.limits.breaches import miscount, open_books, region_breach
from regions.search.engine.kernels.limits.prices import LIMITS, REGIONS, SEVERITY, SPRING, WALL, steer
from regions.search.engine.kernels.native.compiler import inner, kernel
from regions.search.engine.kernels.objective import kept_movements
from regions.search.engine.tuning import Chains


class Leg(NamedTuple):
    """A stage, with the flows and the model that it uses."""

    level: Level
    model: Timeless
    stage: Stage


@inner
def _visit(walk: Walk, unit: int, heat: float) -> int:
    """Try one chain that begins at `unit`. Returns the number of units that end up moved."""
    books = walk.books
    tuning = walk.tuning
    size = books.blocks[books.labels[unit]]
    target = books.labels[random_neighbour(walk, unit)]
    if target == books.labels[unit]:
        if not happens(walk.random, tuning.alone) or size == 1:
            return 0
        target = unused(books)

    # Metropolis's rule, with the random number drawn first: the loss that this chain may end with.
    scale = walk.figures.model.scale[unit]
    bar = heat * scale * math.log(uniform(walk.random))
    floor = bar
    if happens(walk.random, tuning.patient):
        floor -= scale * tuning.further_loss * uniform(walk.random)
    merges = happens(walk.random, tuning.merger_size / (size * (size + tuning.merger_rarity)))
    if size >= tuning.longest or books.blocks[target] == 0:
        merges = False

    movements = walk.totals[MOVEMENTS]
    away = walk.totals[AWAY]
    passed = run_chain(walk, unit, target, merges, bar, floor)
    if not passed:
        walk.totals[MOVEMENTS] = movements
        walk.totals[AWAY] = away
    return end_chain(walk, passed)


@inner
def _adapted(tuning: Chains, price: float, is_broken: bool, share: float) -> float:
    """The price after one step towards that at which its limit is broken this share of the time."""
    factor = 1 + tuning.pace * (1 - share) if is_broken else 1 - tuning.pace * share
    return min(1e30, max(1e-30, price * factor))


@inner
def _adapt_prices(walk: Walk, share: float) -> None:
    """Adapt the prices after a sweep, so that each limit in a region is broken this share of the time.

    The leash and the number of regions count as such limits. Limits on the whole division are steered until just met.
    """
    rules = walk.rules
    books = walk.books
    if len(walk.leash.home) > 0:
        walk.leash.price[0] = _adapted(walk.tuning, walk.leash.price[0], walk.totals[AWAY] > walk.leash.most, share)
    books.prices[REGIONS] = _adapted(walk.tuning, books.prices[REGIONS], miscount(rules, books.regions[0]) > 0, share)
    for limit in range(len(rules.limits)):
        if not rules.limits[limit, WHOLE]:
            is_broken = region_breach(rules, books, limit) > 1e-6 * rules.step
            books.prices[LIMITS + limit] = _adapted(walk.tuning, books.prices[LIMITS + limit], is_broken, share)
    steer(rules, walk.aim, books, walk.totals[MOVEMENTS], walk.tuning.pace)


@inner
def _harden(tuning: Chains, prices: Array, hardness: float) -> None:
    """Set the prices for a `hardness` from 0 to 1, over which breaches get dearer and walls rise.

    The springs let go between a half and three quarters.
    """
    prices[SEVERITY] = 1 + tuning.hardest_severity * hardness * hardness
    prices[WALL] = tuning.hardest_wall * hardness * hardness
    prices[SPRING] = min(1.0, max(0.0, 3 - 4 * hardness))


@kernel
def _run_stage(walk: Walk, stage: Stage, units: Array, settling: int, stop: Array) -> None:
    """Renew the figures for `settling` sweeps, and then sweep over `units` until the stage's work is done."""
    labels = walk.books.labels
    totals = walk.totals
    totals[WORK] = 0.0
    totals[MOVEMENTS] = kept_movements(walk.level.flows, labels)
    totals[AWAY] = 0.0
    for unit in range(len(walk.leash.home)):
        if labels[unit] != walk.leash.home[unit]:
            totals[AWAY] += walk.leash.areas[unit]
    for _ in range(settling):
        for unit in range(len(labels)):
            renew_figures(walk.figures, labels, unit, labels[unit])

    moved = 0
    while totals[WORK] < stage.work and not stop[0]:
        done = totals[WORK] / stage.work
        heat = stage.first_heat * math.exp(done * math.log(stage.last_heat / stage.first_heat))
        _harden(walk.tuning, walk.books.prices, done if stage.hardens else 0.0)
        totals[WORK] += walk.tuning.sweep_work * len(units)
        for position in range(len(units)):
            moved += _visit(walk, units[position], heat)
            if stage.hardens and moved > walk.tuning.drift * len(units):
                moved = 0
                totals[WORK] += walk.tuning.renewal_work * len(units)
                for k in range(len(units)):
                    renew_figures(walk.figures, labels, units[k], labels[units[k]])
        if not stage.hardens:
            _adapt_prices(walk, stage.broken)
    _harden(walk.tuning, walk.books.prices, 0.0)


def anneal_chains(
    legs: Sequence[Leg],
    rules: Rules,
    aim: Aim,
    tuning: Chains,
    *,
    labels: Array,
    units: Array,
    prices: Array,
    usual_price: float,
    leash: Leash,
    random: Array,
    stop: Array,
) -> None:
    """Begin chains at each of `units` again and again, and change `labels` (per unit) and `prices` in place.

    `random` is the state of the random numbers. Another thread may set `stop[0]` to end the work.
    """
    size = len(labels)
    figures = unsettled(legs[0].model)
    books = open_books(legs[0].level, rules, labels, prices)
    for number, (level, model, stage) in enumerate(legs):
        if number > 0 and level is not legs[number - 1].level:
            books = open_books(level, rules, labels, prices)
        prices[REGIONS:] = prices[REGIONS:].clip(tuning.least_price * usual_price, tuning.most_price * usual_price)
        walk = Walk(
            level=level,
            rules=rules,
            aim=aim,
            leash=leash,
            tuning=tuning,
            books=books,
            figures=figures._replace(model=model),
            beside=level.borders if rules.contiguous else level.flows,
            random=random,
            totals=np.zeros(TOTALS),
            steps=np.empty((tuning.longest + size, STEP_COLUMNS)),
            marks=np.zeros(size, np.int32),
            paths=np.empty((size, PATH_COLUMNS)),
        )
        _run_stage(walk, stage, units, tuning.settling if number == 0 else 1, stop)
