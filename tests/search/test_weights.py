"""Weights, transmission, compliance, substitution and `min_regions`, against a dense twin and brute force."""

import pickle
from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import regions
from regions import Constraints, Division, Outbreak, Problem, RegionsError, RegionsWarning, optimise
from regions.search.engine.improving.polish import all_moves, modelled_moves, score_moves
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.groups.local_model import empty_series
from regions.search.engine.setup.prepare import prepare
from tests.builders import grid
from tests.search import plain
from tests.search.helpers import seeds


def question(seed, rows=2, columns=3, **leaks):
    """A problem with random weights on areas and on pairs, and random factors on transmission."""
    problem, rng = plain.random_problem(seed, rows, columns), np.random.default_rng([seed, 5])
    size = len(problem.network)
    return replace(
        problem,
        infection_weights=rng.uniform(0.1, 3, size) * rng.choice([1, 0.01]),
        trip_weights=rng.uniform(0.1, 3, (size, size) if seed % 2 else size),
        transmission=rng.uniform(0.6, 1.5, size),
        **leaks,
    )


def twin(problem, labels):
    """Weighted movements and infections, and then the plain ones, straight from docs/weights.md."""
    network, p, labels = problem.network, problem.parameters, np.asarray(labels)
    size, people = len(network), network.population
    factors, weights, worth = (
        np.ones(size) if values is None else values
        for values in (problem.transmission, problem.infection_weights, problem.trip_weights)
    )
    left = np.where(labels == labels[:, None], 1, 1 - problem.compliance)
    flows = network.flows.toarray() * (1 - np.eye(size)) * left
    local, between = plain.contacts(network, p)
    between = between * np.sqrt(np.outer(factors, factors))
    between = between * left + np.diag(problem.substitution * (between * (1 - left)).sum(axis=1))
    rate = Problem(network, problem.outbreak, p).rates.transmission_probability * p.contacts
    s, e, it, iu = problem.state.people[:4]
    before = s
    for _ in range(problem.horizon):
        new = np.minimum(s / people * rate * (factors * local * (it + iu) + between @ (iu / people)), s)
        onset = e / p.latent_days
        s, e = s - new, e + new - onset
        it = it + p.tested_fraction * onset - it / p.infectious_days
        iu = iu + (1 - p.tested_fraction) * onset - iu / p.infectious_days
    valued = flows * (worth if worth.ndim == 2 else worth[:, None])
    return problem.horizon * valued.sum(), (before - s) @ weights, problem.horizon * flows.sum(), (before - s).sum()


def every_division(problem, constraints):
    allowed = [one for one in plain.partitions(len(problem.network)) if plain.meets(problem.network, constraints, one)]
    return np.array([twin(problem, labels)[:2] for labels in allowed]).reshape(-1, 2)


def counts(found):
    return [found.movements, found.infections, found.plain_movements, found.plain_infections]


@given(seeds, st.sampled_from([1, 0.7, 0]), st.sampled_from([0, 0.4, 1]))
def test_evaluate_and_scores_match_the_twin(seed, compliance, substitution):
    problem = question(seed, 3, 3, compliance=compliance, substitution=substitution)
    labels = np.random.default_rng(seed).integers(4, size=(3, 9))
    divisions = [Division.from_labels(problem.network.ids, row) for row in labels]
    expected = np.array([twin(problem, row) for row in labels])
    assert np.array([counts(problem.evaluate(one)) for one in divisions]) == pytest.approx(expected, rel=1e-9)
    table = problem.scores(divisions)
    assert list(table) == ["movements", "infections", "plain_movements", "plain_infections"]
    assert table.to_numpy() == pytest.approx(expected, rel=1e-9)


def test_scores_keep_their_order_and_names_at_any_thread_count():
    problem = Problem(regions.example(), Outbreak.even())
    rng, ids = np.random.default_rng(0), problem.network.ids
    divisions = [Division.from_labels(ids, rng.integers(count, size=len(ids))) for count in range(1, 70)]
    table = problem.scores(iter(divisions), threads=3)
    assert table.equals(problem.scores(divisions, threads=1))
    for k in (0, 25, 26, 68):
        found = problem.evaluate(divisions[k])
        assert table.loc[k].tolist() == pytest.approx([found.movements, found.infections], rel=1e-12)
    assert problem.scores({"ours": divisions[3], "theirs": "province"}).index.tolist() == ["ours", "theirs"]
    assert problem.scores([]).shape == (0, 2)
    assert problem.scores("closed").movements.tolist() == [0]


