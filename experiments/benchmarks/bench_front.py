"""The nl2018 front against one `louvain` run, and the like-for-like answers that `regions run` adds to it.

Name the parts to run (`fronts`, `like`; default: both), and narrow them with --states and --seeds.
"""

import argparse

import numpy as np

import regions
from experiments.shared.common import STATES, dutch, time_louvain, timed, warm_up
from experiments.shared.reference import CONTIGUOUS, LIKE_FOR_LIKE
from experiments.shared.table import header, row

PARTS = ["fronts", "like"]


def measure(states, seeds):
    """Per state, the medians of: seconds, those of `louvain`, divisions, two gains, and two savings."""
    warm_up(dutch(states[0]))
    regions.pareto_front(dutch(states[0]), effort=0.05)
    found = []
    for problem in map(dutch, states):
        runs = []
        for seed in range(seeds):
            plain = time_louvain(problem, "1x", seed)
            front, seconds = timed(regions.pareto_front, problem, seed=seed)
            gains = [problem.gain(front.best(gamma), problem.gamma(gamma)) for gamma in ("1x", "2x")]
            savings = [front.offer(problem.evaluate(name)).fewer_infections for name in problem.network.divisions]
            runs.append([seconds, plain, len(front), *gains, *savings])
        found.append(np.median(runs, axis=0).tolist())
    return found


def fronts(states, seeds):
    header("start", "seconds", "× louvain", "divisions", "gain at γ*, 2γ*", "reference", "fewer infections")
    for state, (seconds, plain, count, first, second, *savings) in zip(states, measure(states, seeds), strict=True):
        known = ", ".join(f"{gain:.4f}" for start, _, limits, gain in CONTIGUOUS if start == state and not limits)
        cells = f"{seconds:.1f}", f"{seconds / plain:.1f}", f"{count:.0f}", f"{first:.4f}, {second:.4f}", known
        row(state, *cells, ", ".join(f"{saving:.1%}" for saving in savings))


def like(states, seeds):
    header("start", "like", "floor", "worst", "median", "best", "seconds with the front")
    for state in states:
        floors = {name: floor for start, name, floor in LIKE_FOR_LIKE if start == state}
        if not floors:
            continue
        problem = dutch(state)
        runs = [timed(regions.pareto_front, problem, like=True, seed=seed) for seed in range(seeds)]
        for name, floor in floors.items():
            savings = [1 - front.like[name].infections / problem.evaluate(name).infections for front, _ in runs]
            cells = (f"{saving:.1%}" for saving in [floor, *np.quantile(savings, [0, 0.5, 1])])
            row(state, name, *cells, f"{np.median([seconds for _, seconds in runs]):.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--states", nargs="+", choices=STATES, default=STATES)
    parser.add_argument("--seeds", type=int, default=5)
    given = parser.parse_args()
    parts = given.parts or PARTS
    if not set(parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if "fronts" in parts:
        fronts(given.states, given.seeds)
    if "like" in parts:
        like(given.states, given.seeds)
