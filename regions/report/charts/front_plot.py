"""The Pareto plot."""

import textwrap
from collections.abc import Iterable
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, PercentFormatter

from regions.network.arrays import Floats
from regions.report.charts.front_content import FRONT, GROUPS, FrontContent, known_heuristics
from regions.report.charts.rivals_plot import rival_colours
from regions.report.comparison import LIKE, comparisons
from regions.report.drawing.house import house_style
from regions.report.drawing.labels import annotate, legend_beside_data
from regions.report.drawing.look import Look
from regions.report.drawing.style import (
    BLUE,
    DARK_GREEN,
    GREEN,
    INK,
    MUTED,
    RED,
    compact,
    compact_ticks,
    lettered,
    new_figure,
    safe,
    save,
    shown,
    tidy,
)
from regions.report.phrases import (
    benchmark_label,
    infections_axis,
    like_terms,
    run_caveats,
    scenario,
    size_of,
    travel_axis,
    travel_kept,
)
from regions.search.evaluation import Evaluation
from regions.search.front import Front
from regions.search.rivals import RivalPoint
from regions.wording import counted

MOST_OFFERS = 4
MOST_MARKED = 30  # the points of a line that still gets markers
# Each group's marker, with its colour and size on our own figure.
_MARKERS = {
    "existing": ("D", RED, 8),
    "like": ("*", GREEN, 17),
    "isolation": ("^", MUTED, 8),
    "open": ("s", INK, 8),
    "closed": ("s", INK, 8),
}
_SMALLER = 0.65  # those markers on the caller's axes, which are seldom as large
_LINE_MARKERS = "osv<>PXph"
_SERIES_COLOURS = ("#7a4a12", "#6b3fa0", "#8a8f00", "#00707a", "#a0306b")


class _Label(NamedTuple):
    found: Evaluation
    text: str
    colour: Any


def plot_front(front: Front, path: str | Path) -> None:
    """Write the plot of travel kept against infections.

    It shows the front, the benchmarks with the answers to them, the series and the paper's two heuristics. `Front.plot`
    has options, and draws on your own axes.

    Parameters
    ----------
    front : Front
        What `pareto_front` or `read_front` gave.
    path : str or path
        The file to write. Its ending sets the format: `.png`, or `.svg` or `.pdf` with editable text.

    Examples
    --------
    >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
    >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
    >>> plot_front(regions.pareto_front(problem), "pareto.svg")
    """
    save(front_figure(front), path)


def plot(front: Front, axes: Axes | None, rivals: Iterable[str] | None, **options: Any) -> Axes:
    """Draw the front on `axes`, or on a new pyplot figure, for `Front.plot`."""
    if axes is None:
        return shown(front_figure(front, rivals, **options)).axes[0]
    return lettered(_draw(FrontContent(front, rivals=rivals or (), **options), axes))


@house_style()
def front_figure(front: Front, rivals: Iterable[str] | None = None, **options: Any) -> Figure:
    """The picture of a run, in which the plot also tells what the front offers."""
    problem, network = front.problem, front.problem.network
    content = FrontContent(front, rivals=known_heuristics(front) if rivals is None else rivals, **options)
    basis = f"{network.title}. {scenario(problem)}".removeprefix(". ")
    if front.like:
        basis = f"{LIKE}: {like_terms(front)}. {basis}"
    highest = max(found.infections for found in front.points + front.benchmarks)
    margins = (0.6 + 0.08 * len(f"{1.1 * highest:,.0f}" if highest > 10 else "0.0000"), 0.6, 0.25, 0.05)
    title = "Travel kept against infections"
    subtitle = "Each dot of the front is the best set of borders that was found for that much travel."
    caveats = run_caveats(front)
    figure = new_figure(title, subtitle, network, size=(10, 5.8), margins=margins, caveats=caveats, basis=basis)
    _draw(content, figure.add_subplot(), explained=True)
    return figure


def _draw(content: FrontContent, axes: Axes, explained: bool = False) -> Axes:
    """Draw the plot on `axes`. If it is `explained`, it has words for a reader who gets no caption."""
    front, problem = content.front, content.front.problem
    look = Look(axes)
    tidy(axes, travel_axis(problem), infections_axis(problem))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.yaxis.set_major_formatter(compact_ticks())
    name = "Front"
    if explained:
        name = f"The front: {'what more borders would buy' if front.like else counted(len(front), 'division')}"
        normal = f"share of the normal {_rounded(problem.open.movements)} movements between areas"
        axes.xaxis.label.set_text(f"{axes.get_xlabel()} ({normal})")
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        axes.margins(0.04, 0.07)
    elif content.annotate:
        # The label of closed borders needs room under the front, which is often flat there.
        letter = look.letters(9) * axes.figure.dpi / 72 / axes.bbox.height
        axes.set_ymargin(max(axes.get_ymargin(), min(0.2, 2.4 * letter)))
    _draw_front(content, look, name)
    _draw_lines(content, look)
    labels = _draw_marks(content, look, explained)
    if explained:
        labels += _draw_answers(content, axes)
    if content.legend:
        legend_beside_data(axes)
    if content.annotate:
        if explained:
            axes.text(0.99, 0.015, "better ↘", transform=axes.transAxes, ha="right", color=MUTED, size=9)
        _write(front, axes, labels)
    return axes


def _positions(front: Front, points: Iterable[Evaluation | RivalPoint]) -> Floats:
    return np.array([(travel_kept(front.problem, point), point.infections) for point in points]).reshape(-1, 2)


def _colour(content: FrontContent, look: Look, name: str, own: str) -> Any:
    """The colour of a part. As in matplotlib, one that the caller gives takes none from the cycle."""
    return content.colours[name] if name in content.colours else look.colour(own)


