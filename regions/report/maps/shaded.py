"""Pairs of shaded maps: reported beside estimated cases, and who gains from a division. The page shows them too."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import QuadMesh
from matplotlib.colors import Colormap, ListedColormap, Normalize
from matplotlib.figure import Figure

from regions.network.arrays import Floats, Ints, reciprocal
from regions.report.comparison import comparisons
from regions.report.drawing.house import house_style
from regions.report.drawing.style import DIVERGING, INK, LAND, MUTED, SEQUENTIAL, new_figure, save
from regions.report.maps.canvas import Canvas, base_map
from regions.report.phrases import scenario
from regions.search.front import Front
from regions.search.problem import Problem

SIDE = 5.2
# In both, the warm end is the bad one. Borders would vanish on their darkest colours.
TRAVEL, INFECTIONS = (
    ListedColormap(colours(np.linspace(0.12, 0.88, 33))).with_extremes(bad=LAND)
    for colours in (colormaps["PuOr"], DIVERGING)
)
# The change in the share of trips kept at which the colours end, and the share of areas whose change in infections
# lies within theirs.
TRAVEL_REACH, INFECTIONS_WITHIN = 0.6, 0.97


class Shade(NamedTuple):
    title: str
    values: Floats
    colours: Colormap
    ticks: dict[float, str]


def incidence(problem: Problem) -> tuple[Floats, Floats, float] | None:
    """Reported and estimated new cases a day per 100,000 people, and a top for their scale; None but for as-of."""
    if (cases := problem.outbreak.incidence(problem.network)) is None:
        return None
    reported, estimated = 1e5 * np.array(cases) * reciprocal(problem.network.population)
    # A village with two cases should not set the scale.
    top = max(np.quantile(reported, 0.98), np.quantile(estimated, 0.995)) or max(reported.max(), estimated.max())
    return reported, estimated, float(f"{top:.2g}") or 1.0


def incidence_titles(problem: Problem) -> tuple[str, str]:
    outbreak, network = problem.outbreak, problem.network
    return f"Reported in the week to {outbreak.report_date(network)}", f"Estimated for {outbreak.start_date(network)}"


def plot_incidence(problem: Problem, path: str | Path) -> bool:
    """Write maps of the reported and the estimated incidence at the start.

    Parameters
    ----------
    problem : Problem
        The problem whose start to show.
    path : str or path
        The file to write. Its ending sets the format: `.png`, or `.svg` or `.pdf` with editable text.

    Returns
    -------
    bool
        Whether the file was written. False for any start but `Outbreak.as_of` and, with a warning, if the areas have no
        location.

    Examples
    --------
    >>> plot_incidence(regions.Problem(regions.example(), regions.Outbreak.even(1000)), "incidence.png")
    False
    """
    network = problem.network
    if (rates := incidence(problem)) is None or (canvas := base_map(network)) is None:
        return False
    reported, estimated, top = rates
    ticks = {0: "0", top / 2: f"{top / 2:,.3g}", top: f"{top:,.10g} or more"}
    shades = [
        Shade(title, values, SEQUENTIAL, ticks)
        for title, values in zip(incidence_titles(problem), (reported, estimated), strict=True)
    ]
    subtitle = "The search starts from the estimate, since small counts are mostly chance."
    save(_pair("New cases a day per 100,000 people", subtitle, problem, canvas, shades), path)
    return True


def plot_changes(front: Front, path: str | Path) -> bool:
    """Write maps of who loses travel and who is spared infections.

    They compare the first existing division with its like-for-like answer, or else with the front's.

    Parameters
    ----------
    front : Front
        What `pareto_front` or `read_front` gave.
    path : str or path
        The file to write. Its ending sets the format: `.png`, or `.svg` or `.pdf` with editable text.

    Returns
    -------
    bool
        Whether the file was written. False if there is no such pair and, with a warning, if the areas have no location.

    Examples
    --------
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even(1000))
    >>> plot_changes(regions.Front(problem, (problem.open,), (problem.open, problem.closed)), "changes.png")
    False
    """
    problem, network = front.problem, front.problem.network
    compared = next((found for found in comparisons(front) if found.answers), None)
    if compared is None or (canvas := base_map(network)) is None:
        return False
    answer = compared.answers[0]
    old, new = compared.benchmark.division, answer.evaluation.division
    before, after = (np.subtract(*problem.trajectory(division)[[0, -1], 0]) for division in (old, new))
    change = 1e5 * (after - before) * reciprocal(network.population)
    reach = float(f"{max(np.quantile(np.abs(change), INFECTIONS_WITHIN), np.abs(change).max() / 10):.2g}") or 1.0
    shades = [
        Shade(
            "Trips kept, per 100 that residents make",
            100 * (network.blocked_share(old) - network.blocked_share(new)),
            TRAVEL,
            _either_way(100 * TRAVEL_REACH),
        ),
        Shade("Infections per 100,000 people", change, INFECTIONS, _either_way(reach)),
    ]
    subtitle = f"{answer.title} ({answer.headline}, black borders) compared with {compared.label}."
    save(_pair("Who loses travel, and who is spared infections", subtitle, problem, canvas, shades, new.labels), path)
    return True


def _either_way(reach: float) -> dict[float, str]:
    return {-reach: f"{reach:,.10g} fewer", 0: "same", reach: f"{reach:,.10g} more"}


@house_style()
def _pair(
    title: str, subtitle: str, problem: Problem, canvas: Canvas, shades: Sequence[Shade], labels: Ints | None = None
) -> Figure:
    width, height = canvas.size(SIDE)
    size = (2 * max(width, 3.8) + 0.4, height + 0.95)
    margins, basis = (0.1, 0.6, 0.1, 0.35), scenario(problem)
    figure = new_figure(
        title, subtitle, problem.network, size=size, margins=margins, caveats=problem.caveats, basis=basis
    )
    grid = figure.add_gridspec(1, 2, wspace=0.04)
    for k, shade in enumerate(shades):
        axes, low, high = figure.add_subplot(grid[k]), min(shade.ticks), max(shade.ticks)
        canvas.choropleth(axes, shade.values, cmap=shade.colours, norm=Normalize(low, high))
        if labels is not None:
            canvas.borders(axes, labels, width=0.8)
        axes.set_title(shade.title, size=10.5, weight="bold", color=INK, y=1)
        # A strip and its labels take a fraction of a colour bar's time.
        x, y = (0.25 + 0.5 * k) * size[0], figure.subplotpars.bottom * figure.get_figheight() - 0.25
        inches = figure.dpi_scale_trans
        strip = shade.colours(np.linspace(0, 1, 64))
        edges = np.linspace(x - 1.2, x + 1.2, len(strip) + 1)
        figure.add_artist(
            QuadMesh(
                np.dstack(np.meshgrid(edges, [y, y + 0.13])), facecolors=strip, transform=inches, antialiased=False
            )
        )
        for value, text in shade.ticks.items():
            at = np.interp(value, [low, high], edges[[0, -1]])
            figure.text(at, y - 0.05, text, transform=inches, size=8.5, color=MUTED, ha="center", va="top")
    return figure
