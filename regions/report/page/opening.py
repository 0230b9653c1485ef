"""The report's first screen: the brief, as markup that needs no script."""

import base64
import io
from collections.abc import Iterable
from html import escape

from matplotlib.figure import Figure

from regions.network.named import REST
from regions.report.brief import tables, words
from regions.report.brief.plan_map import PlanMap
from regions.report.drawing.style import lettered, rendered
from regions.report.maps.canvas import canvas_of
from regions.report.page.markup import button, each
from regions.report.page.payload import plan_positions
from regions.report.phrases import run_caveats
from regions.search.brief.result import Brief
from regions.search.front import Front

# A map is about as wide as a phone's screen, so that its labels keep their size there.
INCHES, DPI, LETTERS = 3.8, 220, 8.5
MOST_TAGS = 6
OPEN_REGIONS = 16  # a longer table of regions is folded
_LINKS = {"plan": "Explore or edit the plan", "alternative": "Map the alternative"}


def opening(front: Front) -> str:
    synthetic = ["Synthetic data: this is not a real country or outbreak."] if front.problem.network.synthetic else []
    alerts = f'<div class="alerts">{each("p", [*synthetic, *run_caveats(front)])}</div>'
    if (brief := front.brief) is None:
        return f"<p>Travel causes no infections here, so no border prevents any.</p>{alerts}"
    *context, point = words.headline(brief)
    lead = each("p", filter(None, [words.warning(brief)]), "verdict") + each("p", context)
    lead += each("p", [point], "point" if brief.verdict == "better" else "")
    lead += each("p", filter(None, [words.catch(brief)]))
    pays, sure, *others = (
        f"<p><b>{escape(heading)}:</b> {escape(text)}</p>" for heading, text in words.paragraphs(brief).items()
    )
    whole, enlarged = _maps(brief)
    home = plan_positions(front).get("existing")
    links = [button(_LINKS[key], place, home) for key, place in plan_positions(front).items() if key in _LINKS]
    small_print = words.PREMISE, words.NO_ADVICE, words.zones_meaning(brief), words.basis(brief.problem)
    return (
        f'<div class="brief"><div class="lead">{lead}</div><div class="picture">{whole}</div>'
        f'<div class="pays">{pays}{sure}{alerts}</div><div class="enlarged">{enlarged}</div></div>'
        f"{_options(brief)}{''.join(others)}{_regions(brief)}"
        f'<p class="controls scripted">{"".join(links)}</p>' + each("p", [" ".join(filter(None, small_print))], "note")
    )


def _maps(brief: Brief) -> tuple[str, str]:
    """The country, and any part of it that is enlarged."""
    if (canvas := canvas_of(brief.problem.network)) is None:
        return "", ""
    drawing = PlanMap(brief, canvas)
    inset = drawing.inset(MOST_TAGS)
    figure = Figure(figsize=(INCHES, min(INCHES, canvas.size(INCHES)[1] + 0.3) + 0.2), dpi=DPI)
    foot = 0.2 / figure.get_figheight()
    axes = figure.add_axes((0, foot, 1, 1 - foot))
    drawing.draw(axes, brief.division, 0.9)
    if inset is not None:
        drawing.mark_inset(axes, inset)
    drawing.tag(axes, drawing.ranked[:MOST_TAGS], LETTERS, numbered=False)
    if drawing.has_borders:
        drawing.draw_scale(figure.add_axes((0.25, 0.2 * foot, 0.4, 0.5 * foot)), LETTERS)
    whole = _picture(figure, "Map of the plan's regions", drawing.key)
    if inset is None:
        return whole, ""
    figure = Figure(figsize=(0.8 * INCHES, 0.8 * INCHES), dpi=DPI)
    axes = figure.add_axes((0.01, 0.01, 0.98, 0.98))
    drawing.draw(axes, brief.division, 1.2, inset.window)
    drawing.tag(axes, inset.regions, LETTERS, numbered=False)
    return whole, _picture(figure, "The small regions, enlarged", "The dashed square, enlarged.")


def _picture(figure: Figure, description: str, caption: str) -> str:
    file = io.BytesIO()
    # With a palette, the picture takes a third of the room.
    rendered(lettered(figure, "report.html")).quantize(128, method=2).save(file, format="PNG")
    source = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
    return f'<figure><img src="{source}" alt="{escape(description)}">{each("figcaption", [caption], "note")}</figure>'


def _table(name: str, heads: Iterable[str], rows: Iterable[str]) -> str:
    head = "".join(f'<th scope="col">{escape(text)}</th>' for text in heads)
    return (
        f'<div class="scroll" tabindex="0" role="group" aria-label="{name}"><table class="summary">'
        f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table></div>"
    )


def _row(head: str, cells: Iterable[str], kind: str = "") -> str:
    return f'<tr class="{kind}"><th scope="row">{head}</th>{each("td", cells)}</tr>'


def _options(brief: Brief) -> str:
    heads = ["", "Infections prevented", "Commutes stopped", "People in areas that lose over 80% of commutes"]
    rows = [
        _row(escape(row.label), [row.prevented, *tables.cost_cells(row.option)], "point" if row.is_plan else "")
        for row in tables.option_rows(brief)
    ]
    return _table("The options", heads, rows)


def _regions(brief: Brief) -> str:
    heads = ["Region", "People", words.cases_label(brief).capitalize(), "Commutes stopped", "Its border prevents"]
    rows = [
        _row(f"{escape(region.name)} <small>{escape(words.members(region, 5))}</small>", tables.region_cells(region))
        for region in brief.regions
    ]
    table = _table("The plan's regions", heads, rows) + each("p", [tables.regions_note(brief)], "note")
    count = sum(region.name != REST for region in brief.regions)
    return f"<details{' open' if count <= OPEN_REGIONS else ''}><summary>The plan's regions</summary>{table}</details>"
