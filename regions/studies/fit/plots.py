"""Fits as pictures."""

import datetime
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, PercentFormatter

from regions.fitting.commuter_sir_fit import Lockdown
from regions.fitting.result import Fit
from regions.report.drawing.house import house_style
from regions.report.drawing.look import Look
from regions.report.drawing.style import (
    BLUE,
    DIVERGING,
    GREEN,
    MUTED,
    RED,
    compact_ticks,
    new_figure,
    safe,
    save,
    shown,
    tidy,
)
from regions.report.maps.canvas import base_map
from regions.studies.fit.text import MOST_ROWS, describe_lockdown, heading, lockdown_of


def day_range(first: datetime.date, days: int) -> np.ndarray:
    return np.datetime64(first) + np.arange(days, dtype="timedelta64[D]")


def date_axis(axes: Axes) -> Axes:
    """Dates along the bottom and counts up the side."""
    locator = AutoDateLocator(minticks=3, maxticks=8)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    axes.yaxis.set_major_formatter(compact_ticks())
    return axes


def plot(fit: Fit, ax: Axes | None) -> Axes | Figure:
    return shown(_fit_figure(fit)) if ax is None else _course(fit, ax)


def write_pictures(fit: Fit, folder: Path, format: str) -> None:
    save(_fit_figure(fit), folder / f"fit.{format}")
    if (lockdown := lockdown_of(fit)) and (figure := _change_figure(fit, lockdown)):
        save(figure, folder / f"change.{format}")


def _course(fit: Fit, axes: Axes) -> Axes:
    date_axis(tidy(axes, ylabel="new cases per day"))
    days, reported = day_range(fit.window.start, fit.window.days), fit.window.daily.sum(axis=1)
    look = Look(axes)
    size = look.marker(6 if len(days) < 100 else 3)
    axes.plot(days, reported, ".", color=look.colour(BLUE), markersize=size, label="reported")
    label = "model, from the cases up to then" if fit.model == "sei2r2" else "model"
    axes.plot(days, fit.expected.sum(axis=1), color=look.colour(RED), label=label)
    if lockdown := lockdown_of(fit):
        infections = lockdown.infections.sum(axis=1)
        axes.plot(days, infections, "--", color=look.colour(GREEN), label="model, under the lockdown")
    axes.set_ylim(bottom=0)
    look.legend()
    return axes


@house_style()
def _fit_figure(fit: Fit) -> Figure:
    """The model against the data: the country by day, and the areas over all days."""
    found = "; ".join(fit.findings()).replace("_", " ")
    subtitle = f"Reported cases from {fit.window.start} to {fit.window.end} beside the model's, by day and by area."
    basis = f"{heading(fit)}: {found}." if found else f"{heading(fit)}."
    figure = new_figure("How well does the model fit?", subtitle, fit.network, size=(10, 4), basis=basis)
    course, areas = figure.subplots(1, 2, width_ratios=[3, 2])
    _course(fit, course)
    tidy(areas, "reported cases per area", "model")
    totals = np.array([fit.window.daily.sum(axis=0), fit.expected.sum(axis=0)])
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
    return figure


@house_style()
def _change_figure(fit: Fit, lockdown: Lockdown) -> Figure | None:
    """A map of the change in infections per area; none if the areas have no location."""
    network = fit.network
    if (canvas := base_map(network)) is None:
        return None
    width, height = canvas.size(6.5)
    total = lockdown.total_change
    subtitle = f"Overall, {abs(total):.1%} {'more' if total > 0 else 'fewer'} infections than with free travel."
    basis = f"{describe_lockdown(fit, lockdown)}. {heading(fit)}."
    size = (max(width + 1.5, 6), height)
    figure = new_figure("What the lockdown would change", subtitle, network, size=size, basis=basis)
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
    return figure
