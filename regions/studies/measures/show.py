"""Waves and the effects of measures, as tables and pictures."""

from math import ceil
from pathlib import Path

import numpy as np

from regions.fitting.measures import Assessment
from regions.fitting.waves import Test
from regions.report.style import BLUE, INK, MUTED, RED, new_figure, safe, save, tidy
from regions.studies.fit.show import Rows, date_axis, day_range

ON_TESTS = (
    "A small p says that an SIR curve misses the wave (G), or that the curve from before a measure misses the days "
    "after it (Chow). Both use scaled 7-day means, which are not independent counts: take p as a rough guide."
)


def _p(test: Test) -> str:
    return "<0.001" if test.p_value < 0.001 else f"{test.p_value:.3f}"


def wave_table(result: Assessment) -> tuple[list[str], Rows]:
    rows = [
        [
            fit.wave.name,
            f"{fit.start} to {fit.end}",
            *(f"{fit.infection_rate:.3f}", f"{fit.flattedness:.4f}", f"{fit.g_test.statistic:.2f}", _p(fit.g_test)),
        ]
        for fit in result.waves
    ]
    return ["wave", "fitted days", "infection rate", "flattedness", "G", "p"], rows


def effect_table(result: Assessment) -> tuple[list[str], Rows]:
    effects = result.effects
    assert effects is not None
    rows = [
        [
            measure.name,
            str(measure.start),
            f"{effect:.4f}",
            "yes" if determined else "no",
            *([f"{test.statistic:,.1f}", _p(test), ""] if isinstance(test, Test) else ["", "", test]),
        ]
        for measure, effect, determined, test in zip(
            result.measures, effects.values, effects.determined, result.chow, strict=True
        )
    ]
    return ["measure", "from", "effect", "determined", "Chow F", "p", "not tested, since it"], rows


def plot_waves(result: Assessment, path: str | Path) -> None:
    """Each wave's 7-day mean and SIR curve, with the starts of the measures."""
    columns = min(2, len(result.waves))
    rows = ceil(len(result.waves) / columns)
    key = "; ".join(f"{k} {measure.name}" for k, measure in enumerate(result.measures, 1))
    title = ": ".join(filter(None, [result.cases.name, "Waves against SIR curves"]))
    figure = new_figure(title, key and f"Dotted lines, the start of: {key}", size=(9, 0.8 + 2.6 * rows))
    for k, fit in enumerate(result.waves):
        axes = date_axis(tidy(figure.add_subplot(rows, columns, k + 1), ylabel="new cases per day"))
        days = day_range(fit.start, len(fit.observed))
        axes.plot(days, fit.observed, color=BLUE, label="7-day mean")
        axes.plot(days, fit.fitted, color=RED, linestyle="--", label="SIR curve")
        name = safe(fit.wave.name[:40])
        axes.set_title(f"{name}: flattedness {fit.flattedness:.3f}", size=10, color=INK, loc="left")
        axes.set_ylim(0, 1.2 * max(fit.observed.max(), fit.fitted.max()))
        for number, measure in enumerate(result.measures, 1):
            if fit.start <= measure.start <= fit.end:
                day = days[(measure.start - fit.start).days]
                axes.axvline(day, color=MUTED, linestyle=":", linewidth=0.8)
                place = (day, 0.98 - 0.06 * (number % 2))
                axes.annotate(f" {number}", place, xycoords=("data", "axes fraction"), va="top", size=8, color=INK)
    figure.axes[0].legend(frameon=False, fontsize=9)
    save(figure, path)


def plot_effects(result: Assessment, path: str | Path) -> None:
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
    save(figure, path)
