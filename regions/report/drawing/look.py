"""Colours and sizes for what may be drawn on our own figure or on the caller's axes."""

from typing import Any

import numpy as np
from matplotlib import rcParams, rcParamsDefault
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb, to_rgba
from matplotlib.legend import Legend

from regions.report.drawing.house import own_figures
from regions.report.drawing.style import INK, MUTED


class Look:
    """The colours and sizes that suit these `axes`. Each method takes the value for our own figure, and adapts it.

    `ink` is the colour of text, `paper` that of the background, and `muted` lies between them.
    """

    def __init__(self, axes: Axes):
        self.axes = axes
        self.is_own = axes.figure in own_figures
        self.ink, self.muted, self.paper = INK, MUTED, "white"
        if not self.is_own:
            self.ink = to_hex(rcParams["text.color"])
            self.paper = self._background()
            self.muted = to_hex(tuple(0.65 * np.array(to_rgb(self.ink)) + 0.35 * np.array(to_rgb(self.paper))))

    def _background(self) -> str:
        """The colour behind the axes. Where all is transparent, it is taken to be the opposite of the text's."""
        layers = [self.axes.get_facecolor()] if self.axes.axison else []
        layers.append(self.axes.figure.get_facecolor())
        opposite = "black" if sum(to_rgb(self.ink)) > 1.5 else "white"
        return next((to_hex(colour) for colour in layers if to_rgba(colour)[3] > 0), opposite)

    def colour(self, own: str) -> Any:
        """On the caller's axes, each call takes the next colour of their cycle."""
        if self.is_own:
            return own
        (line,) = self.axes.plot([], [], scalex=False, scaley=False)
        line.remove()
        return line.get_color()

    def letters(self, points: float) -> float:
        return points if self.is_own else float(rcParams["font.size"])

    def line(self, points: float) -> float:
        return self._scaled(points, "lines.linewidth")

    def marker(self, points: float) -> float:
        return self._scaled(points, "lines.markersize")

    def _scaled(self, points: float, setting: Any) -> float:
        return points if self.is_own else float(points * rcParams[setting] / rcParamsDefault[setting])

    def legend(self, **placing: Any) -> Legend:
        style = {"frameon": False, "fontsize": 9, "labelcolor": INK} if self.is_own else {}
        return self.axes.legend(**style, **placing)
