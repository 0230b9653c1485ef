"""`Problem.scores` beside the `evaluate` of commit 724fd10, on the same 2,000 divisions of nl2018."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np

import regions
from experiments.shared.common import checkout, dutch, run_python, timed
from experiments.shared.table import header, row

COUNT = 500  # of each kind
TURNS = 9
problem = dutch("2020-03-10")


def as_divisions(labels):
    return [regions.Division.from_labels(problem.network.ids, one) for one in labels]


def evaluated(path):
    """This part runs on the earlier code."""
    found, seconds = timed(list, map(problem.evaluate, as_divisions(np.load(path))))
    print(json.dumps([[[one.movements, one.infections] for one in found], seconds]))


def candidates(rng):
    """By kind, what an optimiser of one's own might try."""
    network = problem.network
    size = len(network)

    def moved(labels):
        return np.where(rng.random(size) < 0.03, rng.choice(labels, size), labels)

    def nearest_of(count):
        return np.linalg.norm(network.centres[:, None] - rng.permutation(network.centres)[:count], axis=2).argmin(1)

    front = regions.pareto_front(problem, effort=0.2).points
    yield (
        "the provinces, with 3% of the areas moved",
        [moved(network.division("province").labels) for _ in range(COUNT)],
    )
    yield "points of the front, moved likewise", [moved(rng.choice(front).division.labels) for _ in range(COUNT)]
    yield "2 to 40 regions round random centres", [nearest_of(rng.integers(2, 41)) for _ in range(COUNT)]
    yield "no borders, the slowest case", np.zeros((COUNT, size), int)


def compare():
    earlier = checkout("724fd10")
    problem.scores("open")  # which compiles
    header("divisions", "724fd10, ms each", "times as fast on one thread", "on all", "largest relative difference")
    for name, labels in candidates(np.random.default_rng(0)):
        with tempfile.TemporaryDirectory() as folder:
            np.save(path := Path(folder) / "labels.npy", labels)
            expected, before = json.loads(run_python(earlier, __file__, path))
        divisions = as_divisions(labels)
        table = problem.scores(divisions)
        # One call takes too short a time for a steady figure.
        turns = [[timed(problem.scores, divisions, threads=threads)[1] for threads in (1, None)] for _ in range(TURNS)]
        one, every = np.median(turns, axis=0)
        difference = np.abs(table.to_numpy() / expected - 1).max()
        row(name, f"{1000 * before / COUNT:.1f}", f"{before / one:.0f}", f"{before / every:.0f}", f"{difference:.0e}")


if len(sys.argv) > 1:
    evaluated(sys.argv[1])
else:
    compare()
