"""Labels that keep clear of each other and of the data."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from regions.network.arrays import Floats
from regions.report.fonts import choose_fonts
from regions.report.style import INK, MUTED, safe

# Where to try a label, best first: directions from its point, and distances in points.
DIRECTIONS = ((-1, 1), (-1, 0), (0, 1), (1, -1), (1, 0), (0, -1), (1, 1), (-1, -1))
DISTANCES = (7, 18, 32, 50, 75, 105)


def annotate(axes: Axes, points: Floats, texts: Sequence[str], avoid: Floats, colours: Sequence[Any] = ()) -> None:
    """Put each text beside its point, off the points `avoid`. Call it last: it fixes the figure's layout."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    choose_fonts(figure if figure.get_layout_engine() else axes)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine("none")
    pixels, frame = figure.dpi / 72, axes.get_window_extent()
    anchors, obstacles = axes.transData.transform(points), axes.transData.transform(avoid)
    taken = [Bbox([anchor, anchor]).padded(4.5 * pixels) for anchor in anchors]
    if legend := axes.get_legend():
        taken.append(legend.get_window_extent())

    def cost(box: Bbox) -> float:
        outside = not (frame.contains(*box.min) and frame.contains(*box.max))
        return 100 * outside + 10 * box.count_overlaps(taken) + min(5, box.padded(2 * pixels).count_contains(obstacles))

    for k, (point, anchor, text) in enumerate(zip(points, anchors, texts, strict=True)):
        style: dict[str, Any] = {"size": 9, "color": colours[k] if colours else INK, "ha": "center", "va": "center"}
        trial = Annotation(safe(text), tuple(point), **style)
        trial.set_figure(figure)
        trial.axes = axes
        choose_fonts(trial)
        half = np.array(trial.get_window_extent().size) / 2 + pixels
        options: list[tuple[float, int, Floats, Bbox]] = []
        # Among other points, only a line tells whose label this is.
        crowded = np.count_nonzero(np.hypot(*(anchors - anchor).T) < 25 * pixels) > 1
        for distance in DISTANCES[int(crowded) :]:
            if any(option[0] < distance / 100 for option in options):
                break
            for direction in np.array(DIRECTIONS):
                offset = direction * (half + distance * pixels / np.hypot(*direction))
                box = Bbox([anchor + offset - half, anchor + offset + half])
                tip = anchor + direction / np.hypot(*direction) * distance * pixels
                crossed = sum(other.count_contains(np.linspace(anchor, tip, 8)) > 0 for other in taken) - 1
                options.append((cost(box) + 3 * crossed + distance / 100, distance, offset, box))
        _, distance, offset, box = min(options, key=lambda option: option[0])
        taken.append(box)
        leader = {"arrowstyle": "-", "color": MUTED, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 5}
        arrow = leader | {"relpos": tuple(0.5 - np.sign(offset) / 2)} if distance > DISTANCES[0] else None
        axes.annotate(
            safe(text), tuple(point), tuple(offset / pixels), textcoords="offset points", arrowprops=arrow, **style
        )
