"""The default optimiser: a small population of divisions, annealed at several scales, recombined and polished."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from regions.search.archive import Archive
from regions.search.budget import Budget
from regions.search.kernels.tables import Aim
from regions.search.landscape import Landscape, Solution
from regions.search.walker import Walker, splice

SWEEPS = 20
TRIES = 64  # divisions made at effort 1 in a country of a few hundred areas


def tries(landscape: Landscape, effort: float, usual: int) -> int:
    """Fewer in a large country, where each costs more and the luck of one try evens out over the regions."""
    country = landscape.country
    work = (len(country.neighbours) + 40 * landscape.size) * country.horizon * len(country.rates)
    return max(2, round(effort * usual * min(1.0, (1e6 / work) ** 0.75)))


def search(
    landscape: Landscape,
    aim: Aim,
    budget: Budget,
    seed: Sequence[int],
    effort: float,
    archive: Archive,
    starts: Sequence[Solution] = (),
) -> Solution:
    """The best division found. It is at least as good as each of `starts`; all that are met go into `archive`."""
    total = tries(landscape, effort, TRIES)
    size = 2 * max(1, round(np.sqrt(total) / 2))
    generations = max(1, round(total / size))
    population: list[Solution] = []

    def rank(solution: Solution) -> tuple[float, float]:
        return solution.rank(aim)

    def make(generation: int, k: int) -> Solution:
        rng = np.random.default_rng([*seed, generation, k])
        walker = Walker(landscape, aim, budget, rng, SWEEPS)
        if generation:
            return walker.vary(population[k], population[(k + rng.integers(1, size)) % size])
        return walker.settle(walker.fresh())

    best = max(starts, key=rank, default=None)
    for generation in range(generations):
        population = budget.map(partial(make, generation), range(size))
        archive.extend(population)
        for solution in population:
            best = splice(landscape, best or solution, solution, aim)
        assert best is not None
        population.sort(key=rank, reverse=True)
        population[-1] = best
        budget.report((generation + 1) / generations)
        if budget.spent:
            break
    assert best is not None
    best = Walker(landscape, aim, budget, np.random.default_rng(seed), SWEEPS).settle(best.labels, best)
    archive.extend([best])
    return best
