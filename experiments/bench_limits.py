"""The default search against the best known contiguous divisions of nl2018 under limits, beside the released commit."""

import numpy as np
from _common import chosen, dutch, in_release, limited_rows, louvain_seconds, row_options, timed, warm_up
from _table import header, row

import regions


def measure(state, gamma, limits, seeds):
    """Each seed's gain and seconds."""
    problem, constraints = dutch(state), regions.Constraints(**limits)
    regions.optimise(problem, gamma, constraints=constraints, effort=0.01)
    runs = [timed(regions.optimise, problem, gamma, constraints=constraints, seed=seed) for seed in range(seeds)]
    return [(result.gain, seconds) for result, seconds in runs]


if __name__ == "__main__":
    parser = row_options(__doc__)
    parser.add_argument("--no-release", action="store_true", help="leave out the released commit")
    options = parser.parse_args()
    warm_up(dutch("even"))
    header("start, γ and limits", "best known", "worst", "median", "best", "× louvain", "release: median", "× louvain")
    for name, state, gamma, limits, known in chosen(limited_rows(), options):
        plain, (gains, seconds) = (
            louvain_seconds(dutch(state), gamma),
            np.transpose(measure(state, gamma, limits, options.seeds)),
        )
        old = ["", ""]
        if not options.no_release:
            gain, took = np.median(in_release(measure, state, gamma, limits, options.seeds), axis=0)
            old = [f"{gain:.4f}", f"{took / plain:.1f}"]
        figures = (f"{gain:.4f}" for gain in [known, *np.percentile(gains, [0, 50, 100])])
        row(name, *figures, f"{np.median(seconds) / plain:.1f}", *old)
