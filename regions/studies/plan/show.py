"""What `regions plan` prints and draws."""

from pathlib import Path

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.ticker import PercentFormatter

from regions.network.arrays import reciprocal
from regions.network.borders import separates
from regions.report.canvas import Canvas, base_map
from regions.report.log_axis import label_log_axis
from regions.report.style import BLUE, INK, MUTED, RED, compact_ticks, new_figure, save, tidy
from regions.report.wording import people, travel_kept
from regions.studies.plan.compute import Plan
from regions.wording import counted

MOST_MAPS = 4
_STRATEGIES = {
    "replanned": ("re-planned", BLUE, "-"),
    "keep_first": ("keep the first", RED, "--"),
    "open": ("no restrictions", MUTED, ":"),
    "closed": ("every area closed", MUTED, "-."),
}


def plan_table(plan: Plan) -> tuple[list[str], list[list[str]]]:
    """The re-planned periods, and then each strategy's total."""
    problem, days = plan.problem, plan.problem.horizon
    header = ["period", "regions", "travel kept", "infections", "changed borders", "active at the end", "gain"]
    rows = [
        [
            f"{k + 1}: days {k * days + 1} to {(k + 1) * days}",
            f"{period.figures.regions:,}",
            f"{travel_kept(problem, period.figures):.1%}",
            people(period.figures.infections),
            f"{period.changed_borders:,}",
            people(period.active[-1]),
            "",
        ]
        for k, period in enumerate(plan.periods)
    ]
    normal = plan.total("open")["movements"]
    for strategy, (label, *_) in _STRATEGIES.items():
        total = plan.total(strategy)
        kept, gain = total["movements"] / normal if normal else 1, round(total["gain"], 4) + 0.0
        figures = [people(total["infections"]), f"{total['changed_borders']:,}", people(total["active_at_end"])]
        rows.append([f"total, {label}", "", f"{kept:.1%}", *figures, f"{gain:.4f}"])
    return header, rows


def verdict(plan: Plan) -> str:
    cost = f"; a changed border costs {people(plan.border_cost)} movements" if plan.border_cost else ""
    setting = f"γ = {people(plan.gamma)} movements per infection in every period{cost}."
    if all(period.division == plan.periods[0].division for period in plan.periods):
        return f"{setting} Re-planning keeps the first division throughout."
    new, kept = plan.total("replanned"), plan.total("keep_first")
    changes = [
        f"{people(abs(change))} {'more' if change > 0 else 'fewer'} {figure}"
        for figure in ("movements", "infections")
        for change in [new[figure] - kept[figure]]
    ]
    text = (
        f"Against keeping the first division, re-planning gives {' and '.join(changes)}: {plan.advantage:+.4f} of gain."
    )
    if plan.advantage < 0:
        rest = (len(plan.periods) - 1) * plan.problem.horizon
        text += f"\nIt does worse, since each choice ignores infections that it causes later; try --look-ahead {rest}."
    return f"{setting}\n{text}"


def plot_plan(plan: Plan, path: str | Path) -> None:
    """Maps of up to four periods, above each strategy's epidemic and travel."""
    problem, network, count = plan.problem, plan.problem.network, len(plan.periods)
    canvas = base_map(network)
    maps = 0.0 if canvas is None else canvas.size(min(3.8, 11 / min(count, MOST_MAPS)))[1] + 0.6
    title = f"Re-planning every {counted(problem.horizon, 'day')}"
    subtitle = f"Start: {problem.outbreak.describe(network)}. {verdict(plan)}"
    figure = new_figure(title, subtitle, network, size=(11, maps + 3.4))
    grid = figure.add_gridspec(2, 1, height_ratios=[max(maps, 0.01), 3.4])
    if canvas is not None:
        _maps(figure, grid[0], canvas, plan)
    epidemic, travel = grid[1].subgridspec(1, 2).subplots(squeeze=False)[0]
    tidy(epidemic, "Day", "Exposed or infectious people")
    tidy(travel, "Day", "Travel kept")
    for strategy, (label, colour, style) in _STRATEGIES.items():
        periods = plan.strategies[strategy]
        active = np.concatenate([periods[0].active[:1], *(period.active[1:] for period in periods)])
        epidemic.plot(active, style, color=colour, label=label)
        kept = [travel_kept(problem, period.figures) for period in periods]
        travel.stairs(kept, problem.horizon * np.arange(count + 1), baseline=None, color=colour, ls=style, lw=1.5)
    if problem.state.active.any():
        epidemic.set_yscale("log")
        epidemic.set_ylim(bottom=max(epidemic.get_ylim()[0], problem.state.active.sum() / 1e4))
        label_log_axis(epidemic.yaxis)
    epidemic.legend(frameon=False, fontsize=9, labelcolor=INK)
    travel.yaxis.set_major_formatter(PercentFormatter(1))
    travel.set_ylim(-0.04, 1.04)
    save(figure, path)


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
