"""Labels that keep clear of each other and of the data."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from regions.network.arrays import Floats
from regions.network.network import Network
from regions.report.drawing.fonts import choose_fonts
from regions.report.drawing.style import INK, MUTED, safe

# Where to try a label, best first: directions from its point, and distances in points.
DIRECTIONS = ((-1, 1), (-1, 0), (0, 1), (1, -1), (1, 0), (0, -1), (1, 1), (-1, -1))
DISTANCES = (7, 18, 32, 50, 75, 105, 140)


def annotate(
    axes: Axes,
    points: Floats,
    texts: Sequence[str],
    avoid: Floats,
    colours: Sequence[Any] = (),
    network: Network | None = None,
) -> None:
    """Put each text beside its point, off the points `avoid`. Call it last: it measures the axes as they are."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    if engine := figure.get_layout_engine():
        choose_fonts(figure)
        engine.execute(figure)
    pixels, frame = figure.dpi / 72, axes.get_window_extent().extents
    axes.autoscale_view()
    anchors, obstacles = axes.transData.transform(points), axes.transData.transform(avoid)
    taken = np.c_[anchors - 6 * pixels, anchors + 6 * pixels]
    data = np.c_[obstacles - 2 * pixels, obstacles + 2 * pixels]
    if legend := axes.get_legend():
        choose_fonts(legend)
        taken = np.r_[taken, [legend.get_window_extent().extents]]
    directions, distances = np.tile(DIRECTIONS, (len(DISTANCES), 1)), np.repeat(DISTANCES, len(DIRECTIONS))
    reaches = (distances * pixels / np.hypot(*directions.T))[:, None]

    for k, (point, anchor, text) in enumerate(zip(points, anchors, texts, strict=True)):
        style: dict[str, Any] = {"size": 9, "color": colours[k] if colours else INK, "ha": "center", "va": "center"}
        label = axes.annotate(safe(text, network), tuple(point), (0, 0), textcoords="offset points", **style)
        label.set_in_layout(False)
        choose_fonts(label)
        half = np.array(label.get_window_extent().size) / 2 + pixels
        offsets = directions * (half + reaches)
        boxes = np.c_[anchor + offsets - half, anchor + offsets + half]
        leaders = anchor + (directions * reaches)[:, None] * np.linspace(0, 1, 16)[:, None]
        # Among other points, only a line tells whose label this is.
        crowded = np.count_nonzero(np.hypot(*(anchors - anchor).T) < 25 * pixels) > 1
        cost = (
            100 * ((boxes[:, :2] < frame[:2]) | (boxes[:, 2:] > frame[2:])).any(axis=1)
            + 10 * overlapping(boxes, taken).sum(axis=1)
            + np.minimum(5, overlapping(boxes, data).sum(axis=1))
            + 3 * overlapping(np.tile(leaders, 2), taken[: len(anchors)]).any(axis=1).sum(axis=1)
            + 10 * overlapping(np.tile(leaders, 2), taken[len(anchors) :]).any(axis=(1, 2))
            + overlapping(np.tile(leaders[:, 6:], 2), data).any(axis=(1, 2))
            + np.where(crowded & (distances == DISTANCES[0]), 4, distances / 100)
        )
        best = cost.argmin()
        taken = np.r_[taken, boxes[[best]]]
        label.xyann = tuple(offsets[best] / pixels)
        label.set_multialignment(("right", "center", "left")[directions[best, 0] + 1])
        if distances[best] > DISTANCES[0]:
            ends = axes.transData.inverted().transform(leaders[best, [0, -1]])
            axes.add_artist(Line2D(*ends.T, color=MUTED, linewidth=0.5))
            data = np.r_[data, np.c_[leaders[best] - 2 * pixels, leaders[best] + 2 * pixels]]


def overlapping(boxes: Floats, others: Floats) -> Any:
    """For each of `boxes` and each of `others`, all (left, bottom, right, top), whether they overlap."""
    left, bottom, right, top = np.moveaxis(boxes, -1, 0)[..., None]
    return (left < others[:, 2]) & (bottom < others[:, 3]) & (right > others[:, 0]) & (top > others[:, 1])
