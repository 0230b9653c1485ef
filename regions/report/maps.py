"""Maps of divisions."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from scipy.spatial import KDTree

from regions.epidemic.state import State
from regions.network.arrays import Floats
from regions.network.division import Division
from regions.network.network import Network
from regions.report.canvas import Canvas, base_map
from regions.report.colouring import GREYS, region_colours
from regions.report.style import BLUE, INK, MUTED, OUTBREAK, RED, new_figure, safe, save
from regions.report.wording import benchmark_label, people, rivals, scenario, travel_kept
from regions.search.front import Front
from regions.search.problem import Evaluation
from regions.wording import counted

MOST_NAMED = 30
COLUMNS, ROWS = 3, 2
# The longer side of a map by itself and of one in a grid, in inches.
LARGE, SMALL = 8.5, 4.4
Panel = tuple[str, Evaluation]


def plot_division(
    network: Network,
    division: Division | str,
    path: str | Path,
    *,
    state: State | None = None,
    title: str = "",
    subtitle: str = "",
) -> bool:
    """A map of the regions, with the outbreak of `state`. False, with a warning, if the areas have no location."""
    if (figure := division_figure(network, network.division(division), state, title, subtitle)) is None:
        return False
    save(figure, path)
    return True


def division_figure(
    network: Network, division: Division, state: State | None, title: str, subtitle: str
) -> Figure | None:
    """The map is the figure's first Axes. None, with a warning, if the areas have no location."""
    active = None if state is None else state.check(network).active
    if (canvas := base_map(network)) is None:
        return None
    width, height = canvas.size(LARGE)
    title = title or counted(len(division), "region")
    figure = new_figure(title, subtitle, network, size=(max(width, 7), height + 0.4))
    draw_division(figure.add_subplot(), canvas, network, division, active, LARGE)
    _legend(figure, [division], active, LARGE)
    return figure


def draw_division(
    axes: Axes, canvas: Canvas, network: Network, division: Division, active: Floats | None, inches: float
) -> None:
    """The regions with their names, and circles for the `active` infections. `inches` is the map's longer side."""
    _draw(axes, canvas, network, division, active, inches)
    _name_regions(axes, canvas, network, division, active)


def plot_choices(front: Front, path: str | Path) -> bool:
    """Maps of existing divisions beside the front's answers to them, or else of divisions along the front.

    False, with a warning, if the areas have no location.
    """
    problem, network = front.problem, front.problem.network
    if (canvas := base_map(network)) is None:
        return False
    rows = _choices(front)
    width, height = canvas.size(SMALL)
    columns = max(map(len, rows))
    subtitle = f"{scenario(problem)} Which balance to strike is a political choice; none of these is a recommendation."
    if not front.complete:
        subtitle += " The search was stopped early."
    title = f"Lockdown regions{': ' + network.title if network.title else ''}"
    size = (max(columns * max(width, 3.6), 7), len(rows) * (height + 0.6) + 0.4)
    figure = new_figure(title, subtitle, network, size=size)
    grid = figure.add_gridspec(len(rows), columns)
    for y, row in enumerate(rows):
        for x, (heading, shown) in enumerate(row):
            axes = figure.add_subplot(grid[y, x])
            _draw(axes, canvas, network, shown.division, problem.state.active, SMALL)
            colour = BLUE if any(shown is point for point in front.points) else RED
            heading = textwrap.shorten(heading, 42, placeholder="…")
            axes.set_title(safe(heading), size=10, weight="bold", color=colour, pad=19)
            figures = (
                f"{counted(shown.regions, 'region')} · {travel_kept(problem, shown):.1%} of travel · "
                f"{people(shown.infections)} infections"
            )
            axes.annotate(figures, (0.5, 1), (0, 5), "axes fraction", "offset points", ha="center", size=9, color=INK)
    _legend(figure, [shown.division for row in rows for _, shown in row], problem.state.active, SMALL)
    save(figure, path)
    return True


def _choices(front: Front) -> list[list[Panel]]:
    """A row for each existing division that the front beats, and then rows that span the front."""
    rows: list[list[Panel]] = []
    for benchmark in rivals(front):
        offer = front.offer(benchmark)
        answers = {
            answer.name: (f"{answer.name}: {text.format(share)}", answer)
            for text, share, answer in [
                ("{:.1%} fewer infections", offer.fewer_infections, offer.same_travel),
                ("{:.1%} more travel", offer.more_travel, offer.same_infections),
            ]
            if answer is not None and share is not None and share >= 0.0005
        }
        if answers:
            rows.append([(benchmark_label(front.problem.network, benchmark.name), benchmark), *answers.values()])
    rows = rows[:ROWS]
    shown = {evaluation.name for row in rows for _, evaluation in row}
    spread = _spread(front, shown, COLUMNS * (ROWS - len(rows)))
    panels = [(f"{point.name} on the front", point) for point in spread]
    return rows + [panels[k : k + COLUMNS] for k in range(0, len(panels), COLUMNS)]


