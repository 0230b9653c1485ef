"""The tries that a front is made of. Each returns the divisions that it met."""

from collections.abc import Sequence

from regions.search.engine.heuristic.breeding import bred, with_prices
from regions.search.engine.heuristic.settling import settle
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.improving.differences import blend
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Solution


def child_and_blends(
    variation: Variation, parent: Solution, afresh: bool, neighbours: Sequence[tuple[Solution, Aim]] = ()
) -> list[Solution]:
    """A child, its best blend with `parent`, and what the `neighbours` on the front gain from it under their own aims.

    The child is made from nothing if `afresh`.
    """
    child, best = bred(variation, parent, afresh=afresh)
    donor = child if best is parent else best
    rounds = variation.instance.tuning.blending.neighbour_rounds
    blends = [blend(variation.instance, neighbour, donor, aim, rounds) for neighbour, aim in neighbours]
    return [child, *(with_prices(found, child) for found in [best, *blends])]


def annealed(variation: Variation, start: Solution) -> list[Solution]:
    """Anneal `start` in groups for the variation's aim, which is not the one that it was made for."""
    return [settle(variation, variation.cool(start.labels, variation.heat()), start)]


def polished(variation: Variation, start: Solution) -> list[Solution]:
    return [settle(variation, start.labels, start, thorough=True)]
