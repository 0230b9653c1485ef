"""The default search against the best known divisions of nl2018 over five seeds, and its time against `louvain`."""

import numpy as np
from _common import FREE, best_known, dutch, timed, warm_up

import regions

warm_up(dutch("even"))
print("| start | γ | contiguous | best known | worst | median | best | seconds | × louvain | louvain | paper |")
print("|---|---|---|---|---|---|---|---|---|---|---|")
for row in best_known().itertuples():
    problem = dutch(row.state)
    plain = [timed(regions.optimise, problem, row.gamma, method="louvain", constraints=FREE, seed=s) for s in range(5)]
    baseline = np.median([seconds for _, seconds in plain])
    for constraints, known in [(FREE, row.best_known), (None, row.best_known_contiguous)]:
        runs = [timed(regions.optimise, problem, row.gamma, constraints=constraints, seed=s) for s in range(5)]
        gains = np.percentile([result.gain for result, _ in runs], [0, 50, 100])
        seconds = np.median([seconds for _, seconds in runs])
        others = [regions.optimise(problem, row.gamma, method=m, constraints=constraints) for m in ("louvain", "paper")]
        cells = [row.state, row.gamma, "no" if constraints else "yes", *(f"{g:.4f}" for g in [known, *gains])]
        cells += [f"{seconds:.1f}", f"{seconds / baseline:.1f}", *(f"{other.gain:.4f}" for other in others)]
        print("|", " | ".join(cells), "|", flush=True)
