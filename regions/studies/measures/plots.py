"""Waves and the effects of measures, as pictures."""

from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from regions.fitting.effects import Assessment
from regions.fitting.waves import WaveFit
from regions.report.drawing.style import BLUE, INK, MUTED, RED, new_figure, safe, shown, tidy
from regions.studies.fit.plots import date_axis, day_range


def plot(result: Assessment, ax: Axes | None) -> Axes | Figure:
    if ax is None:
        return shown(waves_figure(result))
    _draw(result, result.waves, ax)
    ax.legend(frameon=False, fontsize=9)
    return ax


def _draw(result: Assessment, fits: tuple[WaveFit, ...], axes: Axes) -> None:
    date_axis(tidy(axes, ylabel="new cases per day"))
    for fit in fits:
        days, hidden = day_range(fit.start, len(fit.observed)), "_" * (fit is not fits[0])
        axes.plot(days, fit.observed, color=BLUE, label=f"{hidden}7-day mean")
        axes.plot(days, fit.fitted, color=RED, linestyle="--", label=f"{hidden}SIR curve")
        for number, measure in enumerate(result.measures, 1):
            if fit.start <= measure.start <= fit.end:
                day = days[(measure.start - fit.start).days]
                axes.axvline(day, color=MUTED, linestyle=":", linewidth=0.8)
                place = (day, 0.98 - 0.06 * (number % 2))
                axes.annotate(f" {number}", place, xycoords=("data", "axes fraction"), va="top", size=8, color=INK)
    axes.set_ylim(0, 1.2 * max(max(fit.observed.max(), fit.fitted.max()) for fit in fits))


def waves_figure(result: Assessment) -> Figure:
    """Each wave's 7-day mean and SIR curve, with the starts of the measures."""
    columns = min(2, len(result.waves))
    rows = ceil(len(result.waves) / columns)
    key = "; ".join(f"{k} {measure.name}" for k, measure in enumerate(result.measures, 1))
    title = ": ".join(filter(None, [result.cases.name, "Waves against SIR curves"]))
    figure = new_figure(title, key and f"Dotted lines, the start of: {key}", size=(9, 0.8 + 2.6 * rows))
    for k, fit in enumerate(result.waves):
        axes = figure.add_subplot(rows, columns, k + 1)
        _draw(result, (fit,), axes)
        axes.set_title(f"{safe(fit.wave.name[:40])}: flattedness {fit.flattedness:.3f}", size=10, color=INK, loc="left")
    figure.axes[0].legend(frameon=False, fontsize=9)
    return figure


def effects_figure(result: Assessment) -> Figure:
    """A bar for each measure, hatched where the equations do not determine it."""
    effects, count = result.effects, len(result.measures)
    assert effects is not None
    title = ": ".join(filter(None, [result.cases.name, "Flattedness shared among the measures"]))
    hatched = "" if effects.determined.all() else "Hatched bars are not determined. "
    figure = new_figure(title, hatched + effects.caveat, size=(9, min(1 + 0.35 * count, 40)))
    axes = tidy(figure.add_subplot(), xlabel="effect on flattedness")
    for bar, known in zip(axes.barh(np.arange(count), effects.values, edgecolor=BLUE), effects.determined, strict=True):
        if not known:
            bar.set(facecolor="white", hatch="////")
    axes.set_yticks(np.arange(count), [safe(measure.name[:50]) for measure in result.measures], color=INK)
    axes.axvline(0, color=MUTED, linewidth=0.8)
    axes.invert_yaxis()
    return figure
