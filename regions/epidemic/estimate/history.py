"""Learn from a data set's own past how far its hot spots last."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from regions.epidemic.estimate.predictors import Predictors, shares
from regions.epidemic.estimate.reports import Reports
from regions.network.arrays import Floats, Ints, reciprocal

WINDOWS = (0, 3), (3, 9), (9, 18)  # days after a past decision, from the first (excluded) to the last
_SCORABLE = 0.75  # the share of a day's reports from which it can score a past forecast
MEMORY = 35.0  # days in which a past decision's weight falls by a factor e
DEFAULTS_WORTH = 12.0  # past decisions with plenty of cases in plenty of areas
CLEAR = 0.4  # the gain in score over the defaults that halves their worth


def past_days(reports: Reports) -> Ints:
    """The last day, and two days of each of the 16 weeks before it; fewer weeks for very many areas."""
    days = len(reports) - 1 - np.arange(np.clip(200_000 // reports.counts.shape[1], 7, 33)) * 7 // 2
    return days[days >= 0]


@dataclass(frozen=True, eq=False)
class Trials:
    """Past forecasts to be judged, one in each row: `terms[row, area, term]` against the `counts` that followed.

    `people` is zero for an area whose count cannot be used.
    """

    terms: Floats
    counts: Floats
    people: Floats
    weight: Floats

    @classmethod
    def of(
        cls, reports: Reports, predictors: Predictors, days: Ints, people: Floats, windows: tuple[tuple[int, int], ...]
    ) -> "Trials":
        reported = reports.complete >= _SCORABLE
        last = int(np.flatnonzero(2 * reported @ people >= people.sum()).max(initial=0))
        after, until = np.transpose(windows)
        rows, window = np.nonzero(days[:, None] + after + 3 <= last)
        first, end = days[rows] + after[window] + 1, np.minimum(days[rows] + until[window], last)
        total = np.cumsum(reports.counts, axis=0)
        gaps = np.cumsum(~reported, axis=0)
        # A batch that spans the decision would let the forecast see part of its own outcome.
        usable = (gaps[end] == gaps[first - 1]) & ~reports.batched[days[rows]]
        counts = (total[end] - total[first - 1]) * usable
        cases, areas = counts.sum(axis=1), (usable * people > 0).sum(axis=1)
        # Few cases, few areas or few days say little.
        news = cases / (cases + 100) * areas / (areas + 100) * np.minimum(end - first + 1, 9) / 9
        weight = news * np.exp((end - last) / MEMORY)
        return cls(predictors.at(rows, (first + end) / 2 - days[rows]), counts, people * usable, weight)

    @cached_property
    def observed(self) -> Floats:
        return self.counts * reciprocal(self.counts.sum(axis=1, keepdims=True))

    def score(self, weights: Floats) -> tuple[float, Floats]:
        """The weighted multinomial log score of these `weights`, and the shares that they expect."""
        share = shares(self.people, self.terms @ weights)
        return float(self.weight @ (self.observed * np.log(share + 1e-300)).sum(axis=1)), share


def fit_weights(trials: Trials, start: Floats, ridge: float) -> Floats:
    """The weights with the best multinomial score over the trials, by Newton's method, held near `start` by `ridge`."""
    terms, weight = trials.terms, trials.weight[:, None]
    flat = terms.reshape(-1, len(start))

    def score(weights: Floats) -> tuple[float, Floats]:
        fit, share = trials.score(weights)
        return fit - ridge / 2 * ((weights - start) ** 2).sum(), share

    weights, (best, share) = start, score(start)
    for _ in range(20):
        slope = (weight * (trials.observed - share)).ravel() @ flat - ridge * (weights - start)
        mean = (share[:, None] @ terms)[:, 0]
        curvature = (flat.T * (weight * share).ravel()) @ flat - (weight * mean).T @ mean + ridge * np.eye(len(start))
        step = np.linalg.solve(curvature, slope)
        if step @ slope < 1e-4:
            break
        for size in 0.5 ** np.arange(10):
            if (found := score(weights + size * step))[0] > best:
                weights, (best, share) = weights + size * step, found
                break
    return weights


def learn_weights(trials: Trials, today: Floats, people: Floats, defaults: Floats) -> Floats:
    """Fit the trials, beside a few made-up ones in which the `defaults` came true for `today[lead, area, term]`."""
    both = Trials(
        np.concatenate([trials.terms, today]),
        np.concatenate([trials.counts, shares(people, today @ defaults)]),
        np.concatenate([trials.people, np.tile(people, (len(today), 1))]),
        np.zeros(0),
    )

    def fitted(worth: float) -> Floats:
        weight = np.r_[trials.weight, np.full(len(today), worth / len(today))]
        return fit_weights(replace(both, weight=weight), defaults, worth / 100)

    # As with a heavy-tailed prior, the defaults give way where the history speaks clearly against them.
    evidence = trials.score(fitted(DEFAULTS_WORTH))[0] - trials.score(defaults)[0]
    return fitted(DEFAULTS_WORTH / (1 + (evidence / CLEAR) ** 2))
