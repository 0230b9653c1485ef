"""One try: a parent gets a child, and takes what is good in it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from regions.network.arrays import Ints
from regions.search.engine.heuristic.corridors import with_corridors
from regions.search.engine.heuristic.fresh import fresh
from regions.search.engine.heuristic.patches import rebuilt
from regions.search.engine.heuristic.settling import FEW_UNITS, settle
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.improving.differences import blend
from regions.search.engine.setup.instance import Instance, Solution, best_of

# Chosen on the nl2018 rows of experiments/shared/reference.py.
REBUILT = 0.35  # the share of contiguous children that are rebuilt patch by patch
LIMITED_REBUILT = 0.45  # the same under limits
WALKED = 0.6  # the share of the other contiguous children that a walk anneals; the rest move in groups
LIMITED_WALKED = 0.9  # groups matter where an outbreak uses up the susceptible, which a walk's model leaves out
HEATS = 0.04, 0.2  # the range of a walk's first temperature
VISITS = 400  # weighings of a move, per unit
LIMITED_VISITS = 700
LOOSE = 0.7  # the share of these walks that are loose
# Chosen with experiments/benchmarks/bench_small.py. Among few units, annealing alone seldom leaves a local optimum.
SHAKEN = 0.7  # there, the share of the group annealer's children that begin with one region shaken
GENTLE = 0.4  # the factor on their temperature


def rebuilt_share(instance: Instance) -> float:
    """The usual chance that a child is rebuilt patch by patch."""
    if instance.has_limits:
        return LIMITED_REBUILT
    return REBUILT if instance.rules.contiguous else 0.0


def bred(
    variation: Variation, parent: Solution, mate: Solution | None, *, in_patches: bool, thorough: bool = False,
    donors: Sequence[Solution] = (),
) -> tuple[Solution, Solution]:  # fmt: skip
    """A child, and the best division that it gives together with `parent` and the `donors`.

    Without a `mate` the child is made from nothing. Otherwise the parent is annealed `in_patches`, or as a whole.
    """
    instance = variation.instance
    aim = variation.aim
    if mate is None:
        labels = fresh(variation)
    else:
        variation.inherit(parent)
        labels = rebuilt(variation, parent, mate) if in_patches else _annealed(variation, parent)
    child = settle(variation, labels, parent, thorough=thorough)

    best = best_of(aim, blend(instance, parent, child, aim), child)
    for donor in donors:
        best = blend(instance, best, donor, aim)
    return child, best


def with_prices(solution: Solution, child: Solution) -> Solution:
    """A blend passes on the prices that its child's annealing found."""
    return replace(solution, prices=child.prices)


def _annealed(variation: Variation, parent: Solution) -> Ints:
    """It may well be worse than `parent`."""
    instance = variation.instance
    rng = variation.rng
    walked = WALKED if instance.rules.contiguous else 0.0
    if rng.random() >= (LIMITED_WALKED if instance.has_limits else walked):
        if instance.size <= FEW_UNITS and rng.random() < SHAKEN:
            return variation.cool(_shaken(variation, parent.labels), variation.heat() * GENTLE)
        return variation.cool(parent.labels, variation.heat())
    visits = LIMITED_VISITS if instance.has_limits else VISITS
    return variation.walk(parent.labels, variation.between(*HEATS), visits, loose=rng.random() < LOOSE)


def _shaken(variation: Variation, labels: Ints) -> Ints:
    """`labels` with a random region merged into another, split in two, or broken into small groups."""
    instance = variation.instance
    rng = variation.rng
    labels = labels.copy()
    inside = labels == labels[rng.integers(len(labels))]
    kind = ("merged", "split", "broken")[rng.integers(3)]
    if kind == "merged":
        country = instance.country
        leaving = np.repeat(inside, np.diff(country.pointers)) & ~inside[country.neighbours]
        ties = np.bincount(labels[country.neighbours[leaving]], country.coupling[0, leaving], minlength=1)
        labels[inside] = (ties * rng.random(len(ties))).argmax()
    else:
        splitting = [level.block_of for level in variation.levels(labels) if np.ptp(level.block_of[inside])]
        if splitting:
            groups = splitting[-1] if kind == "split" else splitting[rng.integers(len(splitting))]
            labels[inside] = len(labels) + groups[inside]
    return with_corridors(instance, instance.fitted(labels), rng)
