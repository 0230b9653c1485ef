"""The Pareto plot."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, PercentFormatter

from regions.network.arrays import Floats
from regions.report.labels import annotate
from regions.report.style import BLUE, INK, MUTED, RED, compact, new_figure, save, tidy
from regions.report.wording import benchmark_label, rivals, scenario, travel_kept
from regions.search.front import Front
from regions.search.problem import Evaluation
from regions.wording import counted

MOST_OFFERS = 4


def plot_front(front: Front, path: str | Path) -> None:
    """Travel kept against infections, for the front and its labelled benchmarks."""
    save(front_figure(front), path)


def front_figure(front: Front) -> Figure:
    problem, network = front.problem, front.problem.network
    compared = rivals(front)
    lines = [
        f"{network.title + '. ' if network.title else ''}{scenario(problem)}",
        *(f"{benchmark_label(network, b.name)}: the front offers {front.offer(b)}." for b in compared[:MOST_OFFERS]),
    ]
    if not front.complete:
        lines.append("The search was stopped early; a full one may find better divisions.")
    figure = new_figure("Travel kept against infections", "\n".join(lines), network, size=(10, 5.8))
    draw_front(front, figure.add_subplot())
    return figure


def draw_front(front: Front, axes: Axes) -> Axes:
    problem, network, compared = front.problem, front.problem.network, rivals(front)
    tidy(
        axes,
        f"Travel kept (share of the normal {_rounded(problem.open.movements)} movements between areas)",
        f"New infections in {counted(problem.horizon, 'day')} (people)",
    )
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axes.margins(0.04, 0.07)

    def position(*evaluations: Evaluation) -> Floats:
        return np.array([(travel_kept(problem, e), e.infections) for e in evaluations]).reshape(-1, 2)

    curve = position(*front.points)
    size = float(np.clip(40 / np.sqrt(len(front)), 2, 5))
    label = f"Optimised: {counted(len(front), 'division')} on the front"
    axes.plot(*curve.T, "o-", color=BLUE, markersize=size, linewidth=0.8, markeredgewidth=0, label=label)
    isolations = [b for b in front.benchmarks if b.name.startswith("isolate:")]
    extremes = [b for b in front.benchmarks if b not in compared + isolations]
    for group, marker, colour, name in [
        (compared, "D", RED, "Existing division"),
        (isolations, "^", MUTED, "Isolating one place"),
        (extremes, "s", INK, None),
    ]:
        if group:
            axes.plot(*position(*group).T, marker, color=colour, markersize=8, mec="white", label=name, zorder=4)
    paths = [curve]
    for benchmark in compared[:MOST_OFFERS]:
        offer = front.offer(benchmark)
        answers = [answer for answer in (offer.same_travel, offer.same_infections) if answer is not None]
        paths += [position(benchmark, answer) for answer in answers]
    _answers(axes, paths[1:])
    axes.legend(loc="upper left", frameon=False, fontsize=9, labelcolor=INK)
    axes.text(0.99, 0.015, "better ↘", transform=axes.transAxes, ha="right", color=MUTED, size=9)

    # Benchmarks that coincide share a label.
    names: dict[tuple[float, float], list[Evaluation]] = {}
    for benchmark in [*compared, *extremes, *isolations]:
        names.setdefault((benchmark.movements, benchmark.infections), []).append(benchmark)
    texts = [
        "\n".join(
            textwrap.shorten(benchmark_label(network, b.name), 60, placeholder="…")
            + f" ({b.regions:,} regions)" * (b in compared)
            for b in same
        )
        for same in names.values()
    ]
    firsts = [same[0] for same in names.values()]
    avoid = np.concatenate([_along(line) for line in paths])
    annotate(axes, position(*firsts), texts, avoid, [RED if b in compared else INK for b in firsts])
    return axes


def _answers(axes: Axes, lines: list[Floats]) -> None:
    """Dotted lines from benchmarks to the divisions of the front that beat them."""
    for k, line in enumerate(lines):
        label = None if k else "The front's answers to existing divisions"
        axes.plot(*line.T, ":o", color=RED, linewidth=1, markevery=[1], mfc="white", markersize=5, label=label)


def _along(line: Floats) -> Floats:
    """Points all along a line, however far apart its corners are."""
    steps = np.linspace(0, len(line) - 1, len(line) * max(2, 200 // len(line)))
    return np.column_stack([np.interp(steps, np.arange(len(line)), values) for values in line.T])


def _rounded(movements: float) -> str:
    return (
        compact(float(f"{movements:.3g}")).replace("k", " thousand").replace("M", " million").replace("bn", " billion")
    )
