"""Labels on a map that never overlap, each with a line to its region."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from regions.network.arrays import Floats
from regions.network.network import Network
from regions.report.drawing.fonts import choose_fonts
from regions.report.drawing.labels import overlapping
from regions.report.drawing.look import Look
from regions.report.drawing.style import safe
from regions.report.maps.canvas import stroke

LONGEST = 24  # letters
DISTANCES = np.array([5, 10, 16, 24, 34, 46, 60])  # from a label to its place, in points
CROSSING = 30  # a line that crosses another costs as much as hiding this many points of border
_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_DIRECTIONS = np.tile(np.c_[np.cos(_ANGLES), np.sin(_ANGLES)], (len(DISTANCES), 1))
_REACHES = np.repeat(DISTANCES, len(_ANGLES))
_LINE_POINTS = 24  # a line is checked for crossings at so many points


class Tag(NamedTuple):
    """A region's number and its name, either of which may be empty, and a point on its land."""

    number: str
    name: str
    place: Floats


class _Spot(NamedTuple):
    """Where a label's middle lies, and the two ends of its line, in pixels."""

    middle: Floats
    line: Floats


def write_tags(axes: Axes, network: Network, tags: Sequence[Tag], borders: Floats, size: float) -> None:
    """Write the `tags` within the axes. If there is no room for all, the last ones lose their names, one by one.

    `borders` are points of the lines that a label should hide little of. `size` is that of the letters, in points.
    """
    tags = [tag for tag in tags if np.isfinite(tag.place).all()]
    if not tags:
        return
    look = Look(axes)
    point = axes.figure.dpi / 72
    to_pixels, to_map = axes.transData.transform, axes.transData.inverted().transform
    places = to_pixels([tag.place for tag in tags])
    # One point for each 2 pt of border, however finely it is drawn.
    lines = np.unique(np.round(to_pixels(borders) / (2 * point)), axis=0) * 2 * point
    box = {"boxstyle": "round,pad=0.16", "facecolor": look.paper, "edgecolor": "none", "alpha": 0.9}
    style: dict[str, Any] = {"size": size, "color": look.ink, "ha": "center", "va": "center", "zorder": 6, "bbox": box}
    labels = [axes.text(0, 0, safe(_in_full(tag), network), **style) for tag in tags]
    for label in labels:
        choose_fonts(label)
    for tag, label in reversed([*zip(tags, labels, strict=True)]):
        halves = [np.array(one.get_window_extent().size) / 2 + 0.25 * size * point for one in labels]
        spots = _arranged(places, halves, lines, np.array(axes.get_window_extent().extents), point)
        if None not in spots or not tag.number or tag is tags[0]:
            break
        label.set_text(tag.number)
    for label, spot in zip(labels, spots, strict=True):
        if spot is None:
            label.remove()
        else:
            label.set_position(tuple(to_map(spot.middle)))
            _draw_line(look, to_map(spot.line))


def _in_full(tag: Tag) -> str:
    name = tag.name if len(tag.name) <= LONGEST else f"{tag.name[: LONGEST - 1].rstrip()}…"
    return f"{tag.number} {name}".strip()


def _arranged(places: Floats, halves: list[Floats], lines: Floats, frame: Floats, point: float) -> list[_Spot | None]:
    """The best free spot for each label in turn, given half of its width and height."""
    dots = np.c_[places - 2 * point, places + 2 * point]
    labels, leaders = np.zeros((0, 4)), np.zeros((0, 4))
    spots: list[_Spot | None] = []
    for place, half in zip(places, halves, strict=True):
        # The label's edge lies at the distance, not its middle.
        to_edge = (half / np.maximum(np.abs(_DIRECTIONS), 1e-9)).min(axis=1)
        middles = place + _DIRECTIONS * (to_edge + _REACHES * point)[:, None]
        boxes = np.c_[middles - half, middles + half]
        ways = np.linspace(place, np.clip(place, boxes[:, :2], boxes[:, 2:]), _LINE_POINTS, axis=1)
        near = lines[np.abs(lines - place).max(axis=1) < np.abs(boxes - np.tile(place, 2)).max()]
        cost = _REACHES / 4 + overlapping(boxes, np.tile(near, 2)).sum(axis=1)
        cost += CROSSING * overlapping(np.tile(ways, 2), leaders).any(axis=(1, 2))
        cost[(boxes[:, :2] < frame[:2]).any(axis=1) | (boxes[:, 2:] > frame[2:]).any(axis=1)] = np.inf
        cost[overlapping(boxes, np.r_[labels, leaders, dots]).any(axis=1)] = np.inf
        cost[overlapping(np.tile(ways, 2), labels).any(axis=(1, 2))] = np.inf
        best = cost.argmin()
        if np.isinf(cost[best]):
            spots.append(None)
            continue
        spots.append(_Spot(middles[best], ways[best, [0, -1]]))
        labels = np.r_[labels, boxes[[best]]]
        leaders = np.r_[leaders, np.c_[ways[best] - point, ways[best] + point]]
    return spots


def _draw_line(look: Look, ends: Floats) -> None:
    axes, ink, paper = look.axes, look.ink, look.paper
    stroke(axes, ends[None], paper, 1.6, zorder=5)  # or it would pass for a border
    stroke(axes, ends[None], ink, 0.5, zorder=5.5)
    axes.plot(*ends[0], "o", ms=2.8, color=ink, mec=paper, mew=0.4, zorder=5.6, scalex=False, scaley=False)
