"""The search with weights and leaks on nl2018, beside plain Louvain and the answer that ignores them. Seed 0, γ*.

The weights are synthetic: log-normal for infections and trips, and from 0.8 to 1.2 for transmission.
"""

from dataclasses import replace

import numpy as np

import regions
from experiments.shared.common import FREE, STATES, dutch
from experiments.shared.table import header, row

rng = np.random.default_rng(0)
size = len(dutch("even").network)
QUESTIONS = {
    "all three weights": {
        "infection_weights": rng.lognormal(0, 0.7, size),
        "trip_weights": rng.lognormal(0, 0.5, size),
        "transmission": rng.uniform(0.8, 1.2, size),
    },
    "substitution 0.5": {"substitution": 0.5},
    "compliance 0.8": {"compliance": 0.8},
}

header("question", "start", "gain", "louvain", "ignoring the question")
for name, terms in QUESTIONS.items():
    for state in STATES:
        problem = replace(dutch(state), **terms)
        found = [regions.optimise(problem, "1x", constraints=FREE, method=method) for method in ("auto", "louvain")]
        found.append(regions.optimise(dutch(state), "1x", constraints=FREE))
        row(name, state, *(f"{problem.gain(one.division, '1x'):.4f}" for one in found))
