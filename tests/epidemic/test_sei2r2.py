import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import regions
from regions import Cases, Outbreak, Parameters, Problem, RegionsError, RegionsWarning
from tests.builders import grid
from tests.search import plain


def published(data, network, state, **arguments):
    start = Outbreak.from_state(regions.read_state(data / f"nl2018/states/{state}.csv", network))
    return Problem(network, start, **arguments)


def test_reference_evaluations(data, nl2018):
    for row in pd.read_csv(data.parent / "reference/evaluations.csv").itertuples():
        problem = published(data, nl2018, row.state)
        found = problem.evaluate(row.division)
        assert (found.movements, found.infections) == (row.movements, pytest.approx(row.infections, rel=1e-7))
    assert problem.rates.transmission_probability == pytest.approx(0.0177845168, rel=1e-8)


def test_reference_evaluations_with_contacts_that_need_not_follow_travel(data):
    for name, rows in pd.read_csv(data.parent / "reference/contacts.csv").groupby("dataset"):
        network = regions.load(data / name)
        for row in rows.to_dict("records"):
            values = {key: row[key] for key in ("contacts_follow_travel", "local_fraction", "tested_fraction")}
            found = Problem(network, Outbreak.even(1000, warm_up=0), values).evaluate(row["division"])
            assert found.infections == pytest.approx(row["infections"], rel=1e-7)


@given(st.integers(0, 1000), st.floats(0, 1), st.floats(0.05, 0.95))
def test_contacts_and_their_reproduction_number_follow_the_definitions(seed, follow, local):
    network, parameters = grid(3, 4, seed), Parameters(local_fraction=local, contacts_follow_travel=follow)
    problem = Problem(network, Outbreak.even(), parameters)
    at_home, between = plain.contacts(network, parameters)
    labels = network.division("band").labels
    matrix = np.diag(at_home) + (14 / 15) * between * (labels == labels[:, None]) / network.population
    largest = problem.rates.transmission_probability * 13.85 * 5 * np.abs(np.linalg.eigvals(matrix)).max()
    assert problem.evaluate("band").reproduction_number == pytest.approx(largest)
    assert problem.open.reproduction_number == pytest.approx(1.25)


def test_contacts_that_do_not_follow_travel_are_equal_everywhere():
    network = grid(4, 4)
    network = replace(network, population=np.r_[500, network.population[1:]])
    rates = Problem(network, Outbreak.even(), {"contacts_follow_travel": 0}).rates
    each = rates.local_rates + rates.mobile * rates.contacts.sum(axis=1) / network.population
    assert each == pytest.approx(np.full(16, rates.transmission_probability * 13.85))
    assert (rates.contacts != network.mixing).nnz, "some hub has more travel than contacts"


def test_an_area_without_people_does_not_set_the_reproduction_number():
    flows = [[0, 25, 0], [50, 0, 0], [0, 0, 0]]
    values = {"contacts_follow_travel": 0, "tested_fraction": 0.5}
    two = Problem(regions.Network("ab", [900, 400], [[0, 25], [50, 0]]), Outbreak.even(5), values)
    three = Problem(regions.Network("abc", [900, 400, 0], flows), Outbreak.even(5), values)
    assert three.open.infections == pytest.approx(two.open.infections)


def test_published_maximum_restrictions(data, nl2018):
    table = pd.read_csv(data.parent / "reference/published_benchmarks.csv").query("division == 'Max restrictions'")
    assert len(table) == 4
    for row in table.itertuples():
        problem = published(data, nl2018, row.state, parameters=Parameters(transmission_probability=0.0173869774030042))
        per_100k = 1e5 * problem.closed.infections / nl2018.population.sum()
        assert per_100k == pytest.approx(row.infections_per_100k, rel=1e-9)


def test_published_concentration_and_exposed(data, nl2018):
    theirs, ours = published(data, nl2018, "2020-03-10"), Problem(nl2018, Outbreak.from_cases("2020-03-10"))
    assert theirs.concentration == pytest.approx(0.6021168935574313)
    assert ours.state.people[1].sum() == pytest.approx(theirs.state.people[1].sum(), rel=0.05)


