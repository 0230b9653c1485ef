"""A network's base map, on which all maps are drawn.

    canvas = base_map(network)                      # None, with a warning, if the areas have no location
    figure = new_figure("Title", "", network, size=canvas.size(7))
    axes = figure.add_subplot()
    drawn = canvas.choropleth(axes, values)         # for another frame: drawn.set_array(other_values)
    canvas.borders(axes, division.labels)
    figure.colorbar(drawn, ax=axes, shrink=0.6)

Every method works for polygons and for centre points alike; values are in the order of the network's areas.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection
from matplotlib.colors import Colormap, Normalize
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from scipy.spatial import KDTree

from regions.errors import listing, warn
from regions.network.arrays import Floats, Ints
from regions.network.network import Network
from regions.report.drawing.style import INK, LAND, MUTED, SEQUENTIAL
from regions.report.maps.outline import OUTSIDE, UNDRAWN, Outline, simplified, trace
from regions.report.maps.projection import Box, lay_out

NO_MAP = "There is no map: give the network boundaries or centres."
_made: "WeakKeyDictionary[Network, Canvas]" = WeakKeyDictionary()
_told: "WeakSet[Network]" = WeakSet()


def base_map(network: Network) -> "Canvas | None":
    """The network's canvas, made once; None, with a warning, when it has neither boundaries nor centres."""
    if (canvas := canvas_of(network)) is None:
        warn("There is no map: the data set has neither boundaries.geojson nor lon and lat in areas.csv.")
    elif network not in _told and len(absent := np.flatnonzero(np.isnan(canvas.points).any(axis=1))):
        _told.add(network)
        warn(f"Maps leave out areas without lon and lat: {listing(map(network.label, absent))}.")
    return canvas


def canvas_of(network: Network) -> "Canvas | None":
    """As `base_map`, without the warnings."""
    if network not in _made:
        if network.centres is None or not np.isfinite(network.centres).all(axis=1).any():
            return None
        plain = None if network.boundaries is None else simplified(network.boundaries)
        points, shapes, insets = lay_out(network.centres, plain)
        _made[network] = Canvas(points, shapes, tuple(insets), plain)
    return _made[network]