@settings(max_examples=15)
@given(seeds, st.floats(0.3, 2), st.sampled_from([0, 0.3]), st.sampled_from(["exact", "heuristic"]))
def test_the_weighted_search_equals_brute_force(seed, multiple, substitution, method):
    problem = question(seed, substitution=substitution)
    constraints = Constraints(bool(seed % 3), min_regions=[None, 2, 4][seed // 3 % 3], max_regions=[None, 4][seed % 2])
    if not problem.has_trade_off:
        return
    every, gamma = every_division(problem, constraints), multiple * problem.gamma_star
    best = optimise(problem, gamma, constraints=constraints, method=method, effort=0.1, threads=1)
    assert plain.meets(problem.network, constraints, best.division.labels)
    assert counts(best) == pytest.approx(twin(problem, best.division.labels), rel=1e-9)
    # The heuristic may give up this much for a shorter border.
    allowance = 1e-8 if method == "exact" or not constraints.contiguous else 2e-4
    assert best.objective == pytest.approx((every @ [1, -gamma]).max(), abs=allowance * problem.open.movements)


@pytest.mark.parametrize("seed", range(4))
def test_the_weighted_front_has_every_optimum(seed):
    problem = question(seed)
    front = regions.pareto_front(problem, substitution=0.2 * (seed % 2))
    every = every_division(front.problem, Constraints())
    for point in front:
        assert counts(point) == pytest.approx(twin(front.problem, point.division.labels), rel=1e-9)
        assert point.reproduction_number == pytest.approx(front.problem.evaluate(point).reproduction_number)
    for gamma in np.geomspace(0.1, 10, 9) * front.problem.gamma_star:
        expected = (every @ [1, -gamma]).max()
        assert front.best(gamma).objective(gamma) == pytest.approx(expected, abs=1e-8 * problem.open.movements)


@pytest.mark.parametrize("seed", range(6))
def test_with_exempt_travellers_the_search_equals_brute_force(seed):
    problem = question(seed, compliance=(0.5, 0.8)[seed % 2])
    movements, infections = every_division(problem, Constraints()).T
    best = optimise(problem, "1x")
    assert not best.proven
    assert best.objective == pytest.approx((movements - problem.gamma_star * infections).max())
    enough = movements >= 0.8 * problem.open.movements
    assert optimise(problem, keep_travel=0.8).infections == pytest.approx(infections[enough].min())
    cap = (infections.min() + infections.max()) / 2
    assert optimise(problem, max_infections=cap).movements == pytest.approx(movements[infections <= cap].max())
    with pytest.raises(RegionsError, match=f"fewest infections .* are {infections.min():,.1f}"):
        optimise(problem, max_infections=0.99 * infections.min())


def test_a_front_with_exempt_travellers_has_their_figures_throughout():
    problem = plain.random_problem(3, 3, 3)
    front = regions.pareto_front(problem, compliance=0.7, like=True)
    assert (front.problem.compliance, front.proven) == (0.7, False)
    options = [front.brief.plan, front.brief.existing]
    for found in [*front, *front.benchmarks, *front.like.values(), *options]:
        assert [found.movements, found.infections] == pytest.approx(twin(front.problem, found.division.labels)[:2])
    assert (np.diff([point.infections for point in front]) > 0).all()
    existing = front.existing[0]
    for rival in [point for point in front.rivals if point.against] + list(front.brief.rules):
        assert rival.movements >= existing.movements * (1 - 1e-9)
    for rival in (point for point in front.rivals if point.rival != "uniform" and point.is_one_division):
        assert rival.infections == pytest.approx(twin(front.problem, rival.parts[0].division.labels)[1])


@pytest.mark.parametrize("seed", range(3))
def test_the_kernels_score_moves_with_substitution(seed):
    problem = question(seed, 5, 6, substitution=0.6)
    instance = prepare([problem], Constraints(False))
    solution = instance.solution(np.arange(30) // 8)

    def effects(moves):
        trials = [
            np.where(np.arange(30) == block, target if target >= 0 else 9, solution.labels) for block, target in moves
        ]
        return np.array([twin(problem, labels)[1] for labels in trials]) - twin(problem, solution.labels)[1]

    moves = all_moves(instance.units, solution.labels).moves[::3]
    found = score_moves(instance, instance.units, solution, moves)
    assert found == pytest.approx(effects(moves), abs=2e-5 * solution.infections)


@pytest.mark.parametrize("outbreak", [Outbreak.even(), Outbreak.concentrated("a27")])
def test_the_local_model_is_close_with_substitution(outbreak):
    problem = Problem(grid(8, 8, density=1), outbreak, {"contacts_follow_travel": 0}, substitution=0.5)
    instance = prepare([problem], Constraints(False))
    solution, units = instance.solution(np.arange(64) // 24), instance.units
    series = empty_series(instance.country, units)
    moves, modelled, _ = modelled_moves(instance, units, series, solution.labels.copy(), Aim(1.0), 12)
    exact = score_moves(instance, units, solution, moves)
    assert np.abs(modelled[:, 1] - exact).sum() < 0.015 * np.abs(exact).sum()


@pytest.mark.parametrize("method", ["auto", "louvain"])
@pytest.mark.parametrize("multiple", ["0.01x", "30x"])
def test_a_number_of_regions_is_met_whatever_gamma_would_choose(method, multiple):
    problem = plain.random_problem(2, 6, 6)
    best = optimise(problem, multiple, constraints=Constraints(min_regions=8, max_regions=8), method=method, effort=0.1)
    assert best.regions == 8


@pytest.mark.parametrize(
    ("limits", "reason"),
    [
        ({"min_regions": 4, "max_regions": 3}, "minimum of 4 regions is above the maximum of 3"),
        ({"min_regions": 7}, "6 areas that cannot be split"),
        ({"min_regions": 3, "units": "band"}, "2 parts that cannot be split"),
        ({"min_regions": 5, "min_population": 1e5}, "cannot be split into 5 regions with at least 100,000"),
    ],
)
def test_an_impossible_minimum_says_why(limits, reason):
    with pytest.raises(RegionsError, match=reason):
        optimise(plain.random_problem(0), "1x", constraints=Constraints(**limits))


@cache
def towns():
    return replace(grid(2, 2, density=1), names=["Ashby", "Brill", "Corve", "Dent"], quantities={"Risk": [1, 2, 0, 4]})


def test_weights_go_by_label_and_leave_the_epidemic_alone():
    network, start = towns(), Outbreak.concentrated("Ashby")
    by_name = {"Dent": 4, "Corve": 0, "a01": 2, "Ashby": 1}
    found = [
        counts(Problem(network, start, infection_weights=form, trip_weights=form).evaluate("band"))
        for form in ("risk", by_name, pd.Series(by_name), [1, 2, 0, 4])
    ]
    assert found[1:] == found[:-1]
    unweighted = Problem(network, start).evaluate("band")
    assert found[0][2:] == pytest.approx([unweighted.movements, unweighted.infections])
    assert "plain_infections" not in unweighted.to_dict()

    values = np.arange(16.0).reshape(4, 4)
    table = pd.DataFrame(values, network.names, network.ids).iloc[::-1]
    listed = table.stack().rename_axis(["origin", "destination"]).rename("weight")
    forms = [table, listed, listed.to_dict(), listed.reset_index(), table.T.to_dict()]
    for form in forms:
        expected = 30 * (values * network.travel.toarray()).sum()
        assert Problem(network, start, trip_weights=form).open.movements == pytest.approx(expected)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"infection_weights": "risks"}, "no numeric column.*Did you mean 'Risk'"),
        ({"infection_weights": {"Ashby": 1}}, "lacks Brill"),
        ({"transmission": [1, -1, 1, np.nan]}, r"for Brill \(a01\), Dent"),
        ({"trip_weights": [0, 0, 0, 0]}, "0 everywhere"),
        ({"trip_weights": {("Ashby", "Brill"): 2}}, r"trips from Ashby \(a00\) to Corve"),
        ({"compliance": 80}, "compliance is 80"),
    ],
)
def test_bad_weights_are_refused_by_name(given, message):
    with pytest.raises(RegionsError, match=message):
        Problem(towns(), Outbreak.even(), **given)


