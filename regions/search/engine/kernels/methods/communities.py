"""Louvain's local moving for the paper's two heuristics, which need no simulation.

Both scores have the form Σ over regions D of F(D,D) − a(D)·b(D), where F is the travel, and a and b are sums over the
region's nodes.
"""

import numpy as np

from regions.search.engine.kernels.bundles import Array, Links
from regions.search.engine.kernels.native.compiler import inner, kernel


@inner
def _joining(tie: float, sizes: Array, node: int, totals: Array, region: int) -> float:
    """What the score gains when `node` joins a region with which it has this `tie`."""
    return tie - sizes[node, 0] * totals[region, 1] - sizes[node, 1] * totals[region, 0]


@kernel
def _move_nodes(
    links: Links, sizes: Array, labels: Array, order: Array, totals: Array, ties: Array, members: Array, free: Array,
    near: Array,
) -> float:  # fmt: skip
    """Do the work of `move_nodes`, in the arrays that it has allocated.

    Per label, `totals` has a and b, and `members` counts the nodes. `free` is a stack of the unused labels.
    `near` lists the regions that the node in hand is linked to, and `ties` has per label the weight of those links.
    """
    count = len(labels)
    for node in range(count):
        totals[labels[node], 0] += sizes[node, 0]
        totals[labels[node], 1] += sizes[node, 1]
        members[labels[node]] += 1
    unused = 0
    for label in range(count + 1):
        if members[label] == 0:
            free[unused] = label
            unused += 1

    rise = 0.0
    any_moved = True
    while any_moved:
        any_moved = False
        for position in range(count):
            node = order[position]
            source = labels[node]
            linked = 0
            strength = 0.0
            for entry in range(links.pointers[node], links.pointers[node + 1]):
                region = labels[links.neighbours[entry]]
                # It is written in any case and counted only if it is new, which spares the processor a hard guess.
                near[linked] = region
                if ties[region] == 0:
                    linked += 1
                ties[region] += links.weights[entry, 0]
                strength += links.weights[entry, 0]
            scale = strength - _joining(0.0, sizes, node, totals, source)

            totals[source, 0] -= sizes[node, 0]
            totals[source, 1] -= sizes[node, 1]
            members[source] -= 1
            stay = _joining(ties[source], sizes, node, totals, source) if members[source] else 0.0
            best = stay + 1e-9 * scale + 1e-12  # a move must gain more than rounding could
            target = source
            if best < 0:
                best = 0.0
                target = free[unused - 1]
            for k in range(linked):
                region = near[k]
                gain = _joining(ties[region], sizes, node, totals, region)
                if gain > best and region != source:
                    best = gain
                    target = region
            for k in range(linked):
                ties[near[k]] = 0.0

            if target != source:
                rise += best - stay
                any_moved = True
                if members[target] == 0:
                    unused -= 1
                if members[source] == 0:
                    totals[source, 0] = 0.0
                    totals[source, 1] = 0.0
                    free[unused] = source
                    unused += 1
            labels[node] = target
            totals[target, 0] += sizes[node, 0]
            totals[target, 1] += sizes[node, 1]
            members[target] += 1
    return rise


def move_nodes(links: Links, sizes: Array, labels: Array, order: Array) -> float:
    """Move nodes until none gains, and return the rise of the score. `links` is F + Fᵀ, `sizes[node]` is (a, b)."""
    room = len(labels) + 1
    members, free, near = np.zeros((3, room), np.int32)
    sizes = np.ascontiguousarray(sizes)
    return _move_nodes(links, sizes, labels, order, np.zeros((room, 2)), np.zeros(room), members, free, near)
