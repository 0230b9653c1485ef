"""What a move does to the constraints and to the aim."""

import numpy as np

from regions.search.engine.kernels.compiler import inner, kernel
from regions.search.engine.kernels.graphs import root
from regions.search.engine.kernels.tables import Aim, Array, Level, Links, Rules


@inner
def _size_breach(rules: Rules, people: float, blocks: int) -> float:
    if blocks == 0:
        return 0.0
    if people > rules.max_population:
        return people - rules.max_population + 0.01 * rules.step
    if people < rules.min_population:
        # Concave, so that merging two small regions, or moving people to the larger one, always helps.
        return people * (1 - people / rules.min_population) + 0.01 * rules.step
    return 0.0


@kernel
def tally(level: Level, labels: Array) -> tuple[Array, ...]:
    """Per label its people and its blocks; a stack of unused labels; and scratch space for `would_split`.

    The stack's last entry is the number of regions, and `stack[regions]` is an unused label.
    """
    size = len(labels)
    people, blocks, stack = np.zeros(size + 1), np.zeros(size + 1, np.int32), np.zeros(size + 2, np.int32)
    for block in range(size):
        people[labels[block]] += level.population[block]
        blocks[labels[block]] += 1
    top = size + 1
    for label in range(size + 1):
        if blocks[label] == 0:
            top -= 1
            stack[top] = label
    stack[size + 1] = top
    return people, blocks, stack, np.zeros((4, size + 1), np.int32)


@inner
def unused(books: tuple[Array, ...]) -> int:
    stack = books[2]
    return stack[stack[-1]]


@inner
def move(level: Level, labels: Array, books: tuple[Array, ...], block: int, target: int) -> None:
    """An empty `target` must be `unused(books)`."""
    people, blocks, stack, _ = books
    source = labels[block]
    if blocks[target] == 0:
        stack[-1] += 1
    labels[block] = target
    people[source] -= level.population[block]
    people[target] += level.population[block]
    blocks[source] -= 1
    blocks[target] += 1
    if blocks[source] == 0:
        people[source] = 0.0
        stack[-1] -= 1
        stack[stack[-1]] = source


@inner
def breach_change(
    level: Level, rules: Rules, labels: Array, books: tuple[Array, ...], block: int, target: int
) -> float:
    """By how much moving `block` to `target` raises the breach of the constraints other than contiguity."""
    people, blocks, stack, _ = books
    source, own = labels[block], level.population[block]
    change = _size_breach(rules, people[source] - own, np.int64(blocks[source] - 1))
    change -= _size_breach(rules, people[source], np.int64(blocks[source]))
    change += _size_breach(rules, people[target] + own, np.int64(blocks[target] + 1))
    change -= _size_breach(rules, people[target], np.int64(blocks[target]))
    excess = stack[-1] - rules.max_regions
    steps = float(max(excess + (blocks[target] == 0) - (blocks[source] == 1), 0) - max(excess, 0))
    bonds = level.bonds
    for entry in range(bonds.pointers[block], bonds.pointers[block + 1]):
        other = labels[bonds.neighbours[entry]]
        steps += bonds.weights[entry, 0] * (np.int64(other == target) - np.int64(other == source))
    change += steps * rules.step
    return change if abs(change) > 1e-9 * rules.step else 0.0


@kernel
def breach(level: Level, rules: Rules, labels: Array) -> float:
    """How far a division of the units is from meeting the constraints other than contiguity, in people."""
    people, blocks, stack, _ = tally(level, labels)
    total = max(stack[-1] - rules.max_regions, 0) * rules.step
    bonds = level.bonds
    for block in range(len(labels)):
        for entry in range(bonds.pointers[block], bonds.pointers[block + 1]):
            if (labels[bonds.neighbours[entry]] == labels[block]) == (bonds.weights[entry, 0] > 0):
                total += abs(bonds.weights[entry, 0]) * rules.step / 2
    for label in range(len(people)):
        total += _size_breach(rules, people[label], np.int64(blocks[label]))
    return total


@inner
def touches(borders: Links, labels: Array, block: int, region: int) -> bool:
    found = False
    for entry in range(borders.pointers[block], borders.pointers[block + 1]):
        found |= labels[borders.neighbours[entry]] == region
    return found


@inner
def would_split(borders: Links, labels: Array, books: tuple[Array, ...], block: int) -> bool:
    """Whether the region falls apart without `block`.

    Searches spread from all its neighbours in step and merge when they meet, so the cost is that of the smaller side.
    """
    scratch = books[3]
    owner, queue, parent, waiting = scratch[0], scratch[1], scratch[2], scratch[3]
    tail = 0
    for entry in range(borders.pointers[block], borders.pointers[block + 1]):
        other = borders.neighbours[entry]
        if labels[other] == labels[block]:
            queue[tail] = other
            tail += 1
            owner[other], parent[tail], waiting[tail] = tail, tail, 1
    searches, head = tail, 0
    while searches > 1:
        node = queue[head]
        head += 1
        search = root(parent, np.int64(owner[node]))
        for entry in range(borders.pointers[node], borders.pointers[node + 1]):
            other = borders.neighbours[entry]
            if other == block or labels[other] != labels[block]:
                continue
            if owner[other] == 0:
                owner[other], queue[tail] = search, other
                tail += 1
                waiting[search] += 1
            else:
                met = root(parent, np.int64(owner[other]))
                if met != search:
                    parent[met] = search
                    waiting[search] += waiting[met]
                    searches -= 1
        waiting[search] -= 1
        if waiting[search] == 0:
            break
    for k in range(tail):
        owner[queue[k]] = 0
    return searches > 1


@kernel
def utility(aim: Aim, movements: float, infections: float) -> float:
    objective = movements - aim.gamma * infections
    if aim.min_movements >= 0:
        slack = movements - aim.min_movements
    elif aim.max_infections >= 0:
        slack = aim.gamma * (aim.max_infections - infections)
    else:
        return objective - aim.stiffness / 2 * (movements - aim.pin) ** 2
    return objective - (aim.over * slack if slack > 0 else -aim.under * slack)
