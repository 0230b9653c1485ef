"""What each stage and move of the search is worth: switch it off, and search again in the four downloadable countries.

A figure is the change in quality, in units of 0.0001; negative is worse. Under each model there is one for the
Netherlands, Germany, Italy and the United States. The standard error of their mean comes from the spread between the
seeds with nothing switched off. What bears on limits is also tried on the three hardest rows of bench_limits.py.
"""

import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import product

import numpy as np

import regions
from experiments.shared.common import chosen, dataset, dutch, limited_rows, network, row_options
from experiments.shared.table import header, row
from regions.running import thread_count
from regions.search.engine.front.explorer import FOCI
from regions.search.engine.tuning import Tuning, using

COUNTRIES = {
    "nl2018": ("2020-07-28", "province"),
    "de2020": ("2020-10-06", "state"),
    "it2020": ("2020-10-06", "region"),
    "us2020": ("2020-07-14", "state"),
}
PRESETS = None, "paper"
USUAL = Tuning()
# The rows of bench_limits.py on which the seeds differ most.
HARDEST = (
    "2020-03-10, 1x; at most 12 regions; at most 3,000,000 people per region",
    "2020-03-10, 2x; at most 8 regions",
    "2020-04-21, 1.5x; at most 25 regions; at least 100,000 people per region",
)


@cache
def problem_of(country, preset, severe=False):
    """A `severe` outbreak uses up the susceptible, so that the annealers' models are at their worst."""
    outbreak = regions.Outbreak.as_of(COUNTRIES[country][0])
    if severe:
        return regions.Problem(network(country), outbreak, {"reproduction_number": 2.5}, 60, preset)
    return regions.Problem(network(country), outbreak, preset=preset)


def one_division(country, preset, seed, *, gamma="1x", effort=0.25, severe=False, largest=None, **limits):
    """`largest` is the share of all people that one region may hold."""
    problem = problem_of(country, preset, severe)
    constraints = regions.Constraints(max_population=largest and largest * problem.network.population.sum(), **limits)
    return {"gain": regions.optimise(problem, gamma, constraints=constraints, effort=effort, seed=seed, threads=1).gain}


def like(country, preset, seed):
    problem, column = problem_of(country, preset), COUNTRIES[country][1]
    best = regions.optimise(problem, constraints=regions.Constraints(like=column), effort=0.25, seed=seed, threads=1)
    return {"saving": 1 - best.infections / problem.evaluate(column).infections}


def front(country, preset, seed):
    """Its gain at the named values of γ, and its saving at 100 shares of travel and at the existing division's."""
    problem = problem_of(country, preset)
    points = regions.pareto_front(problem, seed=seed, threads=1).points
    movements, infections = np.transpose([(point.movements, point.infections) for point in points])

    def saving(least):
        return 1 - infections[movements >= least].min() / problem.open.infections

    gammas = [multiple * problem.gamma_star for multiple in FOCI]
    return {
        "gain": np.mean([(movements - gamma * infections).max() for gamma in gammas]) / problem.open.movements,
        "curve": np.mean([saving(share * problem.open.movements) for share in np.arange(100) / 100]),
        "widest gap": -np.diff(movements).max() / problem.open.movements,
        "answer": saving(problem.evaluate(COUNTRIES[country][1]).movements),
    }


TASKS = {
    "no limits": one_division,
    "8 regions": partial(one_division, gamma="1.5x", max_regions=8),
    "12 small regions": partial(one_division, max_regions=12, largest=0.18),
    "like": like,
    "8 regions, full effort": partial(one_division, gamma="1.5x", effort=1, max_regions=8),
    "12 regions, severe": partial(one_division, effort=0.5, severe=True, max_regions=12),
    "front": front,
}
LIMITED = ["8 regions", "12 small regions", "like"]
THOROUGH = ["8 regions, full effort"]
SEVERE = ["12 regions, severe"]


def changed(group, **values):
    return USUAL._replace(**{group: getattr(USUAL, group)._replace(**values)})