def test_variants_of_a_problem_keep_its_weights():
    weights = {"Ashby": 1, "Brill": 2, "Corve": 0, "Dent": 4}
    problem = Problem(towns(), Outbreak.even(), infection_weights=weights, transmission="risk", substitution=0.2)
    weights["Dent"] = 100
    for variant in [
        *regions.draw_problems(problem, 2),
        replace(problem, horizon=9),
        pickle.loads(pickle.dumps(problem)),
    ]:
        assert variant.rates.infection_weights.tolist() == [1, 2, 0, 4]
        assert (variant.rates.local_rates[2], variant.rates.substitution) == (0, 0.2)
    with pytest.raises(RegionsError, match="Draw 1 has other weights"):
        optimise(problem, 1, draws=[problem.plain])


def test_an_estimated_start_keeps_the_reports_growth_whatever_the_scale_of_transmission():
    network, start = regions.example(), Outbreak.as_of()
    usual, doubled = Problem(network, start), Problem(network, start, transmission=np.full(len(network), 2.0))
    assert doubled.open.infections == pytest.approx(usual.open.infections, rel=0.02)
    weighted = Problem(network, start, infection_weights=np.full(len(network), 0.01))
    assert weighted.implied_cases == usual.implied_cases


def test_tiers_follow_the_weights():
    network, start = grid(3, 3), Outbreak.even()
    for area in ("a00", "a08"):
        weights = {other: 1000.0 if other == area else 1.0 for other in network.ids}
        found = regions.tiers(Problem(network, start, infection_weights=weights), 0.12, units="areas")
        assert found.cuts[network.index(area)] == 0.4
        assert found.plan.plain_infections == pytest.approx(
            Problem(network, start).evaluate("open", tiers=found).infections
        )

    def cost(**weights):
        return Problem(network, start, **weights).evaluate("open", tiers={a: 0.4 * (a == "a04") for a in network.ids})

    dear = np.where(np.arange(9) == 4, 5.0, 1.0)
    assert cost(trip_weights=dear).contacts_cut > 1.1 * cost().contacts_cut
    assert cost(trip_weights=np.full(9, 5.0)).contacts_cut == pytest.approx(cost().contacts_cut)
    assert cost(transmission=dear).contacts_cut == cost().contacts_cut


