"""A plan's borders over the cases, with a numbered label for each of its main regions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.patches import Rectangle

from regions.errors import RegionsError
from regions.network.arrays import Floats, largest, reciprocal
from regions.network.division import Division
from regions.network.named import REST
from regions.report.brief import words
from regions.report.brief.tags import Tag, write_tags
from regions.report.drawing.style import INK, LAND, MUTED, SEQUENTIAL, lettered, new_figure, shown
from regions.report.maps import magnify
from regions.report.maps.canvas import Canvas, canvas_of, stroke
from regions.report.maps.division_map import draw_division
from regions.report.maps.outline import OUTSIDE
from regions.report.maps.projection import Box
from regions.search.brief.facts import PER
from regions.search.brief.result import Brief
from regions.search.hot_spots import recent_cases

# Borders would vanish on the darkest colours.
CASES = ListedColormap(SEQUENTIAL(np.linspace(0.02, 0.72, 32))).with_extremes(bad=LAND)
BORDER = "#10243e"
# As shares of the map's longer side: a region narrower than SMALL is hard to see, and an inset shows at most WIDEST.
SMALL, WIDEST = 0.06, 0.36
CLEAR = 0.08  # the share of an inset's side that a region needs there
MOST_NAMED = 8  # regions; later ones get only their number, or names would hide the borders
PIXELS_FROM = 4000  # areas, from which a PDF holds their colours as pixels; its borders and text stay sharp


class Inset(NamedTuple):
    """A square `window` of the map, and the labels of the `regions` whose main town lies in it."""

    window: Box
    regions: list[int]


class PlanMap:
    """The maps of one brief, which share their colours."""

    def __init__(self, brief: Brief, canvas: Canvas):
        self.brief = brief
        self.canvas = canvas
        self.network = network = brief.problem.network
        reported = recent_cases(brief.problem)
        cases = brief.problem.state.active if reported is None else reported
        self.rates = PER * np.maximum(cases, 0) * reciprocal(network.population)
        # A village with two cases should not set the scale, and the hardest-hit region should reach its top.
        top = max(np.quantile(self.rates, 0.97), *(region.cases_per_100k for region in brief.regions[:3]))
        self.top = float(f"{top:.2g}") or 1.0
        self.ranked = [brief.division.names.index(region.name) for region in brief.regions if region.name != REST]

    @property
    def has_borders(self) -> bool:
        """Without polygons, areas are dots in their region's colour."""
        return self.canvas.shapes is not None

    @property
    def key(self) -> str:
        if not self.has_borders:
            return "Each dot is an area, in its region's colour. Red circles: infected people."
        return f"Dark lines: closed borders. Colours: {words.cases_label(self.brief)}."

    def draw(self, axes: Axes, division: Division, width: float = 1.1, window: Box | None = None) -> None:
        """Any `division` of the country, with borders of this `width` in points. A `window` enlarges a part."""
        canvas, labels = self.canvas, division.labels
        if not self.has_borders:
            draw_division(axes, canvas, self.network, division, self.brief.problem.state.active)
            return
        areas = canvas.choropleth(axes, self.rates, cmap=CASES, norm=Normalize(0, self.top))
        areas.set_rasterized(len(labels) >= PIXELS_FROM)
        stroke(axes, self._coast(division), BORDER, 0.6 * width)
        stroke(axes, canvas.between(labels), BORDER, width)
        if window is not None:
            axes.set(xlim=window[::2], ylim=window[1::2])
            axes.add_artist(_frame(window, 0.8))
        axes.apply_aspect()

    def _coast(self, division: Division) -> Floats:
        """The outer sides of the regions that are closed off. With those, a region by the sea is a closed shape too."""
        segments, first, second = self.canvas.edges
        if REST not in division.names:
            return segments[:0]
        return segments[(second == OUTSIDE) & (division.labels[first] != division.names.index(REST))]

    def inset(self, most: int) -> Inset | None:
        """The window that holds the most useful small regions, of the first `most`; None if none is small."""
        canvas, labels = self.canvas, self.brief.division.labels
        if not self.has_borders:
            return None
        boxes, widths = magnify.region_boxes(canvas, labels), magnify.widths(canvas, labels)
        small = [label for label in self.ranked[:most] if 0 < widths[label] < SMALL]
        sides = WIDEST * canvas.extent / np.array([1, 2, 4, 8])
        groups = [group for first in small for side in sides if (group := _near(boxes, first, small, side))]
        if not groups:
            return None

        def half_side(group: list[int]) -> float:
            across = (boxes[group, 2:].max(axis=0) - boxes[group, :2].min(axis=0)).max()
            return float(max(0.6 * across, 1.2 * widths[group].max() * canvas.extent))

        def worth(group: list[int]) -> float:
            """The first regions count most, and each only as far as the window makes it large enough to see."""
            seen = np.minimum(1, widths[group] * canvas.extent / (2 * half_side(group)) / CLEAR)
            return float(seen @ [1 / (1 + self.ranked.index(label)) for label in group])

        best = max(groups, key=worth)
        (x, y), half = (boxes[best, :2].min(axis=0) + boxes[best, 2:].max(axis=0)) / 2, half_side(best)
        inside = [label for label in self.ranked[:most] if np.abs(self._town(label) - (x, y)).max() < 0.9 * half]
        return Inset((x - half, y - half, x + half, y + half), inside)

    def mark_inset(self, axes: Axes, inset: Inset) -> None:
        axes.add_artist(_frame(inset.window, 0.7))

    def tag(self, axes: Axes, regions: Sequence[int], size: float, numbered: bool = True) -> None:
        """Label these of the plan's regions, with their numbers in the brief's table. Call it last."""
        if not self.has_borders:
            return
        division = self.brief.division
        tags = []
        # In a small picture, names would hide the borders.
        most_named = MOST_NAMED if min(axes.bbox.size) > 2 * axes.figure.dpi else 1
        for label in regions:
            name = division.names[label].partition(", ")[0].partition(" + ")[0].removesuffix(" region")
            rank = self.ranked.index(label) + 1
            if not numbered:
                tags.append(Tag("", name, self._town(label)))
            else:
                tags.append(Tag(str(rank), name if rank <= most_named else "", self._town(label)))
        sides = np.r_[self.canvas.between(division.labels), self._coast(division)]
        write_tags(axes, self.network, tags, sides.mean(axis=1), size)

    def _town(self, label: int) -> Floats:
        """A point in the region's most populous area."""
        shape = self.canvas.shapes[largest(self.brief.division.labels, self.network.population)[label]]
        return np.full(2, np.nan) if shape is None or shape.is_empty else np.ravel(shape.point_on_surface().xy)

    def draw_scale(self, axes: Axes, size: float) -> None:
        """The colours' key, on a strip."""
        axes.pcolormesh(np.linspace(0, 1, CASES.N + 1), [0, 1], [np.arange(CASES.N)], cmap=CASES)
        axes.set_axis_off()
        axes.text(-0.03, 0.5, "0", size=size, color=MUTED, ha="right", va="center")
        axes.text(1.03, 0.5, f"{self.top:,.10g} or more", size=size, color=MUTED, va="center")


