"""The hot-spot rule: close the areas with the most cases a head, each as a region of its own."""

from collections.abc import Sequence

import numpy as np

from regions.epidemic.recent import recent_cases
from regions.network.arrays import Floats, Ints, reciprocal
from regions.network.division import Division, numbered
from regions.search.problem import Problem


def rule_cases(problem: Problem) -> tuple[Floats, bool]:
    """Each area's recent cases or, for a start without reports, its active infections; and whether they are reports."""
    reported = recent_cases(problem.network, problem.outbreak)
    return (problem.state.active, False) if reported is None else (reported, True)


def hot_spot_order(problem: Problem) -> Ints:
    """The areas, the most recent cases a head first. A start without reports goes by active infections."""
    counts, _ = rule_cases(problem)
    rates = counts * reciprocal(problem.network.population)
    # Rates that differ only by rounding are ties, which go by id.
    return np.argsort(-np.round(rates / (rates.max() or 1), 10), kind="stable")


def close_hot_spots(problem: Problem, shares: Sequence[float]) -> list[Division]:
    """For each share of travel to keep, the division that the rule gives.

    An area whose closing would take the travel below that share is skipped, and the list goes on to its end.
    """
    network, mixing = problem.network, problem.rates.movements
    spare = (1 - np.array(shares) + 1e-12) * problem.rates.trips.sum()  # the daily trips that may still be stopped
    closed = np.zeros((len(network), len(shares)), bool)
    for area in hot_spot_order(problem):
        entries = slice(mixing.indptr[area], mixing.indptr[area + 1])
        stopped = problem.compliance * (mixing.data[entries] @ ~closed[mixing.indices[entries]])
        closed[area] = stopped <= spare
        spare -= stopped * closed[area]
    own = np.arange(len(network))
    return [numbered(network.ids, np.where(shut, own, -1)) for shut in closed.T]
