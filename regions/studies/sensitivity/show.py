"""What `regions sensitivity` prints and draws."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.ticker import PercentFormatter

from regions.network.borders import neighbour_pairs, separates
from regions.report.canvas import base_map
from regions.report.log_axis import label_log_axis
from regions.report.style import BLUE, INK, MUTED, RED, new_figure, safe, save, tidy
from regions.report.wording import benchmark_label, people, scenario, travel_kept
from regions.studies.sensitivity.compute import Sensitivity, case_values
from regions.wording import counted

STEADY = 0.8  # a border stays if the best division has it in this share of the draws
_LEVELS = (0, 0.2, 0.4, 0.6, STEADY, 0.95, 1)
_SHADES = ("#b4c6d6", "#f3d68a", "#f4b266", "#e2703a", "#a81f33", "#3d0418")


def division_table(study: Sensitivity) -> tuple[list[str], list[list[str]]]:
    problem = study.central.problem
    header = ["division", "regions", "travel kept", "infections", "90% interval"]
    header += ["regret: median", "mean", "95th pct", "first in"]
    return header, [
        [
            row["division"] + ("" if row["meets_constraints"] else " *"),
            f"{row['regions']:,}",
            f"{travel_kept(problem, study.central.figures[row['division']]):.1%}",
            people(row["infections"]),
            f"{people(row['infections_low'])} to {people(row['infections_high'])}",
            *(f"{row[f'regret_{key}']:.3f}" for key in ("median", "mean", "high")),
            f"{row['first_share']:.0%}",
        ]
        for row in study.summary()
    ]


def parameter_table(study: Sensitivity) -> tuple[list[str], list[list[str]]]:
    """For the optimised division: each figure at the low and at the high end of a range."""
    return ["one at a time, optimised", "low", "high", "infections: low", "high", "regret: low", "high"], [
        [
            name,
            *(f"{case_values(case)[name]:.3g}" for case in cases),
            *(people(case.figures["optimised"].infections) for case in cases),
            *(f"{case.regret('optimised'):.3f}" for case in cases),
        ]
        for name, cases in study.ends.items()
    ]


def verdict(study: Sensitivity) -> str:
    lines = [
        f"{_setting(study)} Intervals and regret are over {len(study.draws):,} joint draws.",
        "Regret is the objective lost to the best division for a draw, as a share of all travel; "
        "'first in' counts the draws in which no other row does better.",
    ]
    if not all(row["meets_constraints"] for row in study.summary()):
        lines.append("* Breaks the constraints, so its regret can be negative.")
    lines.append(_steadiness(study))
    if "robust" in study.names:
        mean, error = study.advantage("robust", "optimised")
        word = "no clear difference" if abs(mean) <= 2 * error else "it helps" if mean > 0 else "it does harm"
        lines.append(
            f"Robust against optimised, on fresh draws: {mean:+.4f} of gain (standard error {error:.4f}); {word}."
        )
    return "\n".join(filter(None, lines))


def _setting(study: Sensitivity) -> str:
    gamma = study.central.gamma
    multiple = f"{gamma / study.central.problem.gamma_star:.3g}"
    if study.relative_gamma:
        return f"γ is {multiple} times each draw's own γ*."
    return f"γ = {people(gamma)} movements per infection ({multiple} γ*) in every draw."


def _steadiness(study: Sensitivity) -> str:
    network = study.central.problem.network
    pairs, kind = neighbour_pairs(network), "neighbouring areas" if network.has_adjacency else "areas linked by travel"
    shares = study.border_shares(pairs[separates(study.central.figures["optimised"].division, pairs)])
    if not len(shares):
        return ""
    return (
        f"Of the optimised division's {counted(len(shares), 'border')} between {kind}, "
        f"{(shares >= STEADY).sum():,} stay in at least {STEADY:.0%} of the draws."
    )


def plot_sensitivity(study: Sensitivity, path: str | Path) -> None:
    """Infections and regret: per division over the draws, and for the optimised one per parameter."""
    problem, rows = study.central.problem, study.summary()
    heights = [0.9 + 0.34 * len(rows), 0.9 + 0.34 * len(study.ends)]
    subtitle = f"{scenario(problem)} {_setting(study)}"
    figure = new_figure("What if the assumptions are wrong?", subtitle, problem.network, size=(10, sum(heights) + 0.6))
    grid = figure.subplots(2, 2, sharex="col", sharey="row", height_ratios=heights)
    for (joint, single), key in zip(grid.T, ("infections", "regret"), strict=True):
        low, middle, high = (np.array([row[f"{key}_{end}"] for row in rows]) for end in ("low", "median", "high"))
        joint.hlines(range(len(rows)), low, high, color=MUTED, linewidth=3, alpha=0.45, label="90% of draws")
        joint.plot(middle, range(len(rows)), "o", color=INK, markersize=5, label="median")

        cases = [study.central, *(case for ends in study.ends.values() for case in ends)]
        centre, *values = (
            c.regret("optimised") if key == "regret" else c.figures["optimised"].infections for c in cases
        )
        single.axvline(centre, color=MUTED, linewidth=0.8)
        for end, (colour, label) in enumerate([(BLUE, "low end"), (RED, "high end")]):
            places = np.arange(len(study.ends)) + 0.24 * end - 0.12
            single.hlines(places, centre, values[end::2], color=colour, linewidth=1.5)
            single.plot(values[end::2], places, "os"[end], color=colour, markersize=5, label=label)
        tidy(joint).tick_params(labelbottom=True)
    tidy(grid[1, 0], f"New infections in {counted(problem.horizon, 'day')}")
    tidy(grid[1, 1], "Regret: objective lost, as a share of all travel")
    if min(row["infections_low"] for row in rows) > 0:
        grid[0, 0].set_xscale("log")
        label_log_axis(grid[0, 0].xaxis)
    # Linear near zero, where the good divisions are, and logarithmic for the disasters.
    grid[0, 1].set_xscale("symlog", linthresh=0.1)
    grid[0, 1].set_xlim(left=1.2 * min(0, *(row["regret_low"] for row in rows)) - 0.01)
    grid[0, 1].xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    names = [benchmark_label(problem.network, name) for name in study.names]
    names = [name.capitalize() if name in ("optimised", "robust") else name for name in names]
    _rows(grid[0], f"Each division, over {len(study.draws):,} joint draws", names)
    spans = [f"{name} ({low:.3g} to {high:.3g})" for name, (low, high) in study.ranges.items()]
    _rows(grid[1], "The optimised division, one parameter at a time", spans)
    save(figure, path)


def _rows(pair: list[Axes], title: str, labels: list[str]) -> None:
    left, right = pair
    left.set_title(title, loc="left", size=10, weight="bold", color=INK)
    left.set_yticks(range(len(labels)), [safe(textwrap.fill(label, 36, max_lines=2)) for label in labels], color=INK)
    left.set_ylim(len(labels) - 0.5, -0.5)
    right.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=2, frameon=False, fontsize=9, borderaxespad=0)


def plot_borders(study: Sensitivity, path: str | Path) -> bool:
    """How often the draws agree on each border. False, with a warning, if the areas have no location."""
    problem = study.central.problem
    if (canvas := base_map(problem.network)) is None:
        return False
    width, height = canvas.size(6)
    subtitle = f"{scenario(problem)} {_setting(study)} {_steadiness(study)}"
    figure = new_figure("Borders that stay", subtitle, problem.network, size=(max(2 * width + 1, 8), height + 0.4))
    left, right = figure.subplots(1, 2)
    pairs = canvas.neighbours
    shares, division = study.border_shares(pairs), study.central.figures["optimised"].division
    scale = ScalarMappable(BoundaryNorm(_LEVELS, len(_SHADES)), ListedColormap(_SHADES))
    thickness = float(np.clip(40 / np.sqrt(len(problem.network)), 0.5, 3.5))
    for axes, chosen, title in [
        (left, separates(division, pairs), f"Borders of the optimised division ({counted(len(division), 'region')})"),
        (right, shares > 0, "Borders of the best division in any draw"),
    ]:
        canvas.fill(axes, "#f7f7f5")
        order = np.flatnonzero(chosen)[np.argsort(shares[chosen], kind="stable")]
        colours = scale.to_rgba(shares[order])
        canvas.lines(axes, pairs[order], colours, thickness * (0.35 + 0.65 * shares[order]))
        axes.set_title(title, size=10, weight="bold", color=INK)
    bar = figure.colorbar(scale, ax=[left, right], shrink=0.55, format=PercentFormatter(1))
    bar.set_label(f"Share of the {len(study.draws):,} draws whose best division has this border", size=9, color=INK)
    save(figure, path)
    return True
