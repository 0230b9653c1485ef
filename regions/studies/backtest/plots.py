"""The picture of a backtest."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter, ScalarFormatter

from regions.report.charts.rivals_plot import rival_colours
from regions.report.drawing.house import house_style
from regions.report.drawing.look import Look
from regions.report.drawing.style import BLUE, INK, MUTED, RED, lettered, new_figure, safe, save, shown, tidy
from regions.report.phrases import rival_label, whole_percent
from regions.search.rivals import HOT_SPOTS
from regions.studies.backtest.compute import Backtest
from regions.studies.backtest.decision import OURS
from regions.studies.backtest.judges import CHOSEN, PAPER, REFERENCE
from regions.studies.backtest.model_text import JUDGES, NOT_TESTED, model_used
from regions.studies.backtest.text import reports_used, setting, verdict

_JUDGES = {CHOSEN: INK, REFERENCE: BLUE, PAPER: RED}


def plot(test: Backtest, axes: Axes | None) -> Axes | Figure:
    return shown(_figure(test)) if axes is None else lettered(_panel(axes, test, "", BLUE))


def plot_backtest(test: Backtest, path: str | Path) -> None:
    save(_figure(test), path)


@house_style()
def plot_model(test: Backtest, path: str | Path) -> None:
    """Our lead over closing hot spots under each judge, beside the forecast test."""
    subtitle = "Above zero, we beat closing hot spots (left), and a model places cases better than no model (right)."
    figure = _titled(test, "Is the model borne out?", subtitle, 11)
    leads, scores = figure.subplots(1, 2)
    days = date2num([decision.date for decision in test.decisions])
    for judge, colour in _JUDGES.items():
        savings = [decision.judged[judge] for decision in test.decisions]
        ahead = [saving[OURS] - saving.get(HOT_SPOTS, np.nan) for saving in savings]
        leads.plot(days, ahead, "o-", color=colour, ms=4, lw=1.3, label=f"judged by {JUDGES[judge]}")
    for name in (CHOSEN, PAPER):
        found = [decision.forecast for decision in test.decisions]
        ahead = [one.scores[name] - one.scores["frozen"] if one else np.nan for one in found]
        scores.plot(days, ahead, "o-", color=_JUDGES[name], ms=4, lw=1.3, label=JUDGES[name])
    for axes, title in [(leads, "Our lead over closing hot spots"), (scores, "Placing the next month's cases")]:
        axes.axhline(0, color=MUTED, lw=0.8)
        _dated(axes, test).set_title(title, size=11, color=INK, loc="left")
    leads.set_ylabel("More infections saved")
    scores.set_ylabel("Score above simulating nothing")
    scores.yaxis.set_major_formatter(ScalarFormatter())
    save(figure, path)


def _titled(test: Backtest, title: str, subtitle: str, width: float) -> Figure:
    basis = " ".join([setting(test), model_used(test), reports_used(test)])
    caveats = (*test.caveats, NOT_TESTED)
    return new_figure(title, subtitle, test.network, size=(width, 4.2), caveats=caveats, basis=basis)


def _outcome(test: Backtest) -> str:
    if not test.scored:
        return verdict(test)
    summary = test.summary()
    claimed, realised = (whole_percent(summary["estimate"][key], 1) for key in ("claimed", "realised"))
    text = f"On average we claimed {claimed} fewer infections than the existing borders, and realised {realised}."
    if (rival := summary["best_rival"]) is not None:
        text += f" The best rival realised {whole_percent(summary['rivals'][rival]['realised'], 1)}."
    return text


@house_style()
def _figure(test: Backtest) -> Figure:
    panels = [("From the estimate", "", BLUE), ("From the raw counts", "raw_", RED)][: 1 + bool(test.summary()["raw"])]
    figure = _titled(test, "Did the savings come true?", _outcome(test), 7 + 3.5 * len(panels))
    first, *others = figure.subplots(1, 1 + len(panels), sharex=True, sharey=True)
    _rivals(first, test).set_title("Realised, beside the rivals", size=11, color=INK, loc="left")
    for axes, (title, prefix, colour) in zip(others, panels, strict=True):
        _panel(axes, test, prefix, colour).set_title(title, size=11, color=INK, loc="left")
        axes.label_outer()
    return figure


def _rivals(axes: Axes, test: Backtest) -> Axes:
    days = date2num([decision.date for decision in test.decisions])
    axes.axhline(0, color=MUTED, lw=0.8)
    ours = [decision.estimate.realised for decision in test.decisions]
    axes.plot(days, ours, "o-", color=INK, ms=4, lw=1.8, label="ours", zorder=3)
    for name, colour in rival_colours(test.summary()["rivals"]).items():
        realised = [row.rivals[name].realised if name in row.rivals else np.nan for row in test.decisions]
        axes.plot(days, realised, ".-", color=colour, lw=1, label=safe(rival_label(name).lower()))
    return _dated(axes, test)


def _panel(axes: Axes, test: Backtest, prefix: str, colour: str) -> Axes:
    table = test.to_frame()
    days = date2num(table["date"])
    look = Look(axes)
    colour = look.colour(colour)
    axes.axhline(0, color=look.muted, lw=0.8)
    if not prefix:
        width = float(np.clip(200 / len(days), 1, 9))
        low, high = table["claimed_low"], table["claimed_high"]
        axes.vlines(days, low, high, color=colour, alpha=0.22, lw=width, label="90% interval")
        axes.update_datalim([(days[0], 1.25 * high.max())])  # room for the legend, which does not avoid bars
    claimed, realised = table[f"{prefix}claimed"], table[f"{prefix}realised"]
    axes.plot(days, claimed, "o--", color=colour, mfc=look.paper, ms=look.marker(5), lw=look.line(1), label="claimed")
    axes.plot(days, realised, "o-", color=look.ink, ms=look.marker(4), lw=look.line(1.3), label="realised")
    return _dated(axes, test)


def _dated(axes: Axes, test: Backtest) -> Axes:
    days = date2num([decision.date for decision in test.decisions])
    look = Look(axes)
    if flawed := [day for day, decision in zip(days, test.decisions, strict=True) if decision.flaws]:
        across = axes.get_xaxis_transform()
        axes.vlines(flawed, 0, 1, color=look.muted, lw=1, ls=":", transform=across, label="left out: flawed reports")
    tidy(axes, "Date of the decision", "Infections saved")
    margin = max(3.0, 0.04 * (days[-1] - days[0]))
    axes.set_xlim(days[0] - margin, days[-1] + margin)
    locator = AutoDateLocator(minticks=3, maxticks=11)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    look.legend()
    return axes
