"""Figures 14 to 19 of Gösgens et al.: Figure 6b at the ends of each range, and R over the two fractions."""

from dataclasses import replace

import numpy as np
from matplotlib.colors import TwoSlopeNorm

import regions
from experiments.shared.common import FREE, dutch
from experiments.shared.paper import INK, draw_trade_off, panels, proposals, save

TABLE_2 = {
    "tested_fraction": (0.01, 1),
    "local_fraction": (0.1, 0.9),
    "reproduction_number": (1, 2.5),
    "infectious_days": (3, 7.5),
    "latent_days": (3, 7.5),
}

# As in the paper, the state and the divisions stay as they are, and only the parameters change.
problem = dutch("concentrated")
front = regions.pareto_front(problem, constraints=FREE)
series = {
    "Benchmarks": [benchmark.division for benchmark in front.benchmarks],
    **proposals(problem),
    "Our front": [point.division for point in front.points],
}
answer = front.offer(problem.evaluate("province")).same_travel.division
figure, axes = panels("1,000 exposed in Uden: the same divisions under other parameters", 2, 5, (14, 6), sharex=True)
for column, (name, ends) in zip(axes.reshape(2, 5).T, TABLE_2.items(), strict=True):
    for panel, value in zip(column, ends, strict=True):
        other = replace(problem, parameters=regions.Parameters(**{name: value}))
        draw_trade_off(panel, other, series)
        panel.set(title=f"{name} = {value}", ylim=(0, 1.05 * other.open.infections))
        fewer = 1 - other.evaluate(answer).infections / other.evaluate("province").infections
        print(
            f"{name} = {value}: {other.closed.infections:,.0f} infections closed, {other.open.infections:,.0f} open; "
            f"at the provinces' travel the front has {fewer:.1%} fewer"
        )
    column[1].set_xlabel("Travel kept")
for panel in axes[::5]:
    panel.set_ylabel("Infections in 30 days")
axes[5].legend(loc="lower left", fontsize=8)
save(figure, "paper_sensitivity.png")


def reproduction(epsilon, tested, local):
    parameters = regions.Parameters(tested_fraction=tested, local_fraction=local, transmission_probability=epsilon)
    return replace(problem, parameters=parameters, horizon=1).open.reproduction_number


shares, calibrated = np.linspace(0, 1, 15), problem.rates.transmission_probability
figure, axes = panels("The reproduction number without restrictions", 1, 2, (10, 4.6), sharey=True)
for panel, (label, epsilon) in zip(
    axes, {"printed": 0.0238, "calibrated to R = 1.25": calibrated}.items(), strict=True
):
    values = [[reproduction(epsilon, tested, local) for tested in shares] for local in shares]
    levels = np.arange(0, 2.01, 0.2)
    drawn = panel.contourf(shares, shares, values, levels, cmap="RdBu_r", norm=TwoSlopeNorm(1, 0, 2))
    panel.clabel(panel.contour(shares, shares, values, [1], colors=INK), fmt="R = %g")
    panel.plot(1 / 15, 0.5, "o", color=INK)
    panel.annotate("defaults", (1 / 15, 0.5), (6, 4), textcoords="offset points")
    panel.set(title=f"ε = {epsilon:.4f}, {label}", xlabel="Tested fraction")
    print(f"{label}: R = {reproduction(epsilon, 1 / 15, 0.5):.3f}; all tested, {reproduction(epsilon, 1, 0.5):.3f}")
axes[0].set_ylabel("Local fraction of contacts")
figure.colorbar(drawn, ax=axes, label="Reproduction number")
save(figure, "paper_reproduction.png")
