"""The tasks that a front is made of. Each returns the divisions that it met."""

from collections.abc import Sequence
from dataclasses import replace

from regions.search.engine.front.differences import blend
from regions.search.engine.instance import Solution
from regions.search.engine.kernels.tables import Aim
from regions.search.engine.variation import Variation

NEAR = 0.002  # a child that lacks no more than this gain may overtake its parent by taking from it
LENGTH = 1.0
FRESH_LENGTH = 1.0
HEAT = 1.0
SHAKE = 0.7


def bred(
    variation: Variation, parent: Solution, fresh: bool, neighbours: Sequence[tuple[Solution, Aim]] = ()
) -> list[Solution]:
    """A child of `parent` or a `fresh` one; the best blend of the two; each neighbour with what it takes from it."""
    instance, aim = variation.instance, variation.aim
    if fresh:
        labels = replace(variation, length=FRESH_LENGTH).fresh()
    else:
        start = variation.shaken(parent.labels) if variation.rng.random() < SHAKE else parent.labels
        labels = replace(variation, length=LENGTH).cool(start, HEAT * variation.heat())
    child = variation.settle(labels, parent)
    best = blend(instance, parent, child, aim)
    if child.rank(aim)[1] > parent.rank(aim)[1] - NEAR * instance.total:
        best = max(best, blend(instance, child, best, aim), key=lambda solution: solution.rank(aim))
    donor = child if best is parent else best
    return [child, best, *(blend(instance, other, donor, its_aim, 1) for other, its_aim in neighbours)]


def carried(variation: Variation, start: Solution) -> list[Solution]:
    """`start`, annealed for another aim."""
    return [variation.settle(variation.cool(start.labels, variation.heat()), start)]


def polished(variation: Variation, start: Solution) -> list[Solution]:
    return [replace(variation, thorough=True).settle(start.labels, start)]
