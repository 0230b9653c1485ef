"""Venema's SIDARE thesis on the Dutch provinces: four cases of travel control, vaccination, and the fit of β."""

from matplotlib.figure import Figure

import regions
from experiments.shared.common import FIGURES, dataset, require
from regions import Simulation, simulate
from regions.fitting import fit_sidare

require("nl-provinces")
network = regions.load(dataset("nl-provinces"))
one = regions.Outbreak.concentrated("Noord-Brabant", 1)


def cluster(*names: str) -> regions.Division:
    return regions.Division.from_labels(network.ids, [name in names for name in network.names])


CASES = {
    "no control": "open",
    "I: every province closed": "closed",
    "II: Noord-Brabant closed": "isolate:Noord-Brabant",
    "III: north-east, south-west": cluster(
        "Groningen", "Friesland", "Drenthe", "Overijssel", "Flevoland", "Gelderland"
    ),
    "IV: target cluster": cluster("Noord-Brabant", "Gelderland", "Utrecht", "Zuid-Holland"),
}


def row(label: str, case: str = "no control", preset: str | None = "thesis", **parameters: float | str) -> Simulation:
    options = {"division": CASES[case], "compliance": 0.99, "preset": preset, "parameters": parameters}
    simulation = simulate(network, one, "sidare", horizon=1500, **options)
    figures = simulation.to_dict()
    print(
        f"{label:52} cases {figures['infections'] + 1:10,.0f}  deaths {figures['deaths']:7,.0f}  "
        f"peak {figures['peak_fraction']:6.2%} on day {figures['peak_day']}"
    )
    return simulation


figure = Figure(figsize=(10, 4), layout="constrained")
curves, saved = figure.subplots(1, 2)
for case in CASES:
    curves.plot(100 * row(case, case).infectious[:400].sum(axis=1) / network.population.sum(), label=case)
curves.set(title="99% of travel between regions stopped, β = 0.2", xlabel="day", ylabel="undetected infectious (%)")
curves.legend(frameon=False, fontsize=8)
for rate in (0.14, 0.17, 0.23, 0.26):
    row(f"β = {rate}", infection_rate=rate)

DOSES, slow = (5_000, 25_000, 45_000), {"infection_rate": 0.17, "vaccination_day": 316}
deaths = {
    case: [row(f"{case}, {n:,} doses", case, vaccinations_per_day=n, **slow).to_dict()["deaths"] for n in DOSES]
    for case in CASES
}
for case, values in deaths.items():
    saved.plot(DOSES, [value / 1000 for value in values], "o-", label=case)
saved.set(title="Vaccination from day 316, β = 0.17", xlabel="doses per day", ylabel="deaths (thousands)", xticks=DOSES)
saved.set_ylim(bottom=0)
for n in DOSES:
    row(f"Table 3.1's constants, {n:,} doses", preset=None, vaccinations_per_day=n, **slow)
    row(f"337 beds per 100,000, {n:,} doses", vaccinations_per_day=n, beds_per_100k=337, **slow)
row("uniform", vaccinations_per_day=25_000, allocation="uniform", **slow)
for name in network.names:
    row(f"priority for {name}", vaccinations_per_day=25_000, allocation="priority", priority_area=name, **slow)

for start, end in (("2020-06-01", "2020-10-13"), ("2020-07-01", "2020-10-06")):
    print(f"β from {start} to {end}:", fit_sidare(network, start, end, preset="thesis").estimates["infection_rate"])
figure.supxlabel("Data: Statistics Netherlands (CBS).", size=7, x=0.01, ha="left")
figure.savefig(FIGURES / "sidare_control.png", dpi=100)
