"""brief.pdf. The text is set first, and the map takes the room that is left, so there is never a second page."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from regions.report.brief import words
from regions.report.brief.for_borders import borders_content
from regions.report.brief.page_text import Content
from regions.report.brief.paper import HEIGHT, MARGIN, ROOM, WIDTH, Paper, line_height
from regions.report.brief.plan_map import PlanMap
from regions.report.drawing.house import house_style
from regions.report.drawing.style import ALERT, BLUE, MUTED, footer, save
from regions.report.maps.canvas import base_map
from regions.search.brief.result import Brief
from regions.wording import counted

# Sizes of letters, in points.
TITLE, LEAD, BODY, TABLE, SMALL = 15, 10, 8.3, 7.8, 6.2
GAP = 0.11  # between the parts, in inches
MAP_HEIGHT, WIDE_MAP_HEIGHT = 3.7, 3.3  # the regions get as many rows as leave the map this room
SQUEEZE = 0.85  # the share of that room which will do, if all regions then get a row
FEWEST_ROWS = 5
MOST_CAVEATS = 3
SIDE = 2.3  # the width of the small maps beside the large one
OTHER = "#a9b4bf"  # the bars that are not the plan's
RIGHT = WIDTH - MARGIN


class Paragraph(NamedTuple):
    heading: str
    indent: float
    lines: list[str]


def write_brief(brief: Brief, path: str | Path) -> None:
    """Write a brief as one page of A4.

    Parameters
    ----------
    brief : Brief
        What `regions.brief` gave, or a front's `brief`.
    path : str or path
        The file to write. Its ending sets the format: `.png`, or `.svg` or `.pdf` with editable text.

    Examples
    --------
    >>> flows, centres = [[0, 25, 5], [5, 0, 9], [30, 2, 0]], [(5, 52), (5.2, 52), (5.1, 52.1)]
    >>> towns = regions.Network("abc", [900, 400, 700], flows, centres=centres)
    >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
    >>> write_brief(regions.brief(problem), "brief.pdf")
    """
    save(brief_figure(brief), path)


def brief_figure(brief: Brief) -> Figure:
    base_map(brief.problem.network)  # warns of what the map lacks
    return page_figure(borders_content(brief))


@house_style()
def page_figure(content: Content) -> Figure:
    paper = Paper(content.network)
    y = _opening(paper, content)
    y = _options(paper, content, y + GAP) + GAP

    small_print = paper.wrapped(content.small_print, SMALL) + paper.wrapped(footer(content.network), SMALL, most=3)
    closing = [_paragraph(paper, heading, text) for heading, text in content.closing.items()]
    closing_height = sum(len(one.lines) * line_height(BODY) + 0.03 for one in closing)
    foot = HEIGHT - 0.7 * MARGIN - len(small_print) * line_height(SMALL)
    room = foot - closing_height - 1.5 * GAP - y

    drawing = content.drawing
    wanted = 0 if drawing is None else WIDE_MAP_HEIGHT if drawing.canvas.is_wide else MAP_HEIGHT
    rest = content.rest is not None
    listed = lines = len(content.rows)
    if room - _table_height(lines + rest) < SQUEEZE * wanted and lines > FEWEST_ROWS:
        lines = min(lines, max(FEWEST_ROWS, int((room - wanted - _table_height(rest)) / line_height(TABLE + 1))))
        listed = lines if lines == listed else lines - 1  # the last line counts the others
    if drawing is not None:
        height = room - _table_height(lines + rest) - GAP / 2
        _maps(paper, drawing, listed, y, height)
        y += height + GAP / 2
    y = _regions(paper, content, listed, y) + GAP
    for heading, indent, text in closing:
        paper.write(MARGIN, y, heading, BODY, bold=True)
        y = paper.write_lines(y, text, BODY, indent) + 0.03
    paper.write_lines(foot, small_print, SMALL, color=MUTED)
    return paper.figure


def _opening(paper: Paper, content: Content) -> float:
    """The title, the verdict and any caveats. Returns the place under them."""
    y = paper.write_lines(0.75 * MARGIN, paper.wrapped(content.title, TITLE, True, most=2), TITLE, bold=True)
    y = paper.write_lines(y, paper.wrapped(content.premise, TABLE, most=2), TABLE, color=MUTED) + 0.06
    y = paper.write_lines(y, paper.wrapped(content.warning, LEAD, True, most=3), LEAD, bold=True, color=ALERT)
    for sentence in content.headline:
        is_the_point = sentence is content.headline[-1] and not content.warning
        y = paper.write_lines(y, paper.wrapped(sentence, LEAD, is_the_point, most=3), LEAD, bold=is_the_point)
    y = paper.write_lines(y + 0.02, paper.wrapped(content.cautions, BODY, most=4), BODY)
    caveats = list(content.caveats)
    if len(caveats) > MOST_CAVEATS:
        caveats[MOST_CAVEATS - 1 :] = [f"summary.json has {len(caveats) - MOST_CAVEATS + 1} more warnings."]
    for caveat in caveats:
        y = paper.write_lines(y + 0.03, paper.wrapped(caveat, SMALL + 0.7, most=3), SMALL + 0.7, color=ALERT)
    return y


def _options(paper: Paper, content: Content, y: float) -> float:
    """A bar for what each option prevents, beside what it costs."""
    bars, longest_bar = MARGIN + 2.85, 1.1
    columns = dict(zip([RIGHT - 1.4, RIGHT], content.bar_heads, strict=True))
    for k, line in enumerate(["Infections prevented", "(likely range)"]):
        paper.write(bars, y + k * line_height(SMALL + 0.7), line, SMALL + 0.7, color=MUTED)
    y = _heads(paper, columns, y)
    most = max(0.01, *(bar.prevented for bar in content.bars))
    for label, prevented, text, cells, is_plan in content.bars:
        length = longest_bar * max(prevented, 0) / most
        paper.write(MARGIN, y, paper.fitted(label, bars - MARGIN - 0.08, TABLE, is_plan), TABLE, is_plan)
        paper.bar(bars, y + 0.02, length, 0.105, BLUE if is_plan else OTHER)
        paper.write(bars + length + 0.05, y, text, TABLE, is_plan)
        for x, cell in zip(columns, cells, strict=True):
            paper.write(x, y, cell, TABLE, is_plan, ha="right")
        y += line_height(TABLE + 1)
    return y


def _heads(paper: Paper, columns: dict[float, tuple[str, str]], y: float) -> float:
    """Two lines over each column of numbers, and a rule."""
    size = SMALL + 0.7
    for x, lines in columns.items():
        for k, line in enumerate(lines):
            paper.write(x, y + k * line_height(size), line, size, color=MUTED, ha="right")
    y += 2 * line_height(size) + 0.02
    paper.rule(y)
    return y + 0.03


def _table_height(rows: int) -> float:
    """The height of the regions' table, with its heads and its note."""
    return 2 * line_height(SMALL + 0.7) + 0.05 + rows * line_height(TABLE + 1) + 2 * line_height(SMALL)


