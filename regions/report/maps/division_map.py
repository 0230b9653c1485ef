"""The map of one division."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, EllipseCollection
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox

from regions.epidemic.state import State
from regions.network.arrays import Floats, Ints, sums
from regions.network.division import Division
from regions.network.geography.borders import separates
from regions.network.given import DivisionLike
from regions.network.named import REST
from regions.network.network import Network
from regions.report.drawing.fonts import choose_fonts
from regions.report.drawing.house import house_style
from regions.report.drawing.look import Look
from regions.report.drawing.style import INK, MUTED, OUTBREAK, SEQUENTIAL, new_figure, save
from regions.report.maps import magnify
from regions.report.maps.canvas import Canvas, base_map, stroke
from regions.report.maps.colouring import GREYS, region_colours
from regions.report.maps.naming import Name, write_names
from regions.report.maps.projection import Box
from regions.report.maps.shading import Shading
from regions.report.phrases import people
from regions.results import Column
from regions.wording import counted

# The longer side of a map by itself, and the height of the key under maps, in inches.
LARGE, KEY = 8.5, 0.45
BAR = 0.75  # the height of a colour bar with its words, which takes the place of that key
# A region narrower than this many points that no inset shows gets a ring.
SPECK = 2.0
MOST_RINGS = 40
# Light enough for borders to show on top.
DOT = to_rgba(OUTBREAK, 0.5)


def plot_division(
    network: Network,
    division: DivisionLike,
    path: str | Path,
    *,
    state: State | None = None,
    title: str = "",
    subtitle: str = "",
    column: Column | None = None,
) -> bool:
    """Write a map of the regions, with their names and with insets that enlarge the smallest.

    Parameters
    ----------
    network : Network
        The areas.
    division : str, path or division
        Their regions, in any form that `Network.division` takes.
    path : str or path
        The file to write. Its ending sets the format: `.png`, or `.svg` or `.pdf` with editable text.
    state : State, default=None
        An outbreak, which is drawn as circles unless there is a `column`.
    title : str, default=""
        The heading. By default it is the number of regions.
    subtitle : str, default=""
        A line under the heading.
    column : str, mapping or pandas.Series, default=None
        What to shade the areas by: `"population"`, the name of one of the network's quantities, or values by an area's
        id or name.

    Returns
    -------
    bool
        Whether the file was written. False, with a warning, if the areas have no location.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     plot_division(regions.example(), "province", f"{folder}/map.png", title="Provinces")
    True
    """
    shading = None if column is None else Shading(network, column, SEQUENTIAL)
    figure = division_figure(network, network.division(division), state, title, subtitle, shading=shading)
    if figure is None:
        return False
    save(figure, path)
    return True


@house_style()
def division_figure(
    network: Network,
    division: Division,
    state: State | None,
    title: str,
    subtitle: str,
    caveats: Sequence[str] | None = None,
    basis: str = "",
    *,
    shading: Shading | None = None,
    annotate: bool = True,
    legend: bool = True,
) -> Figure | None:
    """The map is the figure's first Axes. None, with a warning, if the areas have no location.

    The words are placed as by `new_figure`.
    """
    active = None if state is None else state.check(network).active
    if (canvas := base_map(network)) is None:
        return None
    drawing = DivisionMap(canvas, network, division, active, shading)
    width, height = canvas.size(LARGE, drawing.frame)
    title = title or counted(len(division), "region")
    key = KEY if shading is None else BAR
    size = (max(width + 0.2, 7), height + key)
    figure = new_figure(title, subtitle, network, size=size, margins=(0.1, key, 0.1, 0), caveats=caveats, basis=basis)
    axes = figure.add_subplot()
    drawing.draw(axes, LARGE, annotate)
    if legend and shading is None:
        draw_key(figure, [drawing], LARGE)
    elif legend and shading is not None:
        across, up = figure.get_size_inches()
        strip = 0.5 - 1.75 / across, figure.subplotpars.bottom - 0.22 / up, 3.5 / across, 0.14 / up
        shading.draw_bar(axes, cax=figure.add_axes(strip), orientation="horizontal")
    return figure


def draw_division(
    axes: Axes,
    canvas: Canvas,
    network: Network,
    division: Division,
    active: Floats | None,
    inches: float | None = None,
    shading: Shading | None = None,
    annotate: bool = True,
) -> None:
    """The regions with their names, and circles for the `active` infections or the colours of a `shading`.

    `inches` is the map's longer side, which sets the size of lines and names; never more than `axes` has room for.
    """
    drawing = DivisionMap(canvas, network, division, active, shading)
    sides = np.ptp(np.reshape(drawing.frame, (2, 2)), axis=0)
    room = float((np.array(axes.bbox.size) / axes.figure.dpi / sides).min() * sides.max())
    drawing.draw(axes, min(inches or room, room), annotate)
    choose_fonts(axes)


def bubble_scale(active: Floats) -> float:
    """The diameter of one infected person's circle as a share of the map's size, such that circles hide little."""
    return float(min(0.032 / np.sqrt(active.max()), 0.12 / np.sqrt(active.sum()))) if active.any() else 0.0


class DivisionMap:
    """A division's map, planned before it is drawn: its insets decide how much room (`frame`) it needs."""

    def __init__(
        self,
        canvas: Canvas,
        network: Network,
        division: Division,
        active: Floats | None,
        shading: Shading | None = None,
    ):
        self.canvas, self.network, self.division, self.labels = canvas, network, division, division.labels
        self.shading = shading
        # Circles would hide the shades.
        self.active = np.zeros(len(network)) if active is None or shading else active
        self.dots = bubble_scale(self.active) * np.sqrt(self.active) * np.isfinite(canvas.points[:, 0])
        self.colours = to_rgba_array(region_colours(self.labels, canvas.neighbours, network.population))[self.labels]
        self.insets = magnify.insets(canvas, self.labels, network.population, self.dots)
        self.frame = magnify.frame(canvas, self.insets)
        self.widths = magnify.widths(canvas, self.labels) * canvas.extent
        self.alone = np.flatnonzero((np.bincount(self.labels)[self.labels] == 1) & (canvas.surfaces > 0))
        self.ringed = False

    def centre_in(self, frame: Box) -> None:
        """Take the scale and the height of a larger frame, which the maps of one figure share."""
        shift = (self.frame[0] + self.frame[2] - frame[0] - frame[2]) / 2
        self.frame = (frame[0] + shift, frame[1], frame[2] + shift, frame[3])

    def point(self, inches: float) -> float:
        """One point in the map's units."""
        return float(np.ptp(np.reshape(self.frame, (2, 2)), axis=0).max() / inches / 72)

    def draw(self, axes: Axes, inches: float, annotate: bool = True) -> None:
        canvas, point, look = self.canvas, self.point(inches), Look(axes)
        self._shade(canvas.fill(axes, self.colours), np.arange(len(self.labels)))
        axes.set(xlim=self.frame[::2], ylim=self.frame[1::2])
        self._circles(axes, np.arange(len(self.labels)), canvas.points, point, zorder=1.5)
        width = look.line(0.5 + inches / 12)
        if self.shading:  # a dark border would vanish between dark shades
            canvas.borders(axes, self.labels, colour="white", width=2 * width)
        canvas.borders(axes, self.labels, width=width)
        if canvas.shapes is None and self.shading:
            # The dots' colours no longer tell the regions apart.
            canvas.lines(axes, canvas.neighbours[separates(self.division, canvas.neighbours)], look.ink, width)
        elif canvas.shapes is None:
            # A rim is the only border that a dot can have.
            style = {"facecolors": self.colours[self.alone], "edgecolors": INK, "linewidths": 0.35, "zorder": 1.2}
            _discs(axes, canvas.points[self.alone], 2 * canvas.radii[self.alone], **style)
        size = float(np.clip(5.6 + inches / 3, 6, 8.5))
        for inset in self.insets:
            self._enlarge(axes, inset, point)
            if annotate:
                regions = np.array(inset.regions[: 8 if size > 8 else 4])
                self._name(axes, regions, _enlarging(inset), inset.place, [], look.letters(size - 0.5), point)
        enlarged = [region for inset in self.insets for region in inset.regions]
        order = np.argsort(-sums(self.labels, self.network.population), kind="stable")
        order = order[np.isin(order, enlarged, invert=True) & (self.widths[order] > 0)]
        self._ring(axes, order[self.widths[order] < SPECK * point], point)
        if annotate and len(self.division) > 1:
            taken = [box for inset in self.insets for box in (inset.place, inset.window)]
            for inset in self.insets:
                taken += [(x - point, y - point, x + point, y + point) for x, y in np.linspace(*inset.line, 30)]
            most = round(inches**2 / 2.6) + 4
            self._name(axes, order[:most], Affine2D(), self.frame, taken, look.letters(size), point)

    def _shade(self, drawn: Collection, areas: Ints) -> None:
        """Give the `drawn` areas the colours of the shading, if there is one."""
        if self.shading:
            scale = self.shading.scale
            drawn.set(array=np.ma.masked_invalid(self.shading.values[areas]), cmap=scale.cmap, norm=scale.norm)

    def _circles(self, axes: Axes, areas: Ints, points: Floats, point: float, **style: Any) -> None:
        across = self.dots[areas] * self.canvas.extent
        visible = np.argsort(-across, kind="stable")[: np.count_nonzero(across > 0.6 * point)]
        style = {"facecolors": [DOT], "edgecolors": "white", "linewidths": 0.3} | style
        _discs(axes, points[areas[visible]], across[visible], **style)

    def _ring(self, axes: Axes, regions: Ints, point: float) -> None:
        if self.canvas.shapes is not None and 0 < len(regions) <= MOST_RINGS:
            places = self.canvas.points[np.unique(self.labels, return_index=True)[1][regions]]
            style = {"facecolors": "none", "edgecolors": INK, "linewidths": 0.6, "zorder": 2.5}
            _discs(axes, places, np.full(len(regions), 7 * point), **style)
            self.ringed = True

    def _enlarge(self, axes: Axes, inset: magnify.Inset, point: float) -> None:
        canvas, window, place = self.canvas, Bbox.from_extents(*inset.window), Bbox.from_extents(*inset.place)
        move, look = _enlarging(inset), Look(axes)
        clip: dict[str, Any] = {"clip_box": TransformedBbox(place, axes.transData)}
        frames = [(window, "none", INK, 2.6), (place, look.paper, look.ink, 3), (place, "none", look.ink, 5)]
        for box, fill, edge, zorder in frames:
            axes.add_artist(Rectangle((box.x0, box.y0), box.width, box.height, fc=fill, ec=edge, lw=0.6, zorder=zorder))
        stroke(axes, np.array([inset.line]), look.muted, 0.5, zorder=2.6)
        seen = np.flatnonzero(((canvas.boxes[:, :2] < window.p1) & (canvas.boxes[:, 2:] > window.p0)).all(axis=1))
        before = set(axes.get_children())
        areas = canvas.areas(canvas.enlarged(seen, inset.scale), self.colours[seen])
        self._shade(areas, seen)
        areas.set(transform=move + axes.transData, zorder=3.5)
        axes.add_collection(areas, autolim=False)
        hollow = {"facecolors": "none", "edgecolors": [DOT], "linewidths": 1.0, "zorder": 4}
        self._circles(axes, seen, move.transform(canvas.points), point, **hollow)
        if canvas.shapes is not None:
            segments, first, second = canvas.edges
            near = np.isin(first, seen)
            apart = near & (second >= 0) & (self.labels[first] != self.labels[second])
            for sides, colour, width in [(near & (second < 0), MUTED, 0.4), (apart, INK, 0.9)]:
                stroke(axes, segments[sides], colour, width, transform=move + axes.transData, zorder=4.5)
        for artist in set(axes.get_children()) - before:
            artist.set(clip_path=None, **clip)

    def _name(
        self, axes: Axes, regions: Ints, move: Affine2D, frame: Box, taken: list[Box], size: float, point: float
    ) -> None:
        if not len(regions):
            return
        canvas, names, scale = self.canvas, self.network.region_names(self.division), move.get_matrix()[0, 0]
        lines = canvas.points[self.dots * canvas.extent > 3 * point]
        if canvas.shapes is not None:
            sides = canvas.between(self.labels)
            lines = np.r_[lines, sides[:, 0], sides.mean(axis=1)]
        else:
            lines = np.r_[lines, canvas.points[np.bincount(self.labels)[self.labels] < 10]]
        lines = move.transform(lines[np.isfinite(lines[:, 0])])
        points, named = move.transform(canvas.points), []
        for k in regions:
            areas = np.flatnonzero((self.labels == k) & np.isfinite(points[:, 0]))
            # A region that is called after a town has its name near that town.
            town = points[areas[self.network.population[areas].argmax()]]
            is_town = names[k] not in (self.division.names[k], REST)
            heart = town if is_town else np.median(points[areas], axis=0)
            named.append(Name(names[k], points[areas], heart, scale * self.widths[k], is_town))
        write_names(axes, self.network, named, lines, frame, taken, size, point)


