"""Fits as tables and pictures."""

import datetime
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import NullFormatter, PercentFormatter

from regions.fitting.commuter_sir import CommuterFit
from regions.network.network import Network
from regions.report.canvas import base_map
from regions.report.style import BLUE, DIVERGING, GREEN, MUTED, RED, compact_ticks, new_figure, safe, save, tidy
from regions.studies.fit.compute import Fitted, Lockdown

Rows = list[list[str]]
MOST_ROWS = 25


def day_range(first: datetime.date, days: int) -> np.ndarray:
    return np.datetime64(first) + np.arange(days)


def date_axis(axes: Axes) -> Axes:
    """Dates along the bottom and counts up the side."""
    locator = AutoDateLocator(minticks=3, maxticks=8)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    axes.yaxis.set_major_formatter(compact_ticks())
    return axes


def heading(result: Fitted) -> str:
    fit, days = result.fit, result.fit.window
    how = f", with {fit.method} rates per area in {len(fit.rates)} period(s)" if isinstance(fit, CommuterFit) else ""
    return f"{result.model} fitted to {days.daily.sum():,.0f} cases from {days.start} to {days.end}{how}"


def describe_lockdown(lockdown: Lockdown, name: str) -> str:
    change = lockdown.total_change
    return (
        f"Division {name}, with {lockdown.compliance:.0%} of the travel between regions stopped throughout: "
        f"{abs(change):.2%} {'more' if change > 0 else 'fewer'} infections"
    )


def fit_table(result: Fitted) -> tuple[list[str], Rows]:
    """The estimates or, for a lockdown, the change in the country and in the areas with the most cases."""
    fit, lockdown = result.fit, result.lockdown
    if not isinstance(fit, CommuterFit):
        rows = [[name, f"{e.value:.3f}", f"{e.low:.3f} to {e.high:.3f}"] for name, e in fit.estimates.items()]
        return ["parameter", "estimate", "95% interval"], rows
    assert lockdown is not None
    counts = np.array([days.sum(axis=0) for days in (fit.window.daily, lockdown.unrestricted, lockdown.infections)])
    shown, changes = np.sort(np.argsort(-counts[0], kind="stable")[:MOST_ROWS]), lockdown.change
    rows = [[result.network.names[a], *(f"{n:,.0f}" for n in counts[:, a]), f"{changes[a]:+.1%}"] for a in shown]
    if rest := len(changes) - len(shown):
        rows.append([f"({rest:,} smaller outbreaks: by_area.csv, with --out)", "", "", "", ""])
    rows.append(["All areas", *(f"{n:,.0f}" for n in counts.sum(axis=1)), f"{lockdown.total_change:+.1%}"])
    return ["area", "reported", "free travel", "lockdown", "change"], rows


def plot_fit(result: Fitted, path: str | Path) -> None:
    """The model against the data: the country by day, and the areas over all days."""
    fit, reported = result.fit, result.fit.window.daily
    estimates = {} if isinstance(fit, CommuterFit) else fit.estimates
    found = "; ".join(
        f"{n.replace('_', ' ')} {e.value:.3f} ({e.low:.3f} to {e.high:.3f})" for n, e in estimates.items()
    )
    figure = new_figure("The fit against the data", f"{heading(result)}\n{found}", result.network, size=(10, 4))
    course, areas = figure.subplots(1, 2, width_ratios=[3, 2])
    date_axis(tidy(course, ylabel="new cases per day"))
    days = day_range(fit.window.start, len(reported))
    course.plot(days, reported.sum(axis=1), ".", color=BLUE, markersize=6 if len(days) < 100 else 3, label="reported")
    label = "model, from the cases up to then" if result.model == "sei2r2" else "model"
    course.plot(days, result.expected.sum(axis=1), color=RED, label=label)
    if result.lockdown:
        course.plot(days, result.lockdown.infections.sum(axis=1), "--", color=GREEN, label="model, under the lockdown")
    course.set_ylim(bottom=0)
    course.legend(frameon=False, fontsize=9)

    tidy(areas, "reported cases per area", "model")
    totals = np.array([reported.sum(axis=0), result.expected.sum(axis=0)])
    ends = (
        0 if totals.min() < 2 else 10 ** np.floor(np.log10(totals.min())),
        10 ** np.ceil(np.log10(totals.max() + 1)),
    )
    areas.plot(ends, ends, color=MUTED, linewidth=0.8)
    areas.scatter(*totals, s=22 if totals.shape[1] < 50 else 7, color=BLUE, alpha=0.7, linewidths=0, clip_on=False)
    scale = "log" if ends[0] else "symlog"
    areas.set(xscale=scale, yscale=scale, xlim=ends, ylim=ends)
    for axis in (areas.xaxis, areas.yaxis):
        axis.set_major_formatter(compact_ticks())
        axis.set_minor_formatter(NullFormatter())
    save(figure, path)


def plot_change(network: Network, lockdown: Lockdown, name: str, path: str | Path) -> None:
    """A map of the change in infections per area; none if the areas have no location."""
    if (canvas := base_map(network)) is None:
        return
    width, height = canvas.size(6.5)
    figure = new_figure("Change in infections", describe_lockdown(lockdown, name), network, size=(width + 1.5, height))
    axes, change = figure.add_subplot(), lockdown.change
    reach = float(np.clip(np.abs(change).max(), 0.001, 1))
    drawn = canvas.choropleth(axes, change, cmap=DIVERGING, norm=Normalize(-reach, reach))
    canvas.borders(axes, lockdown.division.labels, width=0.7)
    if len(network) <= MOST_ROWS:
        box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}
        for point, area, value in zip(canvas.points, network.names, change, strict=True):
            if np.isfinite(point).all():
                axes.annotate(f"{safe(area[:24])}\n{value:+.1%}", point, ha="center", va="center", size=7, bbox=box)
    more = "max" if change.max() > reach else "neither"
    figure.colorbar(drawn, ax=axes, shrink=0.6, format=PercentFormatter(1), extend=more, label="against free travel")
    save(figure, path)
