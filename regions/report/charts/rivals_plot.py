"""rivals.png: the front and the answers beside what a government could do without the optimiser."""

import textwrap
from collections.abc import Iterable
from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from regions.report.comparison import LIKE, Comparison, comparisons
from regions.report.drawing.house import house_style
from regions.report.drawing.style import (
    BLUE,
    GREEN,
    INK,
    MUTED,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    new_figure,
    safe,
    save,
    tidy,
)
from regions.report.phrases import many_people, rival_label, run_caveats, scenario, whole_percent
from regions.search.evaluation import Evaluation
from regions.search.front import Front
from regions.search.rivals import ADAPTIVE, HOT_SPOTS, MOBILITY, UNIFORM, UNITS, RivalPoint, curves
from regions.search.standings import over_uniform, saving
from regions.wording import counted

MOST_PANELS = 2
COLOURS = {UNIFORM: MUTED, HOT_SPOTS: ORANGE, MOBILITY: SKY, ADAPTIVE: PURPLE}
UNIT_COLOURS = ("#7a4a12", "#6b3fa0", "#8a8f00")


def plot_rivals(front: Front, path: str | Path) -> bool:
    """Write the front beside its rivals, with every saving and burden at the existing divisions' travel.

    Parameters
    ----------
    front : Front
        What `pareto_front` or `read_front` gave.
    path : str or path
        The file to write. Its ending sets the format: `.png`, or `.svg` or `.pdf` with editable text.

    Returns
    -------
    bool
        Whether the file was written. False if there are no rivals, as where travel causes no infections.

    Examples
    --------
    >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
    >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
    >>> plot_rivals(regions.pareto_front(problem), "rivals.png")
    True
    """
    if not front.rivals:
        return False
    save(rivals_figure(front), path)
    return True


def rival_colours(rivals: Iterable[str]) -> dict[str, str]:
    further = cycle(UNIT_COLOURS)
    return {rival: COLOURS.get(rival) or next(further) for rival in rivals}


@house_style()
def rivals_figure(front: Front) -> Figure:
    problem, compared = front.problem, comparisons(front)[:MOST_PANELS]
    title, size = "Beside what a government could do instead", (14 if compared else 8, 6.2)
    margins = (0.85, 0.6, 0.2, 0.3)
    subtitle = "Our borders and the simple rules, each compared at the same amount of travel."
    caveats, basis = run_caveats(front), scenario(problem)
    figure = new_figure(title, subtitle, problem.network, size=size, margins=margins, caveats=caveats, basis=basis)
    traced = curves(front.rivals)
    colours = rival_colours(traced)
    if not compared:
        _draw_curves(figure.add_subplot(), front, traced, colours, compared)
        return figure
    grid = figure.add_gridspec(len(compared), 3, width_ratios=[6.3, 2.1, 4.6], wspace=0, hspace=0.35)
    _draw_curves(figure.add_subplot(grid[:, 0]), front, traced, colours, compared)
    for row, found in enumerate(compared):
        _draw_bars(figure.add_subplot(grid[row, 2]), found, colours)
    return figure


def _draw_curves(
    axes: Axes, front: Front, traced: dict[str, list[RivalPoint]], colours: dict[str, str], compared: list[Comparison]
) -> None:
    """Draw each curve as its saving over the uniform cut. In infections, they would all lie on top of each other."""
    network = front.problem.network
    tidy(axes, "Travel kept", "Fewer infections than a uniform cut to the same travel")
    axes.plot(*over_uniform(front, front.points), color=BLUE, lw=2.2, label="The front: any burden")
    for rival, points in traced.items():
        style = ".:" if rival.startswith(UNITS) else "-"
        axes.plot(
            *over_uniform(front, points),
            style,
            color=colours[rival],
            lw=1.3,
            ms=3,
            label=safe(_short(rival_label(rival))),
        )
    for k, found in enumerate(compared):
        x, y = over_uniform(front, [found.benchmark])
        axes.plot(x, y, "D", color=RED, ms=8, mec="white", zorder=4, label="" if k else "Existing division")
        name = safe(_short(found.label), network)
        axes.annotate(name, (x[0], y[0]), (0, -15), textcoords="offset points", ha="center", color=RED, size=9)
        if found.like:
            star = over_uniform(front, [found.like.evaluation])
            axes.plot(*star, "*", color=GREEN, ms=16, mec="white", zorder=4, label="" if k else LIKE)
    low, high = axes.dataLim.intervaly
    span = (high - low) or 0.01
    axes.set_ylim(low - 0.08 * span, high + 0.3 * span)  # with room for the legend
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="upper center", ncols=2, frameon=False, fontsize=8.5, labelcolor=INK)


def _draw_bars(axes: Axes, found: Comparison, colours: dict[str, str]) -> None:
    options: list[tuple[str, str, Evaluation | RivalPoint]] = [
        (answer.title, GREEN if answer is found.like else BLUE, answer.evaluation) for answer in found.answers
    ]
    options += [(rival_label(point.rival), colours[point.rival], point) for point in found.rivals]
    savings = np.array([saving(option, found.benchmark) for *_, option in options])
    # One rival that does far worse should not squeeze the others' differences together.
    highest = max(savings.max(initial=0), 0.01)
    shown = np.maximum(savings, -0.25 * highest)
    axes.barh(range(len(options)), shown, 0.7, color=[colour for _, colour, _ in options])
    for row, (label, _, option) in enumerate(options):
        burden = f"{counted(option.regions, 'region')}, {many_people(option.people_cut_off or 0)} cut off"
        words = f"  {whole_percent(savings[row], 1)} · {burden}"
        if option.movements > 1.02 * found.benchmark.movements:
            words += f", {option.movements / found.benchmark.movements - 1:.0%} more travel"
        axes.text(max(shown[row], 0), row, words, va="center", size=8.5, color=INK)
        name = safe(_short(label))
        axes.text(-0.01, row, name, transform=axes.get_yaxis_transform(), ha="right", va="center", size=9, color=INK)
    axes.axvline(0, color=MUTED, lw=0.8)
    axes.set(xlim=(shown.min(initial=0), 2.5 * highest), ylim=(len(options) - 0.4, -0.6), xticks=[], yticks=[])
    axes.set_axis_off()
    burden = f"{counted(found.benchmark.regions, 'region')}, {many_people(found.benchmark.people_cut_off or 0)} cut off"
    title = safe(f"Fewer infections than {_short(found.label)} ({burden})")
    axes.set_title(title, size=10, weight="bold", color=INK, loc="left", x=-0.38, y=1)


def _short(text: str) -> str:
    return textwrap.shorten(text, 32, placeholder="…")
