"""Maps of a simulation: over time, as an animation, and of each area's outcome."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import CenteredNorm, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, NullFormatter
from PIL import Image

from regions.io.output import atomic
from regions.network.arrays import Floats, Ints, reciprocal
from regions.report.drawing.house import house_style
from regions.report.drawing.style import (
    BLUE,
    DIVERGING,
    INK,
    LAND,
    SEQUENTIAL,
    compact_ticks,
    lettered,
    new_figure,
    rendered,
    save,
    tidy,
)
from regions.report.maps.canvas import Canvas, base_map
from regions.studies.simulate.compute import Simulation, typical
from regions.studies.simulate.curves import band, infectious_percent, national, plot_curves
from regions.studies.simulate.text import SHARES, describe, outcome, title

FRAMES = 50
_COLOURS = SEQUENTIAL.with_extremes(under=LAND)


@house_style()
def plot_simulation(simulation: Simulation, folder: str | Path, format: str = "png") -> None:
    """The picture `curves` and, if the areas have a location, `maps`, `by_area` and spread.gif."""
    folder = Path(folder)
    plot_curves(simulation, folder / f"curves.{format}")
    if (canvas := base_map(simulation.scenario.network)) is not None:
        _plot_days(simulation, canvas, folder / f"maps.{format}")
        _plot_outcomes(simulation, canvas, folder / f"by_area.{format}")
        _animate(simulation, canvas, folder / "spread.gif")


def _titled(simulation: Simulation, heading: str, size: tuple[float, float]) -> Figure:
    basis = describe(simulation) + (" Colours are means over the runs." if simulation.runs > 1 else "")
    network = simulation.scenario.network
    return new_figure(heading, outcome(simulation), network, size=size, caveats=simulation.caveats, basis=basis)


def _days(simulation: Simulation, count: int) -> Ints:
    """Up to `count` days at even steps, up to the last on which there is something to see."""
    highest = infectious_percent(simulation).max(axis=1)
    last = np.flatnonzero(highest >= 0.01 * highest.max())[-1]
    return np.unique(np.linspace(0, last, count).round().astype(int))


def _scale(percent: Floats) -> LogNorm:
    """A colour scale over three powers of ten, since an outbreak's first steps would not show on an even one."""
    top = float(percent.max()) or 1.0
    return LogNorm(top / 1e3, top)


def _draw(simulation: Simulation, canvas: Canvas, axes: Axes, values: Floats, norm: Normalize) -> Collection:
    drawn = canvas.choropleth(axes, values, cmap=DIVERGING if isinstance(norm, CenteredNorm) else _COLOURS, norm=norm)
    canvas.borders(axes, simulation.scenario.division.labels, width=0.7)
    return drawn


def _percent_bar(figure: Figure, drawn: Collection, axes: list[Axes]) -> None:
    ticks = FuncFormatter(lambda value, _: np.format_float_positional(value, 3, fractional=False, trim="-") + "%")
    bar = figure.colorbar(drawn, ax=axes, shrink=0.6, extend="min", format=ticks, label="Infectious inhabitants")
    bar.ax.yaxis.set_minor_formatter(NullFormatter())


