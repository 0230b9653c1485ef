"""map.png of a run: the existing division beside the plan and its alternative."""

import textwrap
from pathlib import Path

from matplotlib.figure import Figure

from regions.report.brief import words
from regions.report.brief.for_borders import borders_content, shown_options
from regions.report.brief.plan_map import draw_scale_under
from regions.report.drawing.house import house_style
from regions.report.drawing.style import BLUE, INK, new_figure, safe, save
from regions.report.maps.canvas import base_map
from regions.report.phrases import run_caveats
from regions.search.front import Front

# In inches: a map's longer side, the least width that its caption needs, and the heights of caption and key.
SIDE, WIDE_SIDE, NARROWEST, CAPTION, KEY = 5.0, 7.0, 4.2, 0.6, 0.35
MOST_TAGS = 8


def plot_choices(front: Front, path: str | Path) -> bool:
    """Write the maps of a front's brief: the existing division, the plan and its alternative.

    Parameters
    ----------
    front : Front
        What `pareto_front` or `read_front` gave.
    path : str or path
        The file to write. Its ending sets the format: `.png`, or `.svg` or `.pdf` with editable text.

    Returns
    -------
    bool
        Whether the file was written. False if travel causes no infections and, with a warning, if the areas have no
        location.

    Examples
    --------
    >>> flows, centres = [[0, 25, 5], [5, 0, 9], [30, 2, 0]], [(5, 52), (5.2, 52), (5.1, 52.1)]
    >>> towns = regions.Network("abc", [900, 400, 700], flows, centres=centres)
    >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
    >>> plot_choices(regions.pareto_front(problem), "map.png")
    True
    """
    if (figure := choices_figure(front)) is None:
        return False
    save(figure, path)
    return True


@house_style()
def choices_figure(front: Front) -> Figure | None:
    """The figure of `plot_choices`, if there is one."""
    problem, network = front.problem, front.problem.network
    if (canvas := base_map(network)) is None or (brief := front.brief) is None:
        return None
    content = borders_content(brief)
    drawing = content.drawing
    assert drawing is not None
    # The last bar, the simple rule's, has no map.
    panels = list(zip(content.bars, shown_options(brief).values(), strict=False))
    width, height = canvas.size(WIDE_SIDE if canvas.is_wide else SIDE)
    # Side by side, the maps of a wide country would be a thin strip on any screen.
    rows, columns = (len(panels), 1) if canvas.is_wide else (1, len(panels))
    size = (max(columns * (max(width, NARROWEST) + 0.1) + 0.1, 7.5), rows * (height + CAPTION) + KEY)
    figure = new_figure(
        words.title(problem),
        drawing.key,
        network,
        size=size,
        margins=(0.1, KEY, 0.1, CAPTION),
        caveats=run_caveats(front),
        basis=f"Savings are against no restrictions, with their likely range. {words.basis(problem)}",
    )
    grid = figure.add_gridspec(rows, columns, wspace=0.1 / width, hspace=CAPTION / height)
    for k, ((label, _, prevented, _, is_plan), option) in enumerate(panels):
        axes = figure.add_subplot(grid[k], anchor="N")
        drawing.draw(axes, option.division)
        heading = safe(textwrap.shorten(label, 46, placeholder="…"), network)
        axes.set_title(heading, size=10.5, weight="bold", color=BLUE if is_plan else INK, y=1, pad=20)
        caption = f"Stops {words.share(option.travel_stopped)} of commutes, prevents {prevented} of infections"
        axes.annotate(caption, (0.5, 1), (0, 6), "axes fraction", "offset points", ha="center", size=8.5, color=INK)
        if is_plan:
            drawing.tag(axes, drawing.ranked[:MOST_TAGS], 8, numbered=False)
    draw_scale_under(figure, drawing)
    return figure
