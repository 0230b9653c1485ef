"""A map's areas in the colours of a column that the caller chooses."""

from numbers import Real
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.ticker import NullFormatter

from regions.errors import RegionsError, listing, suggestion, warn
from regions.network.arrays import Floats
from regions.network.network import Network
from regions.report.drawing.style import LAND, compact_ticks, lettered, safe


class Shading:
    """The colours of the areas by a column, from the arguments of a result's `plot`.

    `values` has one for each area, and `scale` gives their colours.
    """

    def __init__(self, network: Network, column: Any, cmap: Any = None, norm: Any = None):
        self.values = _named(network, column) if isinstance(column, str) else _by_label(network, column)
        self.label = column if isinstance(column, str) else str(getattr(column, "name", None) or "")
        try:
            self.scale = ScalarMappable(norm, colormaps.get_cmap(cmap).with_extremes(bad=LAND))
        except (TypeError, ValueError):
            raise RegionsError(
                f"cmap is {cmap!r} and norm is {norm!r}; give one of matplotlib's colour maps, such as 'viridis', and "
                "a Normalize or a scale's name, such as 'log'."
            ) from None
        # A logarithmic scale has no place for zero.
        is_shown = np.isfinite(self.values)
        if isinstance(self.scale.norm, LogNorm):
            is_shown &= self.values > 0
        if not is_shown.any():
            raise RegionsError("The column has no value that can be shown on this scale; give another column or norm.")
        self.scale.norm.autoscale_None(self.values[is_shown])
        self.values = np.where(is_shown, self.values, np.nan)
        if len(grey := np.flatnonzero(~is_shown)):
            warn(f"Areas without a value on the map's scale are grey: {listing(map(network.label, grey))}.")

    def draw_bar(self, axes: Axes, **placing: Any) -> None:
        colour_bar(axes, self.scale, self.label, self.values, **placing)


def colour_bar(axes: Axes, scale: ScalarMappable, label: str, values: Floats, **placing: Any) -> None:
    """Draw a colour bar beside `axes`, or where `placing` says. A pointed end shows that `values` go beyond it."""
    low, high = scale.get_clim()
    ends = {(False, False): "neither", (True, False): "min", (False, True): "max", (True, True): "both"}
    extend = ends[bool(np.nanmin(values) < low), bool(np.nanmax(values) > high)]
    placing = placing or {"ax": axes, "shrink": 0.6}
    bar = axes.figure.colorbar(scale, label=safe(label), format=compact_ticks(), extend=extend, **placing)
    bar.long_axis.set_minor_formatter(NullFormatter())
    lettered(bar.ax)


def _named(network: Network, name: str) -> Floats:
    columns = {"population": network.population, **network.quantities}
    if name not in columns:
        raise RegionsError(
            f"The areas have no column of numbers called {name!r}.{suggestion(name, columns)} "
            f"Give {listing(columns, 12)}, or a mapping from areas to values."
        )
    return np.asarray(columns[name], float)


def _by_label(network: Network, given: Any) -> Floats:
    if not hasattr(given, "items") or getattr(given, "ndim", 1) != 1:
        raise RegionsError(
            f"column is of type {type(given).__name__}, which does not say whose values it holds; give a column's "
            "name, or a mapping or a Series by area, such as dict(zip(network.ids, values))."
        )
    values, seen = np.full(len(network), np.nan), set()
    for label, value in given.items():
        area = network.index(label)
        if area in seen:
            raise RegionsError(f"column has two values for {network.label(area)}; give each area one.")
        seen.add(area)
        if value is None or str(value) == "<NA>":  # the second is how pandas leaves a value out
            continue
        if not isinstance(value, Real | np.bool_) or np.isinf(float(value)):
            raise RegionsError(
                f"column has {value!r} for {network.label(area)}; give a finite number, or leave it out."
            )
        values[area] = value
    return values
