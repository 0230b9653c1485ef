"""A plan's borders over the cases, with a numbered label for each of its main regions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import Collection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from regions.epidemic.recent import incidence
from regions.network.arrays import Floats, largest
from regions.network.division import Division
from regions.network.named import REST
from regions.report.brief import words
from regions.report.brief.tags import Tag, write_tags
from regions.report.drawing.house import house_style
from regions.report.drawing.look import Look
from regions.report.drawing.style import BLUE, LAND, MUTED, SEQUENTIAL, lettered, new_figure, shown
from regions.report.maps import magnify
from regions.report.maps.canvas import Canvas, stroke, take_room
from regions.report.maps.division_map import draw_division
from regions.report.maps.outline import OUTSIDE
from regions.report.maps.projection import Box
from regions.report.maps.shading import colour_bar
from regions.search.brief.result import Brief
from regions.search.hot_spots import rule_cases
from regions.search.problem import Problem

# Borders would vanish on the darkest colours.
CASES = ListedColormap(SEQUENTIAL(np.linspace(0.02, 0.72, 32))).with_extremes(bad=LAND)
BORDER = "#10243e"
PALER = 0.45  # the strength of the colours in the rest of the country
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
    """The maps of one `division`, which share their colours. `ranked` are its labels in the page's order.

    The `other` division gets a small map at the side.
    """

    small = SMALL
    has_names = True

    def __init__(
        self, problem: Problem, canvas: Canvas, division: Division, ranked: list[int], other: Division | None = None
    ):
        self.problem = problem
        self.canvas = canvas
        self.network = network = problem.network
        self.division = division
        self.ranked = ranked
        self.other = other
        self.side_caption = "" if other is None else "The alternative"
        cases, self.has_reports = rule_cases(problem)
        cases = np.maximum(cases, 0)
        self.rates = incidence(network, np.arange(len(network)), cases)
        # A village with two cases should not set the scale, and the hardest-hit region should reach its top.
        top = max([np.quantile(self.rates, 0.97), *incidence(network, division.labels, cases)[ranked[:3]]])
        self.top = float(f"{top:.2g}") or 1.0

    @property
    def has_polygons(self) -> bool:
        return self.canvas.shapes is not None

    @property
    def has_scale(self) -> bool:
        """Whether the map has a colour scale. Without polygons it has none: areas are dots in their region's colour."""
        return self.has_polygons

    @property
    def key(self) -> str:
        if not self.has_polygons:
            return "Each dot is an area, in its region's colour. Red circles: infected people."
        paler = " Paler: the rest of the country." if REST in self.division.names else ""
        return f"Dark lines: closed borders.{paler} Colours: {words.cases_label(self.has_reports)}."

    def draw(self, axes: Axes, division: Division | None = None, width: float = 1.1, window: Box | None = None) -> None:
        """Draw its own or another `division`, with borders of this `width` in points. A `window` enlarges a part."""
        self._fill(axes, self.division if division is None else division, width)
        if window is not None:
            axes.set(xlim=window[::2], ylim=window[1::2])
            axes.add_artist(_frame(window))
        axes.apply_aspect()

    def draw_side(self, axes: Axes) -> None:
        self.draw(axes, self.other, 0.7)

    def _fill(self, axes: Axes, division: Division, width: float) -> None:
        if not self.has_polygons:
            draw_division(axes, self.canvas, self.network, division, self.problem.state.active, annotate=self.has_names)
            return
        # At full strength, a red area in the rest of the country would pass for one that is closed off.
        is_open = np.array(division.names)[division.labels] == REST
        self._fill_with_cases(axes, np.where(is_open, PALER, 1.0))
        stroke(axes, self._coast(division), BORDER, 0.6 * width)
        stroke(axes, self.canvas.between(division.labels), BORDER, width)

    def _fill_with_cases(self, axes: Axes, strength: Floats | float = 1.0) -> None:
        colours = CASES(self.rates / self.top)[:, :3]
        self._as_pixels(self.canvas.fill(axes, 1 - np.reshape(strength, (-1, 1)) * (1 - colours)))

    def _as_pixels(self, areas: Collection) -> None:
        areas.set_rasterized(len(self.network) >= PIXELS_FROM)

    def _coast(self, division: Division) -> Floats:
        """The outer sides of the regions that are closed off. With those, a region by the sea is a closed shape too."""
        segments, first, second = self.canvas.edges
        if REST not in division.names:
            return segments[:0]
        return segments[(second == OUTSIDE) & (division.labels[first] != division.names.index(REST))]

    def inset(self, most: int) -> Inset | None:
        """The window that holds the most useful small regions, of the first `most`; None if none is small."""
        canvas, labels = self.canvas, self.division.labels
        if not self.has_polygons:
            return None
        boxes, widths = magnify.region_boxes(canvas, labels), magnify.widths(canvas, labels)
        small = [label for label in self.ranked[:most] if 0 < widths[label] < self.small]
        sides = WIDEST * canvas.extent / np.array([1, 2, 4, 8])
        groups = [group for first in small for side in sides if (group := _near(boxes, first, small, side))]
        if not groups:
            return None

        def half_side(group: list[int]) -> float:
            across = (boxes[group, 2:].max(axis=0) - boxes[group, :2].min(axis=0)).max()
            return float(max(0.6 * across, 1.2 * widths[group].max() * canvas.extent))

        def worth(group: list[int]) -> float:
            """How useful an inset of these regions is. The first count most, each as far as it becomes visible."""
            seen = np.minimum(1, widths[group] * canvas.extent / (2 * half_side(group)) / CLEAR)
            return float(seen @ [1 / (1 + self.ranked.index(label)) for label in group])

        best = max(groups, key=worth)
        (x, y), half = (boxes[best, :2].min(axis=0) + boxes[best, 2:].max(axis=0)) / 2, half_side(best)
        inside = [label for label in self.ranked[:most] if np.abs(self._town(label) - (x, y)).max() < 0.9 * half]
        return Inset((x - half, y - half, x + half, y + half), inside)

    def mark_inset(self, axes: Axes, inset: Inset) -> None:
        axes.add_artist(_frame(inset.window))

    def tag(self, axes: Axes, regions: Sequence[int], size: float, numbered: bool = True) -> None:
        """Label these of the plan's regions, with their numbers in the brief's table. Call it last."""
        if not self.has_polygons or not self.has_names:
            return
        division = self.division
        short = [name.partition(", ")[0].partition(" + ")[0].removesuffix(" region") for name in division.names]
        tags = []
        # In a small picture, names would hide the borders.
        most_named = MOST_NAMED if min(axes.bbox.size) > 2 * axes.figure.dpi else 1
        for label in regions:
            name = short[label] if short.count(short[label]) == 1 else division.names[label].replace(" region", "")
            rank = self.ranked.index(label) + 1
            if not numbered:
                tags.append(Tag("", name, self._town(label)))
            else:
                tags.append(Tag(str(rank), name if rank <= most_named else "", self._town(label)))
        sides = np.r_[self.canvas.between(division.labels), self._coast(division)]
        write_tags(axes, self.network, tags, sides.mean(axis=1), size)

    def _town(self, label: int) -> Floats:
        """A point in the region's most populous area."""
        shape = self.canvas.shapes[largest(self.division.labels, self.network.population)[label]]
        return np.full(2, np.nan) if shape is None or shape.is_empty else np.ravel(shape.point_on_surface().xy)

    def draw_scale(self, axes: Axes, size: float) -> None:
        """The colours' key, on a strip."""
        axes.pcolormesh(np.linspace(0, 1, CASES.N + 1), [0, 1], [np.arange(CASES.N)], cmap=CASES)
        axes.set_axis_off()
        axes.text(-0.03, 0.5, "0", size=size, color=MUTED, ha="right", va="center")
        axes.text(1.03, 0.5, f"{self.top:,.10g} or more", size=size, color=MUTED, va="center")

    def draw_key_beside(self, axes: Axes) -> None:
        """The colours' key for a map on the caller's axes, in the caller's style."""
        scale = ScalarMappable(Normalize(0, self.top), CASES)
        colour_bar(axes, scale, words.cases_label(self.has_reports).capitalize(), self.rates)


