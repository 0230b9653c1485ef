"""Figures 2 and 3 of Gösgens et al.: the starting states, and concentration over time."""

import datetime

import numpy as np
from matplotlib.colors import LogNorm

import regions
from experiments.shared.common import dutch
from experiments.shared.paper import BLUE, INK, RED, TITLES, country, draw_map, panels, save

PUBLISHED = {"2020-03-10": 0.602, "2020-04-04": 0.147, "2020-04-21": 0.193, "2020-07-01": 0.551, "2020-09-01": 0.298}

starts = {"even": regions.Outbreak.even(), "concentrated": regions.Outbreak.concentrated("Uden")}
ours = {name: regions.Problem(country, starts.get(name) or regions.Outbreak.from_cases(name)) for name in TITLES}
figure, axes = panels("The four starting states", 1, 4, (12, 3.9))
for panel, (name, problem) in zip(axes, ours.items(), strict=True):
    active, people = problem.state.active, country.population
    relative = np.clip((active / active.sum()) / (people / people.sum()), 0.1, 100)
    scale = draw_map(panel, f"{TITLES[name]}\nconcentration {problem.concentration:.2f}", relative, LogNorm(0.1, 100))
    theirs = dutch(name)
    print(
        f"{name}: {active.sum():,.0f} active, concentration {problem.concentration:.4f}; "
        f"the authors' state has {theirs.state.active.sum():,.0f} and {theirs.concentration:.4f}"
    )
figure.colorbar(
    scale, ax=axes, shrink=0.75, extend="both", format="%g", label="Active infections per head, over the mean"
)
save(figure, "paper_starts.png")

for name, start in starts.items():
    printed = regions.Problem(country, start, regions.Parameters(transmission_probability=0.0238))
    print(f"{name}, warmed up with the printed ε: {printed.state.active.sum():,.0f} active")

first = datetime.date(2020, 3, 1)
days = [first + datetime.timedelta(days=k) for k in range((country.cases.last - first).days - 3)]
values = [regions.Problem(country, regions.Outbreak.from_cases(day)).concentration for day in days]
figure, (panel,) = panels("Concentration of active infections in 2020", 1, 1, (8, 4))
panel.plot(days, values, color=BLUE, label="From reported cases")
quoted = [datetime.date.fromisoformat(day) for day in PUBLISHED]
panel.plot(quoted, PUBLISHED.values(), "o", color=RED, markerfacecolor="none", label="Published values")
for name in starts:
    panel.axhline(ours[name].concentration, color=INK, linestyle=":", linewidth=1)
    panel.text(days[-1], ours[name].concentration + 0.015, TITLES[name], ha="right")
panel.set(ylabel="Concentration: 0 is even, 1 is one small area", ylim=(-0.03, 1.07))
panel.legend(loc=(0.2, 0.72))
save(figure, "paper_concentration.png")
for day, published in zip(quoted, PUBLISHED.values(), strict=True):
    print(f"{day}: {values[days.index(day)]:.3f}, published {published}")
print(f"Lowest: {min(values):.3f} on {days[np.argmin(values)]}")
