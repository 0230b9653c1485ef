"""The look of every figure. Nothing here touches rcParams, and only `shown` touches pyplot.

A figure is made in four steps:

    figure = new_figure("Title", "What is shown", network, size=(9, 6))
    axes = tidy(figure.add_subplot())
    axes.plot(days, infections, color=BLUE, label=safe(name))
    save(figure, path)
"""

import textwrap
import warnings
from pathlib import Path

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter

from regions.errors import warn
from regions.io.output import atomic
from regions.network.network import Network

INK, MUTED, GRID, LAND = "#1d2630", "#5c6772", "#e3e7eb", "#e9e9e6"
# Okabe and Ito's colours, for lines and markers.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = LINES = ("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9")
# For regions. All pairs stay apart, also from grey, under each of the three kinds of colour blindness.
# The first, for the largest region, is the quietest.
FILLS = ("#f6e39b", "#758ee6", "#48b18d", "#e88152", "#c894ce", "#b7e9fe", "#f1b239")
OUTBREAK = "#6e0a23"
SEQUENTIAL = colormaps["YlOrRd"].with_extremes(bad=LAND)
DIVERGING = colormaps["RdBu_r"].with_extremes(bad=LAND)
DPI = 150

# Tried in turn for letters that matplotlib's own font lacks.
_FONTS = (
    *("DejaVu Sans", "Noto Sans CJK JP", "Noto Sans CJK SC", "Noto Sans Thai", "Noto Sans Devanagari"),
    *("Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI", "WenQuanYi Zen Hei"),
)


def safe(text: object) -> str:
    """Users' text for matplotlib: `$` starts no formula, and a leading `_` hides no legend entry. Apply it once."""
    plain = "".join(c if c.isprintable() or c == "\n" else " " for c in str(text)).replace("$", r"\$")
    return "\N{ZERO WIDTH SPACE}" + plain if plain.startswith("_") else plain


def compact(value: float) -> str:
    """`950`, `12.5k`, `3.4M`, for ticks."""
    for size, suffix in ((1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:.4g}{suffix}"
    return f"{value:.4g}"


def compact_ticks() -> FuncFormatter:
    """For `axes.yaxis.set_major_formatter` and a colour bar's `format`."""
    return FuncFormatter(lambda value, _: compact(value))


def footer(network: Network | None) -> str:
    """Whose data a figure shows, and whether they are made up."""
    if network is None:
        return ""
    return " ".join(filter(None, ["Synthetic data: not a real country." * network.synthetic, network.credit]))


def new_figure(
    title: str = "", subtitle: str = "", network: Network | None = None, *, size: tuple[float, float] = (9, 6)
) -> Figure:
    """A figure with a heading and the network's credit, all made safe and wrapped here.

    `size` is the room for axes, in inches; heading and footer add to it. Add axes with `subplots` or `add_subplot`:
    a constrained layout keeps them clear of the text.
    """
    width, margin = size[0], 0.2

    def block(text: str, points: float, letter: float) -> tuple[str, float]:
        columns = max(10, int((width - 2 * margin) * 72 / (points * letter)))
        lines = [line for part in text.splitlines() for line in textwrap.wrap(part, columns)]
        return safe("\n".join(lines)), len(lines) * points * 1.3 / 72 + 0.05 * bool(lines)

    (title, first), (subtitle, second) = block(title, 15, 0.62), block(subtitle, 10, 0.54)
    credit, last = block(footer(network), 7.5, 0.55)
    top, bottom = margin + first + second + 0.1, margin / 2 + last
    height = size[1] + top + bottom
    side = margin / 2 / width
    layout = ConstrainedLayoutEngine(rect=(side, bottom / height, 1 - 2 * side, size[1] / height))
    figure = Figure(figsize=(width, height), dpi=DPI, facecolor="white", layout=layout)
    FigureCanvasAgg(figure)
    left = margin / width
    figure.text(left, 1 - margin / height, title, size=15, weight="bold", color=INK, va="top")
    figure.text(left, 1 - (margin + first) / height, subtitle, size=10, color=MUTED, va="top", linespacing=1.3)
    figure.text(left, margin / 2 / height, credit, size=7.5, color=MUTED, va="bottom")
    return figure


def tidy(axes: Axes, xlabel: str = "", ylabel: str = "") -> Axes:
    """A chart's axes: a light grid and no box. The labels are made safe here."""
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(MUTED)
    axes.tick_params(colors=MUTED, labelsize=9, length=3)
    axes.grid(color=GRID, linewidth=0.7)
    axes.set_axisbelow(True)
    axes.set_prop_cycle(color=LINES)
    axes.set_xlabel(safe(xlabel), color=INK, size=10)
    axes.set_ylabel(safe(ylabel), color=INK, size=10)
    return axes


def shown(figure: Figure) -> Figure:
    """`figure` handed over to pyplot, so that a notebook or `plt.show()` displays it."""
    from matplotlib import pyplot

    return pyplot.figure(FigureClass=lambda **_: figure)  # type: ignore[arg-type]


def save(figure: Figure, path: str | Path) -> None:
    """Write the figure whole or not at all, in the format of the path's suffix (PNG without one)."""
    installed = {font.name for font in fontManager.ttflist}
    for text in figure.findobj(Text):
        if not text.get_text().isascii():
            text.set_fontfamily([name for name in _FONTS if name in installed])
    with atomic(path) as scratch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(scratch, format=scratch.suffix[1:] or "png", dpi=figure.dpi, facecolor="white")
    messages = {str(warning.message): warning.category for warning in caught}
    glyphs = {text for text in messages if "missing from" in text or "natively" in text}
    if glyphs:
        warn(f"No installed font has all the letters in {Path(path).name}; install Noto Sans to see them.")
    for message in messages.keys() - glyphs:
        warnings.warn(message, messages[message], stacklevel=2)
