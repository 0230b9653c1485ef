"""What the scripts for the figures of Gösgens et al. (2021) share."""

from dataclasses import replace

import matplotlib.pyplot as plt
from matplotlib.ticker import EngFormatter, PercentFormatter
from PIL import Image

import regions
from experiments.shared.common import FIGURES, network

CREDIT = "Commuting and boundaries: CBS. Cases: RIVM. Populations, regions and starting states: Gösgens et al. (2021)."
TITLES = {
    "even": "1,000 exposed, spread evenly",
    "2020-04-21": "21 April 2020",
    "2020-03-10": "10 March 2020",
    "concentrated": "1,000 exposed in Uden",
}
BLUE, RED, GREEN, PURPLE, INK = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#1d2630"
country = replace(network("nl2018"), credit=CREDIT)
shapes = regions.to_geodataframe(country).to_crs("EPSG:28992")

plt.switch_backend("agg")
plt.rcParams.update({"font.size": 9, "axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False})


def panels(title, rows, columns, size, **options):
    figure, axes = plt.subplots(rows, columns, figsize=size, layout="constrained", squeeze=False, **options)
    figure.suptitle(title, weight="bold", size=13, x=0.01, ha="left")
    figure.text(0.01, 0.006, CREDIT, size=7, color="grey")
    figure.get_layout_engine().set(rect=(0, 0.2 / size[1], 1, 1 - 0.2 / size[1]))
    return figure, axes.ravel()


def draw_map(axes, title, values, norm, division=None):
    """Returns what a colour bar needs."""
    shapes.plot(ax=axes, column=values, cmap="YlOrRd", norm=norm, edgecolor="#bbbbbb", linewidth=0.15)
    outlines = shapes.dissolve() if division is None else shapes.dissolve(division.labels)
    outlines.boundary.plot(ax=axes, color=INK, linewidth=0.25 if division is None else 0.7)
    axes.set_title(title)
    axes.set_axis_off()
    return plt.cm.ScalarMappable(norm, "YlOrRd")


def proposals(problem):
    """Mobility regions and adaptive ones, at resolutions from a few regions to very many."""
    natural = regions.propose(problem, "adaptive").resolution
    return {
        "Mobility regions": [regions.propose(problem, resolution=2.0**k).division for k in range(-1, 8)],
        "Adaptive mobility regions": [
            regions.propose(problem, "adaptive", resolution=natural * 3.0**k).division for k in range(10)
        ],
    }


def draw_trade_off(axes, problem, series):
    """`series` maps the names below to divisions, which are scored under `problem`."""
    styles = {
        "Our front": {"color": BLUE, "linewidth": 1.4, "zorder": 1},
        "Mobility regions": {"color": GREEN, "marker": "s", "linestyle": "", "markersize": 4},
        "Adaptive mobility regions": {"color": RED, "marker": "^", "linestyle": "", "markersize": 5},
        "Benchmarks": {"color": INK, "marker": "x", "linestyle": "", "markersize": 6},
    }
    for name, divisions in series.items():
        points = [position(problem, problem.evaluate(division)) for division in divisions]
        axes.plot(*zip(*points, strict=True), label=name, **styles[name])
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.yaxis.set_major_formatter(EngFormatter(sep=""))
    axes.grid(color="#e8e8e8")
    axes.set_axisbelow(True)


def position(problem, figures):
    return figures.movements / problem.open.movements, figures.infections


def save(figure, name):
    FIGURES.mkdir(exist_ok=True)
    figure.savefig(FIGURES / name, dpi=110)
    plt.close(figure)
    shrink(FIGURES / name)


def shrink(path):
    """A palette takes a third of the room."""
    with Image.open(path) as image:
        small = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    small.save(path, optimize=True)
