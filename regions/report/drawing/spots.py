"""The search for a free spot for each label of a chart. All lengths are in pixels, and all shapes are shapely's."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from regions.network.arrays import Floats

# Where to try a label, best first: directions from its point, and distances in heights of a letter.
_MAIN = ((-1, 1), (-1, 0), (0, 1), (1, -1), (1, 0), (0, -1), (1, 1), (-1, -1))
_BETWEEN = ((-2, 1), (-1, 2), (2, -1), (1, -2), (1, 2), (2, 1), (-2, -1), (-1, -2))
_DISTANCES = (0.7, 1.6, 2.4, 3.3, 4.4, 5.6, 7, 9, 12, 15)
_STEPS = np.tile([*_MAIN, *_BETWEEN], (len(_DISTANCES), 1))
_REACHES = np.repeat(_DISTANCES, len(_MAIN) + len(_BETWEEN))
_IS_LED = _DISTANCES[0] < _REACHES  # a leader, which is a thin line, joins such a label to its point

# What a spot costs for each of its faults. A distance of one letter costs 0.1.
LEFT_OUT = 100
ON_A_LINE = 20
UNCLEAR = 4  # it has no leader, and stands near another point too
LEADER_OVER_MARKER = 5
LEADERS_CROSS = 2
LEADER_OVER_LINE = 0.5
MOST_ORDERS = 12


class Obstacles(NamedTuple):
    """A label must lie within the `frame`, and off `texts` and `markers`. It avoids `lines` if it can."""

    frame: Any
    texts: Any
    markers: Any
    lines: Any


class Spots:
    """The spots for a label of this `size`, with letters of height `em`, at `anchor`, which is one of the `anchors`."""

    def __init__(self, anchor: Floats, anchors: Floats, size: Any, em: float, obstacles: Obstacles):
        half = np.asarray(size) / 2 + 0.12 * em
        directions = _STEPS / np.hypot(*_STEPS.T)[:, None]
        ends = anchor + directions * (_REACHES * em)[:, None]
        self.offsets = ends - anchor + np.sign(_STEPS) * half
        self.boxes = shapely.box(*(anchor + self.offsets - half).T, *(anchor + self.offsets + half).T)
        self.leaders = shapely.linestrings(np.stack([np.broadcast_to(anchor, ends.shape), ends], axis=1))
        self.leaders[~_IS_LED] = None
        self._boxes, self._leaders = shapely.STRtree(self.boxes), shapely.STRtree(self.leaders)

        elsewhere = anchors[(anchors != anchor).any(axis=1)]
        nearest = np.linalg.norm(ends[:, None] - elsewhere, axis=2).min(axis=1, initial=np.inf)
        is_beside_another = _hits(self._boxes, shapely.box(*(elsewhere - em).T, *(elsewhere + em).T)) > 0
        other_markers = obstacles.markers[~shapely.intersects_xy(obstacles.markers, *anchor)]
        self.costs = (
            0.1 * _REACHES
            + 0.002 * (np.arange(len(_STEPS)) % (len(_MAIN) + len(_BETWEEN)))
            + ON_A_LINE * (_hits(self._boxes, obstacles.lines) > 0)
            + UNCLEAR * (~_IS_LED & (is_beside_another | (nearest < 1.5 * em)))
            + LEADER_OVER_MARKER * _hits(self._leaders, other_markers)
            + LEADER_OVER_LINE * np.minimum(3, _hits(self._leaders, obstacles.lines))
        )
        covered = _hits(self._boxes, np.r_[obstacles.texts, obstacles.markers]) + _hits(self._leaders, obstacles.texts)
        self.costs[(covered > 0) | ~shapely.contains(obstacles.frame, self.boxes)] = np.inf

    def costs_among(self, boxes: Sequence[Any], leaders: Sequence[Any]) -> Floats:
        """Each spot's cost, where other labels have these `boxes` and `leaders`."""
        covered = _hits(self._boxes, [*boxes, *leaders]) + _hits(self._leaders, boxes)
        return np.where(covered, np.inf, self.costs + LEADERS_CROSS * _hits(self._leaders, leaders))

    def alignment(self, spot: int) -> Literal["left", "center", "right"]:
        """The lines of a label line up on the side of its point."""
        if not _STEPS[spot, 0]:
            return "center"
        return "left" if _STEPS[spot, 0] > 0 else "right"


def _hits(tree: Any, shapes: Any) -> Any:
    """For each spot, how many of the `shapes` touch its own shape in the `tree`."""
    touched = tree.query(np.asarray(shapes, dtype=object), predicate="intersects")[1]
    return np.bincount(touched, minlength=len(_STEPS))


def arranged(labels: Sequence[Spots]) -> list[int | None]:
    """A spot for each label; None where there is no room.

    The labels choose one by one. The one that loses most by its late turn goes first in the next round.
    """
    order = list(range(len(labels)))
    rounds = []
    for _ in range(MOST_ORDERS):
        chosen: list[int | None] = [None] * len(labels)
        costs = np.zeros(len(labels))
        boxes: list[Any] = []
        leaders: list[Any] = []
        for k in order:
            offered = labels[k].costs_among(boxes, leaders)
            best = int(offered.argmin())
            costs[k] = min(offered[best], LEFT_OUT)
            if costs[k] < LEFT_OUT:
                chosen[k] = best
                boxes.append(labels[k].boxes[best])
                leaders.append(labels[k].leaders[best])
        rounds.append((costs.sum(), chosen))
        losses = costs - [min(label.costs.min(), LEFT_OUT) for label in labels]
        if losses.max(initial=0) < 1:
            break
        order.remove(loser := int(losses.argmax()))
        order.insert(0, loser)
    return min(rounds, key=lambda one: one[0])[1]
