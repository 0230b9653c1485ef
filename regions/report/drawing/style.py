"""The look of our own figures. Only `shown` touches pyplot.

A figure is made in four steps, in a function that has the decorator `@house_style()`:

    figure = new_figure("Title", "What is shown", network, size=(9, 6))
    axes = tidy(figure.add_subplot())
    axes.plot(days, infections, color=BLUE, label=safe(name))
    save(figure, path)

What can also be drawn on the caller's axes takes its colours and sizes from a `Look`.
"""

import textwrap
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from matplotlib import colormaps, rc_context, rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter
from PIL import Image

from regions.epidemic.caveats import data_caveats
from regions.io.output import atomic, format_of
from regions.io.result_files import PICTURE_FORMATS
from regions.network.network import Network
from regions.report.drawing.fonts import choose_fonts, drawable
from regions.report.drawing.house import house_style, own_figures
from regions.report.drawing.stand_ins import note_stand_ins

INK, MUTED, GRID, LAND = "#1d2630", "#5c6772", "#e3e7eb", "#e9e9e6"
# Okabe and Ito's colours, for lines and markers.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = LINES = ("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9")
# For regions. All pairs stay apart, also from grey, under each of the three kinds of colour blindness.
# The first, for the largest region, is the quietest.
FILLS = ("#f6e39b", "#758ee6", "#48b18d", "#e88152", "#c894ce", "#b7e9fe", "#f1b239")
OUTBREAK, ALERT, DARK_GREEN = "#d0103a", "#a33c00", "#00795a"
SEQUENTIAL = colormaps["YlOrRd"].with_extremes(bad=LAND)
DIVERGING = colormaps["RdBu_r"].with_extremes(bad=LAND)
DPI = 150
PNG_EFFORT = 1  # of 9; more takes longer, for files that are hardly smaller
_DATES = {"pdf": "CreationDate", "svg": "Date"}
_one_at_a_time = threading.Lock()  # since all threads share the kind of font

Drawn = TypeVar("Drawn", bound=Artist)


def safe(text: object, network: Network | None = None) -> str:
    """Users' text made safe for matplotlib. Apply it once.

    `$` starts no formula, a leading `_` hides no legend entry, and what no font can draw gets a stand-in: for the name
    of one of `network`'s areas, its id.
    """
    plain = "".join(c if c.isprintable() or c == "\n" else " " for c in str(text))
    plain = drawable(plain, network)
    if rcParams["text.parse_math"]:
        plain = plain.replace("$", r"\$")
    return "\N{ZERO WIDTH SPACE}" + plain if plain.startswith("_") else plain


