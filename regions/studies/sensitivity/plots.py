"""The pictures of a sensitivity study."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from regions.network.geography.borders import separates
from regions.report.charts.log_axis import label_log_axis
from regions.report.drawing.house import house_style
from regions.report.drawing.look import Look
from regions.report.drawing.style import BLUE, INK, MUTED, RED, lettered, new_figure, safe, save, shown, tidy
from regions.report.maps.canvas import base_map
from regions.report.phrases import benchmark_label, scenario
from regions.studies.sensitivity.compute import Sensitivity
from regions.studies.sensitivity.text import STEADY, setting, steadiness
from regions.wording import counted

_REGRET = "Regret: objective lost, as a share of all travel"
_LEVELS = (0, 0.2, 0.4, 0.6, STEADY, 0.95, 1)
_SHADES = ("#b4c6d6", "#f3d68a", "#f4b266", "#e2703a", "#a81f33", "#3d0418")


def plot(study: Sensitivity, axes: Axes | None) -> Axes | Figure:
    if axes is None:
        return shown(_figure(study))
    _intervals(tidy(axes, "Regret, as a share of all travel"), study.summary(), "regret")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    _rows([axes, axes], _names(study))
    return lettered(axes)


def plot_sensitivity(study: Sensitivity, path: str | Path) -> None:
    """Infections and regret: per division over the draws, and for the optimised one per parameter."""
    save(_figure(study), path)


def _intervals(axes: Axes, rows: list[dict[str, Any]], key: str) -> None:
    low, middle, high = (np.array([row[f"{key}_{end}"] for row in rows]) for end in ("low", "median", "high"))
    look = Look(axes)
    axes.hlines(range(len(rows)), low, high, color=look.muted, linewidth=look.line(3), alpha=0.45, label="90% of draws")
    axes.plot(middle, range(len(rows)), "o", color=look.ink, markersize=look.marker(5), label="median")


def _names(study: Sensitivity) -> list[str]:
    network, figures = study.central.problem.network, study.central.figures
    names = [benchmark_label(network, name, figures[name].regions) for name in study.names]
    return [name.capitalize() if name in ("optimised", "robust") else name for name in names]


@house_style()
def _figure(study: Sensitivity) -> Figure:
    problem, rows = study.central.problem, study.summary()
    heights = [0.9 + 0.34 * len(rows), 0.9 + 0.34 * len(study.ends)]
    subtitle = "Each choice's infections (left), and how far it falls short of the best (right), as assumptions vary."
    figure = new_figure(
        "What if the assumptions are wrong?",
        subtitle,
        problem.network,
        size=(10, sum(heights) + 0.6),
        caveats=problem.caveats,
        basis=f"{scenario(problem)} {setting(study)}",
    )
    grid = figure.subplots(2, 2, sharex="col", sharey="row", height_ratios=heights)
    for (joint, single), key in zip(grid.T, ("infections", "regret"), strict=True):
        _intervals(joint, rows, key)
        cases = [study.central, *(case for ends in study.ends.values() for case in ends)]
        centre, *values = (
            c.regret("optimised") if key == "regret" else c.figures["optimised"].infections for c in cases
        )
        single.axvline(centre, color=MUTED, linewidth=0.8)
        for end, (colour, label) in enumerate([(BLUE, "low end"), (RED, "high end")]):
            places = np.arange(len(study.ends)) + 0.24 * end - 0.12
            single.hlines(places, centre, values[end::2], color=colour, linewidth=1.5)
            single.plot(values[end::2], places, "os"[end], color=colour, markersize=5, label=label)
        tidy(joint).tick_params(labelbottom=True)
    tidy(grid[1, 0], f"New infections in {counted(problem.horizon, 'day')}")
    tidy(grid[1, 1], _REGRET)
    if min(row["infections_low"] for row in rows) > 0:
        grid[0, 0].set_xscale("log")
        label_log_axis(grid[0, 0].xaxis)
    # Linear near zero, where the good divisions are, and logarithmic for the disasters.
    grid[0, 1].set_xscale("symlog", linthresh=0.1)
    grid[0, 1].set_xlim(left=1.2 * min(0, *(row["regret_low"] for row in rows)) - 0.01)
    grid[0, 1].xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    _rows(grid[0], _names(study))
    spans = [f"{name} ({low:.3g} to {high:.3g})" for name, (low, high) in study.ranges.items()]
    _rows(grid[1], spans)
    titles = f"Each division, over {len(study.draws):,} joint draws", "The optimised division, one parameter at a time"
    for axes, title in zip(grid[:, 0], titles, strict=True):
        axes.set_title(title, loc="left", size=10, weight="bold", color=INK)
    return figure


def _rows(pair: list[Axes], labels: list[str]) -> None:
    left, right = pair
    look = Look(right)
    left.set_yticks(range(len(labels)), [safe(textwrap.fill(label, 36, max_lines=2)) for label in labels])
    if look.is_own:
        left.tick_params(axis="y", labelcolor=INK)
    left.set_ylim(len(labels) - 0.5, -0.5)
    look.legend(loc="lower right", bbox_to_anchor=(1, 0.98 if look.is_own else 1.02), ncols=2, borderaxespad=0)


@house_style()
def plot_borders(study: Sensitivity, path: str | Path) -> bool:
    """Write maps of how often the draws agree on each border. False, with a warning, if there is no map."""
    problem = study.central.problem
    if (canvas := base_map(problem.network)) is None:
        return False
    width, height = canvas.size(6)
    subtitle = "The darker a border, the more often it is still chosen when the assumptions change."
    figure = new_figure(
        "Borders that stay",
        subtitle,
        problem.network,
        size=(max(2 * width + 1, 8), height + 0.4),
        caveats=problem.caveats,
        basis=f"{scenario(problem)} {setting(study)} {steadiness(study)}".strip(),
    )
    left, right = figure.subplots(1, 2)
    pairs = canvas.neighbours
    shares, division = study.border_shares(pairs), study.central.figures["optimised"].division
    scale = ScalarMappable(BoundaryNorm(_LEVELS, len(_SHADES)), ListedColormap(_SHADES))
    thickness = float(np.clip(40 / np.sqrt(len(problem.network)), 0.5, 3.5))
    for axes, chosen, title in [
        (left, separates(division, pairs), f"Borders of the optimised division ({counted(len(division), 'region')})"),
        (right, shares > 0, "Borders of the best division in any draw"),
    ]:
        canvas.fill(axes, "#f7f7f5")
        order = np.flatnonzero(chosen)[np.argsort(shares[chosen], kind="stable")]
        colours = scale.to_rgba(shares[order])
        canvas.lines(axes, pairs[order], colours, thickness * (0.35 + 0.65 * shares[order]))
        axes.set_title(title, size=10, weight="bold", color=INK)
    bar = figure.colorbar(scale, ax=[left, right], shrink=0.55, format=PercentFormatter(1))
    bar.set_label(f"Share of the {len(study.draws):,} draws whose best division has this border", size=9, color=INK)
    save(figure, path)
    return True
