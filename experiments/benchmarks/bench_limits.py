"""The default search against the reference gains of contiguous divisions of nl2018, with and without limits."""

import numpy as np

import regions
from experiments.shared.common import chosen, dutch, limited_rows, row_options, time_louvain, timed, warm_up
from experiments.shared.table import header, row


def measure(state, gamma, limits, seeds):
    """The worst, median and best gain, and the median time over that of `louvain`.

    The two take turns, since a machine's speed drifts.
    """
    problem, constraints, runs = dutch(state), regions.Constraints(**limits), []
    warm_up(problem)
    regions.optimise(problem, gamma, constraints=constraints, effort=0.01)
    for seed in range(seeds):
        plain = time_louvain(problem, gamma, seed)
        result, seconds = timed(regions.optimise, problem, gamma, constraints=constraints, seed=seed)
        runs.append((result.gain, seconds, plain))
    gains, seconds, plain = np.transpose(runs)
    return [*np.percentile(gains, [0, 50, 100]), np.median(seconds) / np.median(plain)]


if __name__ == "__main__":
    options = row_options(__doc__).parse_args()
    header("start, γ and limits", "reference", "worst", "median", "best", "× louvain")
    for name, state, gamma, limits, known in chosen(limited_rows(), options):
        *gains, ratio = measure(state, gamma, limits, options.seeds)
        row(name, *(f"{gain:.4f}" for gain in [known, *gains]), f"{ratio:.1f}")