# A name, the tasks that it bears on, and the tuning without it.
SWITCHES = [
    ("detours", LIMITED, changed("chains", detour=0.0)),
    ("chains that go on after a loss", LIMITED, changed("chains", patient=0.0)),
    ("pieces that come along", LIMITED, changed("chains", piece_size=0.0)),
    ("mergers", LIMITED, changed("chains", merger_size=0.0)),
    ("blending", ["no limits", *LIMITED], changed("blending", rounds=0)),
    ("pairs of changes in a blend", LIMITED, changed("blending", pairs=0)),
    ("groups under limits", SEVERE, changed("breeding", limited_walked=1.0)),
    ("quick polishing", SEVERE, changed("settling", quick_rounds=0)),
    ("more tries where luck decides", THOROUGH, changed("population", rugged=1.0)),
    ("blending into neighbours", ["front"], changed("blending", neighbour_rounds=0)),
    *((name, ["front"], changed("front", stages=USUAL.front.stages - {name})) for name in sorted(USUAL.front.stages)),
]


def dutch_gain(tuning, case, seed):
    _, state, gamma, limits, _ = case
    constraints = regions.Constraints(**limits)
    with using(tuning):
        return regions.optimise(dutch(state), gamma, constraints=constraints, seed=seed, threads=1).gain


def print_hardest_rows(pool, switches, seeds):
    """The mean gain over the `seeds` without each stage that bears on limits."""
    by_name = {case[0]: case for case in limited_rows()}
    cases = [by_name[name] for name in HARDEST]
    header("switched off", *HARDEST)
    limited = [(name, tuning) for name, tasks, tuning in switches if {*tasks} & {*LIMITED, *THOROUGH}]
    for name, tuning in [("nothing", USUAL), *limited]:
        gains = [list(pool.map(partial(dutch_gain, tuning, case), range(seeds))) for case in cases]
        row(name, *(f"{np.mean(one):.4f}" for one in gains))
        if tuning is USUAL:
            row("standard error", *(f"{np.std(one, ddof=1) / np.sqrt(seeds):.4f}" for one in gains))


def measure(tuning, task, job):
    """The scores of one search, and its processor time."""
    preset, country, seed = job
    problem_of(country, preset)
    with using(tuning):
        began = time.process_time()
        return {**TASKS[task](country, preset, seed), "seconds": time.process_time() - began}


def scores(pool, tuning, task, seeds):
    """For each score, its `values[model, country, seed]`."""
    found = list(pool.map(partial(measure, tuning, task), product(PRESETS, COUNTRIES, range(seeds))))
    return {score: np.reshape([one[score] for one in found], (len(PRESETS), -1, seeds)) for score in found[0]}


if __name__ == "__main__":
    parser = row_options(__doc__, seeds=2)
    parser.add_argument("--processes", type=int, default=thread_count())
    options = parser.parse_args()
    for name in COUNTRIES:
        dataset(name)
    header("switched off", "task", "default model", "paper's model", "mean", "standard error", "time")
    with ProcessPoolExecutor(options.processes) as pool:
        baseline = cache(lambda task: scores(pool, USUAL, task, 2 * options.seeds))
        for name, tasks, tuning in chosen(SWITCHES, options):
            for task in tasks:
                without, usual = scores(pool, tuning, task, options.seeds), baseline(task)
                seconds = without.pop("seconds").mean() / usual["seconds"].mean()
                for score, values in without.items():
                    changes = 1e4 * (values.mean(axis=2) - usual[score].mean(axis=2))
                    variances = usual[score].var(axis=2, ddof=1) * 1.5 / options.seeds
                    error = 1e4 * np.sqrt(variances.sum()) / variances.size
                    cells = (" ".join(f"{change:+.0f}" for change in model) for model in changes)
                    row(name, f"{task}, {score}", *cells, f"{changes.mean():+.1f}", f"{error:.1f}", f"{seconds:.2f}")

        print_hardest_rows(pool, chosen(SWITCHES, options), 4 * options.seeds)
