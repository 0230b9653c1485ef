"""Rebuild a division patch by patch, so that what is good elsewhere stays as it is. A patch is some nearby units."""

import numpy as np

from regions.network.arrays import Ints
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.improving.differences import blend
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.changes.comparing import matched
from regions.search.engine.kernels.coarsening import on_blocks
from regions.search.engine.setup.instance import Instance, Solution, best_of

# What happens to a patch before it is annealed.
DISTURBANCES = "nothing", "the mate's borders", "its core joins a region nearby", "its core becomes a region"


class _Patches:
    """Where a division may be improved. `own` and `theirs`, the mate's, are labels per unit in the same numbers."""

    def __init__(self, instance: Instance, solution: Solution, mate: Solution):
        self.links = instance.beside
        self.own = on_blocks(instance.units, solution.labels)
        self.theirs = on_blocks(instance.units, matched(solution.labels, mate.labels, instance.country.population))
        crosses = self.own[graphs.rows_of(self.links)] != self.own[self.links.neighbours]
        self._on_borders = self.links.neighbours[crosses] if crosses.any() else np.arange(instance.size)
        self._disputed = np.flatnonzero(self.own != self.theirs)

    def draw(self, rng: np.random.Generator, size: float, disputed: bool) -> Ints:
        """About that many units, the nearest first, round one on a border or one that the mate has elsewhere."""
        centres = self._disputed if disputed and len(self._disputed) else self._on_borders
        return graphs.nearest(self.links, centres[rng.integers(len(centres))], max(4, round(size)))


def rebuilt(variation: Variation, parent: Solution, mate: Solution) -> Ints:
    """Disturb some patches, anneal them and keep what pays, again and again. Returns labels per area."""
    tuning = variation.instance.tuning.patches
    instance = variation.instance
    aim = variation.aim._replace(max_infections=-1.0)  # a walk meets that goal only roughly
    best = parent
    now = parent
    labels = parent.labels
    patches = _Patches(instance, parent, mate)
    work_left: float = (tuning.limited_work if instance.has_limits else tuning.work) * instance.size
    while work_left > 0 and not variation.budget.spent:
        labels, units = _disturbed(variation, patches)
        visits = variation.between(*tuning.visits)
        work_left -= visits * len(units) + tuning.round_work * instance.size
        labels = variation.walk(labels, variation.between(*tuning.heats), visits, units)
        trial = instance.solution(labels, now)

        found = trial if trial.rank(aim) > now.rank(aim) else blend(instance, now, trial, aim, rounds=1)
        if found is now and not trial.breach:
            loss = now.worth(aim) - trial.worth(aim)
            if loss < tuning.tolerance * instance.total * variation.rng.random():
                found = trial
        if found is not now:
            now = found
            patches = _Patches(instance, now, mate)
            best = best_of(aim, best, now)
    if best is not now:
        best = blend(instance, best, now, aim)
    # If nothing paid, the last trial may still have a part that helps another division.
    return labels if best is parent else best.labels


def _disturbed(variation: Variation, patches: _Patches) -> tuple[Ints, Ints]:
    """Draw some patches, and give all of them one of the `DISTURBANCES`.

    Returns the labels per area after that, and the patches' units, which are the ones to anneal.
    """
    tuning = variation.instance.tuning.patches
    instance = variation.instance
    rng = variation.rng
    disturbance = rng.choice(DISTURBANCES, p=tuning.disturbances)
    size = variation.between(*tuning.sizes)
    count = max(1, instance.size // tuning.space)
    if rng.random() < tuning.second_patch:
        count += 1

    regions = patches.own.copy()
    in_a_patch = np.zeros(instance.size, bool)
    for _ in range(count):
        patch = patches.draw(rng, size, disputed=disturbance == "the mate's borders" or rng.random() < tuning.disputed)
        core = patch[: round(variation.between(1, 1 + len(patch) / tuning.core))]
        in_a_patch[patch] = True
        if disturbance == "the mate's borders":
            regions[patch] = patches.theirs[patch]
        elif disturbance == "its core joins a region nearby":
            regions[core] = patches.own[patch[rng.integers(len(patch))]]
        elif disturbance == "its core becomes a region":
            regions[core] = instance.size
    return instance.fitted(regions[instance.units.block_of]), np.flatnonzero(in_a_patch).astype(np.int32)