@dataclass(frozen=True, eq=False)
class Canvas:
    """A network's base map. `points[area]` is (x, y) in data coordinates, and `shapes` has any polygons in those.

    `insets` frame far-off territories, and `degrees` holds the polygons before projection.
    """

    points: Floats
    shapes: Any
    insets: tuple[Box, ...]
    degrees: Any = None

    def size(self, longest: float, frame: Box | None = None) -> tuple[float, float]:
        """A (width, height) that suits the map or `frame`, neither over `longest` nor under 0.45 of it."""
        left, bottom, right, top = frame or self.bounds
        sides = np.array([right - left, top - bottom])
        width, height = longest * np.maximum(sides / sides.max(), 0.45)
        return float(width), float(height)

    def fill(self, axes: Axes, colours: Any = LAND) -> Collection:
        """Set up `axes` as a map and draw the areas in one colour, or in one each."""
        left, bottom, right, top = self.bounds
        # Hidden ticks would still be made and measured, which takes longer than the map.
        axes.set(xticks=[], yticks=[], xlim=(left, right), ylim=(bottom, top), aspect="equal")
        axes.set_axis_off()
        for x0, y0, x1, y1 in self.insets:
            axes.add_patch(Rectangle((x0, y0), x1 - x0, y1 - y0, fill=False, edgecolor=MUTED, linewidth=0.4))
        areas = axes.add_collection(self.areas(self.paths, colours), autolim=False)
        if self.shapes is not None:
            stroke(axes, self.edges[0][self.edges[2] == OUTSIDE], MUTED, 0.4)
        return areas

    def areas(self, paths: list[Path], colours: Any) -> Collection:
        """Some or all of `paths`, filled."""
        crowded = len(paths) > 5000
        # Pale dots need a darker rim to show on white.
        rim = (0, 0, 0, 0.3) if self.shapes is None else (0, 0, 0, 0.14)
        return PathCollection(
            paths,
            facecolors=colours,
            edgecolors="none" if crowded else rim,
            linewidths=np.clip(6 / np.sqrt(len(self.points)), 0.2, 0.6),
            # Smoothing would let the background shine through between many small polygons.
            antialiaseds=not crowded or self.shapes is None,
            joinstyle="bevel",
            snap=False,
        )

    def choropleth(
        self, axes: Axes, values: Floats, *, cmap: Colormap | str = SEQUENTIAL, norm: Normalize | None = None
    ) -> Collection:
        """Draw the areas as `fill` does, coloured by their `values`. The result goes to `figure.colorbar`."""
        areas = self.fill(axes, None)
        areas.set(array=np.asarray(values), cmap=cmap, norm=norm)
        areas.autoscale_None()
        return areas

    def borders(self, axes: Axes, labels: Ints, *, colour: str = INK, width: float = 1.0) -> None:
        """Draw the lines between areas with different labels, thinner when they are many. Centre points have none."""
        if self.shapes is not None:
            thinner = min(1.0, max(0.25, 2.2 / (labels.max() + 1) ** 0.25))
            stroke(axes, self.between(labels), colour, width * thinner)

    def between(self, labels: Ints) -> Floats:
        """The sides between areas with different labels, as `segments[side, end, xy]`."""
        segments, first, second = self.edges
        return segments[(second >= 0) & (labels[first] != labels[second])]

    def lines(self, axes: Axes, pairs: Ints, colours: Any, widths: Any) -> Collection:
        """Draw the border of each of `pairs` (rows of two areas, such as `neighbours`) in its own colour and width.

        Between centre points, that is a short stroke across the line that joins them.
        """
        if self.shapes is None:
            first, second = self.points[pairs[:, 0]], self.points[pairs[:, 1]]
            middle, across = (first + second) / 2, (second - first)[:, ::-1] * [0.3, -0.3]
            paths = [Path(ends) for ends in np.stack([middle - across, middle + across], axis=1)]
        else:
            segments, *sides = self.edges
            scale = np.array([len(self.points), 1])
            keys, wanted = np.sort(np.column_stack(sides)) @ scale, np.sort(pairs) @ scale
            order = np.argsort(keys)
            starts, stops = (np.searchsorted(keys[order], wanted, side) for side in ("left", "right"))
            paths = [_strokes(segments[order[start:stop]]) for start, stop in zip(starts, stops, strict=True)]
        drawn = PathCollection(paths, facecolors="none", edgecolors=colours, linewidths=widths, capstyle="round")
        return axes.add_collection(drawn, autolim=False)

    @cached_property
    def bounds(self) -> Box:
        """(left, bottom, right, top) of everything drawn, with a margin."""
        corners = np.r_[self.boxes, np.reshape(self.insets, (-1, 4))].reshape(-1, 2)
        low, high = np.nanmin(corners, axis=0), np.nanmax(corners, axis=0)
        margin = 0.01 * (high - low).max()
        return low[0] - margin, low[1] - margin, high[0] + margin, high[1] + margin

    @property
    def extent(self) -> float:
        """The map's longer side."""
        left, bottom, right, top = self.bounds
        return max(right - left, top - bottom)

    @property
    def is_wide(self) -> bool:
        left, bottom, right, top = self.bounds
        return right - left > 1.35 * (top - bottom)

    @cached_property
    def boxes(self) -> Floats:
        """(left, bottom, right, top) of each area; NaN for one without a place."""
        if self.shapes is None:
            return np.c_[self.points - self.radii[:, None], self.points + self.radii[:, None]]
        return shapely.bounds(self.shapes)

    @cached_property
    def surfaces(self) -> Floats:
        """The room that each area takes on the map."""
        return np.pi * self.radii**2 if self.shapes is None else shapely.area(self.shapes)

    @cached_property
    def radii(self) -> Floats:
        """The size of each centre point's dot: smaller where they are crowded."""
        placed, distance, _ = self._nearest
        extent = np.ptp(self.points[placed], axis=0).max() or 1000.0
        spacing = distance[:, 1:4].mean(axis=1) if len(placed) > 1 else np.array([extent])
        radii = np.zeros(len(self.points))
        largest = np.clip(0.8 * np.median(spacing), 0.002 * extent, 0.03 * extent)
        radii[placed] = np.clip(0.52 * spacing, 0.4 * largest, largest)
        return radii

    def enlarged(self, areas: Ints, scale: float) -> list[Path]:
        """`paths` for an inset, where dots that overlap on the map have room to stand apart."""
        if self.shapes is not None:
            return [self.paths[area] for area in areas]
        placed, distance, _ = self._nearest
        room = distance[np.searchsorted(placed, areas), 1:3].mean(axis=1) / 2
        return dots(self.points[areas], np.clip(room, self.radii[areas] / scale, self.radii[areas]))

    @cached_property
    def neighbours(self) -> Ints:
        """Rows of two areas that are drawn side by side, each pair once with the lower position first."""
        if self.shapes is None:
            placed, _, near = self._nearest
            first, second = np.repeat(placed, near.shape[1]), placed[near.ravel()]
        else:
            _, first, second = self.edges
        real = (second >= 0) & (first != second)
        low, high = np.minimum(first, second)[real], np.maximum(first, second)[real]
        return np.column_stack(np.divmod(np.unique(low * len(self.points) + high), len(self.points)))

    @cached_property
    def outline(self) -> Outline:
        return trace(self.shapes)

    @cached_property
    def edges(self) -> tuple[Floats, Ints, Ints]:
        """The polygons' sides as `segments[side, end, xy]`, and the area on either hand; the second is -1 outside."""
        outline = self.outline
        start = np.flatnonzero(outline.beyond != UNDRAWN)
        segments = np.stack([outline.corners[start], outline.corners[start + 1]], axis=1)
        return segments, outline.area[outline.ring[start]], outline.beyond[start]

    @cached_property
    def _nearest(self) -> tuple[Ints, Floats, Ints]:
        placed = np.flatnonzero(np.isfinite(self.points).all(axis=1))
        points = self.points[placed]
        distances, nearest = KDTree(points).query(points, k=list(range(1, min(7, len(placed)) + 1)))
        return placed, distances, nearest

    @cached_property
    def paths(self) -> list[Path]:
        """Each area's polygon or dot."""
        if self.shapes is None:
            return dots(self.points, self.radii)
        corners, ring, area = self.outline.corners, self.outline.ring, self.outline.area
        codes = np.where(np.diff(ring, prepend=-1), Path.MOVETO, Path.LINETO).astype(Path.code_type)
        cuts = np.searchsorted(area[ring], np.arange(1, len(self.points)))
        return [Path(*piece) for piece in zip(np.split(corners, cuts), np.split(codes, cuts), strict=True)]


