"""Make a division from nothing."""

from dataclasses import replace

import numpy as np

from regions.network.arrays import Ints
from regions.search.engine.heuristic.corridors import with_corridors
from regions.search.engine.heuristic.variation import Variation

# Chosen on the nl2018 rows of experiments/shared/reference.py.
WALKED = 0.9  # without limits, the share of contiguous divisions that a walk makes; under limits it makes all
FROM_GROUPS = 0.25  # the share of those walks that begin at a quick division by the group annealer
QUICK = 0.5  # the length of that annealing
RELAXED = 0.5  # the share of the group annealer's divisions that begin without contiguity
HEATS = 0.04, 0.25  # the range of a walk's first temperature
LIMITED_HEATS = 0.04, 0.35
VISITS = 850  # weighings of a move, per unit
LIMITED_VISITS = 1700


def fresh(variation: Variation) -> Ints:
    """Labels per area."""
    instance = variation.instance
    rng = variation.rng
    if not instance.has_limits and rng.random() >= (WALKED if instance.rules.contiguous else 0):
        return _from_groups(variation)
    labels = instance.fitted(np.zeros_like(instance.units.block_of))  # no borders at all
    if rng.random() < FROM_GROUPS:
        labels = _from_groups(replace(variation, length=QUICK * variation.length))
    labels = with_corridors(instance, labels, rng)
    if instance.has_limits:
        return variation.walk(labels, variation.between(*LIMITED_HEATS), LIMITED_VISITS, loose=True)
    return variation.walk(labels, variation.between(*HEATS), VISITS, loose=True)


def _from_groups(variation: Variation) -> Ints:
    """Anneal random groups of some size, each of which is a region at first."""
    instance = variation.instance
    rng = variation.rng
    if instance.rules.contiguous and rng.random() < RELAXED:
        # Regions that must stay in one piece are slow to change shape, so begin without that rule.
        relaxed = replace(instance, rules=instance.rules._replace(contiguous=False))
        labels = instance.fitted(_from_groups(replace(variation, instance=relaxed)))
        return variation.cool(with_corridors(instance, labels, rng), variation.heat())
    levels = variation.levels(np.zeros_like(instance.units.block_of))
    labels = with_corridors(instance, levels[rng.integers(len(levels))].block_of, rng)
    labels = variation.cool(labels, variation.heat())
    return variation.cool(labels, variation.heat())
