"""Epidemic curves, with bands for ensembles."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from regions.network.arrays import Floats, reciprocal
from regions.report.drawing.house import house_style
from regions.report.drawing.look import Look
from regions.report.drawing.style import (
    BLUE,
    INK,
    LINES,
    RED,
    compact_ticks,
    lettered,
    new_figure,
    safe,
    save,
    shown,
    tidy,
)
from regions.studies.simulate.compute import Simulation, interval
from regions.studies.simulate.starts import Starts
from regions.studies.simulate.text import describe, describe_starts, outcome, title

BANDS = " Lines are means; bands hold the middle 95% of the runs."
_DASHES = ("-", "--", ":", "-.")


def band(axes: Axes, values: Floats, colour: str, label: str = "", dashes: str = "-") -> None:
    """`values[run, day]` as its mean and its interval."""
    days = np.arange(values.shape[1])
    if len(values) > 1:
        axes.fill_between(days, *interval(values), color=colour, alpha=0.18, linewidth=0)
    axes.plot(
        days, values.mean(axis=0), color=colour, linewidth=Look(axes).line(1.6), linestyle=dashes, label=safe(label)
    )
    axes.set_xmargin(0)
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def national(simulation: Simulation, compartments: tuple[str, ...]) -> Floats:
    """The people in some compartments as `[run, day]`."""
    return simulation.model.total(simulation.totals.swapaxes(1, 2), compartments)


def _ever_infected(simulation: Simulation) -> Floats:
    return national(simulation, tuple(name for name in simulation.model.compartments[1:] if name != "vaccinated"))


def infectious_percent(simulation: Simulation) -> Floats:
    """The percentage of each area's people who are infectious, as `[day, area]`."""
    return 100 * simulation.infectious * reciprocal(simulation.people[0].sum(axis=0))


def plot(simulation: Simulation, axes: Axes | None) -> Axes | Figure:
    return shown(_figure(simulation)) if axes is None else _infectious(axes, {"": simulation})


def plot_starts(starts: Starts, axes: Axes | None) -> Axes | Figure:
    if axes is None:
        return shown(starts_figure(starts))
    Look(_infectious(axes, starts)).legend()
    return lettered(axes)


def _infectious(axes: Axes, simulations: Mapping[str, Simulation]) -> Axes:
    tidy(axes, "Day", "Infectious people")
    for place, (label, simulation) in enumerate(simulations.items()):
        colour = Look(axes).colour(LINES[place % len(LINES)])
        band(axes, national(simulation, simulation.model.infectious), colour, label)
    # Fixed limits would cut off what the caller draws on these axes next.
    axes.update_datalim([(0, 0)])
    axes.lines[-1].sticky_edges.y.append(0)
    axes.autoscale_view()
    axes.yaxis.set_major_formatter(compact_ticks())
    return axes


def plot_curves(simulation: Simulation, path: str | Path) -> None:
    """Each compartment over time for the whole country, and each area's infectious share."""
    save(_figure(simulation), path)


@house_style()
def _figure(simulation: Simulation) -> Figure:
    model, network = simulation.model, simulation.scenario.network
    panels = {"Ever infected": _ever_infected(simulation)}
    panels |= {title(name): curve for name in model.compartments[1:] if (curve := national(simulation, (name,))).any()}
    columns = 3 if len(panels) < 6 else 4
    rows = len(panels) // columns + 1
    figure = new_figure(
        "The course of the epidemic",
        outcome(simulation),
        network,
        size=(3.4 * columns, 2.7 * rows),
        caveats=simulation.caveats,
        basis=describe(simulation) + (BANDS if simulation.runs > 1 else ""),
    )
    for place, (name, values) in enumerate(panels.items(), 1):
        axes = tidy(figure.add_subplot(rows, columns, place), "Day", "People")
        band(axes, values, BLUE)
        axes.set_title(name, size=10, color=INK, loc="left", weight="bold")
        axes.set_ylim(bottom=0)
        axes.yaxis.set_major_formatter(compact_ticks())
    axes = tidy(figure.add_subplot(rows, columns, len(panels) + 1), "Day", "% of inhabitants")
    shares = infectious_percent(simulation).T
    lines = np.stack(np.broadcast_arrays(np.arange(shares.shape[1]), shares), axis=2)
    alpha = float(np.clip(4 / np.sqrt(len(network)), 0.05, 0.8))
    axes.add_collection(LineCollection(list(lines), colors=RED, linewidths=0.6, alpha=alpha))
    axes.set(xlim=(0, simulation.scenario.days), ylim=(0, 1.05 * shares.max() or 1))
    axes.set_title("Infectious, a line per area", size=10, color=INK, loc="left", weight="bold")
    return figure


def plot_comparison(simulations: Mapping[str, Simulation], path: str | Path, heading: str, subtitle: str = "") -> None:
    """Infectious people and infections over time in several simulations on one network, by label."""
    save(_comparison(simulations, heading, subtitle), path)


def starts_figure(starts: Starts) -> Figure:
    subtitle = "Each line follows the epidemic from one place, with all else the same."
    return _comparison(starts, "Does it matter where the outbreak starts?", subtitle, describe_starts(starts))


@house_style()
def _comparison(simulations: Mapping[str, Simulation], heading: str, subtitle: str, basis: str = "") -> Figure:
    first = next(iter(simulations.values()))
    if any(simulation.runs > 1 for simulation in simulations.values()):
        basis = (basis + BANDS).strip()
    size = (10, 3.8 + 0.22 * (len(simulations) // 4))
    figure = new_figure(heading, subtitle, first.scenario.network, size=size, caveats=first.caveats, basis=basis)
    grid = figure.add_gridspec(2, 2, height_ratios=(3.5, size[1] - 3.5))
    left, right, key = (figure.add_subplot(cell) for cell in (grid[0, 0], grid[0, 1], grid[1, :]))
    # A small outbreak reads better in people.
    inhabitants = first.people[0].sum()
    large = max(_ever_infected(simulation).max() for simulation in simulations.values()) > 0.05 * inhabitants
    unit, scale = ("% of inhabitants", 100 / inhabitants) if large else ("people", 1.0)
    tidy(left, "Day", f"Infectious, {unit}")
    tidy(right, "Day", f"Ever infected, {unit}")
    for place, (label, simulation) in enumerate(simulations.items()):
        colour, dashes = LINES[place % len(LINES)], _DASHES[place // len(LINES) % len(_DASHES)]
        band(left, scale * national(simulation, simulation.model.infectious), colour, label, dashes)
        band(right, scale * _ever_infected(simulation), colour, label, dashes)
    for axes in (left, right):
        axes.set_ylim(bottom=0)
        axes.yaxis.set_major_formatter(compact_ticks())
    key.set_axis_off()
    key.legend(*left.get_legend_handles_labels(), loc="center", ncols=4, frameon=False, fontsize=9)
    return figure
