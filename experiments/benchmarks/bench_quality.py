"""The default search without constraints against the best known divisions of nl2018, and beside the other methods."""

import numpy as np

import regions
from experiments.shared.common import FREE, chosen, dutch, louvain_seconds, row_options, timed, warm_up
from experiments.shared.reference import UNCONSTRAINED
from experiments.shared.table import header, row

options = row_options(__doc__).parse_args()
warm_up(dutch("even"))
header("start", "γ", "reference", "worst", "median", "best", "seconds", "× louvain", "louvain", "paper")
for state, gamma, known in chosen(UNCONSTRAINED, options):
    problem = dutch(state)
    runs = [timed(regions.optimise, problem, gamma, constraints=FREE, seed=seed) for seed in range(options.seeds)]
    gains = np.percentile([result.gain for result, _ in runs], [0, 50, 100])
    seconds = np.median([seconds for _, seconds in runs])
    others = [regions.optimise(problem, gamma, method=method, constraints=FREE) for method in ("louvain", "paper")]
    times = f"{seconds:.1f}", f"{seconds / louvain_seconds(problem, gamma):.1f}"
    row(
        state,
        gamma,
        *(f"{g:.4f}" for g in [known, *gains]),
        *times,
        *(f"{o.gain:.4f}" for o in others),
    )
