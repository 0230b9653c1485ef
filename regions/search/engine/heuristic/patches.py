"""Improve a division patch by patch, so that what is good elsewhere stays as it is."""

import numpy as np

from regions.network.arrays import Ints
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.improving.differences import blend
from regions.search.engine.improving.region_pairs import matched
from regions.search.engine.kernels import graphs
from regions.search.engine.setup.instance import Instance, Solution, on_blocks

VISITS, LIMITED_VISITS = 150, 450  # weighings of a move for one child, per unit of the country
SPACE = 300  # units per patch that is rebuilt at one time
TOLERANCE = 0.0005  # the largest loss, as a share of all movements, from which rebuilding may go on


class Patches:
    """Where a division may be improved. `own` and `theirs`, the mate's, are labels per unit in the same numbers."""

    def __init__(self, instance: Instance, solution: Solution, mate: Solution):
        self.links = links = instance.beside
        self.own = own = on_blocks(instance.units, solution.labels)
        self.theirs = on_blocks(instance.units, matched(solution.labels, mate.labels, instance.country.population))
        bordering = links.neighbours[own.repeat(np.diff(links.pointers)) != own[links.neighbours]]
        self._bordering = bordering if len(bordering) else np.arange(len(own))
        self._disputed = np.flatnonzero(own != self.theirs)

    def draw(self, rng: np.random.Generator, size: float, disputed: bool) -> Ints:
        """About that many units, the nearest first, round one on a border or one that the mate has elsewhere."""
        centres = self._disputed if disputed and len(self._disputed) else self._bordering
        return graphs.nearest(self.links, centres[rng.integers(len(centres))], max(4, round(size)))


def rebuilt(variation: Variation, parent: Solution, mate: Solution) -> Ints:
    """Anneal some patches, perhaps after a change to them, and keep what pays; again and again."""
    instance, rng = variation.instance, variation.rng
    aim = variation.aim._replace(max_infections=-1.0)  # a walk meets that goal only roughly
    best = now = parent
    labels, patches = parent.labels, Patches(instance, parent, mate)
    left: float = (LIMITED_VISITS if instance.has_limits else VISITS) * instance.size
    while left > 0 and not variation.budget.spent:
        labels, units = _disturbed(variation, patches)
        visits = variation.between(50, 300)
        left -= visits * len(units) + 10 * instance.size
        labels = variation.walk(labels, variation.between(0.02, 0.18) * variation.warmth, visits, units)
        trial = instance.solution(labels, now)
        found = trial if trial.rank(aim) > now.rank(aim) else blend(instance, now, trial, aim, 1)
        loss = now.rank(aim)[1] - trial.rank(aim)[1]
        if found is now and not trial.breach and loss < TOLERANCE * instance.total * rng.random():
            found = trial
        if found is not now:
            now, patches = found, Patches(instance, found, mate)
            best = max(best, now, key=lambda solution: solution.rank(aim))
    if best is not now:
        best = blend(instance, best, now, aim)
    return labels if best is parent else best.labels


def _disturbed(variation: Variation, patches: Patches) -> tuple[Ints, Ints]:
    """Labels per area, and the units of some patches: as they were, as the mate has them, or with a one-region core."""
    instance, rng, regions = variation.instance, variation.rng, patches.own.copy()
    kind = rng.choice(["same", "theirs", "grown", "born"], p=[0.4, 0.3, 0.2, 0.1])
    size, chosen = variation.between(10, 90), np.zeros(instance.size, bool)
    # With two patches, a region can end in one and begin in the other.
    for _ in range(max(1, instance.size // SPACE) + (rng.random() < 0.25)):
        patch = patches.draw(rng, size, kind == "theirs" or rng.random() < 0.5)
        core, chosen[patch] = patch[: round(variation.between(1, 1 + len(patch) / 3))], True
        if kind == "theirs":
            regions[patch] = patches.theirs[patch]
        elif kind == "grown":
            regions[core] = patches.own[patch[rng.integers(len(patch))]]
        elif kind == "born":
            regions[core] = instance.size
    return instance.fitted(regions[instance.units.block_of]), np.flatnonzero(chosen).astype(np.int32)