def _frame(window: Box) -> Rectangle:
    left, bottom, right, top = window
    style = {"fill": False, "edgecolor": BLUE, "linewidth": 1.1, "linestyle": (0, (3, 1.2)), "zorder": 3}
    return Rectangle((left, bottom), right - left, top - bottom, clip_on=False, **style)  # type: ignore[arg-type]


def _near(boxes: Floats, first: int, others: Sequence[int], side: float) -> list[int]:
    """The region `first`, and those of the `others` that fit with it in a square of this `side`."""
    group: list[int] = []
    for label in dict.fromkeys([first, *others]):
        tried = boxes[[*group, label]]
        if (tried[:, 2:].max(axis=0) - tried[:, :2].min(axis=0)).max() <= side / 1.2:
            group.append(label)
    return group


def borders_map(brief: Brief, canvas: Canvas) -> PlanMap:
    ranked = [brief.division.names.index(region.name) for region in brief.regions if region.name != REST]
    other = None if brief.alternative is None else brief.alternative.division
    return PlanMap(brief.problem, canvas, brief.division, ranked, other)


@house_style()
def map_figure(drawing: PlanMap, legend: bool = True) -> Figure:
    """The map by itself, as the figure's first Axes."""
    problem = drawing.problem
    width, height = drawing.canvas.size(7)
    texts = words.title(problem), drawing.key, problem.network
    size, margins = (max(width, 7), height + 0.3), (0.1, 0.4, 0.1, 0.1)
    figure = new_figure(*texts, size=size, margins=margins, caveats=problem.caveats, basis=words.basis(problem))
    _draw_with_names(drawing, figure.add_subplot())
    if legend:
        draw_scale_under(figure, drawing)
    return figure


def draw_scale_under(figure: Figure, drawing: PlanMap) -> None:
    """Draw the colours' key in the middle, a quarter of an inch under the figure's axes."""
    if drawing.has_scale:
        across, up = figure.get_size_inches()
        strip = 0.5 - 0.8 / across, figure.subplotpars.bottom - 0.25 / up, 1.6 / across, 0.12 / up
        drawing.draw_scale(figure.add_axes(strip), 8.5)


def _draw_with_names(drawing: PlanMap, axes: Axes) -> None:
    drawing.draw(axes)
    drawing.tag(axes, drawing.ranked[:MOST_NAMED], Look(axes).letters(8), numbered=False)


def plotted(drawing: PlanMap, axes: Axes | None, annotate: bool, legend: bool) -> Axes:
    """Draw the map on `axes`, or on a new pyplot figure, and return the axes that hold it."""
    drawing.has_names = annotate
    if axes is None:
        return shown(map_figure(drawing, legend)).axes[0]
    if legend and drawing.has_scale:  # first, since it takes room from the map
        drawing.draw_key_beside(axes)
    take_room(axes)
    _draw_with_names(drawing, axes)
    return lettered(axes)
