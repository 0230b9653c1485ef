"""Labels and a legend that keep clear of each other and of the data."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox, IdentityTransform

from regions.errors import listing, warn
from regions.network.arrays import Floats
from regions.report.drawing.fonts import choose_fonts
from regions.report.drawing.look import Look
from regions.report.drawing.spots import Obstacles, Spots, arranged

# Where to try a legend, best first: its place and its columns.
_LEGENDS = (("upper left", 1), ("lower right", 1), ("upper left", 2), ("lower right", 2))
_MOST_STRETCHES = 12


def annotate(axes: Axes, points: Floats, texts: Sequence[str], colours: Sequence[Any]) -> None:
    """Put each of the `texts`, which are safe already, beside its point. One that is there already is left alone."""
    placer = next((artist for artist in axes.artists if isinstance(artist, _Placer)), None)
    if placer is None:
        placer = _Placer(Look(axes).muted)
        axes.add_artist(placer)
    present = {(label.get_text(), *label.xy) for label in placer.offsets if label.axes is axes}
    style: dict[str, Any] = {"size": Look(axes).letters(9), "ha": "center", "va": "center", "in_layout": False}
    for point, text, colour in zip(points, texts, colours, strict=True):
        if (text, *point) not in present:
            label = axes.annotate(text, tuple(point), (0, 0), textcoords="offset points", color=colour, **style)
            choose_fonts(label)
            placer.offsets[label] = (0, 0)
    placer.place(axes)


class _Placer(Artist):
    """Places the labels anew whenever the axes are drawn, since the caller may change the layout or the limits.

    `offsets` has each label's last place. A label that is no longer there was moved by the caller, and stays.
    """

    zorder = 2.5  # before the labels, and under the markers

    def __init__(self, colour: str):
        super().__init__()
        self.offsets: dict[Annotation, tuple[float, float]] = {}
        self._leaders = LineCollection([], colors=colour, linewidths=0.5, transform=IdentityTransform())
        self._hidden: list[Annotation] = []
        self._reported: set[str] = set()
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        assert isinstance(self.axes, Axes)
        self.place(self.axes, renderer)
        self._leaders.set_figure(self.axes.figure)
        self._leaders.draw(renderer)
        if names := {textwrap.shorten(label.get_text(), 40) for label in self._hidden} - self._reported:
            self._reported |= names
            warn(f"The plot has no room for the labels {listing(sorted(names))}. Enlarge it, or give shorter labels.")

    def place(self, axes: Axes, renderer: Any = None) -> None:
        for label in self._hidden:
            label.set_visible(True)
        axes.get_xlim()  # works out any limits that are out of date
        frame = axes.get_window_extent()
        labels = [
            label
            for label, offset in self.offsets.items()
            if label.axes is axes and label.get_visible() and tuple(label.xyann) == offset
            if frame.contains(*axes.transData.transform(label.xy))
        ]
        others: list[Artist] = [text for text in axes.texts if text not in labels and text.get_text()]
        if legend := axes.get_legend():
            others.append(legend)
        boxes = [_box(other.get_window_extent(renderer)) for other in others if other.get_visible()]
        markers, lines = _data(axes)
        obstacles = Obstacles(_box(frame), np.array(boxes, dtype=object), markers, lines)
        point = axes.figure.dpi / 72
        anchors = axes.transData.transform(np.reshape([label.xy for label in labels], (-1, 2)))
        choices = [
            Spots(anchor, anchors, Text.get_window_extent(label, renderer).size, _em(label, point), obstacles)
            for label, anchor in zip(labels, anchors, strict=True)
        ]
        self._hidden = []
        leaders = []
        for label, spots, best in zip(labels, choices, arranged(choices), strict=True):
            if best is None:
                label.set_visible(False)
                self._hidden.append(label)
                continue
            label.xyann = self.offsets[label] = tuple(spots.offsets[best] / point)
            label.set_multialignment(spots.alignment(best))
            if spots.leaders[best] is not None:
                leaders.append(shapely.get_coordinates(spots.leaders[best]))
        self._leaders.set_segments(leaders)


def _em(label: Text, point: float) -> float:
    return float(label.get_fontsize()) * point


def _box(box: Bbox) -> Any:
    return shapely.box(*box.extents)


def _data(axes: Axes) -> tuple[Any, Any]:
    """In pixels: the boxes of the markers that stand by themselves, and the lines with the markers on them."""
    markers, lines = [], []
    for line in axes.lines:
        points = line.get_transform().transform(line.get_xydata())
        points = points[np.isfinite(points).all(axis=1)]
        if not line.get_visible() or not len(points):
            continue
        reach = line.get_markersize() / 2 * axes.figure.dpi / 72
        dots = [] if line.get_marker() == "None" else list(shapely.box(*(points - reach).T, *(points + reach).T))
        if line.get_linestyle() == "None" or len(points) == 1:
            markers += dots
        else:
            lines += [shapely.LineString(points), *dots]
    return np.array(markers, dtype=object), np.array(lines, dtype=object)


def legend_beside_data(axes: Axes) -> None:
    """A legend in an empty corner, or else above the data. A place that the caller's style names comes first."""
    look = Look(axes)
    if not axes.get_legend_handles_labels()[0]:
        return
    if rcParams["legend.loc"] != "best":
        look.legend()
        return

    def is_clear(place: str, columns: int) -> bool:
        legend = look.legend(loc=place, ncols=columns, columnspacing=1.0)
        choose_fonts(legend)
        axes.get_xlim()  # works out any limits that are out of date
        box = _box(legend.get_window_extent())
        return _box(axes.bbox).contains(box) and not shapely.intersects(box, np.concatenate(_data(axes))).any()

    if any(is_clear(*legend) for legend in _LEGENDS):
        return
    limits = axes.dataLim.frozen()
    for stretch in range(1, _MOST_STRETCHES + 1):
        axes.update_datalim([(limits.x0, limits.y1 + 0.12 * stretch * limits.height)])
        axes.autoscale_view()
        if is_clear("upper left", 1) or is_clear("upper left", 2):
            return
    axes.dataLim.set(limits)
    axes.autoscale_view()
    look.legend()


def overlapping(boxes: Floats, others: Floats) -> Any:
    """For each of `boxes` and each of `others`, all (left, bottom, right, top), whether they overlap."""
    left, bottom, right, top = np.moveaxis(boxes, -1, 0)[..., None]
    return (left < others[:, 2]) & (bottom < others[:, 3]) & (right > others[:, 0]) & (top > others[:, 1])
