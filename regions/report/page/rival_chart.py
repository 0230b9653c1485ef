"""The chart of the rivals in report.html, which needs no script."""

from html import escape

import numpy as np
from matplotlib.ticker import MaxNLocator

from regions.report.charts.rivals_plot import rival_colours
from regions.report.comparison import LIKE, comparisons
from regions.report.drawing.style import BLUE, DARK_GREEN, GRID, RED
from regions.report.phrases import rival_label, whole_percent
from regions.search.evaluation import Evaluation
from regions.search.front import Front
from regions.search.rivals import UNITS, RivalPoint, curves
from regions.search.standings import over_uniform

# Places are percentages of the room between the axes, so that the chart fits any screen while its text keeps its size.
# The style sheet leaves a margin round that room for the axes' text.
_STRETCHED = 'viewBox="0 0 100 100" preserveAspectRatio="none"'


def chart(front: Front) -> str:
    """The chart on the left of rivals.png, as SVG with its key."""
    traced = curves(front.rivals)
    savings = over_uniform(front, [*front.points, *front.rivals])[1]
    least, most = float(savings.min()), float(savings.max())
    ticks = np.array(MaxNLocator(6).tick_values(least, max(most, least + 0.01)), float)

    def across(share: float) -> str:
        return f"{100 * share:.2f}"

    def down(saving: float) -> str:
        return f"{np.interp(saving, ticks[[0, -1]], [100, 0]):.2f}"

    def line(points: tuple[Evaluation, ...] | list[RivalPoint], colour: str, style: str) -> str:
        corners = " ".join(f"{across(x)},{down(y)}" for x, y in zip(*over_uniform(front, points), strict=True))
        return f'<polyline points="{corners}" fill="none" stroke="{colour}" {style}/>'

    def dot(found: Evaluation, colour: str, label: str = "", shift: int = 0) -> str:
        (share,), (saving,) = over_uniform(front, [found])
        x, y = f"{across(share)}%", f"{down(saving)}%"
        anchor = "start" if share < 0.2 else "end" if share > 0.8 else "middle"
        circle = f'<circle cx="{x}" cy="{y}" r="5" fill="{colour}" stroke="#fff"/>'
        name = f'<text x="{x}" y="{y}" dy="{shift}" text-anchor="{anchor}" class="name">{escape(label)}</text>'
        return circle + name if label else circle

    lines, parts = [], []
    for share in np.linspace(0, 1, 6):
        lines.append(f'<path d="M{across(share)} 0V100" stroke="{GRID}"/>')
        parts.append(f'<text x="{across(share)}%" y="100%" dy="16" text-anchor="middle">{share:.0%}</text>')
    for saving in ticks:
        label = whole_percent(saving, 0 if ticks[1] - ticks[0] > 0.029 else 1)
        lines.append(f'<path d="M0 {down(saving)}H100" stroke="{GRID}"/>')
        parts.append(f'<text x="-6" y="{down(saving)}%" dy="4" text-anchor="end">{label}</text>')
    parts.append('<text x="50%" y="100%" dy="34" text-anchor="middle">Travel kept</text>')
    upright = 'y="-46" transform="rotate(-90)" text-anchor="middle"'
    parts.append(f'<svg y="50%"><text {upright}>Fewer infections than a uniform cut</text></svg>')

    key = [("The front", BLUE)]
    for rival, colour in rival_colours(traced).items():
        dashes = 'stroke-dasharray="2 2"' if rival.startswith(UNITS) else ""
        lines.append(line(traced[rival], colour, f'stroke-width="1.4" {dashes}'))
        key.append((rival_label(rival), colour))
    lines.append(line(front.points, BLUE, 'stroke-width="2.2"'))
    # From the lowest dot up, names go below and above in turn, or on a narrow screen they would touch.
    upwards = sorted(comparisons(front), key=lambda compared: over_uniform(front, [compared.benchmark])[1][0])
    for k, compared in enumerate(upwards):
        parts.append(dot(compared.benchmark, RED, compared.label, -9 if k % 2 else 18))
        parts.append(dot(compared.like.evaluation, DARK_GREEN) if compared.like else "")

    entries = [f'<span><span class="swatch border" style="background:{c}"></span>{escape(t)}</span>' for t, c in key]
    if front.like:
        entries.append(f'<span><span class="swatch bubble" style="background:{DARK_GREEN}"></span>{LIKE}</span>')
    about = "The saving of the front and of each rival against travel kept. The tables have the figures."
    return (
        f'<svg id="rivals" class="chart" role="img" aria-label="{about}">'
        f"<svg {_STRETCHED}>{''.join(lines)}</svg>{''.join(parts)}</svg>"
        f'<p class="key">{"".join(entries)}</p>'
    )