def _frame(window: Box, width: float) -> Rectangle:
    left, bottom, right, top = window
    style = {"fill": False, "edgecolor": INK, "linewidth": width, "linestyle": (0, (3, 2)), "zorder": 3}
    return Rectangle((left, bottom), right - left, top - bottom, clip_on=False, **style)  # type: ignore[arg-type]


def _near(boxes: Floats, first: int, others: Sequence[int], side: float) -> list[int]:
    """The region `first`, and those of the `others` that fit with it in a square of this `side`."""
    group: list[int] = []
    for label in dict.fromkeys([first, *others]):
        tried = boxes[[*group, label]]
        if (tried[:, 2:].max(axis=0) - tried[:, :2].min(axis=0)).max() <= side / 1.2:
            group.append(label)
    return group


def plot(brief: Brief, axes: Axes | None) -> Axes:
    problem = brief.problem
    if (canvas := canvas_of(problem.network)) is None:
        raise RegionsError("There is no map: give the network boundaries or centres.")
    drawing = PlanMap(brief, canvas)
    figure = None
    if axes is None:
        width, height = canvas.size(7)
        texts = words.title(problem), drawing.key, problem.network
        size, margins = (max(width, 7), height), (0.1, 0.1, 0.1, 0.1)
        figure = new_figure(*texts, size=size, margins=margins, caveats=problem.caveats, basis=words.basis(problem))
        axes = figure.add_subplot()
    drawing.draw(axes, brief.division)
    drawing.tag(axes, drawing.ranked[:12], 8, numbered=False)
    return lettered(axes) if figure is None else shown(figure).axes[0]
