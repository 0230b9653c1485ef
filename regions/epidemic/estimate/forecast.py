"""The reports to expect in each area on the days after a date."""

import datetime
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from regions.epidemic.estimate.forecast_error import Noise, unsteadiness
from regions.epidemic.estimate.history import WINDOWS, Trials, learn_weights, past_days
from regions.epidemic.estimate.predictors import DEFAULTS, MOST_STALE, USUAL_LEAD, Predictors, partner_weights, shares
from regions.epidemic.estimate.reports import Reports
from regions.errors import RegionsError
from regions.network.arrays import Floats, reciprocal
from regions.network.network import Network
from regions.network.reporting.account import Gap
from regions.network.reporting.cleaning import WEEK
from regions.network.reporting.known import Known, known_on
from regions.wording import option

_MOST_GROWTH = 0.2  # a day
_PERSISTENCE = 0.93  # the share of a day's growth that is left on the next
_REGIONAL = 0.15  # the share of an area's drift that it has in common with its travel partners
_DAILY_SPREAD = 0.025  # what each unknown day adds to the standard deviation of the logarithm of a total count
_RECENT = 4 * WEEK  # days; an earlier gap is left as it is
_KEPT = 4  # forecasts for each network
_kept: "WeakKeyDictionary[Network, dict[datetime.date, Forecast]]" = WeakKeyDictionary()


class NoCasesError(RegionsError):
    """There is nothing to estimate from."""


@dataclass(frozen=True, eq=False)
class Forecast:
    """The reports to expect in each area, from those `known` on a date. Day 1 is the first day after that date.

    `level` is the national count a day, `gap` + 3 days before the date, and `growth` its daily growth rate then.
    """

    known: Known
    people: Floats
    partners: sparse.csr_array
    predictors: Predictors
    weights: Floats
    noise: Noise
    level: float
    growth: float
    gap: int

    @property
    def gaps(self) -> list[Gap]:
        """The missing and incomplete reports for which cases are added."""
        days = len(self.known.account)
        return self.known.account.between(days - self.gap - _RECENT, days)

    def expected(self, after: float, until: float) -> Floats:
        """Each area's reports from the end of one day to the end of another, without the swing of the week."""
        days = np.arange(np.floor(after), np.ceil(until)) + 1
        since = days + self.gap + WEEK // 2
        steps = np.where(since > 0, (1 - _PERSISTENCE ** np.abs(since)) / (1 - _PERSISTENCE), np.maximum(since, -WEEK))
        national = self.level * np.exp(self.growth * steps) * (np.minimum(days, until) - np.maximum(days - 1, after))
        # The map changes slowly, so a long period needs few of them.
        blocks = np.array_split(np.flatnonzero(days > -len(self.known.account)), 8)
        return sum(
            (national[k].sum() * shares(self.people, self._log_rate(days[k].mean())) for k in blocks if len(k)),
            np.zeros(len(self.people)),
        )

    def reported(self, until: float) -> Floats:
        """Each area's total by the end of a day: as reported up to the date, and as expected after it."""
        totals = self.known.account.filled(self.gaps)
        rows = np.arange(1 - len(totals), 1)
        return np.maximum(1 - np.abs(rows - min(until, 0)), 0) @ totals + self.expected(0, max(until, 0))

    def factors(self, after: float, until: float, count: int, rng: np.random.Generator, *, counted: bool) -> Floats:
        """Draws `[draw, area]` of a period's true cases over the expected ones, or of its reports if `counted`."""
        lead, expected = max((after + until + 1) / 2, 0), self.expected(after, until)
        longer, youth = (lead + self.gap + USUAL_LEAD) / (2 * USUAL_LEAD), float(self.predictors.youth[0])
        drift = self.noise.drift * (longer + self.predictors.stale[0] / (2 * USUAL_LEAD)) * unsteadiness(self.people)
        log_rate = self._log_rate(lead)
        power = np.sqrt(self.noise.contrast * longer * (1 + youth)) * rng.standard_normal((count, 1))
        # Noise of variance 1 that travel partners share; enough columns are drawn to scale it.
        common = self.partners @ (self.partners @ rng.standard_normal((len(expected), max(count, 32))))
        common = common[:, :count] * reciprocal(np.sqrt((common**2).mean(axis=1, keepdims=True)))
        changed = shares(expected, power * log_rate + np.sqrt(np.log1p(_REGIONAL * drift)) * common.T)
        mean = expected.sum() * changed
        variance = (1 - _REGIONAL) * drift + (self.noise.clusters + counted) / np.maximum(mean, 1e-6)
        spread = _DAILY_SPREAD * (lead + self.gap + 3) * (1 + youth)
        national = rng.lognormal(-(spread**2) / 2, spread, (count, 1))
        factors = national * mean * reciprocal(expected) * rng.gamma(1 / variance, variance)
        # The areas of one gap may all have risen or fallen unseen.
        end = len(self.known.account) - self.gap
        for gap in self.known.account.between(end - 1, end - 1):
            spread = _DAILY_SPREAD * min(end - gap.first, MOST_STALE)
            factors[:, gap.areas] *= rng.lognormal(-(spread**2) / 2, spread, (count, 1))
        return np.asarray(factors)

    def _log_rate(self, day: float) -> Floats:
        return self.predictors.at(np.zeros(1, int), np.array([day + self.gap]))[0] @ self.weights


def forecast(network: Network, date: datetime.date) -> Forecast:
    """The forecast from the network's reports up to `date`, and from no later one."""
    kept = _kept.setdefault(network, {})
    if (found := kept.get(date)) is None:
        found = _fitted(network, known_on(network, date))
        _kept[network] = dict([*kept.items(), (date, found)][-_KEPT:])
    return found


def _fitted(network: Network, known: Known) -> Forecast:
    real = known.jumps(0, len(known.account) - 1) if known.jumps_are_real else []
    cases, reports = known.cases, Reports.of(known.account, network.population, real)
    people = network.population / network.population.sum()
    national = reports.counts.sum(axis=1)
    if not national.any():
        when = "in the months before" if cases.cumulative[:, people > 0].any() else "up to"
        raise NoCasesError(
            f"No case is reported {when} {cases.last}, so there is nothing to estimate a start from. Choose another "
            f"date, or suppose an outbreak with {option('outbreak', 'AREA')} or {option('even', 1000)}."
        )
    days = past_days(reports)
    predictors = Predictors.of(network, reports, days)
    today = predictors.at(np.zeros(len(WINDOWS), int), np.mean(WINDOWS, axis=1) + 0.5)
    trials = Trials.of(reports, predictors, days, people, WINDOWS)
    weights = learn_weights(trials, today, people, np.array([*DEFAULTS.values()]))
    noise = Noise().learned(Trials.of(reports, predictors, days, people, ((0, 9),)), weights, people)
    partners = partner_weights(network)
    return Forecast(known, people, partners, predictors.first(), weights, noise, *_trend(national), reports.gap)


def _trend(national: Floats) -> tuple[float, float]:
    """The last week's cases a day, and their daily growth. Whole weeks cancel the weekdays."""
    # After a week without cases, the earlier ones fade out slowly.
    level = national[-WEEK:].mean() or national @ np.exp(np.arange(-len(national), 0) / WEEK) / WEEK
    if not (span := min(len(national) // 2, WEEK)):
        return float(level), 0.0
    # Dividing by a week, also where the span is shorter, trusts a short series less.
    growth = np.log((national[-span:].sum() + 10) / (national[-2 * span : -span].sum() + 10)) / WEEK
    return float(level), float(np.clip(growth, -_MOST_GROWTH, _MOST_GROWTH))
