"""brief.pdf. The text is set first, and the map takes the room that is left, so there is never a second page."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from regions.network.named import REST
from regions.report.brief import tables, words
from regions.report.brief.paper import HEIGHT, MARGIN, ROOM, WIDTH, Paper, line_height
from regions.report.brief.plan_map import PlanMap
from regions.report.drawing.style import ALERT, BLUE, MUTED, footer, save
from regions.report.maps.canvas import base_map
from regions.report.phrases import STOPPED
from regions.search.brief.result import Brief

# Sizes of letters, in points.
TITLE, LEAD, BODY, TABLE, SMALL = 16, 10.5, 8.8, 8, 6.3
GAP = 0.11  # between the parts, in inches
MAP_HEIGHT, WIDE_MAP_HEIGHT = 3.9, 3.5  # the regions get as many rows as leave the map this room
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
    """Write the `brief` to `path` as one page of A4. The suffix `.pdf`, `.png` or `.svg` sets the format.

    >>> write_brief(regions.brief(regions.Problem(regions.example(), regions.Outbreak.as_of())), "brief.pdf")
    """
    save(brief_figure(brief), path)


def brief_figure(brief: Brief) -> Figure:
    network = brief.problem.network
    paper = Paper(network)
    y = _opening(paper, brief)
    y = _options(paper, brief, y + GAP) + GAP

    small_print = paper.wrapped(f"{words.NO_ADVICE} {words.zones_meaning(brief)} {words.basis(brief.problem)}", SMALL)
    small_print += paper.wrapped(footer(network), SMALL, most=3)
    closing = _closing(paper, brief)
    closing_height = sum(len(one.lines) * line_height(BODY) + 0.04 for one in closing)
    foot = HEIGHT - 0.75 * MARGIN - len(small_print) * line_height(SMALL)
    room = foot - closing_height - 2 * GAP - y

    canvas = base_map(network)
    wanted = 0 if canvas is None else WIDE_MAP_HEIGHT if canvas.is_wide else MAP_HEIGHT
    rows = len(brief.regions)
    if room - _table_height(rows) < SQUEEZE * wanted:
        rows = min(rows, max(FEWEST_ROWS, int((room - wanted - _table_height(0)) / line_height(TABLE + 1))))
    if canvas is not None:
        height = room - _table_height(rows) - GAP
        listed = [region for region in tables.listed_regions(brief, rows)[0] if region.name != REST]
        _maps(paper, PlanMap(brief, canvas), len(listed), y, height)
        y += height + GAP
    y = _regions(paper, brief, rows, y) + GAP
    for heading, indent, lines in closing:
        paper.write(MARGIN, y, heading, BODY, bold=True)
        y = paper.write_lines(y, lines, BODY, indent) + 0.04
    paper.write_lines(foot, small_print, SMALL, color=MUTED)
    return paper.figure


def _opening(paper: Paper, brief: Brief) -> float:
    """The title, the verdict and any caveats. Returns the place under them."""
    y = paper.write_lines(
        0.85 * MARGIN, paper.wrapped(words.title(brief.problem), TITLE, True, most=2), TITLE, bold=True
    )
    y = paper.write_lines(y, [words.PREMISE], BODY, color=MUTED) + 0.07
    y = paper.write_lines(y, paper.wrapped(words.warning(brief), LEAD, True, most=3), LEAD, bold=True, color=ALERT)
    for k, sentence in enumerate(words.headline(brief)):
        is_the_point = k == 1 and brief.verdict == "better"
        y = paper.write_lines(y, paper.wrapped(sentence, LEAD, is_the_point, most=3), LEAD, bold=is_the_point)
    y = paper.write_lines(y, paper.wrapped(words.catch(brief), LEAD, most=3), LEAD)
    caveats = [STOPPED, *words.caveats(brief)] if brief.stopped else words.caveats(brief)
    if len(caveats) > MOST_CAVEATS:
        caveats[MOST_CAVEATS - 1 :] = [f"The report has {len(caveats) - MOST_CAVEATS + 1} more warnings."]
    for caveat in caveats:
        y = paper.write_lines(y + 0.03, paper.wrapped(caveat, TABLE - 0.5, most=3), TABLE - 0.5, color=ALERT)
    return y


def _options(paper: Paper, brief: Brief, y: float) -> float:
    """A bar for what each option prevents, beside what it costs."""
    rows = tables.option_rows(brief)
    bars, longest_bar = MARGIN + 2.85, 1.1
    columns = {RIGHT - 1.45: ("Commutes", "stopped"), RIGHT: ("People in areas that lose", "over 80% of commutes")}
    for k, line in enumerate(["Infections prevented", "(range of 9 in 10 simulations)"]):
        paper.write(bars, y + k * line_height(SMALL + 0.7), line, SMALL + 0.7, color=MUTED)
    y = _heads(paper, columns, y)
    most = max(0.01, *(row.option.prevented for row in rows))
    for label, option, prevented, is_plan in rows:
        length = longest_bar * max(option.prevented, 0) / most
        paper.write(MARGIN, y, paper.fitted(label, bars - MARGIN - 0.08, TABLE, is_plan), TABLE, is_plan)
        paper.bar(bars, y + 0.02, length, 0.105, BLUE if is_plan else OTHER)
        paper.write(bars + length + 0.05, y, prevented, TABLE, is_plan)
        for x, cell in zip(columns, tables.cost_cells(option), strict=True):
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
    """Of the regions' table, with its heads and its note."""
    return 2 * line_height(SMALL + 0.7) + 0.05 + rows * line_height(TABLE + 1) + line_height(SMALL + 0.7)