def compact(value: float) -> str:
    """A number in short form, for ticks: `950`, `12.5k`, `3.4M`."""
    for size, suffix in ((1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:.4g}{suffix}"
    return f"{value:.4g}"


def compact_ticks() -> FuncFormatter:
    """A formatter of `compact` ticks, for `axes.yaxis.set_major_formatter` and a colour bar's `format`."""
    return FuncFormatter(lambda value, _: compact(value))


def footer(network: Network | None) -> str:
    """Whose data a figure shows, and whether they are made up."""
    if network is None:
        return ""
    return " ".join(filter(None, ["Synthetic data: not a real country." if network.synthetic else "", network.credit]))


def new_figure(
    title: str = "",
    subtitle: str = "",
    network: Network | None = None,
    *,
    size: tuple[float, float] = (9, 6),
    margins: tuple[float, float, float, float] | None = None,
    caveats: Sequence[str] | None = None,
    basis: str = "",
) -> Figure:
    """A figure under a title, a `subtitle` that should fit one line, and the first of the `caveats`.

    The caveats are by default the network's. The others go in the small print at the foot, with the credit and the
    `basis`, which says what the figures rest on. All text is made safe and wrapped.

    `size` is the room for axes, in inches; heading and footer add to it. Add axes with `subplots` or `add_subplot`:
    a constrained layout keeps them clear of the text. That draws everything twice; with `margins` (left, bottom, right
    and top of that room, in inches) the axes go straight between them.
    """
    width, margin = size[0], 0.2

    def block(text: str, points: float, letter: float) -> tuple[str, float]:
        columns = max(10, int((width - 2 * margin) * 72 / (points * letter)))
        lines = [line for part in text.splitlines() for line in textwrap.wrap(part, columns)]
        gap = 0.05 if lines else 0.0
        return safe("\n".join(lines), network), len(lines) * points * 1.3 / 72 + gap

    (title, first), (subtitle, second) = block(title, 15, 0.62), block(subtitle, 10, 0.54)
    if caveats is None:
        caveats = () if network is None else data_caveats(network)
    alert, third = block(" ".join(caveats[:1]), 10, 0.62)
    small_print = " ".join(filter(None, [*caveats[1:], basis]))
    credit, last = block(f"{small_print}\n{footer(network)}", 7.5, 0.55)
    top, bottom = margin + first + second + third + 0.1, margin / 2 + last
    height = size[1] + top + bottom
    figure = Figure(figsize=(width, height), dpi=DPI, facecolor="white")
    own_figures.add(figure)
    if margins is None:
        side = margin / 2 / width
        figure.set_layout_engine(ConstrainedLayoutEngine(rect=(side, bottom / height, 1 - 2 * side, size[1] / height)))
    else:
        figure.set_layout_engine("none")
        corners = np.add([0, bottom, width, height - top], np.multiply(margins, [1, 1, -1, -1]))
        figure.subplots_adjust(*(corners / [width, height, width, height]))
    FigureCanvasAgg(figure)
    left, below = margin / width, 1 - (margin + np.cumsum([0, first, second])) / height
    figure.text(left, below[0], title, size=15, weight="bold", color=INK, va="top")
    figure.text(left, below[1], subtitle, size=10, color=MUTED, va="top", linespacing=1.3)
    figure.text(left, below[2], alert, size=10, weight="bold", color=ALERT, va="top", linespacing=1.3)
    figure.text(left, margin / 2 / height, credit, size=7.5, color=MUTED, va="bottom")
    return figure


def tidy(axes: Axes, xlabel: str = "", ylabel: str = "") -> Axes:
    """A chart's axes: on our own figure with a light grid and no box. The labels are made safe here."""
    if axes.figure not in own_figures:
        axes.set(xlabel=safe(xlabel) or axes.get_xlabel(), ylabel=safe(ylabel) or axes.get_ylabel())
        return axes
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(MUTED)
    axes.tick_params(colors=MUTED, labelsize=9, length=3)
    axes.grid(color=GRID, linewidth=0.7)
    axes.set_axisbelow(True)
    axes.set_prop_cycle(color=LINES)
    axes.set_xlabel(safe(xlabel), color=INK, size=10)
    axes.set_ylabel(safe(ylabel), color=INK, size=10)
    return axes


def lettered(drawn: Drawn, name: str = "the figure") -> Drawn:
    """Finished Axes or a figure, with the fonts that its texts need. A warning about missing letters gives `name`."""
    if choose_fonts(drawn):
        note_stand_ins(name)
    return drawn


def shown(figure: Figure) -> Figure:
    """`figure` handed over to pyplot, so that a notebook or `plt.show()` displays it."""
    from matplotlib import pyplot

    with house_style():  # this also makes the ticks, which would otherwise take the caller's style later
        lettered(figure)
    return pyplot.figure(FigureClass=lambda **_: figure)  # type: ignore[arg-type]


def rendered(figure: Figure) -> Image.Image:
    """The figure's pixels, such as for a frame of an animation. Call `lettered` on it first."""
    canvas = figure.canvas if isinstance(figure.canvas, FigureCanvasAgg) else FigureCanvasAgg(figure)
    canvas.draw()
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


@house_style()
def save(figure: Figure, path: str | Path, editable: bool = True) -> None:
    """Write the figure whole or not at all, in the format of the path's suffix (PNG without one).

    A PDF whose text need not be `editable` is written half a second sooner.
    """
    lettered(figure, Path(path).name)
    kind = format_of(path, [*PICTURE_FORMATS, *figure.canvas.get_supported_filetypes()], "a picture")
    with atomic(path) as scratch:
        if kind == "png":
            rendered(figure).save(scratch, format="PNG", dpi=(figure.dpi, figure.dpi), compress_level=PNG_EFFORT)
            return
        # Without a date, a run that is repeated gives the same file.
        undated: dict[str, Any] = {"metadata": {_DATES[kind]: None}} if kind in _DATES else {}
        with _one_at_a_time, rc_context({"pdf.fonttype": 42 if editable else 3}):
            figure.savefig(scratch, format=kind, dpi=figure.dpi, facecolor="white", **undated)
