"""Move areas between zones, to take away their arms and to keep more travel inside them."""

import numpy as np
from scipy import sparse

from regions.network.arrays import Ints, canonical, sums
from regions.network.geography.adjacency import Adjacency
from regions.network.geography.necks import Rings, is_neck

MOST_PASSES = 20


def mended(labels: Ints, mixing: sparse.csr_array, adjacency: Adjacency, price: float) -> Ints:
    """The `labels` after every move of one area that leaves fewer necks, or as many and a higher modularity.

    `price` is the tie at which two zones are worth joining. No zone falls apart or is left with a single area.
    """
    if not np.isfinite(price):  # no two areas with travel were joined
        return labels
    zones = _Zones(labels, mixing, adjacency, price)
    for _ in range(MOST_PASSES):
        moved = [zones.improve(area) for area in range(len(labels))]
        if not any(moved):
            break
    return canonical(zones.labels)


class _Zones:
    def __init__(self, labels: Ints, mixing: sparse.csr_array, adjacency: Adjacency, price: float):
        self.labels: list[int] = labels.tolist()
        self.as_array = labels.copy()
        self.mixing = mixing
        self.price = price
        # Python reads single entries of a list much faster than those of an array.
        self.rings = Rings(*(part.tolist() for part in adjacency.rings))
        self.own_travel = mixing.sum(axis=1)
        self.travel = sums(labels, self.own_travel)
        self.sizes = np.bincount(labels)
        self.necks = set(adjacency.necks(labels))

    def improve(self, area: int) -> bool:
        """Make the area's best move, if it has one that helps."""
        home = self.labels[area]
        near = [area, *self._neighbours(area)]
        others = sorted({self.labels[other] for other in near} - {home})
        if not others or self.sizes[home] <= 2:
            return False
        necks = self.necks.intersection(near)
        gains = self._gains(area)
        moves = [(self._necks_after(area, zone), zone) for zone in others if necks or gains[zone] > 0]
        if not moves:
            return False
        after, zone = min(moves, key=lambda move: (len(move[0]), -gains[move[1]]))
        helps = (len(after), -gains[zone]) < (len(necks), 0)
        if not helps or not self._holds_without(area):
            return False
        self.labels[area] = self.as_array[area] = zone
        self.travel[[home, zone]] += [-self.own_travel[area], self.own_travel[area]]
        self.sizes[[home, zone]] += [-1, 1]
        self.necks -= necks
        self.necks |= after
        return True

    def _neighbours(self, area: int) -> list[int]:
        return list(self.rings.neighbours[self.rings.pointers[area] : self.rings.pointers[area + 1]])

    def _gains(self, area: int) -> np.ndarray:
        """The rise in modularity, in trips, if the area moves to each zone."""
        entries = slice(self.mixing.indptr[area], self.mixing.indptr[area + 1])
        shared = sums(self.as_array[self.mixing.indices[entries]], self.mixing.data[entries], len(self.travel))
        own = self.own_travel[area]
        worth = shared - self.price * own * self.travel
        # The margin keeps rounding from moving an area back and forth.
        return np.asarray(worth - worth[self.labels[area]] - self.price * own**2 - 1e-9 * own)

    def _necks_after(self, area: int, zone: int) -> set[int]:
        """The necks among the area and its neighbours, if it moved to `zone`."""
        home = self.labels[area]
        self.labels[area] = zone
        necks = {other for other in (area, *self._neighbours(area)) if self._is_neck(other)}
        self.labels[area] = home
        return necks

    def _is_neck(self, area: int) -> bool:
        rings, labels = self.rings, self.labels
        entries = range(rings.pointers[area], rings.pointers[area + 1])
        inside = sum(rings.bit[entry] for entry in entries if labels[rings.neighbours[entry]] == labels[area])
        return is_neck(rings, area, inside)

    def _holds_without(self, area: int) -> bool:
        """Whether the area's zone stays in one piece."""
        home = self.labels[area]
        waiting = [other for other in self._neighbours(area) if self.labels[other] == home][:1]
        reached = {area, *waiting}
        while waiting:
            for other in self._neighbours(waiting.pop()):
                if self.labels[other] == home and other not in reached:
                    reached.add(other)
                    waiting.append(other)
        return bool(len(reached) == self.sizes[home])
