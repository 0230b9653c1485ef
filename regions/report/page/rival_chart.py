"""The chart of the rivals in report.html, which needs no script."""

from html import escape

import numpy as np
from matplotlib.ticker import MaxNLocator

from regions.report.charts.rivals_plot import rival_colours
from regions.report.comparison import LIKE, comparisons
from regions.report.drawing.style import BLUE, DARK_GREEN, GRID, RED
from regions.report.phrases import rival_label, whole_percent
from regions.search.front import Front
from regions.search.problem import Evaluation
from regions.search.rivals import UNITS, RivalPoint, curves
from regions.search.standings import over_uniform

WIDTH, HEIGHT = 560, 290
LEFT, TOP, RIGHT, BOTTOM = 52, 8, 545, 252  # of the room between the axes


def chart(front: Front) -> str:
    """As the left of rivals.png, as SVG with its key."""
    traced = curves(front.rivals)
    savings = over_uniform(front, [*front.points, *front.rivals])[1]
    ticks = np.array(MaxNLocator(6).tick_values(savings.min(), max(savings.max(), savings.min() + 0.01)))

    def across(share: float) -> str:
        return f"{LEFT + share * (RIGHT - LEFT):.1f}"

    def down(saving: float) -> str:
        return f"{np.interp(saving, ticks[[0, -1]], [BOTTOM, TOP]):.1f}"

    def line(points: tuple[Evaluation, ...] | list[RivalPoint], colour: str, style: str) -> str:
        corners = " ".join(f"{across(x)},{down(y)}" for x, y in zip(*over_uniform(front, points), strict=True))
        return f'<polyline points="{corners}" fill="none" stroke="{colour}" {style}/>'

    def dot(found: Evaluation, colour: str, label: str = "") -> str:
        (share,), (saving,) = over_uniform(front, [found])
        x, y = across(share), down(saving)
        name = f'<text x="{x}" y="{y}" dy="17" text-anchor="middle">{escape(label)}</text>' if label else ""
        return f'<circle cx="{x}" cy="{y}" r="5" fill="{colour}" stroke="#fff"/>{name}'

    parts = []
    for share in np.linspace(0, 1, 6):
        parts.append(f'<path d="M{across(share)} {TOP}V{BOTTOM}" stroke="{GRID}"/>')
        parts.append(f'<text x="{across(share)}" y="{BOTTOM + 15}" text-anchor="middle">{share:.0%}</text>')
    for saving in ticks:
        label = whole_percent(saving, 0 if ticks[1] - ticks[0] > 0.029 else 1)
        parts.append(f'<path d="M{LEFT} {down(saving)}H{RIGHT}" stroke="{GRID}"/>')
        parts.append(f'<text x="{LEFT - 6}" y="{down(saving)}" dy="4" text-anchor="end">{label}</text>')
    parts.append(f'<text x="{across(0.5)}" y="{BOTTOM + 33}" text-anchor="middle">Travel kept</text>')
    upright = f'x="{-(TOP + BOTTOM) / 2}" y="10" transform="rotate(-90)" text-anchor="middle"'
    parts.append(f"<text {upright}>Fewer infections than a uniform cut</text>")

    key = [("The front", BLUE)]
    for rival, colour in rival_colours(traced).items():
        dashes = 'stroke-dasharray="2 2"' if rival.startswith(UNITS) else ""
        parts.append(line(traced[rival], colour, f'stroke-width="1.4" {dashes}'))
        key.append((rival_label(rival), colour))
    parts.append(line(front.points, BLUE, 'stroke-width="2.2"'))
    for compared in comparisons(front):
        parts.append(dot(compared.benchmark, RED, compared.label))
        parts.append(dot(compared.like.evaluation, DARK_GREEN) if compared.like else "")

    entries = [f'<span><span class="swatch border" style="background:{c}"></span>{escape(t)}</span>' for t, c in key]
    if front.like:
        entries.append(f'<span><span class="swatch bubble" style="background:{DARK_GREEN}"></span>{LIKE}</span>')
    about = "The saving of the front and of each rival against travel kept. The tables have the figures."
    return (
        f'<svg id="rivals" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{about}">{"".join(parts)}</svg>'
        f'<p class="key">{"".join(entries)}</p>'
    )
