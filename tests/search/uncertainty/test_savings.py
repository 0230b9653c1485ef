from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import regions
from regions import Front, Outbreak, Parameters, Problem, State
from regions.search.uncertainty.draws import draw_starts
from regions.search.uncertainty.savings import infections, intervals, savings
from tests.builders import grid
from tests.epidemic.thinned import date, thinned

TOWNS = replace(grid(8, 8), boundaries=None)
BANDS = TOWNS.division("band")


def hot_spots_closed(problem):
    """The bands, with the six areas of highest incidence each on its own."""
    labels = BANDS.labels.copy()
    labels[np.argsort(problem.state.active / TOWNS.population)[-6:]] = 100 + np.arange(6)
    return regions.Division.from_labels(TOWNS.ids, labels)


def saving(problem, division, **leaks):
    return 1 - problem.evaluate(division, **leaks).infections / problem.evaluate(BANDS, **leaks).infections


def test_leaks_match_the_reference(nl2018, data):
    for state, rows in pd.read_csv(data.parent / "reference" / "leaks.csv").groupby("state"):
        start = regions.read_state(data / "nl2018" / "states" / f"{state}.csv", nl2018)
        problem = Problem(nl2018, Outbreak.from_state(start))
        for row in rows.itertuples():
            leaks = {"compliance": row.compliance, "substitution": row.substitution}
            figures = problem.evaluate(row.division, **leaks)
            (batched,) = infections(problem, figures.division, start.people[None], **leaks)
            expected = [row.movements, row.infections, row.infections]
            assert [figures.movements, figures.infections, batched] == pytest.approx(expected, rel=1e-6)


def test_a_batch_equals_its_single_simulations():
    problem = Problem(TOWNS, Outbreak.concentrated("a27", 3000), Parameters(reproduction_number=3))
    starts = draw_starts(problem, 400).astype(np.float32)
    found = infections(problem, BANDS, starts)
    for k in (0, 200, 399):
        single = replace(problem, outbreak=Outbreak.from_state(State(TOWNS.ids, starts[k])))
        assert found[k] == pytest.approx(single.evaluate(BANDS).infections, rel=1e-5)


@pytest.mark.parametrize(
    "outbreak", [Outbreak.concentrated("a27"), Outbreak.as_of(date(30)), Outbreak.from_cases(date(30))]
)
def test_savings_equal_what_a_user_would_evaluate(outbreak):
    problem = Problem(thinned(TOWNS, 40, 0)[0], outbreak)
    marks = [problem.evaluate(name) for name in ("open", "closed", "band", "isolate:a27")]
    like = problem.evaluate(hot_spots_closed(problem), name="like-band")
    front = Front(problem, (replace(marks[2], name="d001"),), tuple(marks), like={"band": like})
    first, second = savings(front)
    assert [(s.benchmark.name, s.answer.name, s.kind) for s in (first, second)] == [
        ("band", "like-band", "like"),
        ("band", "d001", "same_travel"),
    ]
    local = replace(problem, parameters=replace(problem.parameters, local_fraction=0.8))
    assert [first.saving, first.at_compliance, first.with_substitution, first.with_local_fraction] == pytest.approx(
        [
            saving(problem, like.division),
            saving(problem, like.division, compliance=0.8),
            saving(problem, like.division, substitution=0.5),
            saving(local, like.division),
        ]
    )
    assert 0 < first.low < first.high and second.low == second.high == second.saving == 0
    assert savings(front) == (first, second) != savings(front, seed=1)


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
def test_intervals_hold_what_later_reports_show_even_where_the_claim_flatters():
    held, excess = np.zeros((2, 50, 2))
    for seed in range(50):
        day = 12 + seed % 40
        network, _ = thinned(TOWNS, day + 9, seed)
        later = Problem(network, Outbreak.from_cases(date(day + 5)))
        for k, outbreak in enumerate([Outbreak.as_of(date(day)), Outbreak.from_cases(date(day - 4))]):
            problem = Problem(network, outbreak, preset="paper")
            division = hot_spots_closed(problem)
            ((low, high),) = intervals(problem, [(BANDS, division)], seed)
            realised = saving(later, division)
            held[seed, k], excess[seed, k] = low <= realised <= high, saving(problem, division) - realised
    assert (held.mean(axis=0) >= 0.8).all() and held.mean() <= 0.97
    assert abs(excess[:, 0].mean()) < 0.015 and excess[:, 1].mean() > 0.03


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
def test_the_interval_holds_the_saving_in_outbreaks_whose_parameters_it_was_not_told():
    held = []
    for seed in range(30):
        rng = np.random.default_rng([seed, 1])
        truth = Parameters(
            tested_fraction=rng.uniform(0.15, 0.4),
            local_fraction=rng.uniform(0.5, 0.9),
            reproduction_number=rng.uniform(1.0, 1.5),
            contacts_follow_travel=rng.uniform(0, 0.2),
        )
        network, states = thinned(TOWNS, 45, seed, truth)
        problem = Problem(network, Outbreak.as_of(date(40)))
        division = hot_spots_closed(problem)
        marks = tuple(problem.evaluate(name) for name in ("open", "closed", "band"))
        like = {"band": problem.evaluate(division, name="like-band")}
        found = Front(problem, marks[:1], marks, like=like).savings[0]
        held.append(
            found.low <= saving(Problem(network, Outbreak.from_state(states[45]), truth), division) <= found.high
        )
    assert np.mean(held) >= 0.8
