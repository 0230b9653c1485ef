"""One try: a parent gets a child, and takes what is good in it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from regions.network.arrays import Ints
from regions.search.engine.heuristic.corridors import with_corridors
from regions.search.engine.heuristic.fresh import fresh
from regions.search.engine.heuristic.settling import settle
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.improving.differences import blend
from regions.search.engine.setup.instance import Solution, best_of


def bred(
    variation: Variation, parent: Solution, *, afresh: bool = False, donors: Sequence[Solution] = ()
) -> tuple[Solution, Solution]:
    """A child, and the best division that it gives together with `parent` and the `donors`.

    The child is the parent after annealing or, if `afresh`, a division from nothing.
    """
    instance = variation.instance
    aim = variation.aim
    if afresh:
        labels = fresh(variation)
    else:
        variation.inherit(parent)
        labels = _annealed(variation, parent)
    child = settle(variation, labels, parent)

    rounds = instance.tuning.blending.rounds
    best = best_of(aim, blend(instance, parent, child, aim, rounds), child)
    for donor in donors:
        best = blend(instance, best, donor, aim, rounds)
    return child, best


def with_prices(solution: Solution, child: Solution) -> Solution:
    """`solution` with the prices that the annealing of `child` found, for its own children to begin with."""
    return replace(solution, prices=child.prices)


def _annealed(variation: Variation, parent: Solution) -> Ints:
    """Labels per area after annealing the whole of `parent`, by a walk or in groups. The result may be worse."""
    tuning = variation.instance.tuning.breeding
    instance = variation.instance
    rng = variation.rng
    walked = tuning.walked if instance.rules.contiguous else 0.0
    if rng.random() >= (tuning.limited_walked if instance.has_limits else walked):
        if instance.size <= variation.instance.tuning.settling.few_units and rng.random() < tuning.shaken:
            return variation.cool(_shaken(variation, parent.labels), variation.heat() * tuning.gentle)
        return variation.cool(parent.labels, variation.heat())
    visits = tuning.limited_visits if instance.has_limits else tuning.visits
    return variation.walk(parent.labels, variation.between(*tuning.heats), visits, loose=rng.random() < tuning.loose)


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
