"""The differences between two divisions, as changes that can be made one by one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.search.engine.instance import Instance, Solution, on_blocks
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.scoring import score_toggles
from regions.search.engine.kernels.tables import Aim, Links
from regions.search.engine.variation import splice

PER_REGION = 45  # changes scored; beyond these, a large region's smallest ones are left to annealing
PARTNERS = 3  # without contiguity, a unit's strongest ties stand in for its borders


@dataclass(frozen=True)
class Changes:
    """Change `k` gives `areas[k]` their `targets`. Made alone, it adds `effects[k]` to movements and infections."""

    instance: Instance
    start: Solution
    targets: Ints
    areas: list[Ints]
    effects: Floats

    def made(self, order: Ints) -> Iterator[tuple[int, Ints]]:
        """These changes, each with the labels after it; left out are those that overlap others or break a limit."""
        instance, start, labels = self.instance, self.start, self.start.labels
        for k in order:
            areas = self.areas[k]
            if (labels[areas] == self.targets[areas]).any():
                continue
            changed = labels.copy()
            changed[areas] = self.targets[areas]
            if instance.has_limits and instance.assemble(instance.fitted(changed), start.values).breach > start.breach:
                continue
            labels = changed
            yield k, labels


def differences(instance: Instance, start: Solution, other: Solution) -> Changes:
    """The ways in which `start` can become more like `other`.

    Areas that differ and touch make a change together, since one of them alone often fits nowhere. So do those among
    them that go to one region, and those that also come from one region.
    """
    labels, units = start.labels, instance.units
    targets = _matched(labels, other.labels, instance.country.population)
    moved = np.flatnonzero(targets != labels)
    if not len(moved):
        return Changes(instance, start, targets, [], np.zeros((0, 2)))
    links = units.borders if instance.rules.contiguous else _strongest(units.flows)
    pairs = np.unique(labels.astype(np.int64) * 2 * len(labels) + targets, return_inverse=True)[1]
    grains = np.empty((3, len(moved)), np.int64)
    for row, key in enumerate((0, targets, pairs)):
        keys = on_blocks(units, np.where(targets != labels, key, -1).astype(np.int32))
        grains[row] = row * len(labels) + graphs.pieces(links, keys)[units.block_of[moved]]
    change = np.unique(grains, return_inverse=True)[1].reshape(grains.shape)
    rewards, sizes = _rewards(instance, labels, targets, moved, change), np.bincount(change.ravel())
    new = np.vstack([np.ones(len(moved), bool), sizes[change[1:]] < sizes[change[:-1]]])
    change, areas = change[new], np.broadcast_to(moved, new.shape)[new]
    infections = _infections(instance, labels, targets, areas, change, np.abs(rewards))
    scored = np.flatnonzero(np.isfinite(infections))
    pointers, members = graphs.group(change.astype(np.int32), len(rewards))
    parts = [areas[members[pointers[k] : pointers[k + 1]]] for k in scored]
    return Changes(instance, start, targets, parts, np.column_stack([rewards, infections])[scored])


def blend(instance: Instance, start: Solution, other: Solution, aim: Aim, rounds: int = 2) -> Solution:
    """`start` with those of `other`'s differences that serve the aim."""
    for _ in range(rounds):
        changes = differences(instance, start, other)
        travel, infections = changes.effects.T
        gains = travel * (1 - aim.stiffness * (start.movements + travel / 2 - aim.pin)) - aim.gamma * infections
        paying = np.argsort(-gains, kind="stable")[: (gains > 1e-7 * instance.total).sum()]
        steps = [labels for _, labels in changes.made(paying)]
        # Changes interact, so all of them can fail where the first alone would not.
        while steps:
            trial = splice(instance, start, instance.solution(instance.fitted(steps[-1]), start), aim)
            if trial.rank(aim) > start.rank(aim):
                break
            steps = steps[: (len(steps) + 2) // 4]
        if not steps:
            break
        start = trial
    return start


def between(instance: Instance, start: Solution, end: Solution, step: float) -> list[Solution]:
    """Divisions on the way from `start` to `end`, about `step` movements apart. The cheapest changes come first."""
    changes = differences(instance, start, end)
    whole = np.array([end.movements - start.movements, end.infections - start.infections])
    travel, infections = (changes.effects / whole).T
    useful = np.flatnonzero((travel > 0) & (travel < 1) & (infections < 1))
    order = useful[np.argsort(np.sign(whole[0]) * infections[useful] / travel[useful], kind="stable")]
    found, done, last = [start], 0.0, 0.0
    for k, labels in changes.made(order):
        done += travel[k]
        if done >= 1:
            break
        if done - last >= step / abs(whole[0]):
            found.append(instance.solution(instance.fitted(labels), found[-1]))
            last = done
    return found[1:]


def _matched(labels: Ints, other: Ints, population: Floats) -> Ints:
    """`other`, with each region numbered as the one of `labels` that it overlaps most, if that is still free."""
    size, count = len(labels), labels.max() + 1
    pairs, pair_of = np.unique(labels.astype(np.int64) * size + other, return_inverse=True)
    numbers, taken = list(range(count, count + other.max() + 1)), set()
    for pair in pairs[np.argsort(-np.bincount(pair_of, population), kind="stable")].tolist():
        own, region = divmod(pair, size)
        if own not in taken and numbers[region] >= count:
            numbers[region] = own
            taken.add(own)
    return np.array(numbers, np.int32)[other]


def _entries(pointers: Ints, rows: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """The first `counts` entries of these compressed rows, and for each the position of its row in `rows`."""
    row_of = np.repeat(np.arange(len(rows)), counts)
    return np.arange(len(row_of)) + (pointers[rows] - np.cumsum(counts) + counts)[row_of], row_of


def _strongest(flows: Links) -> Links:
    counts = np.minimum(np.diff(flows.pointers), PARTNERS)
    entries, rows = _entries(flows.pointers, np.arange(len(counts)), counts)
    ends = flows.neighbours[entries]
    pointers, order = graphs.group(np.r_[rows, ends].astype(np.int32), len(counts))
    return flows._replace(pointers=pointers, neighbours=np.r_[ends, rows].astype(np.int32)[order])


def _rewards(instance: Instance, labels: Ints, targets: Ints, moved: Ints, change: Ints) -> Floats:
    """What each change adds to the movements. Each row of `change` puts every one of the `moved` areas in a change."""
    country, count = instance.country, change.max() + 1
    entries, rows = _entries(country.pointers, moved, np.diff(country.pointers)[moved])
    others, reward, target = country.neighbours[entries], country.reward[entries], targets[moved][rows]
    before = (labels[moved][rows] == labels[others]).astype(float)
    alone = reward * ((target == labels[others]) - before)
    rewards = np.bincount(change.ravel(), np.tile(np.bincount(rows, alone, len(moved)), len(change)), count)
    # A pair that moves together is met from both of its ends.
    both = np.flatnonzero((targets != labels)[others])
    rows, others = rows[both], others[both]
    extra = reward[both] * ((target[both] == targets[others]) - before[both]) / 2 - alone[both]
    columns = np.searchsorted(moved, np.arange(len(labels)))[others]
    for grain in change:
        rewards = rewards + np.bincount(grain[rows], extra * (grain[rows] == grain[columns]), count)
    return rewards


def _infections(instance: Instance, labels: Ints, targets: Ints, areas: Ints, change: Ints, weight: Floats) -> Floats:
    """What each change adds to the infections, or NaN if it is not scored; `areas[k]` belongs to `change[k]`."""
    count = len(weight)
    keys = np.concatenate([labels[areas], targets[areas]]).astype(np.int64) * count + np.tile(change, 2)
    toggles, toggle_of = np.unique(keys, return_inverse=True)
    regions, changes = np.divmod(toggles, count)
    order = np.lexsort((-weight[changes], regions))
    scored = np.bincount(changes, minlength=count) > 0
    scored[changes[order[np.arange(len(order)) - np.searchsorted(regions, regions) >= PER_REGION]]] = False
    chosen = np.flatnonzero(scored[changes]).astype(np.int32)
    # To the scorer, all that one change brings into a region and takes out of it is a single block.
    pointers, members = graphs.group(toggle_of.astype(np.int32), len(toggles))
    blocks = instance.units._replace(pointers=pointers, members=np.tile(areas, 2)[members].astype(np.int32))
    lists = graphs.group(labels, int(max(labels.max(), targets.max())) + 1)
    added = score_toggles(instance.country, blocks, *lists, regions[chosen].astype(np.int32), chosen)
    return np.where(scored, np.bincount(changes[chosen], added, count), np.nan)
