"""Waves and the effects of measures, as pictures."""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from regions.fitting.effects import Assessment
from regions.fitting.waves import WaveFit
from regions.report.drawing.house import house_style
from regions.report.drawing.look import Look
from regions.report.drawing.style import BLUE, INK, MUTED, RED, new_figure, safe, shown, tidy
from regions.studies.fit.plots import date_axis, day_range


def plot(result: Assessment, ax: Axes | None) -> Axes | Figure:
    if ax is None:
        return shown(waves_figure(result))
    _draw(result, result.waves, ax)
    Look(ax).legend()
    return ax


def _draw(result: Assessment, fits: tuple[WaveFit, ...], axes: Axes) -> None:
    date_axis(tidy(axes, ylabel="new cases per day"))
    look = Look(axes)
    observed, fitted = look.colour(BLUE), look.colour(RED)
    for fit in fits:
        days, is_first = day_range(fit.start, len(fit.observed)), fit is fits[0]
        axes.plot(days, fit.observed, color=observed, label="7-day mean" if is_first else "")
        axes.plot(days, fit.fitted, color=fitted, linestyle="--", label="SIR curve" if is_first else "")
        for number, measure in enumerate(result.measures, 1):
            if fit.start <= measure.start <= fit.end:
                day = days[(measure.start - fit.start).days]
                axes.axvline(day, color=look.muted, linestyle=":", linewidth=0.8)
                place = (day, 0.98 - 0.06 * (number % 2))
                style: dict[str, Any] = {"va": "top", "size": look.letters(8), "color": look.ink}
                axes.annotate(f" {number}", place, xycoords=("data", "axes fraction"), **style)
    axes.set_ylim(0, 1.2 * max(max(fit.observed.max(), fit.fitted.max()) for fit in fits))


@house_style()
def waves_figure(result: Assessment) -> Figure:
    """Each wave's 7-day mean and SIR curve, with the starts of the measures."""
    columns = min(2, len(result.waves))
    rows = ceil(len(result.waves) / columns)
    key = 0.3 + 0.2 * ceil(len(result.measures) / 2) if result.measures else 0.0
    title = ": ".join(filter(None, [result.cases.name, "How flat was each wave?"]))
    subtitle = "Each wave's reported cases, beside a simple epidemic curve that is fitted to them."
    basis = "Flattedness measures how far a wave departs from its SIR curve."
    figure = new_figure(title, subtitle, size=(9, 0.8 + 2.6 * rows + key), basis=basis)
    grid = figure.add_gridspec(rows + 1, columns, height_ratios=[*[2.6] * rows, 0.01])
    for k, fit in enumerate(result.waves):
        axes = figure.add_subplot(grid[divmod(k, columns)])
        _draw(result, (fit,), axes)
        axes.set_title(f"{safe(fit.wave.name[:40])}: flattedness {fit.flattedness:.3f}", size=10, color=INK, loc="left")
    figure.axes[0].legend(frameon=False, fontsize=9)
    if result.measures:
        _key(result, figure.add_subplot(grid[rows, :]))
    return figure


def _key(result: Assessment, axes: Axes) -> None:
    """Which measure each dotted line's number stands for."""
    labels = [f"{number}  {safe(measure.name[:50])}" for number, measure in enumerate(result.measures, 1)]
    line = Line2D([], [], color=MUTED, linestyle=":", linewidth=0.8)
    style: dict[str, Any] = {"frameon": False, "fontsize": 9, "title_fontsize": 9, "alignment": "left"}
    axes.legend([line] * len(labels), labels, title="The start of each measure", loc="upper left", ncols=2, **style)
    axes.set_axis_off()


@house_style()
def effects_figure(result: Assessment) -> Figure:
    """A bar for each measure, hatched where the equations do not determine it."""
    effects, count = result.effects, len(result.measures)
    assert effects is not None
    title = ": ".join(filter(None, [result.cases.name, "What did each measure do?"]))
    subtitle = "How much of the waves' departure from a simple epidemic falls to each measure."
    caveat = "The cases do not settle the hatched bars, so do not rank the measures by them."
    if effects.determined.all():
        caveat = "This is no proof that a measure caused anything."
    size = (9, min(1 + 0.35 * count, 40))
    figure = new_figure(title, subtitle, size=size, caveats=[caveat], basis=effects.caveat)
    axes = tidy(figure.add_subplot(), xlabel="effect on flattedness")
    for bar, known in zip(axes.barh(np.arange(count), effects.values, edgecolor=BLUE), effects.determined, strict=True):
        if not known:
            bar.set(facecolor="white", hatch="////")
    axes.set_yticks(np.arange(count), [safe(measure.name[:50]) for measure in result.measures], color=INK)
    axes.axvline(0, color=MUTED, linewidth=0.8)
    axes.invert_yaxis()
    return figure
