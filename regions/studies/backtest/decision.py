"""One past decision: made from the reports up to its date, and scored on later ones."""

import datetime
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import xlogy

from regions.epidemic.estimate.compartments import with_susceptible
from regions.epidemic.estimate.forecast import forecast
from regions.epidemic.hindsight import infected_from_cases
from regions.epidemic.outbreak import Outbreak
from regions.epidemic.state import State
from regions.errors import RegionsWarning
from regions.network.arrays import Floats
from regions.network.division import Division
from regions.network.network import Network
from regions.network.reporting.known import known_on
from regions.search.problem import Evaluation, Problem
from regions.search.rivals import RivalPoint
from regions.search.savings import infections, intervals
from regions.studies.backtest.scoring_days import flaws

FORECASTS = ("estimate", "persistence", "population")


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
    """`estimate` is the claim from `Outbreak.as_of`, between `low` and `high`, and `raw` that from the paper's start.

    For each of `FORECASTS`, `misplaced` is the share of the later cases that it put in a wrong area, and `log_score`
    its mean log probability of a case's area, above that of the population's shares. `rivals` are by name.
    It was made from a `snapshot` or from the network's own cases. `flaws` names the gaps and backlogs that spoil the
    reports on which it is scored; a decision with flaws counts in no mean. `added` are the cases that the estimate
    put in for missing and incomplete reports.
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

    def row(self) -> dict[str, Any]:
        figures, raw = self.estimate.figures, self.raw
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
        }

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
    """For a `problem` that starts as of a past date. None if the reports that followed hold no case."""
    network, outbreak = problem.network, problem.outbreak
    date, effective = outbreak.report_date(network), outbreak.start_date(network)
    assert network.cases is not None and effective is not None
    later = _papers_start(problem, network, effective)
    if not later.active.any():
        return None

    def claim(start: Problem) -> Claim:
        figures, states = choose(start), np.array([start.state.people, later.people])
        before, after = (infections(problem, division, states) for division in (existing, figures.division))
        return Claim(figures, *(1 - np.divide(after, before, out=np.ones(2), where=before > 0)).tolist())

    estimate, raw = claim(problem), None
    if from_raw:
        known = Network(network.ids, network.population, network.flows, cases=known_on(network, date).cases)
        if (state := _papers_start(problem, known, date)).active.any():
            raw = claim(replace(problem, outbreak=Outbreak.from_state(state)))
    low, high = intervals(problem, [(existing, estimate.figures.division)], seed)[0].tolist()
    before = infections(problem, existing, later.people[None])[0]
    scored = {
        point.rival: RivalClaim(point, float(1 - point.infections_from(problem, later.people[None])[0] / before))
        for point in (rivals(problem) if before > 0 else ())
    }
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
    )


def _papers_start(problem: Problem, network: Network, date: datetime.date) -> State:
    """As `Outbreak.from_cases`. Where that would refuse the tested fraction, it is held as the estimate is."""
    with warnings.catch_warnings(action="ignore", category=RegionsWarning):
        infected = infected_from_cases(network, problem.parameters, date)
    left = network.population - infected.sum(axis=0)
    fits = left.min() >= 0
    return State(network.ids, np.vstack([left, infected]) if fits else with_susceptible(infected, network.population))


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
