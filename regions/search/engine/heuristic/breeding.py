"""One try: a parent gets a child, and each takes what is good in the other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from regions.network.arrays import Ints
from regions.search.engine.heuristic.corridors import with_corridors
from regions.search.engine.heuristic.fresh import fresh
from regions.search.engine.heuristic.patches import Patches, rebuilt
from regions.search.engine.heuristic.settling import settle
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.improving.differences import blend
from regions.search.engine.kernels.coarsening import on_blocks
from regions.search.engine.setup.instance import Instance, Solution, best_of

# Chosen on the nl2018 rows of experiments/shared/reference.py.
NEAR = 0.004  # a child within this share of all movements of its parent may gain from the parent in turn
REBUILT = 0.35  # the share of contiguous children that are rebuilt patch by patch
LIMITED_REBUILT = 0.45  # the same under limits
WALKED = 0.6  # the share of the other contiguous children that a walk anneals; the rest move in groups
LIMITED_WALKED = 0.9
# A walk begins at the parent, or at the parent with a patch from the mate.
HEATS = 0.04, 0.2  # the range of the first temperature
VISITS = 400  # weighings of a move, per unit
LIMITED_VISITS = 700
LOOSE = 0.7  # the share of these walks that are loose
CROSSED = 0.4  # the share of walks that take a patch from the mate
CROSSED_SIZES = 0.06, 0.5  # the range of that patch's share of the units
CROSSED_HEATS = 0.02, 0.1
CROSSED_VISITS = 100
# The group annealer begins at the parent, at the parent with one region shaken, or moves what both parents share.
PLAIN = 0.25  # the share of the first kind
SHAKEN = 0.35  # and of the second
GENTLE = 0.4  # the factor on the temperature for the last two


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
        labels = rebuilt(variation, parent, mate) if in_patches else _annealed(variation, parent, mate)
    child = settle(variation, labels, parent, thorough=thorough)

    best = best_of(aim, blend(instance, parent, child, aim), child)
    if child.worth(aim) > parent.worth(aim) - NEAR * instance.total:
        best = best_of(aim, best, blend(instance, child, parent if best is child else best, aim))
    for donor in donors:
        best = blend(instance, best, donor, aim)
    return child, best


def with_prices(solution: Solution, child: Solution) -> Solution:
    """A blend passes on the prices that its child's annealing found."""
    return replace(solution, prices=child.prices)


def _annealed(variation: Variation, parent: Solution, mate: Solution) -> Ints:
    """It may well be worse than `parent`."""
    instance = variation.instance
    kind = variation.rng.random()
    walked = WALKED if instance.rules.contiguous else 0.0
    if variation.rng.random() < (LIMITED_WALKED if instance.has_limits else walked):
        return _crossed(variation, parent, mate) if kind < CROSSED else _walked(variation, parent)
    if kind < PLAIN:
        return variation.cool(parent.labels, variation.heat())
    if kind < PLAIN + SHAKEN:
        return variation.cool(_shaken(variation, parent.labels), variation.heat() * GENTLE)
    return variation.cool(parent.labels, variation.heat() * GENTLE, within=_shared(parent.labels, mate.labels))


def _walked(variation: Variation, parent: Solution) -> Ints:
    heat = variation.between(*HEATS) * variation.warmth
    visits = LIMITED_VISITS if variation.instance.has_limits else VISITS
    return variation.walk(parent.labels, heat, visits, loose=variation.rng.random() < LOOSE)


def _crossed(variation: Variation, parent: Solution, mate: Solution) -> Ints:
    instance = variation.instance
    patches = Patches(instance, parent, mate)
    patch = patches.draw(variation.rng, instance.size * variation.between(*CROSSED_SIZES), disputed=True)
    regions = on_blocks(instance.units, parent.labels)
    regions[patch] = patches.theirs[patch]
    labels = instance.fitted(regions[instance.units.block_of])
    return variation.walk(labels, variation.between(*CROSSED_HEATS) * variation.warmth, CROSSED_VISITS)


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
        ties = np.bincount(labels[country.neighbours[leaving]], country.coupling[leaving], minlength=1)
        labels[inside] = (ties * rng.random(len(ties))).argmax()
    else:
        splitting = [level.block_of for level in variation.levels(labels) if np.ptp(level.block_of[inside])]
        if splitting:
            groups = splitting[-1] if kind == "split" else splitting[rng.integers(len(splitting))]
            labels[inside] = len(labels) + groups[inside]
    return with_corridors(instance, instance.fitted(labels), rng)


def _shared(first: Ints, second: Ints) -> Ints:
    """A label for each set of areas that share a region in both."""
    return np.unique(first.astype(np.int64) * len(first) + second, return_inverse=True)[1].astype(np.int32)
