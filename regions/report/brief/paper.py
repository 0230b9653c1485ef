"""A sheet of A4 on which text is measured before it is set. Places are in inches from the top left corner."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.text import Text

from regions.network.network import Network
from regions.report.drawing.fonts import choose_fonts
from regions.report.drawing.house import own_figures
from regions.report.drawing.style import DPI, GRID, INK, safe

WIDTH, HEIGHT, MARGIN = 8.27, 11.69, 0.55
ROOM = WIDTH - 2 * MARGIN
LEADING = 1.32
# The PDF's letters are not fitted to pixels, and so run a little wider or narrower than those that are measured.
SLACK = 1.02


def line_height(size: float) -> float:
    return size * LEADING / 72


class Paper:
    def __init__(self, network: Network):
        self.network = network
        self.figure = Figure(figsize=(WIDTH, HEIGHT), dpi=DPI, facecolor="white")
        own_figures.add(self.figure)
        self._renderer = FigureCanvasAgg(self.figure).get_renderer()  # type: ignore[no-untyped-call]

    def width(self, text: str, size: float, bold: bool = False) -> float:
        sample = Text(0, 0, safe(text, self.network), size=size, weight="bold" if bold else "normal")
        sample.set_figure(self.figure)
        choose_fonts(sample)
        return SLACK * sample.get_window_extent(self._renderer).width / DPI

    def fitted(self, text: str, room: float, size: float, bold: bool = False) -> str:
        """`text` on one line, cut short if it is wider than the `room`."""
        text = " ".join(text.split())
        while len(text) > 1 and (width := self.width(text, size, bold)) > room:
            text = text[: min(len(text) - 2, int(len(text) * room / width))].rstrip() + "…"
        return text

    def wrapped(self, text: str, size: float, bold: bool = False, indent: float = 0.0, most: int = 6) -> list[str]:
        """The lines of a paragraph, whose first begins at the `indent`. What exceeds `most` lines is cut short."""
        words = text.split()
        lines: list[str] = []
        per_letter = self.width(text, size, bold) / max(len(text), 1)
        while words:
            room = ROOM if lines else ROOM - indent
            # A guess from the average letter, which is a little too long, saves most of the measuring.
            count = len(words)
            while count > 1 and len(" ".join(words[:count])) * per_letter > 1.06 * room:
                count -= 1
            while count > 1 and self.width(" ".join(words[:count]), size, bold) > room:
                count -= 1
            if len(lines) == most - 1:
                count = len(words)
            lines.append(self.fitted(" ".join(words[:count]), room, size, bold))
            words = words[count:]
        return lines

    def write(self, x: float, y: float, text: str, size: float, bold: bool = False, **style: Any) -> None:
        """Write one line, whose top is at `y`."""
        baseline = y + size / 72
        style = {"color": INK, "weight": "bold" if bold else "normal", "va": "baseline"} | style
        self.figure.text(x / WIDTH, 1 - baseline / HEIGHT, safe(text, self.network), size=size, **style)

    def write_lines(self, y: float, lines: list[str], size: float, indent: float = 0.0, **style: Any) -> float:
        """Write `lines` from `y` down, and return the place under them."""
        for k, line in enumerate(lines):
            self.write(MARGIN + (0 if k else indent), y, line, size, **style)
            y += line_height(size)
        return y

    def bar(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        left, bottom, across, up = _shares(x, y, width, height)
        self.figure.add_artist(Rectangle((left, bottom), across, up, facecolor=colour, linewidth=0))

    def rule(self, y: float) -> None:
        self.bar(MARGIN, y, ROOM, 0.01, GRID)

    def axes(self, x: float, y: float, width: float, height: float) -> Axes:
        return self.figure.add_axes(_shares(x, y, width, height))


def _shares(x: float, y: float, width: float, height: float) -> tuple[float, float, float, float]:
    return x / WIDTH, 1 - (y + height) / HEIGHT, width / WIDTH, height / HEIGHT
