"""Make a division from nothing."""

import numpy as np

from regions.network.arrays import Ints
from regions.search.engine.heuristic.corridors import with_corridors
from regions.search.engine.heuristic.variation import Variation

# Chosen on the nl2018 rows of experiments/shared/reference.py.
WALKED = 0.9  # without limits, the share of contiguous divisions that a walk makes; under limits it makes all
HEATS = 0.04, 0.25  # the range of a walk's first temperature
LIMITED_HEATS = 0.04, 0.35
VISITS = 850  # weighings of a move, per unit
LIMITED_VISITS = 1700


def fresh(variation: Variation) -> Ints:
    """Labels per area."""
    instance = variation.instance
    rng = variation.rng
    walks = instance.has_limits or (instance.rules.contiguous and rng.random() < WALKED)
    if not walks:
        return _from_groups(variation)
    no_borders = instance.fitted(np.zeros_like(instance.units.block_of))
    labels = with_corridors(instance, no_borders, rng)
    if instance.has_limits:
        return variation.walk(labels, variation.between(*LIMITED_HEATS), LIMITED_VISITS, loose=True)
    return variation.walk(labels, variation.between(*HEATS), VISITS, loose=True)


def _from_groups(variation: Variation) -> Ints:
    """Anneal random groups of some size, each of which is a region at first."""
    instance = variation.instance
    rng = variation.rng
    levels = variation.levels(np.zeros_like(instance.units.block_of))
    labels = with_corridors(instance, levels[rng.integers(len(levels))].block_of, rng)
    labels = variation.cool(labels, variation.heat())
    return variation.cool(labels, variation.heat())
