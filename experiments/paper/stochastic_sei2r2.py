"""Appendix A.2 of Gösgens et al.: deterministic SEI2R2 beside its two stochastic versions."""

from dataclasses import replace

import regions
from experiments.shared.common import FIGURES, dataset
from regions import simulate
from regions.studies.simulate.curves import plot_comparison

dutch = regions.load(dataset("nl2018"))
dutch = replace(dutch, credit="Data: Statistics Netherlands (CBS) and Gösgens et al. (2021).")
# The paper gives the two populations but no flows; a tenth of each town visits the other here.
towns = regions.Network(("town A", "town B"), [8000, 4000], [[0, 800], [400, 0]], synthetic=True)

for name, network, seeds, days, runs in [
    ("large", dutch, {"Uden": 2000}, 100, 100),
    ("single", dutch, {"Uden": 1}, 100, 1000),
    ("", towns, {"town A": 1, "town B": 1}, 30, 1000),
    ("towns", towns, {"town A": 10, "town B": 10}, 30, 1000),
]:
    outbreak = regions.Outbreak.concentrated(seeds, warm_up=0)
    heading = f"{outbreak.describe(network)}; {days} days; {runs:,} runs."
    print(heading)
    simulations = {}
    for model in ("sei2r2", "sei2r2-stochastic", "sei2r2-events"):
        simulations[model] = simulate(network, outbreak, model, horizon=days, runs=runs)
        figures = simulations[model].to_dict()
        line = f"  {model:18} infections {figures['infections']:10,.1f}"
        if "intervals" in figures:
            low, high = figures["intervals"]["infections"]
            error = simulations[model].per_run["infections"].std(ddof=1) / runs**0.5
            line += f" ± {error:,.1f} ({low:,.0f} to {high:,.0f}), died out {figures['died_out']:.1%}"
        print(line, flush=True)
    if name:
        plot_comparison(simulations, FIGURES / f"stochastic_{name}.png", "SEI2R2 with and without chance", heading)
