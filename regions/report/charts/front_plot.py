"""The Pareto plot."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, PercentFormatter

from regions.network.arrays import Floats
from regions.report.comparison import LIKE, comparisons
from regions.report.drawing.fonts import choose_fonts
from regions.report.drawing.labels import annotate
from regions.report.drawing.style import BLUE, DARK_GREEN, GREEN, INK, MUTED, RED, compact, new_figure, save, tidy
from regions.report.phrases import benchmark_label, like_terms, run_caveats, scenario, size_of, travel_kept
from regions.search.front import Front
from regions.search.problem import Evaluation
from regions.wording import counted

MOST_OFFERS = 4


def plot_front(front: Front, path: str | Path) -> None:
    """Write the plot of travel kept against infections to `path`: the benchmarks, the answers to them, and the front.

    >>> import tempfile
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even(1000))
    >>> ends = (problem.closed, problem.open)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     plot_front(regions.Front(problem, ends, ends), f"{folder}/pareto.png")
    """
    save(front_figure(front), path)


def front_figure(front: Front) -> Figure:
    problem, network = front.problem, front.problem.network
    basis = f"{network.title}. {scenario(problem)}".removeprefix(". ")
    if front.like:
        basis = f"{LIKE}: {like_terms(front)}. {basis}"
    highest = max(found.infections for found in front.points + front.benchmarks)
    margins = (0.6 + 0.08 * len(f"{1.1 * highest:,.0f}" if highest > 10 else "0.0000"), 0.6, 0.25, 0.05)
    title = "Travel kept against infections"
    subtitle = "Each blue dot is the best set of borders that was found for that much travel."
    caveats = run_caveats(front)
    figure = new_figure(title, subtitle, network, size=(10, 5.8), margins=margins, caveats=caveats, basis=basis)
    draw_front(front, figure.add_subplot())
    return figure


def draw_front(front: Front, axes: Axes) -> Axes:
    problem, network, existing = front.problem, front.problem.network, front.existing
    wide = float(axes.bbox.width) / float(axes.figure.dpi) > 6
    tidy(
        axes,
        "Travel kept" + f" (share of the normal {_rounded(problem.open.movements)} movements between areas)" * wide,
        f"New infections in {counted(problem.horizon, 'day')}",
    )
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axes.margins(0.04, 0.07)

    def position(*evaluations: Evaluation) -> Floats:
        return np.array([(travel_kept(problem, e), e.infections) for e in evaluations]).reshape(-1, 2)

    curve = position(*front.points)
    size = float(np.clip(36 / np.sqrt(len(front)), 1.8, 5))
    label = f"The front: {'what more borders would buy' if front.like else counted(len(front), 'division')}"
    (line,) = axes.plot(*curve.T, "o-", color=BLUE, markersize=size, linewidth=0.8, markeredgewidth=0, label=label)
    compared = comparisons(front)[:MOST_OFFERS]
    isolations = [b for b in front.benchmarks if front.kinds[b.name] == "isolation"]
    extremes = [b for b in front.benchmarks if b not in existing + isolations]
    paths = [position(c.benchmark, *(answer.evaluation for answer in c.answers)) for c in compared]
    for path in paths:
        axes.plot(*path.T, ":", color=MUTED, linewidth=1)
    handles = []
    for group, marker, colour, side, name in [
        ([c.free.evaluation for c in compared if c.free], "o", BLUE, 8, None),
        (existing, "D", RED, 8, "Existing division"),
        ([c.like.evaluation for c in compared if c.like], "*", GREEN, 17, LIKE),
        (isolations, "^", MUTED, 8, "Isolating one place"),
        (extremes, "s", INK, 8, None),
    ]:
        if group:
            drawn = axes.plot(*position(*group).T, marker, color=colour, ms=side, mec="white", label=name, zorder=4)
            handles += drawn * bool(name)
    handles.insert(bool(existing) + bool(front.like), line)
    axes.legend(handles=handles, loc="upper left", frameon=False, fontsize=9 if wide else 8, labelcolor=INK)
    axes.text(0.99, 0.015, "better ↘", transform=axes.transAxes, ha="right", color=MUTED, size=9)

    def with_burden(text: str, found: Evaluation) -> str:
        cut_off = [] if found.people_cut_off is None else [f"{found.people_cut_off:,.0f} people cut off"]
        return "\n".join([text, size_of(found), *cut_off]) if wide else text

    def name_of(benchmark: Evaluation) -> str:
        return textwrap.shorten(benchmark_label(network, benchmark.name), 60, placeholder="…")

    marks = [(b, with_burden(name_of(b), b), RED) for b in existing]
    for c in compared[: MOST_OFFERS // 2]:
        for answer in c.answers if wide else c.answers[:1]:
            text = with_burden(answer.headline.removesuffix("" if wide else " infections"), answer.evaluation)
            marks.append((answer.evaluation, text, DARK_GREEN if answer is c.like else BLUE))
    marks += [(b, name_of(b), INK) for b in extremes + isolations]
    # Benchmarks that coincide share a label, and an answer that coincides with anything needs none.
    labels: dict[tuple[float, float], tuple[Evaluation, str, str]] = {}
    for found, text, colour in marks:
        if (spot := (found.movements, found.infections)) not in labels:
            labels[spot] = found, text, colour
        elif found in front.benchmarks:
            labels[spot] = found, f"{labels[spot][1]}\n{text}", labels[spot][2]
    shown, texts, colours = zip(*labels.values(), strict=True) if labels else ((), (), ())
    avoid = np.concatenate([_along(path) for path in [curve, *paths]])
    annotate(axes, position(*shown), texts, avoid, colours, network)
    choose_fonts(axes)
    return axes


def _along(line: Floats) -> Floats:
    """Points all along a line, however far apart its corners are."""
    steps = np.linspace(0, len(line) - 1, len(line) * max(2, 200 // len(line)))
    return np.column_stack([np.interp(steps, np.arange(len(line)), values) for values in line.T])


def _rounded(movements: float) -> str:
    return (
        compact(float(f"{movements:.3g}")).replace("k", " thousand").replace("M", " million").replace("bn", " billion")
    )
