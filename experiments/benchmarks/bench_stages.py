"""What each stage and move of the search is worth: switch it off, and search again in the four downloadable countries.

A cell is the change in quality, in units of 0.0001 and for the Netherlands, Germany, Italy and the United States.
Negative is worse. The first rows change nothing but the seeds, and so show the noise.
"""

import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import cache
from unittest.mock import patch

import numpy as np

import regions
from experiments.shared.common import chosen, dataset, network, row_options
from experiments.shared.table import header, row
from regions.search.engine.front import explorer, tracer, tries
from regions.search.engine.heuristic import breeding, fresh, patches, population, settling, variation
from regions.search.engine.improving import differences
from regions.search.engine.kernels.chains import walk_settings

COUNTRIES = {
    "nl2018": ("2020-07-28", "province"),
    "de2020": ("2020-10-06", "state"),
    "it2020": ("2020-10-06", "region"),
    "us2020": ("2020-07-14", "state"),
}


@cache
def problem_of(country):
    return regions.Problem(network(country), regions.Outbreak.as_of(COUNTRIES[country][0]))


def one_division(gamma, effort, **limits):
    def task(country, seed):
        constraints = regions.Constraints(**limits)
        best = regions.optimise(
            problem_of(country), gamma, constraints=constraints, effort=effort, seed=seed, threads=1
        )
        return {"gain": best.gain}

    return task


def like(country, seed):
    problem, column = problem_of(country), COUNTRIES[country][1]
    best = regions.optimise(problem, constraints=regions.Constraints(like=column), effort=0.25, seed=seed, threads=1)
    return {"saving": 1 - best.infections / problem.evaluate(column).infections}


def front(country, seed):
    """Its gain at the named values of γ, and its saving at 100 shares of travel and at the existing division's."""
    problem = problem_of(country)
    points = regions.pareto_front(problem, seed=seed, threads=1).points

    def saving(movements):
        return 1 - min(p.infections for p in points if p.movements >= movements) / problem.open.infections

    gains = [max(problem.gain(p, multiple * problem.gamma_star) for p in points) for multiple in explorer.FOCI]
    return {
        "gain": np.mean(gains),
        "curve": np.mean([saving(share * problem.open.movements) for share in np.arange(100) / 100]),
        "answer": saving(problem.evaluate(COUNTRIES[country][1]).movements),
    }


TASKS = {
    "not contiguous": one_division("1x", 0.5, contiguous=False),
    "contiguous": one_division("1x", 0.5),
    "8 regions": one_division("1.5x", 0.25, max_regions=8),
    "8 regions, full effort": one_division("1.5x", 1, max_regions=8),
    "like": like,
    "front": front,
}
GROUPS = ["not contiguous"]
WALKS = ["8 regions", "like"]
BOTH = ["contiguous", *WALKS]
FULL = ["8 regions, full effort"]
FRONT = ["front"]


def chances(**values):
    return [(walk_settings, "CHANCES", walk_settings.CHANCES._replace(**values))]


def without_disturbance(name):
    left = {kind: chance for kind, chance in patches.DISTURBANCES.items() if kind != name}
    return [(patches, "DISTURBANCES", {kind: chance / sum(left.values()) for kind, chance in left.items()})]


def without_stage(name):
    return [(tracer.Tracer, name, lambda _: iter(()))]


def unblended(instance, start, *_, **__):
    return start


def unspliced(instance, first, second, aim):
    return population.best_of(aim, first, second)


