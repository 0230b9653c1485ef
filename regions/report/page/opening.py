"""The report's first screen: the brief, as markup that needs no script."""

import base64
import io
from collections.abc import Iterable
from html import escape

from matplotlib.figure import Figure

from regions.report.brief import words
from regions.report.brief.for_borders import borders_content
from regions.report.brief.page_text import Content
from regions.report.brief.plan_map import Inset, PlanMap
from regions.report.brief.tier_map import TierMap
from regions.report.drawing.style import lettered, rendered
from regions.report.page.markup import button, each
from regions.report.page.payload import plan_positions
from regions.report.phrases import run_caveats
from regions.search.front import Front

# A map is about as wide as a phone's screen, so that its labels keep their size there.
INCHES, DPI, LETTERS = 3.8, 160, 8.5
QUALITY = 55  # of 100
MOST_TAGS = 6
OPEN_REGIONS = 16  # a longer table of regions is folded
_LINKS = {"plan": "Explore or edit the plan", "alternative": "Map the alternative"}


def opening(front: Front) -> str:
    synthetic = ["Synthetic data: this is not a real country or outbreak."] if front.problem.network.synthetic else []
    alerts = f'<div class="alerts">{each("p", [*synthetic, *run_caveats(front)])}</div>'
    if (brief := front.brief) is None:
        return f"<p>Travel causes no infections here, so no border prevents any.</p>{alerts}"
    content = borders_content(brief)
    *context, point = content.headline
    lead = each("p", filter(None, [content.warning]), "verdict") + each("p", context)
    lead += each("p", [point], "" if content.warning else "point")
    pays, sure, *others = (
        f"<p><b>{escape(heading)}:</b> {escape(text)}</p>" for heading, text in words.paragraphs(brief).items()
    )
    cautions = each("p", filter(None, [content.cautions]))
    whole, enlarged, tiers = "", "", ""
    if (drawing := content.drawing) is not None:
        inset = drawing.inset(MOST_TAGS)
        whole = _picture(_whole(drawing, inset), "Map of the plan's regions", drawing.key)
        if inset is not None:
            enlarged = _picture(_enlarged(drawing, inset), "The small regions, enlarged", "The blue square, enlarged.")
        if brief.tiers is not None:
            levels = TierMap(brief.problem, drawing.canvas, brief.tiers.cuts)
            tiers = _picture(_whole(levels, None), "Map of the tiers", f"Tiers instead of borders. {levels.key}")
    home = plan_positions(front).get("existing")
    links = [button(_LINKS[key], place, home) for key, place in plan_positions(front).items() if key in _LINKS]
    return (
        f'<div class="brief"><div class="lead">{lead}</div><div class="picture">{whole}</div>'
        f'<div class="pays">{pays}{cautions}{sure}{alerts}</div><div class="enlarged">{enlarged}</div></div>'
        f'<div class="options"><div>{_options(content)}{"".join(others)}</div>{tiers}</div>{_regions(content)}'
        f'<p class="controls scripted">{"".join(links)}</p>'
        + each("p", [f"{content.premise} {content.small_print}"], "note")
    )


def _whole(drawing: PlanMap, inset: Inset | None) -> Figure:
    figure = Figure(figsize=(INCHES, min(INCHES, drawing.canvas.size(INCHES)[1] + 0.3) + 0.2), dpi=DPI)
    foot = 0.2 / figure.get_figheight()
    axes = figure.add_axes((0, foot, 1, 1 - foot))
    drawing.draw(axes, width=0.9)
    if inset is not None:
        drawing.mark_inset(axes, inset)
    drawing.tag(axes, drawing.ranked[:MOST_TAGS], LETTERS, numbered=False)
    if drawing.has_scale:
        drawing.draw_scale(figure.add_axes((0.25, 0.2 * foot, 0.4, 0.5 * foot)), LETTERS)
    return figure


def _enlarged(drawing: PlanMap, inset: Inset) -> Figure:
    figure = Figure(figsize=(0.8 * INCHES, 0.8 * INCHES), dpi=DPI)
    axes = figure.add_axes((0.01, 0.01, 0.98, 0.98))
    drawing.draw(axes, width=1.2, window=inset.window)
    drawing.tag(axes, inset.regions, LETTERS, numbered=False)
    return figure


def _picture(figure: Figure, description: str, caption: str) -> str:
    file = io.BytesIO()
    # A report must stay small enough to mail, and a palette that is as small would merge the scale's colours.
    rendered(lettered(figure, "report.html")).save(file, format="WEBP", quality=QUALITY)
    source = f"data:image/webp;base64,{base64.b64encode(file.getvalue()).decode()}"
    return f'<figure><img src="{source}" alt="{escape(description)}">{each("figcaption", [caption], "note")}</figure>'


def _table(name: str, heads: Iterable[str], rows: Iterable[str]) -> str:
    head = "".join(f'<th scope="col">{escape(text)}</th>' for text in heads)
    return (
        f'<div class="scroll" tabindex="0" role="group" aria-label="{name}"><table class="summary">'
        f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table></div>"
    )


def _row(head: str, cells: Iterable[str], kind: str = "") -> str:
    return f'<tr class="{kind}"><th scope="row">{head}</th>{each("td", cells)}</tr>'


def _options(content: Content) -> str:
    heads = ["", "Infections prevented (likely range)", *map(" ".join, content.bar_heads)]
    rows = [_row(escape(bar.label), [bar.text, *bar.cells], "point" if bar.is_plan else "") for bar in content.bars]
    return _table("The options", heads, rows)


def _regions(content: Content) -> str:
    rows = [
        _row(f"{escape(row.name)} <small>{escape(row.members[0])}</small>", row.cells)
        for row in (*content.rows, *filter(None, [content.rest]))
    ]
    table = _table("The plan's regions", ["Region", *map(" ".join, content.row_heads)], rows)
    opened = " open" if len(rows) <= OPEN_REGIONS else ""
    note = each("p", [content.rows_note], "note")
    return f"<details{opened}><summary>The plan's regions</summary>{table}{note}</details>"
