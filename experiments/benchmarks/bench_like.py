"""The infections that `like` saves on an existing division, against the floors that plain annealing reaches."""

import numpy as np

import regions
from experiments.shared.common import chosen, dutch, network, row_options, time_louvain, timed, warm_up
from experiments.shared.reference import LIKE_FOR_LIKE
from experiments.shared.table import header, row

parser = row_options(__doc__)
parser.add_argument("--strict", action="store_true", help="hold seven limits; the floors are those for five")
options = parser.parse_args()
cases = [(f"nl2018, {state}", dutch(state), like, f"{floor:.1%}") for state, like, floor in LIKE_FOR_LIKE]
for date in ("2020-03-15", "2020-10-15"):
    cases.append(
        (f"de2020, {date}", regions.Problem(network("de2020"), regions.Outbreak.from_cases(date)), "state", "")
    )
warm_up(dutch("even"))
header("start", "like", "floor", "worst", "median", "best", "seconds", "× louvain", "slowest seed")
for name, problem, like, floor in chosen(cases, options):
    existing, constraints = problem.evaluate(like), regions.Constraints(like=like, strict=options.strict)
    runs, baselines = [], []
    # In turns, so that a busy moment slows both.
    for seed in range(options.seeds):
        baselines.append(time_louvain(problem, "1x", seed))
        runs.append(timed(regions.optimise, problem, constraints=constraints, seed=seed))
    savings = np.percentile([1 - result.infections / existing.infections for result, _ in runs], [0, 50, 100])
    seconds = np.median([seconds for _, seconds in runs])
    row(
        name,
        like,
        floor,
        *(f"{s:.1%}" for s in savings),
        f"{seconds:.1f}",
        f"{seconds / np.median(baselines):.1f}",
        f"{max(seconds for _, seconds in runs) / np.median(baselines):.1f}",
    )
