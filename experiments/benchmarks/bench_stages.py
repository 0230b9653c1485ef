"""What each stage and move of the search is worth: switch it off, and search again in the four downloadable countries.

A cell is the change in quality, in units of 0.0001 and for the Netherlands, Germany, Italy and the United States.
Negative is worse. The first rows change nothing but the seeds, and so show the noise.
"""

import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import cache, partial
from unittest.mock import patch

import numpy as np

import regions
from experiments.shared.common import chosen, dataset, network, row_options
from experiments.shared.table import header, row
from regions.search.engine.front import explorer, tracer, tries
from regions.search.engine.heuristic import breeding, patches, population, settling
from regions.search.engine.improving import differences
from regions.search.engine.kernels.chains import walk_settings

COUNTRIES = {
    "nl2018": ("2020-07-28", "province"),
    "de2020": ("2020-10-06", "state"),
    "it2020": ("2020-10-06", "region"),
    "us2020": ("2020-07-14", "state"),
}


@cache
def problem_of(country, severe=False):
    """A `severe` outbreak uses up the susceptible, so that the annealers' models are at their worst."""
    outbreak = regions.Outbreak.as_of(COUNTRIES[country][0])
    if severe:
        return regions.Problem(network(country), outbreak, regions.Parameters(reproduction_number=2.5), horizon=60)
    return regions.Problem(network(country), outbreak, preset="paper")


def one_division(gamma, effort, severe=False, **limits):
    def task(country, seed):
        constraints = regions.Constraints(**limits)
        best = regions.optimise(
            problem_of(country, severe), gamma, constraints=constraints, effort=effort, seed=seed, threads=1
        )
        return {"gain": best.gain}

    return task


def like(country, seed):
    problem, column = problem_of(country), COUNTRIES[country][1]
    best = regions.optimise(problem, constraints=regions.Constraints(like=column), effort=0.25, seed=seed, threads=1)
    return {"saving": 1 - best.infections / problem.evaluate(column).infections}


def front(country, seed, severe=False):
    """Its gain at the named values of γ, and its saving at 100 shares of travel and at the existing division's."""
    problem = problem_of(country, severe)
    points = regions.pareto_front(problem, seed=seed, threads=1).points

    def saving(movements):
        return 1 - min(p.infections for p in points if p.movements >= movements) / problem.open.infections

    gains = [max(problem.gain(p, multiple * problem.gamma_star) for p in points) for multiple in explorer.FOCI]
    return {
        "gain": np.mean(gains),
        "curve": np.mean([saving(share * problem.open.movements) for share in np.arange(100) / 100]),
        "widest gap": -np.diff([point.movements for point in points]).max() / problem.open.movements,
        "answer": saving(problem.evaluate(COUNTRIES[country][1]).movements),
    }


TASKS = {
    "not contiguous": one_division("1x", 0.5, contiguous=False),
    "contiguous": one_division("1x", 0.5),
    "8 regions": one_division("1.5x", 0.25, max_regions=8),
    "8 regions, full effort": one_division("1.5x", 1, max_regions=8),
    "12 regions, severe": one_division("1x", 1, severe=True, max_regions=12),
    "like": like,
    "front": front,
    "front, severe": partial(front, severe=True),
}
GROUPS = ["not contiguous"]
WALKS = ["8 regions", "like"]
BOTH = ["contiguous", *WALKS]
FULL = ["8 regions, full effort"]
SEVERE = ["12 regions, severe"]
FRONT = ["front"]


def chances(**values):
    return [(walk_settings, "CHANCES", walk_settings.CHANCES._replace(**values))]


def without_stage(name):
    return [(tracer.Tracer, name, lambda _: iter(()))]


def unblended(instance, start, *_, **__):
    return start


# A name, the tasks that it bears on, and what to replace.
SWITCHES = [
    ("nothing", list(TASKS), []),
    ("nothing, again", list(TASKS), []),
    ("chain: going on after a loss", WALKS, chances(patient=0.0)),
    ("chain: detours", WALKS, chances(detour=0.0)),
    ("chain: pieces that come along", WALKS, chances(piece_size=0.0)),
    ("chain: mergers", WALKS, chances(merger_size=0.0)),
    ("rebuilding", BOTH, [(breeding, "REBUILT", 0.0), (breeding, "LIMITED_REBUILT", 0.0)]),
    ("blending", [*GROUPS, *BOTH], [(breeding, "blend", unblended)]),
    ("blending: pairs of changes", WALKS, [(differences, "PAIRS", 0)]),
    ("more tries where luck decides", FULL, [(population, "RUGGED", 1.0)]),
    ("polished generations", SEVERE, [(population, "MISLED", 1.0)]),
    ("groups under limits", SEVERE, [(breeding, "LIMITED_WALKED", 1.0)]),
    ("quick polishing under limits", SEVERE, [(settling, "QUICK_ROUNDS", 0)]),
    ("front: blending into neighbours", FRONT, [(tries, "blend", unblended)]),
    ("front: sharpen", FRONT, [(explorer.Explorer, "sharpen", lambda *_: None)]),
    *((f"front: {name}", FRONT, without_stage(f"_{name}")) for name in ["harvest", "answer"]),
    *(
        (f"front: {name}", ["front, severe"], without_stage(f"_{name}"))
        for name in ["polish", "bridge", "borrow", "approach"]
    ),
    ("patch: only annealing", WALKS, [(patches, "DISTURBANCES", {"nothing": 1.0})]),
    ("patch: going on after a loss", WALKS, [(patches, "TOLERANCE", 0.0)]),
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
