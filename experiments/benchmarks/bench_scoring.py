"""Candidate moves scored per second on nl2018: in vector lanes, one at a time compiled, and with NumPy and SciPy.

This one reaches below the public API, since the kernels are what it measures.
"""

import numpy as np

import regions
from experiments.shared.common import FREE, dutch, timed
from regions.search.engine.budget import Budget
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.methods.louvain_moves import score_one_by_one
from regions.search.engine.kernels.simulation.toggles import score_toggles
from regions.search.engine.setup.prepare import prepare


def with_scipy(problem, areas):
    mixing, people = problem.rates.contacts[areas][:, areas], problem.network.population[areas]
    rates, p = problem.rates, problem.parameters
    s, e, it, iu = problem.state.people[:4, areas]
    local, before = rates.local_rates[areas], s.sum()
    for _ in range(problem.horizon):
        new = np.minimum(s / people * (local * (it + iu) + rates.mobile * (mixing @ (iu / people))), s)
        onset, stays = e / p.latent_days, 1 - 1 / p.infectious_days
        s, e = s - new, e + new - onset
        it, iu = it * stays + p.tested_fraction * onset, iu * stays + (1 - p.tested_fraction) * onset
    return before - s.sum()


def fastest(function, *arguments):
    runs = [timed(function, *arguments) for _ in range(5)]
    return runs[0][0], min(seconds for _, seconds in runs)


def measure(name, problem, division):
    """Every area leaving its region, and entering each other region that it has travel with."""
    instance, labels = prepare([problem], FREE), division.labels.copy()
    country, units, lists = instance.country, instance.units, graphs.group(labels, len(division))
    member = np.eye(len(division))[labels]
    targets, areas = (np.array(part, np.int32) for part in np.nonzero((problem.network.mixing @ member + member).T))
    changes, lanes = fastest(score_toggles, country, units, *lists, targets, areas)
    infections, compiled = fastest(score_one_by_one, country, units, labels, targets, areas)
    both = fastest(Budget(2).map, lambda _: score_toggles(country, units, *lists, targets, areas), range(8))[1] / 8
    sample = range(0, len(areas), 10)
    toggled = [np.flatnonzero((labels == targets[k]) != (np.arange(len(labels)) == areas[k])) for k in sample]
    plain, seconds = timed(lambda: [with_scipy(problem, region) for region in toggled])
    scipy = seconds * len(areas) / len(sample)
    assert np.allclose(plain, infections[::10])
    assert np.allclose(changes + instance.solution(labels).values[targets, 1], infections, rtol=1e-5, atol=0.01)
    cells = [f"{compiled / lanes:.1f}", f"{compiled / both:.1f}", f"{scipy / lanes:.0f}", f"{scipy / both:.0f}"]
    print(f"| {name} | {len(areas) / lanes:,.0f} |", " | ".join(cells), "|")


print("| division | per second | × compiled | on two cores | × SciPy | on two cores |\n|---|---|---|---|---|---|")
for state in ("2020-03-10", "even"):
    problem = dutch(state)
    measure(f"optimised, {state}", problem, regions.optimise(problem, "1x", constraints=FREE, effort=0.2).division)
measure("provinces", problem, problem.network.division("province"))