def _grid(
    simulation: Simulation, canvas: Canvas, heading: str, titles: list[str], bars: float
) -> tuple[Figure, list[Axes]]:
    """A map's axes for each title, with `bars` inches in a row for colour bars."""
    columns = 2 if len(titles) == 4 else min(len(titles), 3)
    rows, (width, height) = -(-len(titles) // columns), canvas.size(3.5)
    size = (max(7.0, columns * max(width, 2.6) + bars), rows * (height + 0.4))
    figure = _titled(simulation, heading, size)
    panels = [figure.add_subplot(rows, columns, place + 1) for place in range(len(titles))]
    for axes, text in zip(panels, titles, strict=True):
        axes.set_title(textwrap.fill(text, 34), size=10, color=INK, weight="bold")
    return figure, panels


def _plot_days(simulation: Simulation, canvas: Canvas, path: Path) -> None:
    percent, days = infectious_percent(simulation), _days(simulation, 7)
    # Day 0 is blank when the first people are still exposed.
    days = days[1:] if len(days) > 1 and not percent[0].any() else _days(simulation, 6)
    figure, panels = _grid(simulation, canvas, "The spread over time", [f"Day {day}" for day in days], 1.2)
    norm = _scale(percent)
    drawn = [_draw(simulation, canvas, axes, percent[day], norm) for axes, day in zip(panels, days, strict=True)]
    _percent_bar(figure, drawn[0], panels)
    save(figure, path)


def outcomes(simulation: Simulation) -> dict[str, Floats]:
    """Each area's values by the title of their map; NaN, which is drawn grey, where the epidemic never came."""
    per_head = reciprocal(simulation.people[0].sum(axis=0))
    reached = simulation.per_area["peak_fraction"].any(axis=0) | simulation.per_area["infections"].any(axis=0)
    maps = {}
    for name, runs in simulation.per_area.items():
        # What a division prevented, and the measures that it brought, count everywhere.
        shown = reached | (name in ("change", "infections_open", "days_under_measures"))
        values = np.where(shown, typical(name, runs), np.nan)
        if name in SHARES:
            maps[f"{title(name)}, %"] = 100 * values
        elif "day" in name:
            maps[title(name)] = values
        elif name != "beds":
            maps[f"{title(name)} per 100,000"] = 1e5 * values * per_head
    return maps


def _plot_outcomes(simulation: Simulation, canvas: Canvas, path: Path) -> None:
    maps = outcomes(simulation)
    figure, panels = _grid(simulation, canvas, "The outcome in each area", list(maps), 2.4)
    for axes, values in zip(panels, maps.values(), strict=True):
        drawn = _draw(simulation, canvas, axes, values, _even_scale(values[~np.isnan(values)]))
        figure.colorbar(drawn, ax=axes, shrink=0.6, format=compact_ticks()).ax.tick_params(labelsize=8)
    if np.isnan(list(maps.values())).any():
        grey = Patch(facecolor=LAND, label="Not reached")
        panels[0].legend(handles=[grey], loc="upper left", bbox_to_anchor=(0, 0), frameon=False, fontsize=9)
    save(figure, path)


def _even_scale(values: Floats) -> Normalize:
    """A linear colour scale: round zero for changes, else over the values' range but wide enough to hide trifles."""
    if not values.any():
        return Normalize(0, 1)
    if values.min() < 0:
        return CenteredNorm(halfrange=np.abs(values).max())
    low, high = float(values.min()), float(values.max())
    return Normalize(min(low, 0.9 * high), high)


def _animate(simulation: Simulation, canvas: Canvas, path: Path) -> None:
    percent, days = infectious_percent(simulation), _days(simulation, FRAMES)
    width, height = canvas.size(5.5)
    size = (max(width + 1.3, 6.5), height + 1.7)
    figure = _titled(simulation, "The spread over time", size)
    figure.set_dpi(90)
    axes, below = figure.subplots(2, 1, height_ratios=(height, 1.0))
    drawn = _draw(simulation, canvas, axes, percent[0], _scale(percent))
    _percent_bar(figure, drawn, [axes])
    band(tidy(below, "Day", "Infectious"), national(simulation, simulation.model.infectious), BLUE)
    below.yaxis.set_major_formatter(compact_ticks())
    below.set_ylim(bottom=0)
    marker, heading = below.axvline(0, color=INK, linewidth=1), axes.set_title("", size=12, color=INK, weight="bold")
    frames: list[Image.Image] = []
    lettered(figure, path.name)
    for day in days:
        drawn.set_array(percent[day])
        marker.set_xdata([day, day])
        heading.set_text(f"Day {day}")
        # One palette keeps the colours still; the colour bar gives the first frame all of them.
        frames.append(rendered(figure).quantize(palette=frames[0] if frames else None, dither=Image.Dither.NONE))
        figure.set_layout_engine("none")
    durations = [max(120, min(500, 6000 // len(frames)))] * (len(frames) - 1) + [1500]
    with atomic(path) as target:
        frames[0].save(target, save_all=True, append_images=frames[1:], duration=durations, loop=0)
