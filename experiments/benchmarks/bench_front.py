"""The nl2018 front against one `louvain` run and against the released commit, and the whole command `regions run`.

Name the parts to run (`fronts`, `like`, `command`, `first`; default: all), and narrow them with --states and --seeds.
"""

import argparse
import tempfile

import numpy as np

import regions
from experiments.shared.common import (
    ROOT,
    STATES,
    dataset,
    dutch,
    in_release,
    release,
    run_python,
    time_louvain,
    timed,
    warm_up,
)
from experiments.shared.reference import CONTIGUOUS, LIKE_FOR_LIKE
from experiments.shared.table import header, row

PARTS = ["fronts", "like", "command", "first"]
# The command with the search that the released one made. Its pictures and report are today's, which hold more,
# and it traces the rivals for them.
WITHOUT_LIKE = """
import runpy
from regions.search import pareto
whole = pareto.pareto_front
pareto.pareto_front = lambda *arguments, **options: whole(*arguments, **options | {"like": False})
runpy.run_module("regions", run_name="__main__")
"""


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
    header("start", "code", "seconds", "× louvain", "divisions", "gain at γ*, 2γ*", "reference", "fewer infections")
    for state, new, old in zip(states, measure(states, seeds), in_release(measure, states, 1), strict=True):
        known = ", ".join(f"{gain:.4f}" for start, _, limits, gain in CONTIGUOUS if start == state and not limits)
        for code, (seconds, plain, count, first, second, *savings) in ("now", new), ("released", old):
            cells = f"{seconds:.1f}", f"{seconds / plain:.1f}", f"{count:.0f}", f"{first:.4f}, {second:.4f}", known
            row(state, code, *cells, ", ".join(f"{saving:.1%}" for saving in savings))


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


def command(with_first):
    """Medians of three runs, taken in turns. `with_first` adds one run of each that compiles afresh."""
    trees, module = [ROOT, release()], ["-m", "regions"]

    def seconds(tree, start, *more, afresh=False):
        with tempfile.TemporaryDirectory() as folder:
            run = ["run", dataset("nl2018"), "--cases-on", "2020-03-10", "--out", f"{folder}/out", *more]
            cache = {"NUMBA_CACHE_DIR": f"{folder}/cache"} if afresh else {}
            return timed(run_python, tree, *start, *run, **cache)[1]

    for tree in trees:
        seconds(tree, module, "--effort", "0.001")
    turns = [(trees[0], ["-c", WITHOUT_LIKE]), (trees[0], module), (trees[1], module)]
    alone, whole, old = np.median([[seconds(*turn) for turn in turns] for _ in range(3)], axis=0)
    rows = [("without the like-for-like answers", alone, old), ("whole", whole, old)]
    if with_first:
        rows.append(("whole, first run", *(seconds(tree, module, afresh=True) for tree in trees)))
    header("`regions run`", "seconds", "released", "ratio")
    for name, now, before in rows:
        row(name, f"{now:.1f}", f"{before:.1f}", f"{now / before:.2f}")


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
    if "command" in parts or "first" in parts:
        command("first" in parts)
