"""Figures 4 and 5 of Gösgens et al.: blocked travel, and adaptive mobility regions round Uden."""

import numpy as np
from matplotlib.colors import LogNorm, Normalize
from matplotlib.ticker import PercentFormatter

import regions
from experiments.shared.common import dutch
from experiments.shared.paper import country, draw_map, panels, save

problem, almere = dutch("concentrated"), country.index("Almere")
mobility = regions.propose(country, regions=12)
print(f"12 mobility regions at η = {mobility.resolution:.2f}")

figure, axes = panels("Travel that crosses a region's border", 1, 2, (9, 5.2))
for panel, name, division in zip(
    axes, ["Provinces", "Mobility regions"], [country.division("province"), mobility.division], strict=True
):
    blocked, kept = country.blocked_share(division), problem.evaluate(division).movements / problem.open.movements
    scale = draw_map(panel, f"{name} ({len(division)}): {1 - kept:.1%} blocked", blocked, Normalize(0, 1), division)
    together = division.labels[almere] == division.labels[country.index("Amsterdam")]
    print(
        f"{name}: {1 - kept:.1%} blocked; {(blocked > 0.6).sum()} areas lose over 60%; "
        f"Almere loses {blocked[almere]:.1%}, and is {'' if together else 'not '}with Amsterdam"
    )
figure.colorbar(scale, ax=axes, shrink=0.7, format=PercentFormatter(1), label="Share of residents' travel blocked")
save(figure, "paper_blocked.png")

shown = {
    f"Mobility, η = {mobility.resolution:.3g}": mobility.division,
    "Adaptive, ζ = 75,000": regions.propose(problem, "adaptive", resolution=75_000).division,
    "Adaptive, ζ = 20 million": regions.propose(problem, "adaptive", resolution=2e7).division,
}
rate = np.maximum(1e5 * problem.state.active / country.population, 0.1)
figure, axes = panels("Regions round an outbreak in Uden", 1, 3, (12, 5))
for panel, (name, division) in zip(axes, shown.items(), strict=True):
    figures = problem.evaluate(division)
    line = f"{figures.movements / problem.open.movements:.1%} of travel, {figures.infections:,.0f} infections"
    name = f"{name} ({len(division)} regions)"
    scale = draw_map(panel, f"{name}\n{line}", rate, LogNorm(0.1, rate.max()), division)
    print(f"{name}: {line}")
figure.colorbar(scale, ax=axes, shrink=0.7, extend="min", format="%g", label="Active infections per 100,000")
save(figure, "paper_adaptive.png")