def take_room(axes: Axes) -> None:
    """Give the caller's `axes` the size that they will have as a map, since its names are placed for that size."""
    axes.set_axis_off()
    figure = axes.get_figure(root=True)
    if figure is not None and (engine := figure.get_layout_engine()):
        engine.execute(figure)


def dots(centres: Floats, radii: Floats) -> list[Path]:
    corners = np.exp(2j * np.pi * np.arange(17) / 16).view(float).reshape(-1, 2)
    return [Path(vertices) for vertices in centres[:, None] + radii[:, None, None] * corners]


def stroke(axes: Axes, segments: Floats, colour: str, width: float, **style: Any) -> None:
    """Draw `segments[side, end, xy]` above the areas and the outbreak."""
    style = {"fill": False, "capstyle": "round", "joinstyle": "round", "zorder": 2, "snap": False} | style
    # add_patch would walk the whole path in Python to find its limits.
    axes.add_artist(PathPatch(_strokes(segments), edgecolor=colour, linewidth=width, **style))


def _strokes(segments: Floats) -> Path:
    """One path, in which a side continues the line of the one before it where it can."""
    begins = np.ones(len(segments), bool)
    begins[1:] = (segments[1:, 0] != segments[:-1, 1]).any(axis=1)
    wanted = np.column_stack([begins, np.ones_like(begins)])
    return Path(segments[wanted], np.tile([Path.MOVETO, Path.LINETO], (len(segments), 1))[wanted])
