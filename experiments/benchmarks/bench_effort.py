"""Quality against time on nl2018: `auto` at rising effort, `louvain`, `paper`, and leidenalg's best resolution."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

import regions
from experiments.shared.common import FIGURES, FREE, STATES, dutch, timed, warm_up


def gain_of(problem, seed, **options):
    return regions.optimise(problem, "1x", constraints=FREE, seed=seed, **options).gain


def best_leiden(problem, seed):
    found = [regions.propose(problem, resolution=eta, seed=seed).division for eta in np.geomspace(0.1, 30, 16)]
    return max(problem.gain(problem.evaluate(division), problem.gamma_star) for division in found)


def mean_of_seeds(function, problem, **options):
    return np.mean([timed(function, problem, seed, **options) for seed in range(2)], axis=0)


warm_up(dutch("even"))
figure = Figure(figsize=(11, 3.9), layout="constrained")
for axes, state in zip(figure.subplots(1, 4, sharex=True, sharey=True), STATES, strict=True):
    problem = dutch(state)
    auto = np.array([mean_of_seeds(gain_of, problem, effort=effort) for effort in (0.03, 0.1, 0.3, 1, 3)])
    others = {method: mean_of_seeds(gain_of, problem, method=method) for method in ("louvain", "paper")}
    others["leidenalg, best of 16 resolutions"] = mean_of_seeds(best_leiden, problem)
    best = auto[:, 0].max()
    axes.plot(auto[:, 1], best - auto[:, 0], "o-", color="#0072B2", label="auto, effort 0.03 to 3")
    for (name, (gain, seconds)), marker, colour in zip(
        others.items(), "sD^", ["#D55E00", "#009E73", "#555"], strict=True
    ):
        axes.plot(seconds, best - gain, marker, color=colour, label=name)
    axes.set(title=f"{state} (best {best:.4f})", xscale="log", xlabel="seconds")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_yscale("symlog", linthresh=1e-4, linscale=0.5)
    axes.set_ylim(1, -3e-5)
    axes.grid(color="0.9")
    print(state, auto.round(4).tolist(), {name: values.round(4).tolist() for name, values in others.items()})
figure.axes[0].set_ylabel("gain short of the best")
figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
figure.suptitle("Quality against time at γ*, mean of two seeds (Dutch municipalities; data: CBS, Gösgens et al.)")
figure.savefig(FIGURES / "quality_against_time.png", dpi=110)
