import os
import signal
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import regions
from regions import Constraints, Division, Network, Outbreak, Parameters, Problem, RegionsError, optimise
from tests.builders import grid
from tests.search import plain
from tests.search.helpers import seeds

FREE = Constraints(contiguous=False)


def random_constraints(network, seed):
    rng = np.random.default_rng(seed)
    people, areas = network.population.sum(), rng.permutation(network.ids).tolist()
    options = {
        "max_regions": int(rng.integers(2, 6)),
        "min_population": people * rng.uniform(0.03, 0.25),
        "max_population": max(people * rng.uniform(0.4, 0.9), network.population.max()),
        "together": [areas[:2]],
        "apart": [areas[1 : rng.integers(3, 5)]],
    }
    chosen = {name: value for name, value in options.items() if rng.random() < 0.4}
    rng = np.random.default_rng([seed, 1]) if seed % 2 else rng
    burdens = {
        "max_border": network.border_lengths.sum() / 2 * rng.uniform(0.3, 0.7),
        "min_region_travel": rng.uniform(0.05, 0.3),
        "at_least": {"beds": network.quantities["beds"].sum() * rng.uniform(0.05, 0.3)},
        "like": "band",
    }
    if seed % 2:
        chosen = {name: value for name, value in (chosen | burdens).items() if rng.random() < 0.45}
    return Constraints(bool(rng.integers(2)), units="band" if rng.random() < 0.1 else None, **chosen)


@given(seeds, st.floats(0.2, 3))
def test_exact_method_matches_brute_force(seed, multiple):
    problem = plain.random_problem(seed)
    constraints = random_constraints(problem.network, seed)
    every, gamma = plain.all_figures(problem, constraints), multiple * problem.gamma_star
    if not len(every):
        with pytest.raises(RegionsError, match="No division can meet"):
            optimise(problem, gamma, constraints=constraints)
        return
    result = optimise(problem, gamma, constraints=constraints)
    assert (result.proven, result.method) == (True, "exact")
    assert plain.meets(problem.network, constraints, result.division.labels)
    assert result.objective == pytest.approx((every @ [1, -gamma]).max(), abs=1e-8 * problem.open.movements)


@given(seeds, st.floats(0.02, 0.98))
@example(147, 0.5)  # travel within a unit counts towards the goal
@example(76, 0.5)
def test_exact_goals_match_brute_force(seed, share):
    problem = plain.random_problem(seed)
    constraints = random_constraints(problem.network, seed)
    if not len(every := plain.all_figures(problem, constraints)):
        return
    movements, infections = every.T
    floor, ceiling = share * movements.max(), infections.min() + share * np.ptp(infections) + 1e-6
    result = optimise(problem, keep_travel=floor / problem.open.movements, constraints=constraints)
    assert result.proven
    assert result.infections == pytest.approx(infections[movements >= floor].min(), rel=1e-8)
    result = optimise(problem, max_infections=ceiling, constraints=constraints)
    assert result.movements == pytest.approx(movements[infections <= ceiling].max(), rel=1e-8)


@pytest.mark.parametrize("seed", range(12))
def test_heuristic_finds_the_proven_optimum(seed):
    problem, constraints = plain.random_problem(seed, 3, 4), Constraints(contiguous=seed % 2 == 0)
    found, proven = (optimise(problem, "1x", constraints=constraints, method=m) for m in ("heuristic", "exact"))
    assert not found.proven
    assert found.gain == pytest.approx(proven.gain, abs=1e-9)


@settings(max_examples=30)
@given(seeds, st.sampled_from(["auto", "auto", "auto", "louvain", "paper"]), st.booleans())
@example(878, "auto", True)  # the first short search ends below the minimum population
@example(2007, "auto", True)
@example(1404, "auto", True)
def test_results_meet_their_constraints_and_report_true_figures(seed, method, for_goal):
    problem = plain.random_problem(seed, 6, 6)
    constraints = random_constraints(problem.network, seed)
    aim = {"keep_travel": 0.3} if for_goal else {"gamma": "1.5x"}
    try:
        result = optimise(problem, constraints=constraints, method=method, effort=0.04, seed=seed, **aim)
    except RegionsError as error:
        # Plain Louvain may get stuck outside the constraints, but the default may only refuse what is impossible.
        assert method != "auto" or "No division can meet" in str(error) or "The most travel" in str(error)
        return
    assert plain.meets(problem.network, constraints, result.division.labels)
    assert not constraints.broken_by(problem.network, result.division)
    assert [result.movements, result.infections] == pytest.approx(plain.figures(problem, result.division.labels))
    assert result.objective == pytest.approx(result.movements - result.gamma * result.infections)
    assert not for_goal or result.movements >= 0.3 * problem.open.movements * (1 - 1e-12)