def _regions(paper: Paper, content: Content, listed: int, y: float) -> float:
    """The first `listed` rows, a line for the others, and the rest of the country."""
    rows = [*content.rows[:listed], *filter(None, [content.rest])]
    names = MARGIN + 0.22
    members = names + 0.12 + min(2.4, max(paper.width(row.name, TABLE) for row in rows))
    places = (
        [RIGHT - 2.35, RIGHT - 1.5, RIGHT - 0.8, RIGHT]
        if len(content.row_heads) > 3
        else [RIGHT - 1.6, RIGHT - 0.7, RIGHT]
    )
    for x, head in [(names, content.noun.capitalize()), (members, "Its areas")]:
        paper.write(x, y + line_height(SMALL + 0.7), head, SMALL + 0.7, color=MUTED)
    y = _heads(paper, dict(zip(places, content.row_heads, strict=True)), y)
    room = places[0] - 0.8 - members
    for number, row in enumerate(rows, 1):
        if row is not content.rest:
            paper.write(names - 0.07, y, str(number), TABLE, True, ha="right")
        paper.write(names, y, paper.fitted(row.name, members - names - 0.08, TABLE), TABLE)
        text = next((way for way in row.members if paper.width(way, TABLE - 0.5) < room), row.members[-1])
        paper.write(members, y + 0.5 / 72, text, TABLE - 0.5, color=MUTED)
        for x, cell in zip(places, row.cells, strict=True):
            paper.write(x, y, cell, TABLE, ha="right")
        y += line_height(TABLE + 1)
        if number == listed and (others := content.rows[listed:]):
            people = words.rounded_people(sum(other.people for other in others))
            more = f"And {counted(len(others), f'more {content.noun}')}, with {people} people: {content.elsewhere}."
            paper.write(names, y, more, TABLE)
            y += line_height(TABLE + 1)
    return paper.write_lines(y + 0.01, paper.wrapped(content.rows_note, SMALL, most=2), SMALL, color=MUTED)


def _paragraph(paper: Paper, heading: str, text: str) -> Paragraph:
    indent = paper.width(f"{heading}:", BODY, bold=True) + 0.04
    return Paragraph(f"{heading}:", indent, paper.wrapped(text, BODY, indent=indent, most=4))


def _maps(paper: Paper, drawing: PlanMap, tagged: int, y: float, height: float) -> None:
    """The plan, and beside it the inset and one more small map. The first `tagged` regions get labels."""
    key = line_height(TABLE) + 0.03
    height -= key
    inset = drawing.inset(tagged)
    panels = (inset is not None) + bool(drawing.side_caption)
    # A wide country needs the width more than its small maps do.
    side = 0 if not panels else 0.8 * SIDE if drawing.canvas.is_wide else SIDE if panels == 2 else 1.25 * SIDE
    axes = paper.axes(MARGIN, y, ROOM - side - (GAP if panels else 0), height)
    drawing.draw(axes)
    enlarged = [] if inset is None else inset.regions
    if inset is not None:
        drawing.mark_inset(axes, inset)
    drawing.tag(axes, [label for label in drawing.ranked[:tagged] if label not in enlarged], TABLE - 0.8)

    caption = line_height(TABLE) + 0.02
    # The inset has the larger share, since it carries labels.
    heights = np.minimum(side + caption, height * np.array([0.58, 0.42]) if panels == 2 else [height])
    top = y + (height - heights.sum()) / 2
    if inset is not None:
        paper.write(RIGHT - side / 2, top, "The blue square, enlarged", TABLE, color=MUTED, ha="center")
        axes = paper.axes(RIGHT - side, top + caption, side, heights[0] - caption - 0.05)
        drawing.draw(axes, width=1.3, window=inset.window)
        drawing.tag(axes, enlarged, TABLE - 1.2)
        top += heights[0]
    if drawing.side_caption:
        paper.write(RIGHT - side / 2, top, drawing.side_caption, TABLE, color=MUTED, ha="center")
        drawing.draw_side(paper.axes(RIGHT - side, top + caption, side, heights[-1] - caption))

    y += height + 0.03
    paper.write(MARGIN, y, drawing.key, TABLE - 0.5, color=MUTED)
    if drawing.has_scale:
        x = MARGIN + paper.width(drawing.key, TABLE - 0.5) + 0.25
        drawing.draw_scale(paper.axes(x, y + 0.02, 0.95, 0.1), TABLE - 0.5)
