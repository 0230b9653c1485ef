"""Make a division from nothing."""

import numpy as np

from regions.network.arrays import Ints
from regions.search.engine.heuristic.corridors import with_corridors
from regions.search.engine.heuristic.variation import Variation


def fresh(variation: Variation) -> Ints:
    """Anneal a division from nothing, by a walk or in groups, and return its labels per area."""
    tuning = variation.instance.tuning.fresh
    instance = variation.instance
    rng = variation.rng
    walks = instance.has_limits or (instance.rules.contiguous and rng.random() < tuning.walked)
    if not walks:
        return _from_groups(variation)
    no_borders = instance.fitted(np.zeros_like(instance.units.block_of))
    labels = with_corridors(instance, no_borders, rng)
    if instance.has_limits:
        return variation.walk(labels, variation.between(*tuning.limited_heats), tuning.limited_visits, loose=True)
    return variation.walk(labels, variation.between(*tuning.heats), tuning.visits, loose=True)


def _from_groups(variation: Variation) -> Ints:
    """Anneal random groups of some size, each of which is a region at first."""
    instance = variation.instance
    rng = variation.rng
    levels = variation.levels(np.zeros_like(instance.units.block_of))
    labels = with_corridors(instance, levels[rng.integers(len(levels))].block_of, rng)
    labels = variation.cool(labels, variation.heat())
    return variation.cool(labels, variation.heat())
