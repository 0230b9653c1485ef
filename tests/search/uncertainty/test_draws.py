import datetime
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from regions import Cases, Outbreak, Parameters, Problem, RegionsError, draw_problems
from regions.search.uncertainty.draws import central_values, parameter_ranges, varied
from tests.builders import grid

NETWORK = grid()
SEEDED = Problem(NETWORK, Outbreak.concentrated("a05", 200))


def reported(share=1e-4, **parameters):
    """Each area reports `share` of its people a day, and the first area none."""
    daily = share * NETWORK.population * (np.arange(len(NETWORK)) > 0)
    network = replace(NETWORK, cases=Cases(datetime.date(2020, 3, 1), np.outer(np.arange(30), daily)))
    return Problem(network, Outbreak.from_cases("2020-03-11"), Parameters(**parameters))


def test_default_ranges_are_those_of_table_2():
    assert parameter_ranges(SEEDED) == {
        "reproduction_number": pytest.approx((1, 2.5)),
        "tested_fraction": pytest.approx((0.01, 1)),
        "local_fraction": pytest.approx((0.1, 0.9)),
        "infectious_days": pytest.approx((3, 7.5)),
        "latent_days": pytest.approx((3, 7.5)),
    }


@given(
    st.builds(
        Parameters,
        tested_fraction=st.sampled_from([0, 0.002, 0.3, 1]),
        local_fraction=st.sampled_from([0.05, 0.97, 1]),
        contacts=st.sampled_from([3, 14]),
        latent_days=st.floats(1, 30),
        infectious_days=st.floats(1, 30),
        transmission_probability=st.sampled_from([0, 0.02, 1]),
    ),
    st.sampled_from([0, 1, 3000]),
)
def test_any_problem_has_draws_in_its_ranges_that_conserve_people(parameters, count):
    problem = Problem(NETWORK, Outbreak.concentrated("a05", count, warm_up=2), parameters, 3)
    ranges = parameter_ranges(problem)
    for drawn in [problem, *draw_problems(problem, 3)]:
        assert drawn.state.people.sum(axis=0) == pytest.approx(NETWORK.population)
        for name, value in central_values(drawn).items():
            if name == "contacts_follow_travel":
                assert value == 1
            elif name != "reproduction_number" or drawn.rates.transmission_probability < 1:
                assert ranges[name][0] - 1e-9 <= value <= ranges[name][1] + 1e-9


def test_the_problems_own_values_are_the_medians():
    problem = replace(SEEDED, parameters=Parameters(reproduction_number=4, latent_days=12, local_fraction=0.95))
    problem = replace(problem, parameters=replace(problem.parameters, contacts_follow_travel=0.4))
    draws = [central_values(draw) for draw in draw_problems(problem, 40)]
    for name, value in central_values(problem).items():
        assert sum(draw[name] < value for draw in draws) == 20


def test_the_papers_contacts_vary_only_on_request():
    ranges = {"contacts_follow_travel": (0, 1)}
    assert min(draw.parameters.contacts_follow_travel for draw in draw_problems(SEEDED, 10, ranges=ranges)) < 0.7


def test_a_seed_repeats_its_draws_and_fresh_ones_differ():
    def values(**options):
        return {(draw.parameters, draw.state.people.tobytes()) for draw in draw_problems(SEEDED, 5, **options)}

    assert values(seed=3) == values(seed=3)
    assert len(values(seed=3) | values(seed=3, fresh=True) | values(seed=4) | values(seed=4, fresh=True)) == 20


def test_other_parameters_give_the_problem_that_a_user_would_build():
    values = {"tested_fraction": 0.02, "latent_days": 6.5, "infectious_days": 3.0}
    assert varied(reported(), values).state.people == pytest.approx(reported(**values).state.people)
    direct = replace(SEEDED, parameters=Parameters(**values))
    assert varied(SEEDED, values).open.infections == pytest.approx(direct.open.infections)


def test_a_given_transmission_probability_counts_as_its_reproduction_number():
    problem = replace(SEEDED, parameters=Parameters(transmission_probability=0.03))
    assert varied(problem, {}).rates.transmission_probability == pytest.approx(0.03)
    other = varied(problem, {"infectious_days": 3})
    assert other.open.reproduction_number == pytest.approx(problem.open.reproduction_number)


def test_reported_cases_stay_and_unseen_infections_can_be_where_none_are_reported():
    problem = reported()
    cases = problem.network.cases.cumulative[10]
    for draw in draw_problems(problem, 10):
        people, tested = draw.state.people, draw.parameters.tested_fraction
        assert people[2] + people[4] == pytest.approx(cases)
        assert people[3].sum() == pytest.approx(people[2].sum() * (1 - tested) / tested)
        assert draw.state.active[0] > 0 == problem.state.active[0]


def test_a_heavy_outbreak_limits_the_tested_fraction():
    problem = reported(0.004)  # 14 days of cases count, so at least 5.6% must be tested
    assert parameter_ranges(problem)["tested_fraction"][0] == pytest.approx(0.056)
    for draw in draw_problems(problem, 20):
        assert draw.state.people.sum(axis=0) == pytest.approx(NETWORK.population)
    with pytest.raises(RegionsError, match=r"start its range at 0\.0566"):
        draw_problems(problem, 2, ranges={"tested_fraction": (0.01, 0.5)})


def test_given_ranges_bound_the_draws():
    draws = draw_problems(SEEDED, 20, ranges={"reproduction_number": (1.2, 1.3), "latent_days": (4, 4)})
    assert all(1.2 <= draw.parameters.reproduction_number <= 1.3 for draw in draws)
    assert {draw.parameters.latent_days for draw in draws} == {4}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"count": 0}, "number of draws is 0"),
        ({"ranges": {"latent": (1, 5)}}, "Did you mean 'latent_days'"),
        ({"ranges": {"latent_days": (5, 9)}}, "must hold its value of 4"),
        ({"ranges": {"local_fraction": (0.2, 1.5)}}, "local_fraction is 1.5"),
        ({"ranges": {"latent_days": (float("nan"), 5)}}, "latent_days is nan"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(RegionsError, match=message):
        draw_problems(SEEDED, **{"count": 2} | options)


def test_an_estimate_is_drawn_from_its_own_uncertainty():
    def spread(share):
        problem = replace(reported(share), outbreak=Outbreak.as_of())
        fixed = {name: (value, value) for name, value in central_values(problem).items()}
        active = np.array([draw.state.active for draw in draw_problems(problem, 150, ranges=fixed)])
        assert active.mean(axis=0)[1:] == pytest.approx(problem.state.active[1:], rel=0.3)
        return (active.std(axis=0) / active.mean(axis=0))[1:].mean()

    assert spread(5e-6) > 1.3 * spread(5e-4)


def test_an_estimate_follows_other_parameters():
    values = {"tested_fraction": 0.02, "latent_days": 6.5, "infectious_days": 3.0}
    problem = replace(reported(), outbreak=Outbreak.as_of(delay=2))
    direct = replace(problem, parameters=Parameters(**values))
    assert varied(problem, values).state.people == pytest.approx(direct.state.people)
