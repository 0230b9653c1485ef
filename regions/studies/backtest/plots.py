"""The picture of a backtest."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from regions.report.style import BLUE, INK, MUTED, RED, new_figure, save, shown, tidy
from regions.studies.backtest.compute import Backtest
from regions.studies.backtest.text import setting, verdict


def plot(test: Backtest, axes: Axes | None) -> Axes | Figure:
    return shown(_figure(test)) if axes is None else _panel(axes, test, "", BLUE)


def plot_backtest(test: Backtest, path: str | Path) -> None:
    save(_figure(test), path)


def _figure(test: Backtest) -> Figure:
    figure = new_figure("Claimed and realised savings", f"{verdict(test)}\n{setting(test)}", test.network, size=(11, 4))
    panels = [("From the estimate", "", BLUE), ("From the raw counts", "raw_", RED)][: 1 + bool(test.summary()["raw"])]
    row = figure.subplots(1, len(panels), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (title, prefix, colour) in zip(row, panels, strict=True):
        _panel(axes, test, prefix, colour).set_title(title, size=11, color=INK, loc="left")
        axes.label_outer()
    return figure


def _panel(axes: Axes, test: Backtest, prefix: str, colour: str) -> Axes:
    table = test.to_frame()
    days = date2num(table["date"])
    tidy(axes, "Date of the decision", "Infections saved")
    axes.axhline(0, color=MUTED, lw=0.8)
    if not prefix:
        width = float(np.clip(200 / len(days), 1, 9))
        low, high = table["claimed_low"], table["claimed_high"]
        axes.vlines(days, low, high, color=colour, alpha=0.22, lw=width, label="90% interval")
    axes.plot(days, table[f"{prefix}claimed"], "o--", color=colour, mfc="white", ms=5, lw=1, label="claimed")
    axes.plot(days, table[f"{prefix}realised"], "o-", color=INK, ms=4, lw=1.3, label="realised")
    margin = max(3.0, 0.04 * (days[-1] - days[0]))
    axes.set_xlim(days[0] - margin, days[-1] + margin)
    locator = AutoDateLocator(minticks=3, maxticks=11)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(frameon=False, fontsize=9, labelcolor=INK)
    return axes
