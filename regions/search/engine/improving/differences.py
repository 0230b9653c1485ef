"""The differences between two divisions, as changes that can be made one by one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.search.engine.improving.region_pairs import matched
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.changes.choosing import Offer, choose
from regions.search.engine.kernels.changes.comparing import list_changes, list_toggles
from regions.search.engine.kernels.simulation.toggles import score_toggles
from regions.search.engine.setup.instance import Instance, Solution, on_blocks

PER_REGION = 45  # changes scored; beyond these, a large region's smallest ones are left to annealing
PAIRS = 120  # of changes, the most that are tried together
FAR = 0.6  # of the way between two divisions; beyond that, those that come from the other end are better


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

    def paying(self, aim: Aim) -> Iterator[list[int]]:
        """Sets of changes that serve the aim, the surest set first, and in each the best change first.

        A change that breaks a constraint or misses the goal comes with one that makes up for it.
        """
        rules, (travel, infections) = self.instance.rules, self.effects.T
        gains = travel * (1 - aim.stiffness * (self.start.movements + travel / 2 - aim.pin)) - aim.gamma * infections
        if (gains > 0).any():
            order = np.argsort(-gains, kind="stable")[: np.isfinite(gains).sum()]
            yield (sure := self._chosen(order, aim, self.effects, min(2 * len(order), PAIRS), rules.contiguous))
            # The effect of a change that cuts a region is not known, but it may pay all the same.
            if rules.contiguous and (unsure := self._chosen(order, aim, self.effects, 0, False)) != sure:
                yield unsure

    def feasible(self, order: Ints) -> list[int]:
        """These changes, but for those that overlap an earlier one, or that break a limit when made after them."""
        return self._chosen(order, Aim(0.0), np.full(self.effects.shape, 1 + self.start.movements), 0, False)

    def _chosen(self, order: Ints, aim: Aim, effects: Floats, pairs: int, whole: bool) -> list[int]:
        instance, start = self.instance, self.start
        ends = on_blocks(instance.units, start.labels), on_blocks(instance.units, self.targets)
        figures = start.movements, start.infections, start.breach if instance.has_limits else -1.0
        offer = Offer(self.pointers, self.members, effects, *ends, *figures)
        return choose(instance.units, instance.rules, aim, offer, order, pairs, whole)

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
    units, targets = instance.units, matched(start.labels, other.labels, instance.country.population)
    room = 3 * int(np.count_nonzero(targets != start.labels))
    pointers, areas = np.zeros(room + 1, np.int32), np.empty(room, np.int32)
    if not room:
        return Changes(instance, start, targets, pointers, areas, np.zeros((0, 2)))
    ends, scratch = (on_blocks(units, start.labels), on_blocks(units, targets)), np.zeros((3, instance.size), np.int32)
    pointers = pointers[: 1 + list_changes(units, instance.touching, *ends, pointers, areas, scratch)]
    areas = areas[: pointers[-1]]
    return Changes(instance, start, targets, pointers, areas, _effects(instance, start, targets, pointers, areas))


def splice(instance: Instance, first: Solution, second: Solution, aim: Aim) -> Solution:
    """The best of both: wherever they have a border in common all round, take the better one's regions inside it."""
    best = max(first, second, key=lambda solution: solution.rank(aim))
    part, parts = graphs.renumber(graphs.overlaps(first.labels, second.labels))
    if parts == 1:
        return best
    worth = []
    for solution in (first, second):
        part_of = np.zeros(len(solution.values), np.int32)
        part_of[solution.labels] = part
        worth.append(np.bincount(part_of, solution.values[:, 0] - aim.gamma * solution.values[:, 1]))
    mixed = np.where((worth[0] >= worth[1])[part], first.labels, len(first.values) + second.labels).astype(np.int32)
    labels, count = graphs.renumber(mixed)
    values = np.empty((count, 2))
    values[labels] = np.concatenate([first.values, second.values])[mixed]
    return max(best, instance.assemble(labels, values), key=lambda solution: solution.rank(aim))


def blend(instance: Instance, start: Solution, other: Solution, aim: Aim, rounds: int = 2) -> Solution:
    """`start` with those of `other`'s differences that serve the aim."""
    for _ in range(rounds):
        if (better := _improved(differences(instance, start, other), aim)) is None:
            break
        start = better
    return start


def _improved(changes: Changes, aim: Aim) -> Solution | None:
    instance, start = changes.instance, changes.start
    for steps in changes.paying(aim):
        # Changes interact, so all of them can fail where the first alone would not.
        while steps:
            trial = changes.made(steps, start)
            trial = splice(instance, start, trial, aim) if len(steps) > 1 else trial
            if trial.rank(aim) > start.rank(aim):
                return trial
            steps = steps[: (len(steps) + 2) // 4]
    return None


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


def _effects(instance: Instance, start: Solution, targets: Ints, pointers: Ints, areas: Ints) -> Floats:
    """What each change adds to the movements and the infections; NaN for one that is not scored."""
    country, count, regions = instance.country, len(pointers) - 1, max(len(start.values), int(targets.max()) + 1)
    rewards, lists = np.zeros(count), np.zeros((3, 2 * len(areas)), np.int32)
    scratch = start.labels.copy(), np.full(regions, -1, np.int32)
    toggles = list_toggles(country, start.labels, targets, pointers, areas, rewards, *lists, *scratch)
    toggle_of, region, change = lists[0], lists[1, :toggles], lists[2, :toggles]
    order = np.lexsort((-np.abs(rewards)[change], region)).astype(np.int32)
    if toggles > PER_REGION:
        rewards[change[order[PER_REGION:][region[order[PER_REGION:]] == region[order[:-PER_REGION]]]]] = np.nan
        order = order[np.isfinite(rewards)[change[order]]]
    # To the scorer, all that one change brings into a region and takes out of it is a single block.
    starts, members = graphs.group(toggle_of, toggles)
    blocks = instance.units._replace(pointers=starts, members=areas[members // 2])
    added = score_toggles(country, blocks, *graphs.group(start.labels, regions), region[order], order)
    return np.column_stack([rewards, np.bincount(change[order], added, count)])
