"""Use one division to improve another, by the ways in which they differ.

`splice` takes whole regions, which needs no simulation. `blend` cuts the differences into changes and makes those that
pay, and `between` makes them one after another, which gives the divisions between two points of the front.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.changes.choosing import NO_LIMITS, Offer, choose
from regions.search.engine.kernels.changes.comparing import list_changes, list_toggles, matched
from regions.search.engine.kernels.coarsening import on_blocks
from regions.search.engine.kernels.simulation.toggles import score_toggles
from regions.search.engine.setup.instance import Instance, Solution, best_of


@dataclass(frozen=True)
class Changes:
    """The ways in which `start` can become more like another division. Changes may overlap."""

    instance: Instance
    start: Solution
    targets: Ints  # per area: the label that it has in the other division
    pointers: Ints  # per change, into `members`
    members: Ints  # the areas that get their targets
    effects: Floats  # per change: the movements and infections that it adds when made alone, or NaN if not simulated

    def areas(self, change: int) -> Ints:
        return self.members[self.pointers[change] : self.pointers[change + 1]]

    def paying(self, aim: Aim) -> Iterator[list[int]]:
        """Sets of changes that serve the aim, the surest set first, and in each the best change first.

        A change that breaks a constraint or misses the goal comes with one that makes up for it.
        """
        movements, infections = self.effects.T
        spring = aim.stiffness * (self.start.movements + movements / 2 - aim.pin)
        gains = movements * (1 - spring) - aim.gamma * infections
        if not (gains > 0).any():
            return
        order = np.argsort(-gains, kind="stable")[: np.isfinite(gains).sum()]
        contiguous = self.instance.rules.contiguous
        pairs = min(2 * len(order), self.instance.tuning.blending.pairs)
        sure = self._chosen(order, aim, self.effects, pairs=pairs, keeps_whole=contiguous)
        yield sure
        if contiguous:
            # The effect of a change that cuts a region is not known, but it may pay all the same.
            unsure = self._chosen(order, aim, self.effects, pairs=0, keeps_whole=False)
            if unsure != sure:
                yield unsure

    def feasible(self, order: Ints) -> list[int]:
        """The changes of `order`, less those that overlap an earlier one or break a limit when made after those."""
        all_pay = np.full(self.effects.shape, 1 + self.start.movements)
        return self._chosen(order, Aim(0.0), all_pay, pairs=0, keeps_whole=False)

    def _chosen(self, order: Ints, aim: Aim, effects: Floats, *, pairs: int, keeps_whole: bool) -> list[int]:
        instance = self.instance
        offer = Offer(
            pointers=self.pointers,
            areas=self.members,
            effects=effects,
            before=on_blocks(instance.units, self.start.labels),
            after=on_blocks(instance.units, self.targets),
            movements=self.start.movements,
            infections=self.start.infections,
            breach=self.start.breach if instance.has_limits else NO_LIMITS,
        )
        return choose(instance.units, instance.rules, aim, offer, order, pairs=pairs, keeps_whole=keeps_whole)

    def made(self, changes: Sequence[int], known: Solution) -> Solution:
        """The start after these changes; regions that `known` has too are not simulated again."""
        labels = self.start.labels.copy()
        areas = np.concatenate([self.areas(change) for change in changes])
        labels[areas] = self.targets[areas]
        return self.instance.solution(self.instance.fitted(labels), known)


def differences(instance: Instance, start: Solution, other: Solution) -> Changes:
    """The ways in which `start` can become more like `other`.

    Areas that differ and touch make a change together, since one of them alone often fits nowhere. So do those among
    them that go to one region, and those that also come from one region.
    """
    units = instance.units
    targets = matched(start.labels, other.labels, instance.country.population)
    if np.array_equal(targets, start.labels):
        return Changes(instance, start, targets, np.zeros(1, np.int32), np.zeros(0, np.int32), np.zeros((0, 2)))
    pointers, areas = list_changes(units, instance.touching, on_blocks(units, start.labels), on_blocks(units, targets))
    return Changes(instance, start, targets, pointers, areas, _effects(instance, start, targets, pointers, areas))


def _effects(instance: Instance, start: Solution, targets: Ints, pointers: Ints, areas: Ints) -> Floats:
    """The movements and infections that each change adds when made alone. NaN movements mark one not simulated."""
    toggles = list_toggles(instance.country, start.labels, targets, pointers, areas)
    movements = toggles.movements
    # Region by region, and in each the largest change first.
    order = np.lexsort((-np.abs(movements)[toggles.changes], toggles.regions)).astype(np.int32)
    regions = toggles.regions[order]
    place_in_region = np.arange(len(order)) - np.searchsorted(regions, regions)
    movements[toggles.changes[order[place_in_region >= instance.tuning.blending.per_region]]] = np.nan
    order = order[np.isfinite(movements)[toggles.changes[order]]]

    # To the simulation, the areas of each toggle are a single block.
    starts, entries = graphs.group(toggles.of_area.ravel(), len(toggles.regions))
    blocks = instance.units._replace(pointers=starts, members=areas[entries // 2])
    by_region = graphs.group(start.labels, max(start.regions, int(targets.max()) + 1))
    added = score_toggles(instance.country, blocks, *by_region, toggles.regions[order], order)
    return np.column_stack([movements, np.bincount(toggles.changes[order], added, len(movements))])


def splice(instance: Instance, first: Solution, second: Solution, aim: Aim) -> Solution:
    """The best of both divisions: in each part of the country that both have a border round, the better regions."""
    best = best_of(aim, first, second)
    part, parts = graphs.renumber(graphs.overlaps(first.labels, second.labels))
    if parts == 1:
        return best

    def worth_per_part(solution: Solution) -> np.ndarray:
        part_of = np.zeros(solution.regions, np.int32)
        part_of[solution.labels] = part
        movements, infections = solution.values.T
        return np.bincount(part_of, movements - aim.gamma * infections)

    first_wins = worth_per_part(first) >= worth_per_part(second)
    mixed = np.where(first_wins[part], first.labels, first.regions + second.labels).astype(np.int32)
    labels, count = graphs.renumber(mixed)
    values = np.empty((count, 2))
    values[labels] = np.concatenate([first.values, second.values])[mixed]
    return best_of(aim, best, instance.assemble(labels, values))


def blend(instance: Instance, start: Solution, other: Solution, aim: Aim, rounds: int = 2) -> Solution:
    """`start` with those of `other`'s differences that serve the aim."""
    for _ in range(rounds):
        better = _improved(differences(instance, start, other), aim)
        if better is None:
            break
        start = better
    return start


