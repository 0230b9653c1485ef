"""The search for a free spot for each label of a chart. All lengths are in pixels, and all shapes are shapely's."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from regions.network.arrays import Floats, Ints

# Where to try a label, best first: directions from its point, and distances in heights of a letter.
_MAIN = [(-1, 1), (-1, 0), (0, 1), (1, -1), (1, 0), (0, -1), (1, 1), (-1, -1)]
_BETWEEN = [(x * across, y * up) for across, up in [(2, 1), (1, 2), (5, 1), (1, 5)] for x, y in _MAIN if x and y]
_DIRECTIONS = _MAIN + _BETWEEN
_DISTANCES = (0.7, 1.5, 2.3, 3.2, 4.2, 5.4, 7, 9, 12)
_STEPS = np.tile(_DIRECTIONS, (len(_DISTANCES), 1))
_REACHES = np.repeat(_DISTANCES, len(_DIRECTIONS))
_IS_LED = _DISTANCES[0] < _REACHES  # a leader, which is a thin line, joins such a label to its point

# What a spot costs for each of its faults. A distance of one letter costs 0.3.
OVERLAP = 60  # more than being left out, so that no overlap remains
LEFT_OUT = 50
ON_A_LINE = 30
LEADER_OVER_MARKER = 10
UNCLEAR = 5  # it stands near another point too; half as much if it has a leader
LEADERS_CROSS = 2
LEADER_OVER_LINE = 0.5

MOST_SPOTS, MOST_IN_ALL = 70, 2500  # for one label, and for all of them together
_TEMPERATURES = np.geomspace(15, 0.3, 120)
MOST_TRIES = 3


class Obstacles(NamedTuple):
    """What limits a label's place. It must lie within the `frame`, off `texts` and `markers`, and avoids `lines`."""

    frame: Any
    texts: Any
    markers: Any
    lines: Any


class Spots:
    """The spots for a label of this `size`, with letters of height `em`, at `anchor`, which is one of the `anchors`.

    Their `costs` leave the other labels out of account.
    """

    def __init__(self, anchor: Floats, anchors: Floats, size: Any, em: float, obstacles: Obstacles):
        half = np.asarray(size) / 2 + 0.12 * em
        directions = _STEPS / np.hypot(*_STEPS.T)[:, None]
        ends = anchor + directions * (_REACHES * em)[:, None]
        self.offsets = ends - anchor + np.sign(_STEPS) * half
        self.boxes = shapely.box(*(anchor + self.offsets - half).T, *(anchor + self.offsets + half).T)
        self.leaders = shapely.linestrings(np.stack([np.broadcast_to(anchor, ends.shape), ends], axis=1))
        self.leaders[~_IS_LED] = None

        elsewhere = anchors[(anchors != anchor).any(axis=1)]
        surroundings = shapely.box(*(elsewhere - em).T, *(elsewhere + em).T)
        # No leader can avoid the markers that lie on its own.
        other_markers = obstacles.markers[shapely.distance(obstacles.markers, shapely.Point(anchor)) > 0.2 * em]
        self.costs = (
            0.3 * _REACHES
            + 0.005 * (np.arange(len(_STEPS)) % len(_DIRECTIONS))
            + ON_A_LINE * _touching(self.boxes, obstacles.lines).any(axis=1)
            + UNCLEAR * np.where(_IS_LED, 0.5, 1) * _touching(self.boxes, surroundings).any(axis=1)
            + LEADER_OVER_MARKER * _touching(self.leaders, other_markers).sum(axis=1)
            + LEADER_OVER_LINE * np.minimum(3, _touching(self.leaders, obstacles.lines).sum(axis=1))
        )
        self.costs[_touching(self.boxes, np.r_[obstacles.texts, obstacles.markers]).any(axis=1)] = np.inf
        self.costs[_touching(self.leaders, obstacles.texts).any(axis=1)] = np.inf
        self.costs[~shapely.contains(obstacles.frame, self.boxes)] = np.inf

    def cheapest(self, most: int) -> Ints:
        best = np.argsort(self.costs, kind="stable")[:most]
        return best[self.costs[best] < LEFT_OUT]

    def alignment(self, spot: int) -> Literal["left", "center", "right"]:
        """How a label's lines are aligned at this spot: on the side of its point."""
        if not _STEPS[spot, 0]:
            return "center"
        return "left" if _STEPS[spot, 0] > 0 else "right"


