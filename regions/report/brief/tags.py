"""Labels on a map that never overlap, each with a line to its region."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from regions.network.arrays import Floats
from regions.network.network import Network
from regions.report.drawing.fonts import choose_fonts
from regions.report.drawing.labels import overlapping
from regions.report.drawing.style import INK, safe
from regions.report.maps.canvas import stroke

LONGEST = 24  # letters
DISTANCES = np.array([5, 10, 16, 24, 34, 46, 60])  # from a label to its place, in points
_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_DIRECTIONS = np.tile(np.c_[np.cos(_ANGLES), np.sin(_ANGLES)], (len(DISTANCES), 1))
_REACHES = np.repeat(DISTANCES, len(_ANGLES))
_LINE_POINTS = 24  # a line is checked for crossings at so many points


class Tag(NamedTuple):
    """A region's number and its name, either of which may be empty, and a point on its land."""

    number: str
    name: str
    place: Floats


def write_tags(axes: Axes, network: Network, tags: Sequence[Tag], borders: Floats, size: float) -> None:
    """Write the `tags` in turn, within the axes. Where a name has no room, the number stands alone.

    `borders` are points of the lines that a label should hide little of. `size` is that of the letters, in points.
    """
    tags = [tag for tag in tags if np.isfinite(tag.place).all()]
    if not tags:
        return
    pixels = axes.figure.dpi / 72
    frame = axes.get_window_extent().extents
    places = axes.transData.transform([tag.place for tag in tags])
    # One point for each 2 pt of border, however finely it is drawn.
    lines = np.unique(np.round(axes.transData.transform(borders) / (2 * pixels)), axis=0) * 2 * pixels
    dots = np.c_[places - 2.5 * pixels, places + 2.5 * pixels]
    taken = np.zeros((0, 4))  # the labels so far, and their lines
    for tag, place in zip(tags, places, strict=True):
        name = textwrap.shorten(tag.name, LONGEST, placeholder="…").removeprefix("…") or tag.name[:LONGEST]
        for text in filter(None, [f"{tag.number} {name}".strip(), tag.number]):
            box = {"boxstyle": "round,pad=0.16", "facecolor": "white", "edgecolor": "none", "alpha": 0.9}
            style: dict[str, Any] = {"size": size, "color": INK, "ha": "center", "va": "center", "zorder": 6}
            label = axes.text(0, 0, safe(text, network), bbox=box, **style)
            choose_fonts(label)
            half = np.array(label.get_window_extent().size) / 2 + 0.25 * size * pixels
            # The label's edge lies at the distance, not its middle.
            to_edge = (half / np.maximum(np.abs(_DIRECTIONS), 1e-9)).min(axis=1)
            middles = place + _DIRECTIONS * (to_edge + _REACHES * pixels)[:, None]
            boxes = np.c_[middles - half, middles + half]
            ways = np.linspace(place, np.clip(place, boxes[:, :2], boxes[:, 2:]), _LINE_POINTS, axis=1)
            cost = _REACHES / 4 + overlapping(boxes, np.tile(lines, 2)).sum(axis=1)
            cost[(boxes[:, :2] < frame[:2]).any(axis=1) | (boxes[:, 2:] > frame[2:]).any(axis=1)] = np.inf
            cost[overlapping(boxes, np.r_[taken, dots]).any(axis=1)] = np.inf
            cost[overlapping(np.tile(ways, 2), taken).any(axis=(1, 2))] = np.inf
            best = cost.argmin()
            if np.isfinite(cost[best]):
                label.set_position(tuple(axes.transData.inverted().transform(middles[best])))
                _draw_line(axes, axes.transData.inverted().transform(ways[best, [0, -1]]))
                taken = np.r_[taken, boxes[[best]], np.c_[ways[best] - pixels, ways[best] + pixels]]
                break
            label.remove()


def _draw_line(axes: Axes, ends: Floats) -> None:
    stroke(axes, ends[None], "white", 1.6, zorder=5)  # or it would pass for a border
    stroke(axes, ends[None], INK, 0.5, zorder=5.5)
    axes.plot(*ends[0], "o", ms=2.8, color=INK, mec="white", mew=0.4, zorder=5.6, scalex=False, scaley=False)
