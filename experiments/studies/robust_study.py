"""Does optimising over draws help on fresh ones? And the pictures of `regions sensitivity`."""

import numpy as np

import regions
from experiments.shared.common import FIGURES
from experiments.shared.paper import country, shrink
from regions.studies.sensitivity.plots import plot_borders, plot_sensitivity

STARTS = [regions.Outbreak.concentrated("Uden"), *map(regions.Outbreak.from_cases, ["2020-03-10", "2020-04-21"])]
SEEDS, FRESH, EFFORT = range(3), 200, 0.3


def compare(problem, seed):
    """Per number of draws: travel kept, and the mean gain on fresh draws over two divisions that ignore uncertainty."""
    fresh, gamma = regions.draw_problems(problem, FRESH, seed, fresh=True), problem.gamma_star

    def optimise(gamma=None, **options):
        return regions.optimise(problem, gamma, effort=EFFORT, seed=seed, **options)

    def score(result):
        return np.mean([draw.evaluate(result.division).objective(gamma) for draw in fresh]) / problem.open.movements

    plain = optimise(gamma)
    baseline = score(plain)
    for count in (4, 32):
        robust = optimise(gamma, draws=regions.draw_problems(problem, count, seed))
        kept, value = robust.movements / problem.open.movements, score(robust)
        # As cautious as the robust division, but shaped for the central values alone.
        cautious = optimise(keep_travel=kept)
        yield count, plain.movements / problem.open.movements, kept, value - baseline, value - score(cautious)


print("start | draws | travel kept: plain, robust | gain over plain | gain over plain at the same travel")
for start in STARTS:
    found = np.array([list(compare(regions.Problem(country, start), seed)) for seed in SEEDS])
    for counts, plain, kept, *gains in found.transpose(1, 2, 0):
        spans = " | ".join(f"{gain.mean():+.3f} ({gain.min():+.3f} to {gain.max():+.3f})" for gain in gains)
        print(
            f"{start.describe(country)} | {counts[0]:.0f} | {plain.mean():.0%}, {kept.mean():.0%} | {spans}", flush=True
        )

study = regions.sensitivity(regions.Problem(country, STARTS[1]), "1x", robust=32)
for plot, name in [(plot_sensitivity, "sensitivity.png"), (plot_borders, "sensitivity_borders.png")]:
    plot(study, FIGURES / name)
    shrink(FIGURES / name)
