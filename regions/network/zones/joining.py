"""Join neighbouring areas into zones, those with the strongest tie first."""

import heapq
from collections import Counter
from math import inf

import numpy as np
from scipy import sparse

from regions.network.arrays import Ints, canonical


class Joining:
    """Zones that begin as single areas. Each is known by one of its areas.

    A tie is the travel between two zones over the product of all their travel. Joining the strongest first follows
    modularity from a high resolution down.
    """

    def __init__(self, mixing: sparse.csr_array, touching: sparse.csr_array, bonus: float):
        self.bonus = bonus  # trips that count between any two zones that touch
        areas = range(mixing.shape[0])
        self.members = {area: [area] for area in areas}
        self.travel = mixing.sum(axis=1).tolist()  # of each zone, in both directions
        self.partners = [Counter(_row(mixing, area)) for area in areas]
        self.neighbours = [set(_row(touching, area)) for area in areas]
        self.kept = 0.0  # the trips that stay within a zone
        self.weakest = inf  # the weakest tie that has been joined
        self._queue = [(-self.tie(a, b), a, b) for a in areas for b in self.neighbours[a] if a < b]
        heapq.heapify(self._queue)

    def tie(self, first: int, second: int) -> float:
        """How strongly two zones are tied: the travel between them, plus a bonus, over the product of their own.

        It is infinite for a zone without travel, which scores alike anywhere and so joins a neighbour at once.
        """
        product = self.travel[first] * self.travel[second]
        return (self.partners[first][second] + self.bonus) / product if product else inf

    def join_strongest(self) -> bool:
        """Join the two touching zones with the strongest tie. Returns False if no two touch."""
        while self._queue:
            queued, first, second = heapq.heappop(self._queue)
            if first in self.members and second in self.members and -queued == self.tie(first, second):
                self.weakest = min(self.weakest, -queued)
                self._join(first, second)
                return True
        return False

    def _join(self, first: int, second: int) -> None:
        # Moving the shorter list of partners keeps the work low.
        gone, stays = sorted([first, second], key=lambda zone: len(self.partners[zone]))
        self.kept += self.partners[stays].pop(gone, 0.0)
        self.travel[stays] += self.travel[gone]
        self.members[stays] += self.members.pop(gone)
        for other, travellers in self.partners[gone].items():
            if other != stays:
                self.partners[stays][other] += travellers
                self.partners[other][stays] += self.partners[other].pop(gone)
        for other in self.neighbours[gone]:
            self.neighbours[other].discard(gone)
            if other != stays:
                self.neighbours[other].add(stays)
                self.neighbours[stays].add(other)
        for other in self.neighbours[stays]:
            heapq.heappush(self._queue, (-self.tie(stays, other), min(stays, other), max(stays, other)))

    def labels(self) -> Ints:
        labels = np.zeros(len(self.travel), int)
        for zone, areas in self.members.items():
            labels[areas] = zone
        return canonical(labels)


def _row(matrix: sparse.csr_array, row: int) -> dict[int, float]:
    entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
    return dict(zip(matrix.indices[entries].tolist(), matrix.data[entries].tolist(), strict=True))
