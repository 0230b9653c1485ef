"""The SEIHR thesis on Dutch commuting: its four scenarios, measures by region, and starting areas."""

from dataclasses import replace

import regions
from experiments.shared.common import FIGURES, dataset
from regions import Simulation, compare_starts, simulate
from regions.studies.simulate.curves import plot_comparison

SCENARIOS = ("M0", "M1", "M2", "M12")
RUNS = 10
network = regions.load(dataset("nl2018"))
network = replace(network, credit="Data: Statistics Netherlands (CBS) and Gösgens et al. (2021).")
one = regions.Outbreak.concentrated("Amsterdam", 1)


def row(label: str, preset: str, **options: object) -> Simulation:
    simulation = simulate(network, one, "seihr", preset=preset, horizon=300, runs=RUNS, **options)
    figures, people = simulation.to_dict(), network.population.sum()
    print(
        f"{label:32} ever infected {figures['infections'] / people:7.2%}  peak {figures['peak_fraction']:5.1%} "
        f"on day {figures['peak_day']:3}  highest area {simulation.per_area['peak_fraction'].mean(axis=0).max():5.1%}  "
        f"hospital {figures['hospital_peak'] / people:5.1%}  "
        f"days under measures {figures.get('days_under_measures', 0):3.0f}  "
        f"spared in Amsterdam {simulation.people[-1, 0, network.index('Amsterdam')]:,.0f}",
        flush=True,
    )
    return simulation


scenarios = {preset: row(preset, preset) for preset in SCENARIOS}
subtitle = f"One exposed in Amsterdam; {RUNS} runs. M1: masks and distance. M2: less travel. M12: both."
plot_comparison(scenarios, FIGURES / "seihr_scenarios.png", "SEIHR: locally triggered measures", subtitle)
for preset in SCENARIOS:
    row(f"{preset}, 4 home contacts", preset, parameters={"home_contacts": 4})
for preset in SCENARIOS:
    row(f"{preset}, half the travel", preset, division="closed", compliance=0.5)

levels = {"area": scenarios["M12"]}
for level in ("security_region", "province", "country"):
    levels[level.replace("_", " ")] = row(f"M12 by {level}", "M12", parameters={"measures_by": level})
subtitle = f"M12 from one exposed in Amsterdam; {RUNS} runs. All areas of a region take its highest stage."
plot_comparison(levels, FIGURES / "seihr_regions.png", "SEIHR: measures by region", subtitle)

cities = regions.Outbreak.concentrated(
    dict.fromkeys(["Utrecht", "Amsterdam", "Groningen", "Eindhoven", "Almere", "Maastricht"], 1)
)
starts = compare_starts(network, cities, "seihr", horizon=120, runs=RUNS)
for area, simulation in starts.items():
    figures = simulation.to_dict()
    infected = figures["infections"] / network.population.sum()
    print(f"M0 from {area:22} ever infected {infected:.2%}  peak on day {figures['peak_day']}")
plot_comparison(starts, FIGURES / "seihr_starts.png", "SEIHR: starting areas", f"M0 from one exposed; {RUNS} runs.")
