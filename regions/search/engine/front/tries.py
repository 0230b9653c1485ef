"""The tasks that a front is made of. Each returns the divisions that it met."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from regions.search.engine.differences import blend
from regions.search.engine.heuristic import NEAR, WALKS
from regions.search.engine.instance import Solution
from regions.search.engine.kernels.tables import Aim
from regions.search.engine.solver import Solver
from regions.search.engine.variation import Variation


def variation(solver: Solver, aim: Aim, length: float = 1.0) -> Variation:
    """With the solver's next random numbers; `length` scales the annealing."""
    instance, rng = solver.instance, np.random.default_rng(solver.next_seed())
    return Variation(instance, aim, solver.budget, rng, length=length, walks=WALKS * instance.rules.contiguous)


def bred(
    variation: Variation, parent: Solution, mate: Solution | None, neighbours: Sequence[tuple[Solution, Aim]] = ()
) -> list[Solution]:
    """A child, made from nothing if there is no `mate`; its best blend with `parent`; and the neighbours' blends."""
    instance, aim = variation.instance, variation.aim
    child = variation.settle(variation.fresh() if mate is None else variation.varied(parent, mate), parent)
    best = blend(instance, parent, child, aim)
    if child.rank(aim)[1] > parent.rank(aim)[1] - NEAR * instance.total:
        best = max(best, blend(instance, child, best, aim), key=lambda solution: solution.rank(aim))
    donor = child if best is parent else best
    blends = [best, *(blend(instance, other, donor, its_aim, 1) for other, its_aim in neighbours)]
    return [child, *(replace(found, prices=child.prices) for found in blends)]


def carried(variation: Variation, start: Solution) -> list[Solution]:
    """`start`, annealed for another aim."""
    return [variation.settle(variation.cool(start.labels, variation.heat()), start)]


def polished(variation: Variation, start: Solution) -> list[Solution]:
    return [replace(variation, thorough=True).settle(start.labels, start)]
