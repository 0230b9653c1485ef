"""Regions' names on a map: inside a region if they fit, else beside it on a short line."""

import textwrap
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from scipy.spatial import KDTree

from regions.network.arrays import Floats
from regions.network.network import Network
from regions.report.canvas import stroke
from regions.report.labels import overlapping
from regions.report.layout import Box
from regions.report.style import INK, safe

MOST_SPOTS = 16
# A place costs 1 for each half letter of border that it hides. A name that costs more than this is left out.
WORST = 17
_AWAY = np.array([0.6, 1.8, 3.2, 4.8])
_AROUND = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (0.8, 0.8), (-0.8, 0.8), (0.8, -0.8), (-0.8, -0.8)])


class Name(NamedTuple):
    """A region's name, its areas' places, the place that the name should be near, and the region's width."""

    text: str
    places: Floats
    heart: Floats
    width: float


def write_names(
    axes: Axes,
    network: Network,
    names: Iterable[Name],
    lines: Floats,
    frame: Box,
    taken: list[Box],
    size: float,
    point: float,
) -> None:
    """Write `names` in turn, within `frame` and off the boxes `taken`; skip what cannot fit.

    `lines` are points of what a name should not cover. `size` is that of the letters in points,
    and `point` one point in the axes' units.
    """
    em, boxes, leaders = size * point, np.reshape(taken, (-1, 4)), []
    lines = np.unique(np.round(lines / em * 2) @ [1, 1j]) * em / 2
    clutter = KDTree(np.c_[lines.real, lines.imag])
    for name, own, heart, width in names:
        short = name.partition(", ")[0] if len(name) > 18 else name
        rows = textwrap.wrap(short, 16, max_lines=2, placeholder="…", break_long_words=len(short) > 24) or [""]
        half = em * np.array([0.31 * max(map(len, rows)) + 0.1, 0.62 * len(rows)])
        remoteness, room = np.hypot(*(own - heart).T), clutter.query(own)[0]
        inner = own[np.argsort(0.5 * remoteness - np.minimum(room, half[0] + em), kind="stable")[:MOST_SPOTS]]
        anchor = own[np.argmin(0.3 * remoteness - np.minimum(room, em))]
        beside = [anchor + _AROUND * (half + min(width / 2, em) + away * em) for away in _AWAY]
        spots = np.concatenate([inner, *beside])
        extents = np.c_[spots - half, spots + half]
        nearby = clutter.data[clutter.query_ball_point(anchor, np.abs(spots - anchor).max() + half.max(), p=np.inf)]
        hidden = overlapping(extents, np.tile(nearby, 2)).sum(axis=1)
        # A name across a border would seem to belong to the neighbour as well.
        within = 1.5 * hidden[: len(inner)] + np.hypot(*(inner - heart).T) / em + WORST * (width < 1.1 * half[0])
        cost = np.r_[within, hidden[len(inner) :] + 6 + 1.5 * np.repeat(_AWAY, len(_AROUND))]
        cost[overlapping(extents, boxes).any(axis=1)] = np.inf
        ways = np.linspace(anchor, spots[len(inner) :], 8, axis=1)
        cost[len(inner) :] += 5 * overlapping(np.tile(ways, 2), boxes).any(axis=(1, 2))
        cost[(extents[:, :2] < frame[:2]).any(axis=1) | (extents[:, 2:] > frame[2:]).any(axis=1)] = np.inf
        if cost[best := cost.argmin()] > WORST:
            continue
        boxes = np.r_[boxes, extents[[best]]]
        if best >= len(inner):
            leaders.append([anchor, np.clip(anchor, extents[best, :2], extents[best, 2:])])
            along = np.linspace(anchor, leaders[-1][1], 6)
            boxes = np.r_[boxes, np.c_[along - em / 5, along + em / 5]]
        halo = withStroke(linewidth=size / 4, foreground="white", alpha=0.85)
        style: dict[str, Any] = {"size": size, "color": INK, "ha": "center", "va": "center", "zorder": 6}
        whole = safe(name, network)  # an id, if no font can draw the name
        axes.text(
            spots[best, 0],
            spots[best, 1],
            safe("\n".join(rows)) if whole == safe(name) else whole,
            path_effects=[halo],
            **style,
        )
    if leaders:
        stroke(axes, np.array(leaders), INK, 0.65, zorder=6.5)
        stroke(axes, np.array(leaders)[:, :1] + [[0, 0], [0, point / 10]], INK, 2.6, zorder=6.5)
