"""map.png of a run: existing divisions beside the answers to them."""

import textwrap
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from regions.report.comparison import LIKE, comparisons
from regions.report.drawing.style import BLUE, DARK_GREEN, INK, RED, new_figure, safe, save
from regions.report.maps import magnify
from regions.report.maps.canvas import base_map
from regions.report.maps.division_map import KEY, DivisionMap, draw_key
from regions.report.phrases import STOPPED, like_terms, page_title, people, scenario, size_of, travel_kept
from regions.search.front import Front
from regions.search.problem import Evaluation, Problem

ROWS = 2
CAPTION = 0.85  # its height in inches


class Grid(NamedTuple):
    """The maps in a row; and for each its longer side in inches, an inset's share of that, and its most names."""

    columns: int
    inches: float
    inset: float
    names: int


# Three maps of a wide country side by side would each be a strip.
USUAL, WIDE = Grid(3, 4.4, magnify.SIDE, 12), Grid(2, 7.4, 0.15, 16)


class Panel(NamedTuple):
    heading: str
    colour: str
    shown: Evaluation


def plot_choices(front: Front, path: str | Path) -> bool:
    """Write up to six maps to `path`: existing divisions, each beside its like-for-like answer and the front's.

    A wide country gets four larger maps. Room that is left over shows divisions along the front. False, with a warning,
    if the areas have no location.

    >>> import tempfile
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even(1000))
    >>> ends = (problem.closed, problem.open)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     plot_choices(regions.Front(problem, ends, ends), f"{folder}/map.png")
    True
    """
    if (figure := choices_figure(front)) is None:
        return False
    save(figure, path)
    return True


def choices_figure(front: Front) -> Figure | None:
    """The figure of `plot_choices`; None, with a warning, if the areas have no location."""
    problem, network = front.problem, front.problem.network
    if (canvas := base_map(network)) is None:
        return None
    layout = WIDE if canvas.is_wide else USUAL
    rows = _rows(front, layout.columns)
    panels = [(y, x, panel) for y, row in enumerate(rows) for x, panel in enumerate(row)]
    active = problem.state.active
    maps = [DivisionMap(canvas, network, panel.shown.division, active, layout.inset) for *_, panel in panels]
    frame = magnify.frame(canvas, [inset for drawn in maps for inset in drawn.insets])
    (width, height), columns = canvas.size(layout.inches, frame), max(map(len, rows))
    lines = [line for compared in comparisons(front)[:ROWS] for line in compared.verdicts]
    lines += [f"{LIKE}: {like_terms(front)}."] * bool(front.like)
    lines += [f"{scenario(problem)} Which balance to strike is a political choice."] + [STOPPED] * (not front.complete)
    size = (max(columns * (max(width, 3.7) + 0.1) + 0.1, 7), len(rows) * (height + CAPTION) + KEY)
    margins = (0.1, KEY, 0.1, CAPTION)
    figure = new_figure(
        page_title(network), "\n".join(lines), network, size=size, margins=margins, caveats=problem.caveats
    )
    grid = figure.add_gridspec(len(rows), columns, wspace=0.1 / width, hspace=CAPTION / height)
    for (y, x, (heading, colour, shown)), drawn in zip(panels, maps, strict=True):
        axes = figure.add_subplot(grid[y, x], anchor="N")
        drawn.centre_in(frame)
        drawn.draw(axes, layout.inches, layout.names if colour == DARK_GREEN or shown.regions <= layout.names else 0)
        heading = safe(textwrap.shorten(heading, 44, placeholder="…"), network)
        axes.set_title(heading, size=10.5, weight="bold", color=colour, y=1, pad=32)
        caption = _caption(problem, shown)
        axes.annotate(caption, (0.5, 1), (0, 6), "axes fraction", "offset points", ha="center", size=8, color=INK)
    draw_key(figure, maps, layout.inches)
    return figure


def _caption(problem: Problem, shown: Evaluation) -> str:
    size = size_of(shown).removesuffix(" of border")
    lines = [f"{size} · {travel_kept(problem, shown):.1%} of travel · {people(shown.infections)} infections"]
    if shown.least_region_travel is not None and shown.people_cut_off is not None:
        shape = "" if shown.least_roundness is None else f" · roundness {shown.least_roundness:.2f}"
        lines += [
            f"worst-off keeps {shown.least_region_travel:.0%} · {shown.people_cut_off:,.0f} people cut off{shape}"
        ]
    return "\n".join(lines)


def _rows(front: Front, columns: int) -> list[list[Panel]]:
    """A row for each existing division that has an answer, and then rows that span the front."""
    rows: list[list[Panel]] = []
    for compared in comparisons(front):
        row = [Panel(compared.label, RED, compared.benchmark)]
        for answer in compared.answers:
            colour = DARK_GREEN if answer is compared.like else BLUE
            row.append(Panel(f"{answer.title}: {answer.headline}", colour, answer.evaluation))
        offer = front.offer(compared.benchmark)
        if len(row) < USUAL.columns and offer.same_infections is not None and (offer.more_travel or 0) > 0.005:
            row.append(Panel(f"Same infections: {offer.more_travel:.0%} more travel", BLUE, offer.same_infections))
        rows += [row] * (len(row) > 1)
    rows = rows[:ROWS]
    # The answers that a short row has no room for go to a free row.
    later = [panel for row in rows for panel in row[columns:]]
    rows = [row[:columns] for row in rows]
    room = columns * (ROWS - len(rows))
    shown = {panel.shown.name for row in (*rows, later) for panel in row}
    spread = _spread(front, shown, max(0, room - len(later)))
    panels = [*later, *(Panel(f"{point.name} on the front", BLUE, point) for point in spread)][:room]
    return rows + [panels[k : k + columns] for k in range(0, len(panels), columns)]


def _spread(front: Front, shown: set[str], count: int) -> list[Evaluation]:
    """Up to `count` points at even steps along the curve. Its ends are dull maps, and come last."""
    curve = np.array([(point.movements, point.infections) for point in front.points])
    steps = np.hypot(*(np.diff(curve, axis=0) / np.maximum(np.ptp(curve, axis=0), 1e-12)).T)
    along = np.r_[0, np.cumsum(steps)]
    free = [k for k, point in enumerate(front.points) if point.name not in shown]
    dull = np.isin(np.arange(len(front)), (0, len(front) - 1)) * 2 * along[-1]
    chosen = []
    for target in np.linspace(0, along[-1], count + 2)[1:-1][: len(free)]:
        chosen.append(free.pop(int((dull + np.abs(along - target))[free].argmin())))
    return [front.points[k] for k in sorted(chosen)]
