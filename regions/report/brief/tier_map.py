"""The map of tiers: each area in its level's colour."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap, to_hex

from regions.network.arrays import Floats, largest, sums
from regions.network.division import Division, numbered
from regions.network.network import Network
from regions.report.brief import words
from regions.report.brief.plan_map import BORDER, SMALL, PlanMap
from regions.report.drawing.style import INK, MUTED
from regions.report.maps.canvas import Canvas
from regions.search.brief.region_names import named
from regions.search.problem import Problem
from regions.search.tiers.scoring import patches

NO_LEVEL = "#f1f1ee"
# Not the colours of the cases, which stand beside this map.
LEVEL_COLOURS = colormaps["BuPu"]


def named_patches(network: Network, cuts: Floats) -> tuple[Division, list[int]]:
    """The pieces of land that have a level, and all others as the rest. Also their labels, the strictest first."""
    division = numbered(network.ids, np.where(cuts > 0, patches(network, cuts).labels, -1))
    labels = division.labels
    rest = None if cuts.all() else int(labels[cuts.argmin()])
    order = np.lexsort((-sums(labels, network.population), -cuts[largest(labels, network.population)]))
    return named(network, division, None, rest), [label for label in order.tolist() if label != rest]


class TierMap(PlanMap):
    """The map of tiers, with each area in its level's colour. Beside it stands a map of the cases."""

    small = SMALL / 3  # a patch of colour is easier to see than a border

    def __init__(self, problem: Problem, canvas: Canvas, cuts: Floats):
        super().__init__(problem, canvas, *named_patches(problem.network, cuts))
        self.cuts = cuts
        levels = np.unique(cuts[cuts > 0])
        shades = np.linspace(0.35, 0.8, len(levels)) if len(levels) > 1 else [0.65] * len(levels)
        self.colours = {0.0: NO_LEVEL} | {
            float(level): to_hex(LEVEL_COLOURS(shade)) for level, shade in zip(levels, shades, strict=True)
        }
        self.side_caption = "Cases a head last week" if self.has_reports else "Infected a head at the start"

    @property
    def key(self) -> str:
        return "Colours: the share of their contacts that residents cut."

    @property
    def has_scale(self) -> bool:
        return True

    def _fill(self, axes: Axes, division: Division, width: float) -> None:
        self._as_pixels(self.canvas.fill(axes, [self.colours[cut] for cut in self.cuts.tolist()]))
        self.canvas.borders(axes, division.labels, colour=BORDER, width=0.45 * width)

    def draw_side(self, axes: Axes) -> None:
        self._fill_with_cases(axes)

    def draw_scale(self, axes: Axes, size: float) -> None:
        axes.set(xlim=(0, 1), ylim=(0, 1))
        axes.set_axis_off()
        step = max(0.42, 1.5 / len(self.colours))
        for k, (cut, colour) in enumerate(self.colours.items()):
            style = {"color": colour, "edgecolor": MUTED, "linewidth": 0.3, "clip_on": False}
            axes.bar(k * step - 0.1, 1, 0.11, align="edge", **style)  # type: ignore[arg-type]
            axes.text(k * step + 0.04, 0.5, words.level(cut) if cut else "none", size=size, color=INK, va="center")

    def draw_key_beside(self, axes: Axes) -> None:
        steps = BoundaryNorm(np.arange(len(self.colours) + 1), len(self.colours))
        scale = ScalarMappable(steps, ListedColormap(list(self.colours.values())))
        bar = axes.figure.colorbar(scale, ax=axes, shrink=0.4, aspect=12, label="Contacts cut")
        levels = [words.level(cut) if cut else "none" for cut in self.colours]
        bar.set_ticks([step + 0.5 for step in range(len(levels))], labels=levels)
        bar.minorticks_off()

    def _coast(self, division: Division) -> Floats:
        return np.zeros((0, 2, 2))  # the colours show where a patch ends