def _touching(shapes: Any, others: Any) -> Any:
    """For each of `shapes` and each of `others`, whether they touch. None touches nothing."""
    found = np.zeros((len(shapes), len(others)), bool)
    other, shape = shapely.STRtree(shapes).query(others, predicate="intersects")
    found[shape, other] = True
    return found


def arranged(labels: Sequence[Spots]) -> list[int | None]:
    """A spot for each label; None where there is no room."""
    if not labels:
        return []
    # Most plots are so empty that each label can have its best spot, or nearly.
    chosen, loss = _Choice(labels, 8).settled([])
    if loss < 1 and None not in chosen:
        return chosen
    choice = _Choice(labels, min(MOST_SPOTS, MOST_IN_ALL // len(labels) + 1))
    tries = [choice.settled([])]
    while len(tries) <= MOST_TRIES and min(loss for _, loss in tries) > (LEADER_OVER_MARKER if tries[1:] else 1):
        tries.append(choice.settled(_TEMPERATURES))
    return min(tries, key=lambda one: one[1])[0]


class _Choice:
    """The `most` cheapest spots of each label, in one row. Each label's last spot stands for being left out."""

    def __init__(self, labels: Sequence[Spots], most: int):
        self.spots = [label.cheapest(most) for label in labels]
        pairs = list(zip(labels, self.spots, strict=True))
        boxes = np.concatenate([[*label.boxes[spots], None] for label, spots in pairs])
        leaders = np.concatenate([[*label.leaders[spots], None] for label, spots in pairs])
        self.costs = np.concatenate([[*label.costs[spots], LEFT_OUT] for label, spots in pairs])
        ends = np.cumsum([len(spots) + 1 for spots in self.spots]).tolist()
        self.ranges = [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]
        crossed = _touching(boxes, leaders)
        overlaps = _touching(boxes, boxes) | crossed | crossed.T
        self.clashes = np.where(overlaps, OVERLAP, LEADERS_CROSS * _touching(leaders, leaders)).astype(np.int16)
        for own in self.ranges:
            self.clashes[own, own] = 0
        self.rng = np.random.default_rng(0)

    def settled(self, temperatures: Any) -> tuple[list[int | None], float]:
        """Simulated annealing through these `temperatures`, and then each label's best move until none is left.

        Gives the spots, and what they cost beyond each label's cheapest.
        """
        taken = [own.stop - 1 for own in self.ranges]
        pressure = np.zeros(len(self.costs))

        def sweep(temperature: float) -> bool:
            before = list(taken)
            # With this noise, the cheapest spot is a draw from Boltzmann's distribution.
            costs = self.costs - temperature * self.rng.gumbel(size=len(self.costs))
            for label, own in enumerate(self.ranges):
                best = own.start + int((costs[own] + pressure[own]).argmin())
                if best != taken[label]:
                    pressure[:] += self.clashes[best] - self.clashes[taken[label]]
                    taken[label] = best
            return taken != before

        for temperature in temperatures:
            sweep(temperature)
        while sweep(0):
            pass
        least = sum(self.costs[own].min() for own in self.ranges)
        loss = self.costs[taken].sum() + pressure[taken].sum() / 2 - least
        rows = zip(self.spots, self.ranges, taken, strict=True)
        return [[*spots.tolist(), None][spot - own.start] for spots, own, spot in rows], float(loss)