def _regions(paper: Paper, brief: Brief, rows: int, y: float) -> float:
    listed, others = tables.listed_regions(brief, rows)
    names = MARGIN + 0.22
    members = names + 0.12 + min(2.4, max(paper.width(region.name, TABLE) for region in listed))
    cases = ("Last week's", "cases/100,000") if brief.has_reports else ("Infected", "per 100,000")
    columns = {
        RIGHT - 2.35: ("", "People"),
        RIGHT - 1.5: cases,
        RIGHT - 0.8: ("Commutes", "stopped"),
        RIGHT: ("Its border", "prevents*"),
    }
    for x, head in [(names, "Region"), (members, "Its areas")]:
        paper.write(x, y + line_height(SMALL + 0.7), head, SMALL + 0.7, color=MUTED)
    y = _heads(paper, columns, y)
    room = min(columns) - 0.75 - members
    for number, region in enumerate(listed, 1):
        if region.name != REST:
            paper.write(names - 0.07, y, str(number), TABLE, True, ha="right")
        paper.write(names, y, paper.fitted(region.name, members - names - 0.08, TABLE), TABLE)
        fitting = (
            text for most in (5, 4, 3, 2) if paper.width(text := words.members(region, most), TABLE - 0.5) < room
        )
        text = next(fitting, None) or paper.fitted(words.members(region, 1), room, TABLE - 0.5)
        paper.write(members, y + 0.5 / 72, text, TABLE - 0.5, color=MUTED)
        for x, cell in zip(columns, tables.region_cells(region), strict=True):
            paper.write(x, y, cell, TABLE, ha="right")
        y += line_height(TABLE + 1)
    if others:
        paper.write(names, y, f"And {words.other_regions(others)}: see the report, or brief.csv.", TABLE)
        y += line_height(TABLE + 1)
    note = f"* {tables.regions_note(brief)}"
    paper.write(MARGIN, y + 0.01, paper.fitted(note, ROOM, SMALL + 0.3), SMALL + 0.3, color=MUTED)
    return y + line_height(SMALL + 0.7)


def _closing(paper: Paper, brief: Brief) -> list[Paragraph]:
    """The table of options has the figures of the simple rule and the alternative, so they are not repeated."""
    texts = words.paragraphs(brief, most_payers=4, with_counts=True)
    found = []
    for heading in ("Who pays most", "How sure", "Existing borders"):
        if heading in texts:
            indent = paper.width(f"{heading}:", BODY, bold=True) + 0.04
            found.append(Paragraph(f"{heading}:", indent, paper.wrapped(texts[heading], BODY, indent=indent, most=4)))
    return found


def _maps(paper: Paper, drawing: PlanMap, tagged: int, y: float, height: float) -> None:
    """The plan, and beside it the inset and the alternative. The first `tagged` regions get labels."""
    brief = drawing.brief
    key = line_height(TABLE) + 0.03
    height -= key
    inset = drawing.inset(tagged)
    other = None if brief.alternative is None else brief.alternative.division
    panels = (inset is not None) + (other is not None)
    # A wide country needs the width more than its small maps do.
    side = 0 if not panels else 0.8 * SIDE if drawing.canvas.is_wide else SIDE if panels == 2 else 1.25 * SIDE
    axes = paper.axes(MARGIN, y, ROOM - side - (GAP if panels else 0), height)
    drawing.draw(axes, brief.division)
    enlarged = [] if inset is None else inset.regions
    if inset is not None:
        drawing.mark_inset(axes, inset)
    drawing.tag(axes, [label for label in drawing.ranked[:tagged] if label not in enlarged], TABLE - 0.8)

    caption = line_height(TABLE) + 0.02
    # The inset has the larger share, since it carries labels.
    heights = np.minimum(side + caption, height * np.array([0.58, 0.42]) if panels == 2 else [height])
    top = y + (height - heights.sum()) / 2
    if inset is not None:
        paper.write(RIGHT - side / 2, top, "The dashed square, enlarged", TABLE, color=MUTED, ha="center")
        axes = paper.axes(RIGHT - side, top + caption, side, heights[0] - caption - 0.05)
        drawing.draw(axes, brief.division, 1.3, inset.window)
        drawing.tag(axes, enlarged, TABLE - 1.2)
        top += heights[0]
    if other is not None:
        paper.write(RIGHT - side / 2, top, "The alternative", TABLE, color=MUTED, ha="center")
        drawing.draw(paper.axes(RIGHT - side, top + caption, side, heights[-1] - caption), other, 0.7)

    y += height + 0.03
    paper.write(MARGIN, y, drawing.key, TABLE - 0.5, color=MUTED)
    if drawing.has_borders:
        x = MARGIN + paper.width(drawing.key, TABLE - 0.5) + 0.25
        drawing.draw_scale(paper.axes(x, y + 0.02, 1.1, 0.1), TABLE - 0.5)
