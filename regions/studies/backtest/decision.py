"""One past decision: made from the reports up to its date, and scored on later ones."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import xlogy

from regions.epidemic.assumptions import Assumptions
from regions.epidemic.estimate.forecast import forecast
from regions.epidemic.outbreak import Outbreak
from regions.errors import holding_notes
from regions.network.arrays import Floats
from regions.network.division import Division
from regions.network.network import Network
from regions.network.reporting.known import known_on
from regions.search.evaluation import Evaluation
from regions.search.problem import Problem
from regions.search.rivals import HOT_SPOTS, RivalPoint
from regions.search.uncertainty.savings import infections, intervals
from regions.studies.backtest.forecasting import ForecastTest, forecast_test
from regions.studies.backtest.judges import CHOSEN, PAPER, REFERENCE, fixed_model, judges, papers_start
from regions.studies.backtest.scoring_days import flaws

FORECASTS = ("estimate", "persistence", "population")
OURS = "ours"


@dataclass(frozen=True)
class Claim:
    """The division chosen for a start, with its saving from that start and from the later reports."""

    figures: Evaluation
    claimed: float
    realised: float


@dataclass(frozen=True)
class RivalClaim:
    """What a rival would have done on the same reports, and its saving from the later ones."""

    point: RivalPoint
    realised: float


@dataclass(frozen=True)
class Decision:
    """One past decision, with what it claimed and what the later reports made of it.

    `estimate` is the claim from `Outbreak.as_of`, between `low` and `high`, and `raw` that from the paper's start.

    For each of `FORECASTS`, `misplaced` is the share of the later cases that it put in a wrong area, and `log_score`
    its mean log probability of a case's area, above that of the population's shares. `rivals` are by name.
    It was made from a `snapshot` or from the network's own cases. `flaws` names the gaps and backlogs that spoil the
    reports on which it is scored; a decision with flaws counts in no mean. `added` are the cases that the estimate
    put in for missing and incomplete reports.

    `assumptions` are the model that chose it. `judged` has, for that model and two fixed ones, the realised saving of
    `ours` and of each rival. `start_interval` is the interval from the start's uncertainty alone, which is all that
    the later reports can test. `forecast` is None if they end too soon for the forecast test.
    """

    date: datetime.date
    estimate: Claim
    low: float
    high: float
    raw: Claim | None
    misplaced: dict[str, float]
    log_score: dict[str, float]
    rivals: dict[str, RivalClaim] = field(default_factory=dict)
    snapshot: bool = False
    flaws: str = ""
    added: float = 0.0
    assumptions: Assumptions | None = None
    judged: dict[str, dict[str, float]] = field(default_factory=dict)
    start_interval: tuple[float, float] = (0.0, 0.0)
    forecast: ForecastTest | None = None

    def row(self) -> dict[str, Any]:
        figures, raw = self.estimate.figures, self.raw
        values = self.assumptions.to_dict() if self.assumptions else {}
        return {
            "date": str(self.date),
            "claimed": self.estimate.claimed,
            "claimed_low": self.low,
            "claimed_high": self.high,
            "realised": self.estimate.realised,
            "regions": figures.regions,
            "raw_claimed": raw and raw.claimed,
            "raw_realised": raw and raw.realised,
            "raw_regions": raw and raw.figures.regions,
            "border_km": figures.border_km,
            "least_region_travel": figures.least_region_travel,
            "people_cut_off": figures.people_cut_off,
            "least_roundness": figures.least_roundness,
            **{f"{name.replace(':', '_')}_realised": rival.realised for name, rival in self.rivals.items()},
            "reports": "snapshot" if self.snapshot else "latest",
            "cases_added": self.added,
            "left_out": bool(self.flaws),
            "flaws": self.flaws,
            **self._by_other_judges(),
            **{name: values[name]["value"] for name in ("reproduction_number", "tested_fraction") if name in values},
        }

    def _by_other_judges(self) -> dict[str, float | None]:
        columns: dict[str, float | None] = {}
        for judge in (PAPER, REFERENCE):
            savings = self.judged.get(judge, {})
            columns[f"{judge}_realised"] = savings.get(OURS)
            columns[f"{judge}_{HOT_SPOTS}_realised"] = savings.get(HOT_SPOTS)
        return columns

    def scores(self) -> list[dict[str, Any]]:
        return [
            {"date": str(self.date), "forecast": name, "misplaced": self.misplaced[name], "log_score": score}
            for name, score in self.log_score.items()
        ]


def decide(
    problem: Problem,
    existing: Division,
    choose: Callable[[Problem], Evaluation],
    rivals: Callable[[Problem], Sequence[RivalPoint]],
    from_raw: bool,
    seed: int,
) -> Decision | None:
    """Make and score the decision for a `problem` as of a past date. None if the later reports hold no case."""
    network, outbreak = problem.network, problem.outbreak
    date, effective = outbreak.report_date(network), outbreak.start_date(network)
    assert network.cases is not None and effective is not None
    judging = judges(problem, effective)
    later = judging[CHOSEN].state
    if not later.active.any():
        return None

    def claim(start: Problem) -> Claim:
        figures, states = choose(start), np.array([start.state.people, later.people])
        before, after = (infections(problem, division, states) for division in (existing, figures.division))
        return Claim(figures, *(1 - np.divide(after, before, out=np.ones(2), where=before > 0)).tolist())

    estimate, raw = claim(problem), None
    if from_raw:
        known = Network(network.ids, network.population, network.flows, cases=known_on(network, date).cases)
        if (state := papers_start(known, problem.parameters, date)).active.any():
            raw = claim(replace(problem, outbreak=Outbreak.from_state(state)))
    low, high = intervals(problem, [(existing, estimate.figures.division)], seed)[0].tolist()
    start_low, start_high = intervals(problem, [(existing, estimate.figures.division)], seed, start_only=True)[0]
    points = rivals(problem) if infections(problem, existing, later.people[None])[0] > 0 else ()
    judged = {name: _savings(judge, existing, estimate.figures.division, points) for name, judge in judging.items()}
    scored = {point.rival: RivalClaim(point, judged[CHOSEN][point.rival]) for point in points}
    # The paper's tested fraction may be too low for these reports; the user did not ask for it.
    with holding_notes():
        papers = replace(problem, parameters=fixed_model(PAPER, problem.parameters))
    misplaced, log_score = _scores(problem, later.active / later.active.sum())
    return Decision(
        date,
        estimate,
        low,
        high,
        raw,
        misplaced,
        log_score,
        scored,
        snapshot=date in network.snapshots,
        flaws=flaws(network, problem.parameters, effective),
        added=sum(gap.added for gap in forecast(network, date).gaps),
        assumptions=problem.assumptions,
        judged=judged,
        start_interval=(float(start_low), float(start_high)),
        forecast=forecast_test({CHOSEN: problem, PAPER: papers}),
    )


def _savings(judge: Problem, existing: Division, ours: Division, rivals: Sequence[RivalPoint]) -> dict[str, float]:
    """The share of the `existing` division's infections that ours and each rival prevents, by this `judge`."""
    start = judge.state.people[None]
    before = infections(judge, existing, start)[0]
    after = {OURS: infections(judge, ours, start)[0]}
    after |= {point.rival: point.infections_from(judge, start)[0] for point in rivals}
    return {name: float(1 - caused / before) if before > 0 else 0.0 for name, caused in after.items()}


def _scores(problem: Problem, actual: Floats) -> tuple[dict[str, float], dict[str, float]]:
    network, incidence = problem.network, problem.outbreak.incidence(problem.network)
    assert incidence is not None
    people = network.population / network.population.sum()
    # Half a case for the average area, or one case where none was last week would score minus infinity.
    counts = problem.state.active, 7 * incidence[0] + people * len(people) / 2, people
    shares = {name: count / count.sum() for name, count in zip(FORECASTS, counts, strict=True)}
    return (
        {name: float(np.abs(share - actual).sum() / 2) for name, share in shares.items()},
        {name: float((xlogy(actual, share) - xlogy(actual, people)).sum()) for name, share in shares.items()},
    )