def _draw_front(content: FrontContent, look: Look, name: str) -> None:
    if FRONT in content.hidden:
        return
    front = content.front
    style: dict[str, Any] = {"color": _colour(content, look, FRONT, BLUE), "zorder": 2.2 if look.is_own else 1.9}
    if look.is_own:
        style |= {"marker": "o", "ms": np.clip(36 / np.sqrt(len(front)), 1.8, 5), "mew": 0, "lw": 0.8}
    elif len(front) <= MOST_MARKED:
        style |= {"marker": "."}
    look.axes.plot(*_positions(front, front.points).T, label=safe(content.labels.get(FRONT, name)), **style)


def _draw_lines(content: FrontContent, look: Look) -> None:
    """The series and the rivals. Their markers tell them apart without colour too."""
    of_rivals, further = rival_colours(content.rivals), cycle(_SERIES_COLOURS)
    for (name, points), marker in zip(content.lines.items(), cycle(_LINE_MARKERS), strict=False):
        look.axes.plot(
            *_positions(content.front, sorted(points, key=lambda point: point.movements)).T,
            color=_colour(content, look, name, of_rivals.get(name) or next(further)),
            linestyle="-" if len(points) <= MOST_MARKED else "--",
            linewidth=look.line(0.8),
            marker=marker if len(points) <= MOST_MARKED else "None",
            markersize=look.marker(3 if look.is_own else 4),
            label=safe(content.line_label(name), content.front.problem.network),
        )


def _draw_marks(content: FrontContent, look: Look, explained: bool) -> list[_Label]:
    """The benchmarks and the like-for-like answers. Returns the benchmarks' labels."""
    axes, network = look.axes, content.front.problem.network
    # A second front on the same axes should not repeat the legend's entries.
    listed = axes.get_legend_handles_labels()[1]
    labels = []
    for group, marks in content.marks.items():
        if not marks:
            continue
        marker, own, size = _MARKERS[group]
        if group == "like":
            colour = _colour(content, look, group, own)
        else:
            colour = content.colours.get(group, own if look.is_own else look.ink)
        style: dict[str, Any] = {"marker": marker, "ls": "None", "mec": look.paper, "zorder": 4, "ms": size, "mew": 1.0}
        if not look.is_own:
            style |= {"ms": look.marker(_SMALLER * size), "mew": 0.4}
        if plain := [mark for mark in marks if mark.name not in content.colours]:
            entry = safe(content.labels.get(group, GROUPS[group]) if GROUPS[group] else "")
            if entry in listed:
                entry = ""
            axes.plot(*_positions(content.front, plain).T, color=colour, label=entry, **style)
        if group == "like":
            continue
        for mark in marks:
            usual = _wrapped(benchmark_label(network, mark.name, mark.regions), explained)
            name = content.labels.get(mark.name, usual)
            if mark.name in content.colours:
                entry = "" if content.annotate else safe(name, network)
                axes.plot(*_positions(content.front, [mark]).T, color=content.colours[mark.name], label=entry, **style)
            if name:
                is_answered = explained and mark in content.marks["existing"][:MOST_OFFERS]
                text = _with_burden(name, mark) if is_answered else name
                labels.append(_Label(mark, text, content.colours.get(mark.name, colour)))
    return labels


def _draw_answers(content: FrontContent, axes: Axes) -> list[_Label]:
    """A dotted line from the first existing divisions to what the search offers instead. Returns the offers' labels."""
    front, labels = content.front, []
    colours = {"like": DARK_GREEN, FRONT: BLUE} | content.colours
    compared = [found for found in comparisons(front) if content.shows(found.benchmark)]
    for rank, found in enumerate(compared[:MOST_OFFERS]):
        parts = [("like" if answer is found.like else FRONT, answer) for answer in found.answers]
        answers = {part: answer for part, answer in parts if part not in content.hidden}
        path = _positions(front, [found.benchmark, *(answer.evaluation for answer in answers.values())])
        axes.plot(*path.T, ":", color=MUTED, linewidth=1)
        if FRONT in answers:
            axes.plot(*path[-1], "o", color=colours[FRONT], ms=8, mec="white", zorder=3.9)
        if rank < MOST_OFFERS // 2:
            for part, answer in answers.items():
                text = _with_burden(answer.headline, answer.evaluation)
                labels.append(_Label(answer.evaluation, text, colours[part]))
    return labels


def _wrapped(name: str, explained: bool) -> str:
    """`name` in up to three lines, short enough to fit between the points of a small panel."""
    return textwrap.fill(name, 60 if explained else 24, max_lines=3, placeholder="…", break_on_hyphens=False)


def _with_burden(text: str, found: Evaluation) -> str:
    cut_off = [] if found.people_cut_off is None else [f"{found.people_cut_off:,.0f} people cut off"]
    return "\n".join([text, size_of(found), *cut_off])


def _write(front: Front, axes: Axes, labels: list[_Label]) -> None:
    """Write the labels. Benchmarks that coincide share one, and an answer that coincides with anything gets none."""
    by_spot: dict[tuple[float, float], _Label] = {}
    for label in labels:
        spot = label.found.movements, label.found.infections
        if spot not in by_spot:
            by_spot[spot] = label
        elif label.found in front.benchmarks:
            by_spot[spot] = by_spot[spot]._replace(text=f"{by_spot[spot].text}\n{label.text}")
    kept = by_spot.values()
    texts = [safe(label.text, front.problem.network) for label in kept]
    annotate(axes, _positions(front, (label.found for label in kept)), texts, [label.colour for label in kept])


def _rounded(movements: float) -> str:
    return (
        compact(float(f"{movements:.3g}")).replace("k", " thousand").replace("M", " million").replace("bn", " billion")
    )