def _enlarging(inset: magnify.Inset) -> Affine2D:
    """The transform from the map to the inset."""
    return Affine2D().translate(*np.negative(inset.window[:2])).scale(inset.scale).translate(*inset.place[:2])


def _discs(axes: Axes, centres: Floats, across: Floats, **style: Any) -> None:
    """Circles that keep their size on the map, however large that is drawn."""
    if len(centres):
        discs = EllipseCollection(across, across, 0, units="x", offsets=centres, offset_transform=axes.transData)
        discs.set(**style)
        axes.add_collection(discs, autolim=False)


def draw_key(figure: Figure, maps: list[DivisionMap], inches: float) -> None:
    """What the circles and greys mean, in the `KEY` inches under the figure's axes."""
    handles: list[Artist] = []
    first = maps[0]
    if first.active.any():
        largest = float(f"{first.active.max():.1g}")
        for count, words in [(largest / 10, ""), (largest, " exposed or infectious at the start")]:
            across = bubble_scale(first.active) * np.sqrt(count) * first.canvas.extent / first.point(inches)
            handles.append(Line2D([], [], ls="", marker="o", ms=across, mfc=DOT, mew=0, label=people(count) + words))
    if any(len(drawn.alone) for drawn in maps):
        handles.append(Patch(facecolor=GREYS[0], edgecolor=MUTED, linewidth=0.5, label="Greys: an area on its own"))
    if any(drawn.ringed for drawn in maps):
        handles.append(Line2D([], [], ls="", marker="o", ms=7, mfc="none", mec=INK, mew=0.6, label="A tiny region"))
    if handles:
        place = (0.5, figure.subplotpars.bottom - KEY / 2 / figure.get_figheight())
        style = {"frameon": False, "fontsize": 8.5, "columnspacing": 1.2, "labelcolor": INK}
        figure.legend(handles=handles, loc="center", bbox_to_anchor=place, ncols=4, **style)
