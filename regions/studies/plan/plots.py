"""The picture of a plan."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.ticker import PercentFormatter

from regions.network.arrays import reciprocal
from regions.network.geography.borders import separates
from regions.report.charts.log_axis import label_log_axis
from regions.report.drawing.house import house_style
from regions.report.drawing.look import Look
from regions.report.drawing.style import BLUE, INK, MUTED, RED, compact_ticks, new_figure, save, shown, tidy
from regions.report.maps.canvas import Canvas, base_map
from regions.report.phrases import estimated_model, people, travel_kept
from regions.studies.plan.compute import Plan
from regions.studies.plan.text import LABELS, setting
from regions.wording import counted

MOST_MAPS = 4
_LINES = {"replanned": (BLUE, "-"), "keep_first": (RED, "--"), "open": (MUTED, ":"), "closed": (MUTED, "-.")}


def plot(plan: Plan, axes: Axes | None) -> Axes | Figure:
    return shown(_figure(plan)) if axes is None else _epidemic(axes, plan)


def plot_plan(plan: Plan, path: str | Path) -> None:
    """Maps of up to four periods, above each strategy's epidemic and travel."""
    save(_figure(plan), path)


def _outcome(plan: Plan) -> str:
    if all(period.division == plan.periods[0].division for period in plan.periods):
        return "The first regions stay the best choice throughout."
    normal = len(plan.periods) * plan.problem.open.movements or 1
    new, kept = (
        f"{people(total['infections'])} infections with {total['movements'] / normal:.1%} of travel"
        for total in map(plan.total, ("replanned", "keep_first"))
    )
    return f"Re-planning gives {new}; keeping the first regions gives {kept}."


@house_style()
def _figure(plan: Plan) -> Figure:
    problem, network, count = plan.problem, plan.problem.network, len(plan.periods)
    canvas = base_map(network)
    maps = 0.0 if canvas is None else canvas.size(min(3.8, 11 / min(count, MOST_MAPS)))[1] + 0.6
    title = f"Re-planning every {counted(problem.horizon, 'day')}"
    basis = f"Start: {problem.outbreak.describe(network)}. {setting(plan)} {estimated_model(problem)}".strip()
    figure = new_figure(title, _outcome(plan), network, size=(11, maps + 3.4), caveats=problem.caveats, basis=basis)
    grid = figure.add_gridspec(2, 1, height_ratios=[max(maps, 0.01), 3.4])
    if canvas is not None:
        _maps(figure, grid[0], canvas, plan)
    epidemic, travel = grid[1].subgridspec(1, 2).subplots(squeeze=False)[0]
    _epidemic(epidemic, plan)
    tidy(travel, "Day", "Travel kept")
    for strategy, (colour, style) in _LINES.items():
        kept = [travel_kept(problem, period.figures) for period in plan.strategies[strategy]]
        travel.stairs(kept, problem.horizon * np.arange(count + 1), baseline=None, color=colour, ls=style, lw=1.5)
    travel.yaxis.set_major_formatter(PercentFormatter(1))
    travel.set_ylim(-0.04, 1.04)
    return figure


def _epidemic(axes: Axes, plan: Plan) -> Axes:
    tidy(axes, "Day", "Exposed or infectious people")
    look = Look(axes)
    for strategy, (colour, style) in _LINES.items():
        periods = plan.strategies[strategy]
        active = np.concatenate([periods[0].active[:1], *(period.active[1:] for period in periods)])
        axes.plot(active, style, color=look.muted if colour == MUTED else look.colour(colour), label=LABELS[strategy])
    if at_start := float(plan.problem.state.active.sum()):
        axes.set_yscale("log")
        axes.set_ylim(bottom=max(axes.get_ylim()[0], at_start / 1e4))
        label_log_axis(axes.yaxis)
    look.legend()
    return axes


def _maps(figure: Figure, cell: SubplotSpec, canvas: Canvas, plan: Plan) -> None:
    problem, count = plan.problem, len(plan.periods)
    shown = np.linspace(0, count - 1, min(count, MOST_MAPS)).round().astype(int)
    rates = [1e5 * plan.periods[k].problem.state.active * reciprocal(problem.network.population) for k in shown]
    top = max(float(np.max(rates)), 1e-3)
    norm, panels = LogNorm(top / 1e3, top), list(cell.subgridspec(1, len(shown)).subplots(squeeze=False)[0])
    for axes, k, rate in zip(panels, shown, rates, strict=True):
        figures = plan.periods[k].figures
        drawn = canvas.choropleth(axes, np.maximum(rate, top / 1e3), norm=norm)
        canvas.borders(axes, figures.division.labels)
        if canvas.shapes is None:
            canvas.lines(axes, canvas.neighbours[separates(figures.division, canvas.neighbours)], INK, 0.7)
        kept = f"{counted(figures.regions, 'region')}, {travel_kept(problem, figures):.1%} of travel"
        axes.set_title(f"Period {k + 1}\n{kept}", size=10, color=INK)
    bar = figure.colorbar(drawn, ax=panels, shrink=0.8, format=compact_ticks(), extend="min")
    bar.set_label("Exposed or infectious per 100,000\nat the period's start", size=9, color=INK)