@given(seeds)
def test_broken_by_agrees_with_the_plain_check(seed):
    network = plain.random_problem(seed).network
    constraints = random_constraints(network, seed)
    for labels in plain.partitions(6)[seed % 7 :: 7]:
        division = Division.from_labels(network.ids, labels)
        assert plain.meets(network, constraints, labels) == (not constraints.broken_by(network, division))


@pytest.mark.parametrize("seed", range(4))
def test_louvain_ends_where_no_move_helps(seed):
    problem = plain.random_problem(seed, 3, 3)
    result = optimise(problem, "1x", method="louvain", constraints=FREE, seed=seed)
    labels, mixing = result.division.labels, problem.network.mixing.toarray()
    for area in range(9):
        for target in {*labels[mixing[area] > 0], 99}:
            trial = plain.figures(problem, np.where(np.arange(9) == area, target, labels))
            assert trial @ [1, -result.gamma] <= result.objective + 1e-7 * problem.open.movements


@pytest.mark.parametrize("constraints", [None, Constraints(like="band")])
def test_neither_threads_nor_the_order_of_areas_change_the_result(constraints):
    network = grid(7, 7)
    order = np.random.default_rng(0).permutation(49)
    shuffled = Network(
        [network.ids[i] for i in order],
        network.population[order],
        network.flows.toarray()[np.ix_(order, order)],
        divisions=network.divisions,
        boundaries=network.boundaries[order],
    )
    results = [
        optimise(Problem(subject, Outbreak.even()), "1x", constraints=constraints, effort=0.2, seed=3, threads=threads)
        for subject, threads in [(network, 1), (network, 2), (shuffled, 5)]
    ]
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize("method", ["auto", "louvain", "paper"])
def test_a_time_limit_returns_a_valid_division(method):
    problem = Problem(grid(6, 6), Outbreak.even())
    result = optimise(problem, "1x", method=method, time_limit=0, constraints=Constraints(max_regions=5))
    assert (result.stopped, result.proven) == ("time limit", False)
    assert result.regions <= 5
    assert result.gain >= -1e-12


def test_a_stopped_proof_is_not_called_proven():
    result = optimise(plain.random_problem(0, 3, 4), "1x", method="exact", time_limit=0)
    assert (result.stopped, result.proven) == ("time limit", False)


def test_ctrl_c_keeps_the_best_so_far():
    problem, shares = Problem(grid(6, 6), Outbreak.concentrated("a14")), []

    def progress(share):
        shares.append(share)
        if len(shares) == 1:
            os.kill(os.getpid(), signal.SIGINT)

    result = optimise(problem, "1x", progress=progress)
    assert result.stopped == "interrupt" and shares[0] < 0.5
    assert result.gain > 0.1
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_draws_and_border_costs_match_brute_force():
    problem = plain.random_problem(5)
    draws = [replace(problem, parameters=Parameters(reproduction_number=r)) for r in (1.0, 2.5)]
    previous, gamma, cost = problem.network.division("band"), problem.gamma_star, problem.open.movements / 50
    first, second = np.nonzero(np.triu(problem.network.adjacency.matrix.toarray()))

    def worth(labels):
        labels = np.array(labels)
        changed = (labels[first] == labels[second]) != (previous.labels[first] == previous.labels[second])
        return np.mean([plain.figures(draw, labels) @ [1, -gamma] for draw in draws]) - cost * changed.sum()

    best = max(map(worth, plain.partitions(6)))
    for method in ("exact", "heuristic"):
        result = optimise(
            problem, gamma, constraints=FREE, draws=draws, previous=previous, border_cost=cost, method=method
        )
        assert worth(result.division.labels) == pytest.approx(best)


