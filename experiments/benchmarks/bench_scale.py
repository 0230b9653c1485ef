"""Fronts of dense and large countries: time, memory, gaps and quality.

Name the countries (default: de2020 us2020 3000 30000); a number stands for a synthetic one with that many areas.
"""

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import regions
from data.synthetic import country
from experiments.shared.common import FREE, dataset, network, peak_megabytes, timed
from experiments.shared.table import header, row

GAMMAS = ["0.5x", "1x", "1.5x"]


def problem_of(name):
    if name.isdigit():
        made = country(int(name), 1)
        return regions.Problem(made, regions.Outbreak.from_cases(made.cases.last))
    start = regions.Outbreak.even(1000) if name.startswith("us") else regions.Outbreak.from_cases("2020-10-10")
    return regions.Problem(network(name), start)


def traced(name):
    """Seconds, the process's peak MB, divisions, the widest gap in travel, and the gains."""
    regions.pareto_front(problem_of("100"), effort=0.1)  # loads the kernels
    problem = problem_of(name)
    front, seconds = timed(regions.pareto_front, problem)
    gap = np.diff([point.movements for point in front.points]).max() / problem.open.movements
    gains = [problem.gain(front.best(gamma), problem.gamma(gamma)) for gamma in GAMMAS]
    return seconds, peak_megabytes(), len(front), gap, gains


def optimised(name, gammas, **options):
    """Seconds at γ*, peak MB, and the gains."""
    regions.optimise(problem_of("100"), "1x", effort=0.1, **options)
    problem = problem_of(name)
    runs = {gamma: timed(regions.optimise, problem, gamma, **options) for gamma in gammas}
    return runs["1x"][1], peak_megabytes(), [result.gain for result, _ in runs.values()]


def alone(function, *arguments, **options):
    """In a process of its own, which has its own peak of memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments, **options).result()


def listed(gains):
    return ", ".join(f"{gain:.4f}" for gain in gains)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("countries", nargs="*", default=["de2020", "us2020", "3000", "30000"])
    parser.add_argument("--beside", nargs="*", choices=["optimise", "louvain"], default=["optimise"])
    given = parser.parse_args()
    header("country", "run", "seconds", "MB", "divisions", "widest gap", "gain at 0.5, 1, 1.5γ*")
    for name in given.countries:
        if not name.isdigit():
            alone(dataset, name)  # downloads it, outside every measured peak of memory
        seconds, megabytes, count, gap, gains = alone(traced, name)
        row(name, "front", f"{seconds:.1f}", f"{megabytes:.0f}", count, f"{gap:.1%}", listed(gains))
        for method, gammas, options in ("optimise", GAMMAS, {}), ("louvain", ["1x"], {"constraints": FREE}):
            if method in given.beside:
                options |= {"method": method} if method == "louvain" else {}
                seconds, megabytes, gains = alone(optimised, name, gammas, **options)
                row(name, f"{method}, timed at γ*", f"{seconds:.1f}", f"{megabytes:.0f}", "", "", listed(gains))