def test_a_saved_front_keeps_its_question(tmp_path):
    problem = question(1, substitution=0.1)
    front = regions.pareto_front(problem, like=True)
    front.save(tmp_path / "run")
    again = regions.read_front(tmp_path / "run", problem.network)
    assert counts(again.problem.evaluate("band")) == pytest.approx(counts(problem.evaluate("band")))
    assert [counts(point) for point in again] == [counts(point) for point in front]
    for name in ("front", "benchmarks", "rivals"):
        assert list(pd.read_csv(tmp_path / "run" / f"{name}.csv"))[-2:] == ["plain_movements", "plain_infections"]
    with pytest.warns(RegionsWarning) as notes:
        optimise(problem.plain, previous=tmp_path / "run")
    assert any("lacks infection_weights, trip_weights, which" in str(note.message) for note in notes)


def test_a_subclass_with_its_own_evaluate_is_refused():
    class Mine(Problem):
        def evaluate(self, division, **more):
            found = super().evaluate(division, **more)
            return replace(found, infections=2 * found.infections)

    class Named(Problem):
        title = "Only more attributes"

    mine = Mine(towns(), Outbreak.even())
    searches = [lambda p: optimise(p, 1), regions.pareto_front, regions.brief, lambda p: regions.tiers(p, 0.2)]
    for search in [*searches, lambda p: p.scores(["open"])]:
        with pytest.raises(RegionsError, match=r"Mine overrides evaluate.*infection_weights"):
            search(mine)
    assert optimise(Named(towns(), Outbreak.even()), 0).regions == 1


def test_scores_take_a_table_by_its_columns_and_an_array_in_the_order_of_the_ids():
    problem = question(0)
    ids = list(problem.network.ids)
    labels = np.random.default_rng(0).integers(-2, 2, (20, len(ids))) * 2**40
    expected = problem.scores([dict(zip(ids, row.tolist(), strict=True)) for row in labels])
    assert expected.movements.nunique() > 5
    table = pd.DataFrame(labels, columns=ids, index=range(100, 120))[ids[::-1]]
    assert problem.scores(table).index.tolist() == list(range(100, 120))
    np.testing.assert_allclose(problem.scores(table), expected, rtol=1e-12)
    np.testing.assert_allclose(problem.scores(labels), expected, rtol=1e-12)
    with pytest.raises(RegionsError, match="5 columns for 6 areas"):
        problem.scores(labels[:, 1:])
    with pytest.raises(RegionsError, match="whole number"):
        problem.scores(labels / 3)


def test_bare_arrays_are_refused_where_the_callers_order_is_not_the_ids():
    graph = nx.path_graph(12)
    nx.set_node_attributes(graph, 1000, "population")
    network = regions.from_networkx(graph, weight=None)
    with pytest.raises(RegionsError, match="order"):
        Problem(network, Outbreak.even(10), infection_weights=np.arange(12.0))
    with pytest.raises(RegionsError, match="order"):
        Problem(network, Outbreak.even(10)).scores(np.zeros((2, 12), int))


def test_a_series_may_hold_lists_of_sets():
    problem = question(0)
    ids = problem.network.ids
    partitions = [[set(ids[:cut]), set(ids[cut:])] for cut in (2, 4)]
    front = regions.pareto_front(problem, compare={"several": partitions, "one": partitions[0]})
    assert [figures.division.communities() for figures in front.series["several"]] == partitions
    assert front.kinds["one"] == "existing"