# A name, the tasks that it bears on, and what to replace.
SWITCHES = [
    ("nothing", list(TASKS), []),
    ("nothing, again", list(TASKS), []),
    ("chain: going on after a loss", WALKS, chances(patient=0.0)),
    ("chain: swaps", WALKS, chances(turn=0.0)),
    ("chain: detours", WALKS, chances(detour=0.0)),
    ("chain: pieces that come along", WALKS, chances(piece=0.0)),
    ("chain: mergers", WALKS, chances(merger=0.0)),
    ("walk: warmth", WALKS, [(variation, "MOST_WARMTH", 1.0)]),
    ("walk: strict walks", WALKS, [(breeding, "LOOSE", 1.0)]),
    ("start: walks from groups", BOTH, [(fresh, "FROM_GROUPS", 0.0)]),
    ("start: groups without contiguity", BOTH, [(fresh, "RELAXED", 0.0)]),
    ("child: groups under limits", WALKS, [(breeding, "LIMITED_WALKED", 1.0)]),
    ("child: a patch from the mate", BOTH, [(breeding, "CROSSED", 0.0)]),
    ("child: a shaken region", GROUPS, [(breeding, "PLAIN", 0.6), (breeding, "SHAKEN", 0.0)]),
    ("child: groups that both parents share", GROUPS, [(breeding, "PLAIN", 0.65)]),
    ("child: rebuilding", BOTH, [(breeding, "REBUILT", 0.0), (breeding, "LIMITED_REBUILT", 0.0)]),
    *((f"patch: {name}", WALKS, without_disturbance(name)) for name in list(patches.DISTURBANCES)[1:]),
    ("patch: going on after a loss", WALKS, [(patches, "TOLERANCE", 0.0)]),
    ("blending", [*GROUPS, *BOTH], [(breeding, "blend", unblended)]),
    ("blending: the parent into the child", [*GROUPS, *WALKS], [(breeding, "NEAR", -1.0)]),
    ("blending: pairs of changes", WALKS, [(differences, "PAIRS", 0)]),
    ("splicing", [*GROUPS, *BOTH], [(population, "splice", unspliced)]),
    ("quick polishing under limits", WALKS, [(settling, "QUICK_ROUNDS", 0)]),
    ("more tries where luck decides", FULL, [(population, "RUGGED", 1.0)]),
    ("polished generations", [*FULL, *GROUPS], [(population, "MISLED", 1.0)]),
    ("front: blending into neighbours", FRONT, [(tries, "blend", unblended)]),
    ("front: sharpen", FRONT, [(explorer.Explorer, "sharpen", lambda *_: None)]),
    *(
        (f"front: {name}", FRONT, without_stage(f"_{name}"))
        for name in ["polish", "harvest", "bridge", "borrow", "approach", "answer"]
    ),
]


def measure(job):
    """The scores of one task with one switch thrown, and its processor time."""
    switch, task, country, seed = job
    problem_of(country)
    with ExitStack() as stack:
        for owner, name, value in SWITCHES[switch][2]:
            stack.enter_context(patch.object(owner, name, value))
        began = time.process_time()
        return {**TASKS[task](country, seed), "seconds": time.process_time() - began}


def means(pool, switch, task, seeds):
    """Each score's mean over the seeds, per country. The United States take longest, and get half the seeds."""
    jobs = [(switch, task, country, seed) for country in COUNTRIES for seed in seeds]
    jobs = [job for job in reversed(jobs) if job[2] != "us2020" or job[3] % 2 == 0]
    scores = defaultdict(lambda: defaultdict(list))
    for job, measured in zip(jobs, pool.map(measure, jobs), strict=True):
        for score, value in measured.items():
            scores[score][job[2]].append(value)
    return {score: np.array([np.mean(values[country]) for country in COUNTRIES]) for score, values in scores.items()}


if __name__ == "__main__":
    options = row_options(__doc__, seeds=2).parse_args()
    for name in COUNTRIES:
        dataset(name)
    header("switched off", "task", "change", "time")
    with ProcessPoolExecutor() as pool:
        usual = cache(lambda task: means(pool, 0, task, range(100, 100 + 2 * options.seeds)))
        for switch, (name, tasks, _) in chosen(list(enumerate(SWITCHES)), options):
            first = options.seeds if name == "nothing, again" else 0
            for task in tasks:
                scores = means(pool, switch, task, range(first, first + options.seeds))
                seconds = scores.pop("seconds").sum() / usual(task)["seconds"].sum()
                for score, values in scores.items():
                    changes = " ".join(f"{1e4 * change:+.0f}" for change in values - usual(task)[score])
                    row(name, f"{task}, {score}", changes, f"{seconds:.2f}")
