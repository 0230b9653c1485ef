"""The forecast test: does simulating tell where the next month's cases fall, and how many there are?

Method: docs/backtest.md.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import xlogy

from regions.network.arrays import Floats, reciprocal
from regions.network.reporting.cleaning import WEEK
from regions.search.problem import Problem

DAYS = 30
SKIPPED = 10  # days; until then the onsets come mostly from the start, whatever the model


@dataclass(frozen=True)
class ForecastTest:
    """Forecasts of the cases that were `reported` on the last 20 of the 30 days after a start.

    `scores` says how well each forecast placed them, in nats a case above going by population. It has one for each
    model, and one for the `frozen` start, which simulates nothing. `totals` has each model's national total, and that
    of the `last_week` held flat.
    """

    reported: float
    scores: dict[str, float]
    totals: dict[str, float]

    def row(self) -> dict[str, Any]:
        scores = {f"{name}_score": score for name, score in self.scores.items()}
        return {**scores, "reported_cases": self.reported, **{f"{name}_cases": n for name, n in self.totals.items()}}


def forecast_test(models: dict[str, Problem]) -> ForecastTest | None:
    """Test the forecasts of problems that share an estimated start. None without later cases to test on.

    The first problem gives the frozen start.
    """
    first = next(iter(models.values()))
    network, start = first.network, first.outbreak.start_date(first.network)
    incidence = first.outbreak.incidence(network)
    assert network.cases is not None and start is not None and incidence is not None
    totals, day = network.cases.cumulative, (start - network.cases.first).days
    if day + DAYS >= len(totals):
        return None
    reported = np.maximum(totals[day + DAYS] - totals[day + SKIPPED], 0) * (network.population > 0)
    if not reported.any():
        return None
    onsets = {name: _onsets(problem) for name, problem in models.items()}
    maps = onsets | {"frozen": first.state.people[1]}
    cases = {name: float(problem.parameters.tested_fraction * onsets[name].sum()) for name, problem in models.items()}
    # After a week without cases, one is assumed, so that the ratio to the reported ones is finite.
    cases["last_week"] = max(float(incidence[0].sum()), 1 / WEEK) * (DAYS - SKIPPED)
    scores = {name: _score(reported, expected, network.population) for name, expected in maps.items()}
    return ForecastTest(float(reported.sum()), scores, cases)


def _onsets(problem: Problem) -> Floats:
    exposed = problem.rates.trajectory(problem.state.people, DAYS - 1)[SKIPPED:, 1]
    return exposed.sum(axis=0) / problem.parameters.latent_days


def _score(reported: Floats, expected: Floats, people: Floats) -> float:
    """The mean, over the reported cases, of the logarithm of their area's expected share over its share of people."""
    ratio = expected * reciprocal(people) * people.sum() / (expected.sum() or 1)
    return float(xlogy(reported, np.maximum(ratio, 1e-12)).sum() / reported.sum())


def forecast_means(tests: list[ForecastTest]) -> dict[str, Any] | None:
    """The mean scores, each model against the frozen start, and the factor by which the totals miss."""
    if not tests:
        return None
    scores = {name: np.array([test.scores[name] for test in tests]) for name in tests[0].scores}
    leads = {name: values - scores["frozen"] for name, values in scores.items() if name != "frozen"}
    reported = np.array([test.reported for test in tests])
    ratios = {name: np.maximum([test.totals[name] for test in tests], 1) / reported for name in tests[0].totals}
    return {
        "dates": len(tests),
        "scores": {name: float(values.mean()) for name, values in scores.items()},
        "lead_standard_error": {name: standard_error(values) for name, values in leads.items()},
        "below_frozen": {name: int((values < 0).sum()) for name, values in leads.items()},
        "total_off_by": {name: float(np.exp(np.abs(np.log(ratio)).mean())) for name, ratio in ratios.items()},
    }


def standard_error(values: Floats) -> float | None:
    """The standard error of the mean; None for one value."""
    return float(values.std(ddof=1) / np.sqrt(len(values))) if len(values) > 1 else None
