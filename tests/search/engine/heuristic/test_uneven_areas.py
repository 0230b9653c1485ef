"""The search's quick models must follow the local rates and contacts, or the heuristic falls behind unnoticed."""

from dataclasses import replace

import numpy as np
import pytest

from regions import Constraints, Outbreak, Parameters, Problem, optimise
from tests.builders import grid
from tests.search import plain

FREE = Constraints(contiguous=False)


def uneven(seed, rows, columns, follow):
    """Some areas hardly travel, and a few have more travel than contacts."""
    rng, network = np.random.default_rng(seed), grid(rows, columns, seed)
    busy = rng.lognormal(0, 0.9, len(network))
    network = replace(network, flows=network.flows.toarray() * np.outer(busy, busy) / 3)
    seeds = dict(zip(network.ids, rng.lognormal(0, 1, len(network)) * network.population / 2000, strict=True))
    parameters = Parameters(0.25, 0.6, reproduction_number=1.5, contacts_follow_travel=follow)
    problem = Problem(network, Outbreak.concentrated(seeds, warm_up=0), parameters)
    assert np.ptp(problem.rates.local_rates) > 0.2 * problem.rates.local_rates.max()
    return problem


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("contiguous", [False, True])
def test_the_heuristic_matches_brute_force(seed, contiguous):
    problem, constraints = uneven(seed, 2, 4, follow=0.3 * (seed % 2)), Constraints(contiguous)
    problem = plain.weighted(problem, seed) if seed > 1 else problem
    best = (plain.all_figures(problem, constraints) @ [1, -problem.gamma_star]).max()
    found = optimise(problem, "1x", constraints=constraints, method="heuristic", effort=0.2)
    # Tidying a contiguous division's borders may cost 0.0002 of gain.
    assert found.objective == pytest.approx(best, abs=(2e-4 if contiguous else 1e-8) * problem.open.movements)


@pytest.mark.parametrize("seed", range(4))
def test_the_heuristic_is_at_least_as_good_as_plain_louvain(seed):
    problem = uneven(seed, 12, 13, follow=0.3 * (seed % 2))
    problem = plain.weighted(problem, seed) if seed > 1 else problem
    louvain = optimise(problem, "1x", constraints=FREE, method="louvain")
    assert optimise(problem, "1x", constraints=FREE, effort=0.2).gain >= louvain.gain - 1e-9


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
def test_under_the_default_model_the_dutch_search_beats_plain_louvain(nl2018):
    problem = Problem(nl2018, Outbreak.as_of("2020-08-04"))
    louvain = optimise(problem, "1x", constraints=FREE, method="louvain")
    assert optimise(problem, "1x", constraints=FREE, effort=0.3).gain >= louvain.gain - 1e-9