@pytest.mark.parametrize("size", [3, 9])
@pytest.mark.parametrize("compliance", [1, 0.6])
def test_reproduction_number_is_the_dominant_eigenvalue(size, compliance):
    problem = Problem(grid(size, size), Outbreak.even(), Parameters(reproduction_number=1.7))
    network, rates, labels = problem.network, problem.rates, problem.network.division("band").labels
    flows = network.flows.toarray() * np.where(labels == labels[:, None], 1, 1 - compliance)
    matrix = rates.mobile * 5 * (14 / 15) * (flows + flows.T) / network.population
    np.fill_diagonal(matrix, rates.local * 5)
    found = problem.evaluate("band", compliance=compliance)
    assert found.reproduction_number == pytest.approx(np.abs(np.linalg.eigvals(matrix)).max())
    assert found.movements == pytest.approx(30 * flows.sum())
    assert problem.open.reproduction_number == pytest.approx(1.7)


@given(st.integers(0, 1000))
def test_people_are_conserved_and_figures_follow_the_equations(seed):
    problem = plain.random_problem(seed)
    days, found = problem.trajectory("band"), problem.evaluate("band")
    assert days.min() >= 0
    assert days.sum(axis=1) == pytest.approx(np.tile(problem.network.population, (problem.horizon + 1, 1)))
    assert found.infections == pytest.approx(days[0, 0].sum() - days[-1, 0].sum())
    assert [found.movements, found.infections] == pytest.approx(plain.figures(problem, found.division.labels))


def test_the_warm_up_is_ten_unrestricted_days():
    cold = Problem(grid(), Outbreak.concentrated("a03", warm_up=0), horizon=10)
    assert cold.state.people[1].tolist() == [0, 0, 0, 1000] + [0] * 8
    assert np.array_equal(Problem(grid(), Outbreak.concentrated("a03")).state.people, cold.trajectory()[-1])
    assert Problem(grid(), Outbreak.even(warm_up=0)).concentration == pytest.approx(0, abs=1e-12)


def with_cases():
    rising, falling = np.arange(12.0) ** 2, 20 - np.arange(12.0)
    return replace(grid(1, 2), cases=Cases(datetime.date(2020, 3, 1), np.column_stack([rising, falling])))


def test_a_start_from_cases():
    state = Problem(with_cases(), Outbreak.from_cases("2020-03-08"), Parameters(tested_fraction=0.25)).state
    assert state.people[1:, 0] == pytest.approx([(121 - 49) * 4, 45, 135, 4, 12])
    assert state.people[1:, 1] == pytest.approx([0, 0, 0, 18, 54])


def test_on_the_last_day_the_exposed_are_estimated_from_the_latest_days():
    with pytest.warns(RegionsWarning, match="estimated from the latest 4 days"):
        state = Problem(with_cases(), Outbreak.from_cases("2020-03-12")).state
    assert state.people[1, 0] == pytest.approx((121 - 49) * 15)


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Problem(with_cases(), Outbreak.from_cases("2020-04-01")), "2020-03-01 to 2020-03-12"),
        (lambda: Problem(grid(), Outbreak.from_cases("2020-04-01")), "cases.csv"),
        (lambda: Problem(grid(), Outbreak.concentrated("a01", 1e9)), "a01 has 1,000,000,000 infected"),
        (lambda: Problem(grid(), Outbreak.even(), Parameters(reproduction_number=500)), "500 is impossible"),
        (lambda: Problem(grid(), Outbreak.even(), horizon=0), "horizon is 0"),
        (lambda: Outbreak.concentrated("a01", -1), "a01 is -1"),
        (lambda: Outbreak.even(float("nan")), "is nan"),
        (lambda: Parameters(latent_days=0.5), "latent_days is 0.5"),
        (lambda: Parameters(contacts_follow_travel=2), "contacts_follow_travel is 2"),
        (lambda: Parameters(tested_fraction=2), "tested_fraction is 2"),
        (lambda: Parameters().updated({"contact": 3}), "Did you mean 'contacts'"),
    ],
)
def test_bad_input_names_the_culprit(build, words):
    with pytest.raises(RegionsError, match=words):
        build()
