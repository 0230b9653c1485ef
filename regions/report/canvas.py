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
from weakref import WeakKeyDictionary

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
from regions.network.geometry import repair
from regions.network.network import Network
from regions.report.layout import Box, lay_out
from regions.report.style import INK, LAND, MUTED, SEQUENTIAL

# Detail finer than this share of the map's size cannot be seen.
RESOLUTION = 1 / 2000
_made: "WeakKeyDictionary[Network, Canvas]" = WeakKeyDictionary()


def base_map(network: Network) -> "Canvas | None":
    """The network's canvas, made once; None, with a warning, when it has neither boundaries nor centres."""
    if network.centres is None or not (placed := np.isfinite(network.centres).all(axis=1)).any():
        warn("There is no map: the data set has neither boundaries.geojson nor lon and lat in areas.csv.")
        return None
    if network not in _made:
        if not placed.all():
            warn(f"Maps leave out areas without lon and lat: {listing(map(network.label, np.flatnonzero(~placed)))}.")
        points, shapes, insets = lay_out(network.centres, network.boundaries)
        _made[network] = Canvas(points, None if shapes is None else simplified(shapes), tuple(insets))
    return _made[network]


@dataclass(frozen=True, eq=False)
class Canvas:
    """`points[area]` is (x, y) in the axes' data coordinates, and `shapes` holds the polygons there, or is None."""

    points: Floats
    shapes: Any
    insets: tuple[Box, ...]

    def size(self, longest: float) -> tuple[float, float]:
        """A (width, height) that suits the map, neither over `longest` nor under 0.45 of it."""
        left, bottom, right, top = self.bounds
        sides = np.array([right - left, top - bottom])
        width, height = longest * np.maximum(sides / sides.max(), 0.45)
        return float(width), float(height)

    def fill(self, axes: Axes, colours: Any = LAND) -> Collection:
        """Set up `axes` as a map and draw the areas in one colour, or in one each."""
        left, bottom, right, top = self.bounds
        axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        axes.set_axis_off()
        for x0, y0, x1, y1 in self.insets:
            axes.add_patch(Rectangle((x0, y0), x1 - x0, y1 - y0, fill=False, edgecolor=MUTED, linewidth=0.4))
        crowded = len(self.points) > 5000
        # Pale dots need a darker rim to show on white.
        rim = (0, 0, 0, 0.45) if self.shapes is None else (0, 0, 0, 0.16)
        areas = PathCollection(
            self._paths,
            facecolors=colours,
            edgecolors="none" if crowded else rim,
            linewidths=np.clip(6 / np.sqrt(len(self.points)), 0.2, 0.6),
            # Smoothing would let the background shine through between many small polygons.
            antialiaseds=not crowded or self.shapes is None,
        )
        axes.add_collection(areas, autolim=False)
        if self.shapes is not None:
            self._stroke(axes, self.edges[2] < 0, MUTED, 0.4)
        return areas

    def choropleth(
        self, axes: Axes, values: Floats, *, cmap: Colormap | str = SEQUENTIAL, norm: Normalize | None = None
    ) -> Collection:
        """As `fill`, coloured by value. The result goes to `figure.colorbar`."""
        areas = self.fill(axes, None)
        areas.set(array=np.asarray(values), cmap=cmap, norm=norm)
        areas.autoscale_None()
        return areas

    def borders(self, axes: Axes, labels: Ints, *, colour: str = INK, width: float = 1.0) -> None:
        """Draw the lines between areas with different labels, thinner when they are many. Centre points have none."""
        if self.shapes is not None:
            _, first, second = self.edges
            between = (second >= 0) & (labels[first] != labels[second])
            self._stroke(axes, between, colour, width * min(1.0, max(0.25, 2.2 / (labels.max() + 1) ** 0.25)))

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
        if self.shapes is None:
            corners = np.r_[self.points - self.radii[:, None], self.points + self.radii[:, None]]
        else:
            corners = shapely.total_bounds(self.shapes).reshape(2, 2)
        corners = np.r_[corners, np.reshape(self.insets, (-1, 2))]
        low, high = np.nanmin(corners, axis=0), np.nanmax(corners, axis=0)
        margin = 0.01 * (high - low).max()
        return low[0] - margin, low[1] - margin, high[0] + margin, high[1] + margin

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
    def rings(self) -> tuple[Floats, Ints, Ints]:
        """All corners of the polygons, ring after ring; the ring of each corner; and the area of each ring."""
        parts, area = shapely.get_parts(shapely.orient_polygons(self.shapes), return_index=True)
        rings, part = shapely.get_rings(parts, return_index=True)
        corners, ring = shapely.get_coordinates(rings, return_index=True)
        return corners, ring, area[part]

    @cached_property
    def edges(self) -> tuple[Floats, Ints, Ints]:
        """The polygons' sides as `segments[side, end, xy]`, and the area on either hand; the second is -1 outside."""
        corners, ring, area = self.rings
        start = np.flatnonzero((ring[:-1] == ring[1:]) & (corners[:-1] != corners[1:]).any(axis=1))
        segments, first = np.stack([corners[start], corners[start + 1]], axis=1), area[ring[start]]
        middle = segments.mean(axis=1)
        order = np.lexsort(middle.T)
        twins = np.flatnonzero((middle[order[:-1]] == middle[order[1:]]).all(axis=1))
        one, other = order[twins], order[twins + 1]
        alone = np.isin(np.arange(len(first)), np.r_[one, other], invert=True)
        probed = self._probed(segments[alone], first[alone], np.ptp(corners, axis=0).max() * RESOLUTION)
        return np.r_[segments[one], probed[0]], np.r_[first[one], probed[1]], np.r_[first[other], probed[2]]

    def _probed(self, segments: Floats, first: Ints, detail: float) -> tuple[Floats, Ints, Ints]:
        """Neighbours need not share their corners: cut sides without a twin short, and look just beyond each piece."""
        along = segments[:, 1] - segments[:, 0]
        counts = np.ceil(np.hypot(*along.T) / (6 * detail)).astype(int)
        side = np.repeat(np.arange(len(counts)), counts)
        step, first = (along / counts[:, None])[side], first[side]
        starts = segments[side, 0] + step * (np.arange(len(side)) - (np.cumsum(counts) - counts)[side])[:, None]
        outward = step[:, ::-1] * [1, -1] / np.hypot(*step.T)[:, None]
        probes = shapely.STRtree(shapely.points(starts + step / 2 + outward * detail / 2))
        holder, probe = probes.query(self.shapes, predicate="contains")
        second, beyond = np.full(len(side), -1), holder != first[probe]
        second[probe[beyond]] = holder[beyond]
        return np.stack([starts, starts + step], axis=1), first, second

    @cached_property
    def _nearest(self) -> tuple[Ints, Floats, Ints]:
        placed = np.flatnonzero(np.isfinite(self.points).all(axis=1))
        points = self.points[placed]
        distances, nearest = KDTree(points).query(points, k=list(range(1, min(7, len(placed)) + 1)))
        return placed, distances, nearest

    @cached_property
    def _paths(self) -> list[Path]:
        if self.shapes is None:
            dot = Path.unit_circle()
            return [
                Path(dot.vertices * radius + point, dot.codes)
                for point, radius in zip(self.points, self.radii, strict=True)
            ]
        corners, ring, area = self.rings
        codes = np.where(np.diff(ring, prepend=-1), Path.MOVETO, Path.LINETO).astype(Path.code_type)
        cuts = np.searchsorted(area[ring], np.arange(1, len(self.points)))
        return [Path(*piece) for piece in zip(np.split(corners, cuts), np.split(codes, cuts), strict=True)]

    def _stroke(self, axes: Axes, chosen: Any, colour: str, width: float) -> None:
        path = _strokes(self.edges[0][chosen])
        # add_patch would walk the whole path in Python to find its limits.
        axes.add_artist(PathPatch(path, fill=False, edgecolor=colour, linewidth=width, capstyle="round", zorder=2))


def _strokes(segments: Floats) -> Path:
    return Path(segments.reshape(-1, 2), np.tile([Path.MOVETO, Path.LINETO], len(segments)))


def simplified(shapes: Any) -> Any:
    """Survey-grade boundaries without the detail that cannot be seen; shared borders stay shared."""
    if shapely.get_num_coordinates(shapes).sum() < 40_000 + 15 * len(shapes):
        return shapes
    size = np.ptp(shapely.total_bounds(shapes).reshape(2, 2), axis=0).max()
    return repair(shapely.coverage_simplify(shapes, size * RESOLUTION))
