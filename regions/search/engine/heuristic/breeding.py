"""How a division gets a child."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from regions.network.arrays import Ints
from regions.search.engine.heuristic.corridors import with_corridors
from regions.search.engine.heuristic.patches import Patches, rebuilt
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.improving.differences import blend
from regions.search.engine.setup.instance import Solution, on_blocks

NEAR = 0.004  # a child within this share of all movements of its parent may gain from the parent in turn
WALKS, LIMITED_WALKS = 0.6, 0.9  # the share of children that chains of moves anneal; the others move in groups
CROSSED = 0.4  # the share of those that first take a part from the other parent


def bred(
    variation: Variation, parent: Solution, mate: Solution | None, *, local: bool, donors: Sequence[Solution] = ()
) -> tuple[Solution, Solution]:
    """A child, and the best that it gives together with `parent` and the `donors`.

    Without a `mate` it is made from nothing. A `local` one has patches rebuilt; any other is annealed as a whole.
    """
    instance, aim = variation.instance, variation.aim
    if mate is None:
        labels = variation.fresh()
    else:
        variation.inherit(parent)
        labels = (rebuilt if local else _varied)(variation, parent, mate)
    child = variation.settle(labels, parent)
    found = [blend(instance, parent, child, aim), child]
    best = max(found, key=lambda solution: solution.rank(aim))
    if child.rank(aim)[1] > parent.rank(aim)[1] - NEAR * instance.total:
        found.append(blend(instance, child, parent if best is child else best, aim))
        best = max(found, key=lambda solution: solution.rank(aim))
    for donor in donors:
        best = blend(instance, best, donor, aim)
    return child, best


def with_prices(solution: Solution, child: Solution) -> Solution:
    """A blend passes on the prices that its child's annealing found."""
    return replace(solution, prices=child.prices)


def _varied(variation: Variation, parent: Solution, mate: Solution) -> Ints:
    """It may well be worse than `parent`."""
    instance, rng, labels, kind = variation.instance, variation.rng, parent.labels, variation.rng.random()
    if rng.random() >= (LIMITED_WALKS if instance.has_limits else WALKS * instance.rules.contiguous):
        if kind < 0.25:
            return variation.cool(labels, variation.heat())
        if kind < 0.6:
            return variation.cool(_shaken(variation, labels), variation.heat() * 0.4)
        return variation.cool(labels, variation.heat() * 0.4, within=_meet(labels, mate.labels))
    if kind >= CROSSED:
        heat, visits = variation.between(0.04, 0.2) * variation.warmth, 700 if instance.has_limits else 400
        return variation.walk(labels, heat, visits, loose=rng.random() < 0.7)
    patches, regions = Patches(instance, parent, mate), on_blocks(instance.units, labels)
    patch = patches.draw(rng, instance.size * variation.between(0.06, 0.5), disputed=True)
    regions[patch] = patches.theirs[patch]
    labels = instance.fitted(regions[instance.units.block_of])
    return variation.walk(labels, variation.between(0.02, 0.1) * variation.warmth, 100)


def _shaken(variation: Variation, labels: Ints) -> Ints:
    """`labels` with a random region merged into another, split in two, or broken into small groups."""
    instance, rng = variation.instance, variation.rng
    labels = labels.copy()
    region = labels[rng.integers(len(labels))]
    inside = labels == region
    kind = rng.integers(3)
    if kind == 0:
        country = instance.country
        entries = np.repeat(inside, np.diff(country.pointers)) & ~inside[country.neighbours]
        ties = np.bincount(labels[country.neighbours[entries]], country.coupling[entries], minlength=1)
        labels[inside] = (ties * rng.random(len(ties))).argmax()
    else:
        splitting = [level.block_of for level in variation.levels(labels) if np.ptp(level.block_of[inside])]
        if splitting:
            groups = splitting[-1] if kind == 1 else splitting[rng.integers(len(splitting))]
            labels[inside] = len(labels) + groups[inside]
    return with_corridors(instance, instance.fitted(labels), rng)


def _meet(first: Ints, second: Ints) -> Ints:
    """The areas that share a region in both."""
    return np.unique(first.astype(np.int64) * len(first) + second, return_inverse=True)[1].astype(np.int32)
