"""The differences between two divisions, as changes that can be made one by one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.search.engine.instance import Instance, Solution, on_blocks
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.comparing import list_toggles
from regions.search.engine.kernels.scoring import score_toggles
from regions.search.engine.kernels.tables import Aim, Links
from regions.search.engine.matching import matched
from regions.search.engine.variation import splice

PER_REGION = 45  # changes scored; beyond these, a large region's smallest ones are left to annealing
FAR = 0.6  # of the way between two divisions; beyond that, those that come from the other end are better
PARTNERS = 3  # without contiguity, a unit's strongest ties stand in for its borders


@dataclass(frozen=True)
class Changes:
    """Change `k` gives its `areas` their `targets`. Made alone, it adds `effects[k]` to movements and infections."""

    instance: Instance
    start: Solution
    targets: Ints
    pointers: Ints  # into `members`
    members: Ints
    effects: Floats

    def areas(self, change: int) -> Ints:
        return self.members[self.pointers[change] : self.pointers[change + 1]]

    def feasible(self, order: Ints) -> Iterator[int]:
        """These changes, but for those that overlap an earlier one, or that break a limit when made after them."""
        instance, start, labels = self.instance, self.start, self.start.labels.copy()
        for change in order:
            areas = self.areas(change)
            if (labels[areas] == self.targets[areas]).any():
                continue
            labels[areas] = self.targets[areas]
            if instance.has_limits and instance.assemble(instance.fitted(labels), start.values).breach > start.breach:
                labels[areas] = start.labels[areas]
            else:
                yield change

    def made(self, changes: Sequence[int], known: Solution) -> Solution:
        """The start after these changes; regions that `known` has too are not simulated again."""
        labels, areas = self.start.labels.copy(), np.concatenate([self.areas(change) for change in changes])
        labels[areas] = self.targets[areas]
        return self.instance.solution(self.instance.fitted(labels), known)


def differences(instance: Instance, start: Solution, other: Solution) -> Changes:
    """The ways in which `start` can become more like `other`.

    Areas that differ and touch make a change together, since one of them alone often fits nowhere. So do those among
    them that go to one region, and those that also come from one region.
    """
    labels, units, count = start.labels, instance.units, len(start.values)
    targets = matched(start.labels, other.labels, instance.country.population)
    moved = np.flatnonzero(targets != labels)
    if not len(moved):
        return Changes(instance, start, targets, np.zeros(1, np.int32), moved, np.zeros((0, 2)))
    links = units.borders if instance.rules.contiguous else _strongest(units.flows)
    before, after = on_blocks(units, labels), on_blocks(units, targets)
    keys = np.where(before == after, -1, [0 * after, after, after * count + before])
    groups = np.array([graphs.pieces(links, key) + grain * len(key) for grain, key in enumerate(keys)])
    groups = groups[:, units.block_of[moved]]
    sizes = np.bincount(groups.ravel())[groups]
    new = sizes < np.vstack([sizes[0] + 1, sizes[:-1]])  # not the same as the coarser group
    pointers, members = graphs.group(*graphs.renumber(groups[new]))
    areas = moved[np.nonzero(new)[1][members]].astype(np.int32)
    return Changes(instance, start, targets, pointers, areas, _effects(instance, start, targets, pointers, areas))


def blend(instance: Instance, start: Solution, other: Solution, aim: Aim, rounds: int = 2) -> Solution:
    """`start` with those of `other`'s differences that serve the aim."""
    for _ in range(rounds):
        changes = differences(instance, start, other)
        travel, infections = changes.effects.T
        gains = travel * (1 - aim.stiffness * (start.movements + travel / 2 - aim.pin)) - aim.gamma * infections
        paying = np.argsort(-gains, kind="stable")[: (gains > 1e-7 * instance.total).sum()]
        steps = list(changes.feasible(paying))
        # Changes interact, so all of them can fail where the first alone would not.
        while steps:
            trial = splice(instance, start, changes.made(steps, start), aim)
            if trial.rank(aim) > start.rank(aim):
                break
            steps = steps[: (len(steps) + 2) // 4]
        if not steps:
            break
        start = trial
    return start


def between(
    instance: Instance, start: Solution, end: Solution, steps: float, guide: Solution | None = None
) -> list[Solution]:
    """Divisions on a way of about so many `steps` from `start` to `end`, by its differences with `end` or a `guide`.

    The changes that cost the fewest infections per movement come first.
    """
    changes = differences(instance, start, guide or end)
    whole = np.array([end.movements - start.movements, end.infections - start.infections])
    travel, infections = (changes.effects / whole).T
    useful = np.flatnonzero((travel > 0) & (travel < 1) & (infections < 1))
    order = useful[np.argsort(np.sign(whole[0]) * infections[useful] / travel[useful], kind="stable")]
    found, taken, done, last = [start], [], 0.0, 0.0
    for change in changes.feasible(order):
        taken.append(change)
        done += travel[change]
        if done >= 1 or last >= FAR:
            break
        if (done - last) * steps >= 1:
            found.append(changes.made(taken, found[-1]))
            last = done
    return found[1:]


def _strongest(flows: Links) -> Links:
    counts = np.minimum(np.diff(flows.pointers), PARTNERS)
    rows = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    ends = flows.neighbours[np.arange(len(rows)) + (flows.pointers[:-1] - np.cumsum(counts) + counts)[rows]]
    pointers, order = graphs.group(np.concatenate([rows, ends]), len(counts))
    return flows._replace(pointers=pointers, neighbours=np.concatenate([ends, rows])[order])


def _effects(instance: Instance, start: Solution, targets: Ints, pointers: Ints, areas: Ints) -> Floats:
    """What each change adds to the movements and the infections; NaN for one that is not scored."""
    country, count, regions = instance.country, len(pointers) - 1, max(len(start.values), int(targets.max()) + 1)
    rewards, lists = np.zeros(count), np.zeros((3, 2 * len(areas)), np.int32)
    scratch = start.labels.copy(), np.full(regions, -1, np.int32)
    toggles = list_toggles(country, start.labels, targets, pointers, areas, rewards, *lists, *scratch)
    toggle_of, region, change = lists[0], lists[1, :toggles], lists[2, :toggles]
    order = np.lexsort((-np.abs(rewards)[change], region)).astype(np.int32)
    rewards[change[order[PER_REGION:][region[order[PER_REGION:]] == region[order[:-PER_REGION]]]]] = np.nan
    order = order[np.isfinite(rewards)[change[order]]]
    # To the scorer, all that one change brings into a region and takes out of it is a single block.
    starts, members = graphs.group(toggle_of, toggles)
    blocks = instance.units._replace(pointers=starts, members=areas[members // 2])
    added = score_toggles(country, blocks, *graphs.group(start.labels, regions), region[order], order)
    return np.column_stack([rewards, np.bincount(change[order], added, count)])
