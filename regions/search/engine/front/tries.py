"""The tasks that a front is made of. Each returns the divisions that it met."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from regions.search.engine.heuristic.breeding import bred, with_prices
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.improving.differences import blend
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Solution
from regions.search.engine.solver import Solver


def variation(solver: Solver, aim: Aim, length: float = 1.0) -> Variation:
    """With the solver's next random numbers; `length` scales the annealing."""
    return Variation(solver.instance, aim, solver.budget, np.random.default_rng(solver.next_seed()), length=length)


def shared(
    variation: Variation, parent: Solution, mate: Solution | None, neighbours: Sequence[tuple[Solution, Aim]] = (),
    local: bool = False,
) -> list[Solution]:  # fmt: skip
    """A child, made from nothing if there is no `mate`; its best blend with `parent`; and the neighbours' blends."""
    child, best = bred(variation, parent, mate, local=local)
    donor = child if best is parent else best
    blends = [best, *(blend(variation.instance, other, donor, aim, 1) for other, aim in neighbours)]
    return [child, *(with_prices(found, child) for found in blends)]


def carried(variation: Variation, start: Solution) -> list[Solution]:
    """`start`, annealed for another aim."""
    return [variation.settle(variation.cool(start.labels, variation.heat()), start)]


def polished(variation: Variation, start: Solution) -> list[Solution]:
    return [replace(variation, thorough=True).settle(start.labels, start)]