def _improved(changes: Changes, aim: Aim) -> Solution | None:
    """The start after a set of changes that pay, or None if no set improves it when simulated."""
    start = changes.start
    for chosen in changes.paying(aim):
        # Changes interact, so all of them can fail where the first alone would not.
        while chosen:
            trial = changes.made(chosen, start)
            if len(chosen) > 1:
                trial = splice(changes.instance, start, trial, aim)
            if trial.rank(aim) > start.rank(aim):
                return trial
            chosen = chosen[: (len(chosen) + 2) // 4]
    return None


def between(
    instance: Instance, start: Solution, end: Solution, steps: float, guide: Solution | None = None
) -> list[Solution]:
    """Divisions on a way of about so many `steps` from `start` to `end`, by its differences with `end` or a `guide`.

    The changes that cost the fewest infections per movement come first.
    """
    changes = differences(instance, start, guide or end)
    # Each change's effects, as shares of the whole way.
    travel, infections = (changes.effects / (end.totals - start.totals)).T
    useful = np.flatnonzero((travel > 0) & (travel < 1) & (infections < 1))
    direction = np.sign(end.movements - start.movements)
    order = useful[np.argsort(direction * infections[useful] / travel[useful], kind="stable")]

    found = [start]
    taken = []
    done = 0.0
    done_at_last = 0.0  # at the last division that was found
    for change in changes.feasible(order):
        taken.append(change)
        done += travel[change]
        if done >= 1 or done_at_last >= instance.tuning.blending.far:
            break
        if (done - done_at_last) * steps >= 1:
            found.append(changes.made(taken, found[-1]))
            done_at_last = done
    return found[1:]