def _spread(front: Front, shown: set[str], count: int) -> list[Evaluation]:
    """Up to `count` points at even steps along the curve. Its ends are dull maps, and come last."""
    curve = np.array([(point.movements, point.infections) for point in front.points])
    steps = np.hypot(*(np.diff(curve, axis=0) / np.maximum(np.ptp(curve, axis=0), 1e-12)).T)
    along = np.r_[0, np.cumsum(steps)]
    free = [k for k, point in enumerate(front.points) if point.name not in shown]
    dull = np.isin(np.arange(len(front)), (0, len(front) - 1)) * 2 * along[-1]
    chosen = []
    for target in np.linspace(0, along[-1], count + 2)[1:-1][: len(free)]:
        chosen.append(free.pop(int((dull + np.abs(along - target))[free].argmin())))
    return [front.points[k] for k in sorted(chosen)]


def _draw(
    axes: Axes, canvas: Canvas, network: Network, division: Division, active: Floats | None, inches: float
) -> None:
    colours = region_colours(division.labels, canvas.neighbours, network.population)
    canvas.fill(axes, [colours[label] for label in division.labels.tolist()])
    canvas.borders(axes, division.labels, width=0.45 + inches / 12)
    if active is not None and active.any():
        sizes = (bubble_scale(active) * inches * 72) ** 2 * active
        visible = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes > 0.3)]
        style: dict[str, Any] = {
            "color": OUTBREAK,
            "alpha": 0.7,
            "edgecolors": "white",
            "linewidths": 0.3,
            "zorder": 1.5,
        }
        axes.scatter(canvas.points[visible, 0], canvas.points[visible, 1], s=sizes[visible], clip_on=False, **style)


def bubble_scale(active: Floats) -> float:
    """The diameter of one infected person's circle as a share of the map's size, such that circles hide little."""
    return float(min(0.038 / np.sqrt(active.max()), 0.13 / np.sqrt(active.sum())))


def _name_regions(axes: Axes, canvas: Canvas, network: Network, division: Division, active: Floats | None) -> None:
    """Write the names of the most populous regions, well inside them and beside the largest circles."""
    left, bottom, right, top = canvas.bounds
    extent, labels = max(right - left, top - bottom), division.labels
    placed = np.flatnonzero(np.isfinite(canvas.points).all(axis=1))
    rims = None
    if canvas.shapes is not None:
        segments, first, second = canvas.edges
        rims = KDTree(segments[(second < 0) | (labels[first] != labels[second])].mean(axis=1))
    taken: list[tuple[Floats, Floats]] = []
    if active is not None and active.any():
        radii = bubble_scale(active) * extent * np.sqrt(active) / 2
        taken += [(canvas.points[area], radii[area]) for area in placed[radii[placed] > 0.01 * extent]]
    circles = len(taken)
    for region in np.argsort(-np.bincount(labels, network.population), kind="stable")[:MOST_NAMED]:
        points = canvas.points[placed[labels[placed] == region]]
        if len(division) == 1 or not len(points) or (len(points) == 1 and len(division) > MOST_NAMED):
            continue
        lines = textwrap.wrap(division.names[region], 16, max_lines=2, placeholder="…") or [""]
        half = extent / LARGE * 8.5 / 72 * np.array([0.33 * max(map(len, lines)), 0.65 * len(lines)])
        remoteness = np.hypot(*(points - np.median(points, axis=0)).T)
        best = points[np.argsort(0.3 * remoteness - (rims.query(points)[0] if rims else 0))[:12]]
        # Failing all else a name may cover a circle, but never another name.
        free = (
            spot
            for obstacles in (taken, taken[circles:])
            for spot in best
            if not any((np.abs(spot - other) < half + room).all() for other, room in obstacles)
        )
        if (spot := next(free, None)) is not None:
            taken.append((spot, half))
            style: dict[str, Any] = {"size": 8.5, "color": INK, "ha": "center", "va": "center", "zorder": 4}
            halo = withStroke(linewidth=2.2, foreground="white")
            axes.text(spot[0], spot[1], safe("\n".join(lines)), path_effects=[halo], **style)


def _legend(figure: Figure, divisions: list[Division], active: Floats | None, inches: float) -> None:
    handles: list[Artist] = []
    if active is not None and active.any():
        largest = float(f"{active.max():.1g}")
        for count, words in [(largest / 10, ""), (largest, " exposed or infectious at the start")]:
            diameter = bubble_scale(active) * inches * 72 * np.sqrt(count)
            label = people(count) + words
            handles.append(Line2D([], [], ls="", marker="o", ms=diameter, c=OUTBREAK, alpha=0.7, mew=0, label=label))
    if any((np.bincount(division.labels) == 1).any() for division in divisions):
        handles.append(Patch(facecolor=GREYS[0], edgecolor=MUTED, linewidth=0.5, label="Greys: an area on its own"))
    if handles:
        # Just above the footer, in the room that the layout gives up for it.
        engine = figure.get_layout_engine()
        left, bottom, width, height = engine.get()["rect"]  # type: ignore[union-attr]
        room = 0.4 / figure.get_figheight()
        engine.set(rect=(left, bottom + room, width, height - room))  # type: ignore[union-attr, call-arg]
        place = (0.5, bottom + room / 2)
        figure.legend(
            handles=handles, loc="center", bbox_to_anchor=place, ncols=3, frameon=False, fontsize=9, handletextpad=1.2
        )
