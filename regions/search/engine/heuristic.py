"""The default optimiser: a small population of divisions, annealed at several scales, recombined and polished."""

from collections.abc import Sequence
from functools import partial, reduce

import numpy as np

from regions.search.engine.archive import Archive
from regions.search.engine.budget import Budget
from regions.search.engine.instance import Instance, Solution
from regions.search.engine.kernels.tables import Aim
from regions.search.engine.variation import Variation, splice

TRIES = 140  # divisions made at effort 1 in a country of a few hundred areas


def tries(instance: Instance, effort: float, usual: int) -> int:
    """Fewer in a large country, where each costs more and the luck of one try evens out over the regions."""
    country = instance.country
    work = (len(country.neighbours) + 40 * instance.size) * country.horizon * len(country.rates)
    return max(2, round(effort * usual * min(1.0, (1e6 / work) ** 0.85)))


def search(
    instance: Instance,
    aim: Aim,
    budget: Budget,
    seed: Sequence[int],
    effort: float,
    archive: Archive,
    starts: Sequence[Solution] = (),
) -> Solution:
    """The best division found. It is at least as good as each of `starts`; all that are met go into `archive`."""
    total = tries(instance, effort, TRIES)
    sizes = _generations(total)
    population: list[Solution] = []

    def rank(solution: Solution) -> tuple[float, float]:
        return solution.rank(aim)

    def variation(generation: int, k: int) -> Variation:
        return Variation(instance, aim, budget, np.random.default_rng([*seed, generation, k]), generation >= len(sizes))

    def make(generation: int, k: int) -> Solution:
        own, size = variation(generation, k), len(population)
        if generation == len(sizes):
            return own.settle(population[k].labels, population[k])
        if generation:
            return own.vary(population[k], population[(k + own.rng.integers(1, size)) % size])
        return own.settle(own.fresh())

    def renew(found: list[Solution]) -> None:
        """Best first, led by what splicing all of them gives."""
        archive.extend(found)
        best = reduce(
            lambda best, other: splice(instance, best, other, aim),
            found,
            max([*starts, *population[:1], *found], key=rank),
        )
        population[:] = [
            best,
            *sorted((solution for solution in found if solution is not best), key=rank, reverse=True),
        ]

    for generation, size in enumerate(sizes):
        renew(budget.map(partial(make, generation), range(size)))
        budget.report(0.9 * (generation + 1) / len(sizes))
        # Once most have come to the same division by their own ways, more generations are wasted.
        if budget.spent or (generation >= 3 and size >= 8 and rank(population[0]) == rank(population[size * 2 // 3])):
            break
    rough, size = population[0], sizes[-1]
    renew(budget.map(partial(make, len(sizes)), range(min(size, len(population)))))
    # Where polishing helps, the estimates alone ranked the children wrongly: breed on, and polish every one.
    if rank(population[0])[1] - rank(rough)[1] > 1e-5 * instance.total:
        for generation in range(len(sizes) + 1, len(sizes) + 1 + total // (4 * size + 4)):
            if not budget.spent:
                renew(budget.map(partial(make, generation), range(size)))
    budget.report(1)
    archive.extend(population[:1])
    return population[0]


def _generations(total: int) -> list[int]:
    """Even sizes that add up to about `total`: many divisions at first, and then more work on the best few."""
    count = max(1, round(1.2 * np.sqrt(total) - 1))
    shares = np.linspace(3, 1, count)
    return [2 * max(1, round(size / 2)) for size in total * shares / shares.sum()]