def test_the_cost_of_constraints_is_reported():
    problem = plain.random_problem(2, 3, 3)
    result = optimise(problem, "1x", constraints=Constraints(max_regions=1), compare_unconstrained=True)
    assert result.gain == pytest.approx(0, abs=1e-12)
    assert result.unconstrained.gain == optimise(problem, "1x", constraints=FREE).gain > 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"min_population": 5e5, "max_population": 4e5}, "minimum population is above"),
        ({"max_population": 100}, r"a\d\d has .* above the maximum"),
        ({"min_population": 1e9}, "cannot be split"),
        ({"max_regions": 2, "max_population": 250_000}, "needs at least"),
        ({"together": [("a00", "a01"), ("a01", "a09")], "apart": [("a00", "a09")]}, "a00 and a09 must be apart"),
        ({"units": "band", "apart": [("a00", "a01")]}, "a00 and a01 must be apart"),
        ({"max_regions": 2, "apart": [("a00", "a01", "a02")]}, "takes 3 regions"),
        ({"together": [("a00", "nowhere")]}, "Unknown area 'nowhere'"),
        ({"max_regions": 0}, "max_regions is 0"),
        ({"apart": ["a00", "a01"]}, "two or more areas"),
    ],
)
def test_impossible_constraints_say_why(arguments, words):
    with pytest.raises(RegionsError, match=words):
        optimise(Problem(grid(5, 5), Outbreak.even()), "1x", constraints=Constraints(**arguments))


def test_an_adjacency_in_two_parts_needs_two_regions():
    network = replace(grid(1, 4), boundaries=None, neighbours=np.diag([1, 0, 1], k=1))
    problem = Problem(network, Outbreak.even())
    assert optimise(problem, 0).division.labels.tolist() == [0, 0, 1, 1]
    with pytest.raises(RegionsError, match="pieces of land need at least 2"):
        optimise(problem, 0, constraints=Constraints(max_regions=1))


def test_the_exact_method_refuses_many_areas_and_goals_can_be_out_of_reach():
    problem = Problem(grid(5, 5), Outbreak.even())
    with pytest.raises(RegionsError, match="at most 20 areas"):
        optimise(problem, "1x", method="exact")
    with pytest.raises(RegionsError, match="fewest infections with every border closed"):
        optimise(problem, max_infections=1, effort=0.05)
    assert optimise(problem, keep_travel=1, effort=0.05).movements == problem.open.movements


@pytest.mark.parametrize("method", ["auto", "heuristic", "louvain", "paper"])
@pytest.mark.parametrize(
    ("network", "count", "reason"),
    [
        (grid(1, 1), 10, "only one area"),
        (grid(3, 3, density=0), 10, "no travel"),
        (grid(6, 6, density=0), 10, "no travel"),
        (grid(6, 6), 0, "nobody is exposed"),
    ],
)
def test_without_a_trade_off_nothing_is_closed(network, count, reason, method):
    problem = Problem(network, Outbreak.even(count))
    result = optimise(problem, 100, method=method, effort=0.1)
    assert (result.movements, result.gamma_star) == (problem.open.movements, None)
    assert np.isfinite([result.gain, result.objective, result.reproduction_number]).all()
    with pytest.raises(RegionsError, match=reason):
        optimise(problem, "1x", method=method)


def test_an_area_without_inhabitants_is_harmless():
    network = grid(6, 6)
    problem = Problem(replace(network, population=network.population * (np.arange(36) != 7)), Outbreak.even())
    assert optimise(problem, "1x", effort=0.2).gain >= optimise(problem, "1x", method="louvain").gain - 1e-3 > 0


@pytest.mark.parametrize("row", range(8))
def test_the_best_known_divisions_are_reached(data, nl2018, row):
    known = pd.read_csv(data.parent / "reference" / "best_known.csv").iloc[row]
    problem = Problem(
        nl2018, Outbreak.from_state(regions.read_state(data / f"nl2018/states/{known.state}.csv", nl2018))
    )
    gain = optimise(problem, known.gamma, constraints=FREE).gain
    assert round(gain, 4) >= max(known.paper_method, known.plain_louvain)
    assert gain >= known.best_known - 0.0005
    assert optimise(problem, known.gamma).gain >= known.best_known_contiguous - 0.001


@pytest.mark.parametrize("row", [8, 11, 13])
def test_the_best_known_divisions_under_limits_are_approached(data, nl2018, row):
    known = pd.read_csv(data.parent / "reference" / "best_known_constrained.csv").iloc[row]
    state = regions.read_state(data / f"nl2018/states/{known.state}.csv", nl2018)
    limits = Constraints(**known[["max_regions", "min_population"]].dropna().astype(int).to_dict())
    result = optimise(Problem(nl2018, Outbreak.from_state(state)), known.gamma, constraints=limits, effort=0.5)
    assert plain.meets(nl2018, limits, result.division.labels) and result.gain >= known.best_known - 0.002
