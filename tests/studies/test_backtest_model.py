"""The backtest's tests of the model: the forecast test, and the fixed judges."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import regions
from regions import Constraints, Outbreak, Parameters, Problem, backtest
from regions.studies.backtest.forecasting import forecast_means, forecast_test
from regions.studies.backtest.text import describe
from tests.builders import grid
from tests.epidemic.thinned import date, reporting, thinned

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
QUICK = {"effort": 0.05, "threads": 1, "rival": False}
REFERENCE = Parameters(tested_fraction=0.25, local_fraction=0.7, contacts_follow_travel=0)


def test_the_forecast_test_and_the_judges_follow_their_definitions(tmp_path):
    network, _ = thinned(grid(), 60, 0)
    test = backtest(network, "band", date(20), date(34), 14, **QUICK)
    (row,) = test.to_frame("forecast_test").itertuples()
    reported = network.cases.cumulative[55] - network.cases.cumulative[35]
    people = network.population / network.population.sum()

    def score(expected):
        return reported @ np.log(expected / expected.sum() / people) / reported.sum()

    for name, preset in [("paper", "paper"), ("chosen", None)]:
        problem = Problem(network, Outbreak.as_of(date(20)), preset=preset)
        onsets = problem.trajectory()[10:30, 1].sum(axis=0) / 4
        assert getattr(row, f"{name}_score") == pytest.approx(score(onsets))
        assert getattr(row, f"{name}_cases") == pytest.approx(problem.parameters.tested_fraction * onsets.sum())
    assert row.frozen_score == pytest.approx(score(problem.state.people[1]))
    week = (network.cases.cumulative[20] - network.cases.cumulative[13]).sum()
    assert (row.reported_cases, row.last_week_cases) == pytest.approx((reported.sum(), week * 20 / 7))

    first = test.decisions[0]
    for name, parameters in [("paper", Parameters()), ("reference", REFERENCE)]:
        judge = Problem(network, Outbreak.from_cases(date(25)), parameters)
        saved = 1 - judge.evaluate(first.estimate.figures.division).infections / judge.evaluate("band").infections
        assert first.row()[f"{name}_realised"] == pytest.approx(saved)
    test.save(tmp_path)
    assert len(pd.read_csv(tmp_path / "forecast_test.csv")) == 1 and (tmp_path / "model.png").stat().st_size


def test_a_search_that_chases_a_hub_shows():
    """Cases stay in one quiet corner, while the paper's model expects them in a hub that has none to speak of."""
    network = grid(4, 4)
    flows, people = network.flows.toarray(), np.full(16, 200_000.0)
    flows[:, 10], people[10] = 2500, 8000
    rates = np.where(np.arange(16) < 2, 6e-5, 2e-5)
    network = reporting(replace(network, flows=flows, population=people), np.tile(rates * people, (70, 1)))
    paper, own = (backtest(network, "band", date(30), date(30), preset=one, **QUICK) for one in ("paper", None))
    leads = {name: found["rivals"]["hot_spots"]["lead"] for name, found in paper.summary()["judges"].items()}
    assert leads["chosen"] > 0 > leads["reference"]
    assert "our lead rests on the model that the search used" in describe(paper)[0]
    assert "worse than simulating nothing" in describe(paper)[0]
    assert own.summary()["judges"]["reference"]["rivals"]["hot_spots"]["lead"] > -1e-3
    assert "rests on the model" not in describe(own)[0]


def test_the_reference_model_gives_the_reference_savings(data, nl2018):
    expected = pd.read_csv(data.parent / "reference/reference_model.csv").query("dataset == 'nl2018'")
    quickest = {"constraints": Constraints(units="province", max_regions=1), "rival": False, "effort": 0.01}
    for row in expected[::4].itertuples():
        (found,) = backtest(nl2018, "province", row.date, row.date, **quickest).decisions
        savings = found.judged["reference"]
        assert (savings["uniform"], savings["hot_spots"]) == pytest.approx((row.uniform, row.hot_spots), abs=0.0002)


def test_the_default_model_passes_the_forecast_test_that_the_papers_fails(data, tmp_path):
    leads = []
    for name, first, dates in [("nl2018", "2020-03-15", 8), ("de2020", "2020-03-08", 13), ("it2020", "2020-03-05", 14)]:
        network, tests = regions.download(name, out=tmp_path / name), []
        for day in pd.date_range(first, periods=dates, freq="21D").date:
            start = Outbreak.as_of(day)
            tests.append(
                forecast_test({"own": Problem(network, start), "paper": Problem(network, start, preset="paper")})
            )
        means = forecast_means(tests)
        leads.append(means["scores"]["own"] - means["scores"]["frozen"])
        assert means["scores"]["paper"] < means["scores"]["frozen"] - 0.01
        assert means["total_off_by"]["own"] <= means["total_off_by"]["last_week"]
    assert min(leads) > -0.005 and np.mean(leads) > 0.005
