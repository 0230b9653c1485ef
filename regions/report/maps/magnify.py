"""Which parts of a map need an enlarged inset, and where it fits. page/assets/magnify.js picks the same parts."""

from dataclasses import dataclass

import numpy as np
import shapely

from regions.network.arrays import Floats, Ints, sums
from regions.report.maps.canvas import Canvas
from regions.report.maps.projection import Box

# As shares of the map's longer side: a region narrower than SMALL is hard to see, an inset shows at most WIDEST,
# and it takes up SIDE.
SMALL, WIDEST, SIDE = 0.005, 0.11, 0.28
MOST_INSETS, MOST_TRIED = 2, 40
# A second inset must show this share of the people of the first.
WORTH = 0.2


@dataclass(frozen=True)
class Inset:
    """The square `window` of the map, drawn again in the square `place`. It is there for `regions`."""

    window: Box
    place: Box
    regions: tuple[int, ...]

    @property
    def scale(self) -> float:
        return (self.place[2] - self.place[0]) / (self.window[2] - self.window[0])

    @property
    def line(self) -> tuple[Floats, Floats]:
        """The ends of the line from the window to the place."""
        start = np.clip(np.reshape(self.place, (2, 2)).mean(axis=0), self.window[:2], self.window[2:])
        return start, np.clip(start, self.place[:2], self.place[2:])


def region_boxes(canvas: Canvas, labels: Ints) -> Floats:
    """(left, bottom, right, top) of each region."""
    boxes = np.full((labels.max() + 1, 4), np.nan)
    for k, extreme in enumerate([np.fmin, np.fmin, np.fmax, np.fmax]):
        extreme.at(boxes[:, k], labels, canvas.boxes[:, k])
    return boxes


def widths(canvas: Canvas, labels: Ints) -> Floats:
    """The side of a square as large as each region, as a share of the map's longer side."""
    return np.sqrt(sums(labels, canvas.surfaces)) / canvas.extent


def insets(canvas: Canvas, labels: Ints, population: Floats, dots: Floats, side: float = SIDE) -> list[Inset]:
    """Insets for the small regions with the most people. `dots` are the outbreak's diameters, as `widths`."""
    found: list[Inset] = []
    for window, regions in _windows(canvas, labels, population, dots):
        found.append(
            Inset(window, _place(canvas, window, side * canvas.extent, [inset.place for inset in found]), regions)
        )
    return found


def frame(canvas: Canvas, drawn: list[Inset]) -> Box:
    """The bounds of the map together with its insets."""
    margin = 0.005 * canvas.extent * np.array([-1, -1, 1, 1])
    return _round(np.array([canvas.bounds, *(inset.place + margin for inset in drawn)]))


def _round(boxes: Floats) -> Box:
    (left, bottom), (right, top) = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
    return left, bottom, right, top


def _windows(canvas: Canvas, labels: Ints, population: Floats, dots: Floats) -> list[tuple[Box, tuple[int, ...]]]:
    boxes, width, people = region_boxes(canvas, labels), widths(canvas, labels), sums(labels, population)
    covered = 0.8 * np.sqrt(sums(labels, dots**2))
    fits = (boxes[:, 2:] - boxes[:, :2]).max(axis=1) < 0.8 * WIDEST * canvas.extent
    left = np.flatnonzero(fits & (width < np.maximum(SMALL, covered)))
    left = left[np.argsort(-people[left], kind="stable")]
    windows: list[tuple[Box, tuple[int, ...]]] = []
    while len(left) and len(windows) < MOST_INSETS:
        seeds = left[:MOST_TRIED]
        middles = (boxes[seeds, :2] + boxes[seeds, 2:]) / 2
        reach = np.minimum(0.4 * WIDEST, 5 * width[seeds]) * canvas.extent
        near = np.abs(boxes[left] - np.tile(middles, 2)[:, None]).max(axis=2) <= reach[:, None]
        near[:, : len(seeds)] |= np.eye(len(seeds), dtype=bool)
        best = int((near @ people[left]).argmax())
        members = left[near[best]]
        if windows and people[members].sum() < WORTH * people[list(windows[0][1])].sum():
            break
        low, high = np.reshape(_round(boxes[members]), (2, 2))
        half = max(0.625 * (high - low).max(), min(1.5 * width[seeds[best]], WIDEST / 2) * canvas.extent)
        (x, y), left = (low + high) / 2, left[~near[best]]
        windows.append(((x - half, y - half, x + half, y + half), tuple(members.tolist())))
        left = left[np.abs(boxes[left] - [x, y, x, y]).max(axis=1) > half]
    return windows


def _place(canvas: Canvas, window: Box, side: float, taken: list[Box]) -> Box:
    """An empty square near `window`, which widens the map as little as it can."""
    left, bottom, right, top = canvas.bounds
    gap = 0.012 * canvas.extent
    outward = np.linspace(side + gap, 0, 6)
    across = np.r_[left - outward, np.linspace(left, right - side, 24), right - side + outward]
    upward = np.r_[bottom - outward, np.linspace(bottom, top - side, 24), top - side + outward]
    corners = np.reshape(np.meshgrid(across, upward), (2, -1)).T
    places = np.c_[corners, corners + side]
    filled = np.r_[canvas.boxes[np.isfinite(canvas.boxes[:, 0])], np.reshape([*canvas.insets, *taken], (-1, 4))]
    blocked = shapely.STRtree(shapely.box(*(places + gap * np.array([-0.9, -0.9, 0.9, 0.9])).T))
    so_far = np.array(_round(np.array([canvas.bounds, *taken])))
    growth = np.maximum(so_far[:2] - corners, 0).sum(axis=1) + np.maximum(places[:, 2:] - so_far[2:], 0).sum(axis=1)
    cost = 6 * growth + np.hypot(*(corners + side / 2 - np.reshape(window, (2, 2)).mean(axis=0)).T)
    cost[blocked.query(shapely.box(*filled.T))[1]] = np.inf
    return _round(places[[cost.argmin()]])
