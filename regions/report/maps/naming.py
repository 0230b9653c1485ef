"""Regions' names on a map: inside a region if they fit, else beside it on a short line."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import Stroke
from matplotlib.text import Text
from scipy.spatial import KDTree

from regions.network.arrays import Floats
from regions.network.network import Network
from regions.report.drawing.labels import overlapping
from regions.report.drawing.look import Look
from regions.report.drawing.style import safe
from regions.report.maps.canvas import stroke
from regions.report.maps.projection import Box

MOST_SPOTS = 16
# A place costs 1 for each half letter of border that it hides. A name that costs more than this is left out.
WORST = 17
# A town's name that stands further from it than this many letter heights gets a line.
NEAR = 0.7
# A name without a line has no border in this share of its width and of its height, so it lies on its own region.
CORE = np.array([0.75, 0.7])
_LINE_POINTS = 16  # a line is checked for crossings at so many points
_AWAY = np.array([0.6, 1.8, 3.2, 4.8])
_AROUND = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (0.8, 0.8), (-0.8, 0.8), (0.8, -0.8), (-0.8, -0.8)])


class Name(NamedTuple):
    """A region's name, its areas' places, the place that the name should be near, and the region's width.

    With `is_town` the name is that of the town at `heart`, so it stands beside that town or has a line to it.
    """

    text: str
    places: Floats
    heart: Floats
    width: float
    is_town: bool


class _Haloed(Text):
    """Text on a rim of the background's colour. With a path effect alone, a file would hold its letters as shapes."""

    def __init__(self, place: Floats, text: str, paper: str, **style: Any):
        super().__init__(place[0], place[1], text, clip_on=False, **style)
        self._rim: Any = Stroke(linewidth=style["size"] / 4, foreground=paper, alpha=0.85)

    def draw(self, renderer: Any) -> None:
        for effects in ([self._rim], []):
            self.set_path_effects(effects)
            super().draw(renderer)


def write_names(
    axes: Axes,
    network: Network,
    names: Sequence[Name],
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
    look = Look(axes)
    em, boxes, leaders = size * point, np.reshape(taken, (-1, 4)), []
    written = np.zeros((0, 4))  # the names and their lines, which no later line may cross
    lines = np.unique(_rounded(lines, em))
    clutter = KDTree(np.c_[lines.real, lines.imag])
    towns = np.reshape([name.heart for name in names if name.is_town], (-1, 2))
    for name, own, heart, width, is_town in names:
        short = name.partition(", ")[0] if len(name) > 18 else name
        rows = textwrap.wrap(short, 16, max_lines=2, placeholder="…", break_long_words=len(short) > 24) or [""]
        half = em * np.array([0.31 * max(map(len, rows)) + 0.1, 0.62 * len(rows)])
        remoteness, room = np.hypot(*(own - heart).T), clutter.query(own)[0]
        pull = 0.5 if is_town else 0.1
        inner = own[np.argsort(pull * remoteness - np.minimum(room, half[0] + em), kind="stable")[:MOST_SPOTS]]
        anchor = heart if is_town else own[np.argmin(0.3 * remoteness - np.minimum(room, em))]
        beside = [anchor + _AROUND * (half + min(width / 2, em) + away * em) for away in _AWAY]
        spots = np.concatenate([inner, *beside])
        extents = np.c_[spots - half, spots + half]
        ends = np.clip(anchor, extents[:, :2], extents[:, 2:])
        led = np.arange(len(spots)) >= len(inner)
        if is_town:
            led |= np.hypot(*(ends - anchor).T) > NEAR * em
        nearby = clutter.data[clutter.query_ball_point(anchor, np.abs(spots - anchor).max() + half.max(), p=np.inf)]
        hidden = overlapping(extents, np.tile(nearby, 2)).sum(axis=1)
        # A name across a border would seem to belong to the neighbour as well.
        within = 1.5 * hidden[: len(inner)] + WORST * (width < 1.1 * half[0])
        within += np.hypot(*(inner - heart).T) / em * (1 if is_town else 0.3)
        cost = np.r_[within, hidden[len(inner) :] + 6 + 1.5 * np.repeat(_AWAY, len(_AROUND))]
        borders = nearby[~np.isin(nearby @ [1, 1j], _rounded(own, em))]  # the region's own circles are none
        astride = overlapping(np.c_[spots - CORE * half, spots + CORE * half], np.tile(borders, 2)).any(axis=1)
        cost[astride & ~led] = np.inf
        # On another town a name would mislead, and leave no way to that town's own.
        cost += 6 * overlapping(extents, np.tile(towns[(towns != heart).any(axis=1)], 2)).sum(axis=1)
        ways = np.linspace(anchor, ends, _LINE_POINTS, axis=1)
        cost[overlapping(extents, boxes).any(axis=1)] = np.inf
        cost[led & overlapping(np.tile(ways, 2), written).any(axis=(1, 2))] = np.inf
        cost[(extents[:, :2] < frame[:2]).any(axis=1) | (extents[:, 2:] > frame[2:]).any(axis=1)] = np.inf
        if cost[best := cost.argmin()] > WORST:
            continue
        covered = extents[[best]]
        if led[best]:
            leaders.append([anchor, ends[best]])
            covered = np.r_[covered, np.c_[ways[best] - em / 4, ways[best] + em / 4]]
        boxes = np.r_[boxes, covered]
        written = np.r_[written, covered]
        style: dict[str, Any] = {"size": size, "color": look.ink, "ha": "center", "va": "center", "zorder": 6}
        whole = safe(name, network)  # an id, if no font can draw the name
        text = safe("\n".join(rows)) if whole == safe(name) else whole
        axes.add_artist(_Haloed(spots[best], text, look.paper, **style))
    if leaders:
        stroke(axes, np.array(leaders), look.paper, 2.0, zorder=5.5)  # or it would pass for a border
        stroke(axes, np.array(leaders), look.ink, 0.65, zorder=6.5)
        stroke(axes, np.array(leaders)[:, :1] + [[0, 0], [0, point / 10]], look.ink, 2.6, zorder=6.5)


def _rounded(points: Floats, em: float) -> Any:
    """The points rounded to half a letter height, as complex numbers, which can be compared whole."""
    return (np.round(points / em * 2) @ [1, 1j]) * em / 2
