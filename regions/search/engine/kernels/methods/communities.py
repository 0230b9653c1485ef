"""Louvain's local moving for scores of the form Σ over regions D of F(D,D) − a(D)·b(D)."""

import numpy as np

from regions.search.engine.kernels.bundles import Array, Links
from regions.search.engine.kernels.native.compiler import inner, kernel


@inner
def _joining(tie: float, sizes: Array, node: int, totals: Array, region: int) -> float:
    return tie - sizes[node, 0] * totals[region, 1] - sizes[node, 1] * totals[region, 0]


@kernel
def _move_nodes(
    links: Links, sizes: Array, labels: Array, order: Array, totals: Array, ties: Array, members: Array, free: Array
) -> float:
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
    rise, moved = 0.0, True
    while moved:
        moved = False
        for position in range(count):
            node = order[position]
            source, first, end = labels[node], links.pointers[node], links.pointers[node + 1]
            strength = 0.0
            for entry in range(first, end):
                ties[labels[links.neighbours[entry]]] += links.weights[entry, 0]
                strength += links.weights[entry, 0]
            scale = strength - _joining(0.0, sizes, node, totals, source)
            totals[source, 0] -= sizes[node, 0]
            totals[source, 1] -= sizes[node, 1]
            members[source] -= 1
            stay = _joining(ties[source], sizes, node, totals, source) if members[source] else 0.0
            best, target = stay + 1e-9 * scale + 1e-12, source
            if best < 0:
                best, target = 0.0, free[unused - 1]
            for entry in range(first, end):
                region = labels[links.neighbours[entry]]
                gain = _joining(ties[region], sizes, node, totals, region)
                if gain > best and region != source:
                    best, target = gain, region
            for entry in range(first, end):
                ties[labels[links.neighbours[entry]]] = 0.0
            if target != source:
                rise, moved = rise + best - stay, True
                unused -= members[target] == 0
                if members[source] == 0:
                    totals[source, 0], totals[source, 1], free[unused] = 0.0, 0.0, source
                    unused += 1
            labels[node] = target
            totals[target, 0] += sizes[node, 0]
            totals[target, 1] += sizes[node, 1]
            members[target] += 1
    return rise


def move_nodes(links: Links, sizes: Array, labels: Array, order: Array) -> float:
    """Move nodes until none gains, and return the rise of the score. `links` is F + Fᵀ, `sizes[node]` is (a, b)."""
    size, sizes = len(labels) + 1, np.ascontiguousarray(sizes)
    return _move_nodes(links, sizes, labels, order, np.zeros((size, 2)), np.zeros(size), *np.zeros((2, size), np.int32))
