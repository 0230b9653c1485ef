"""The cases from before the data begin. Method: docs/fitting.md.

Some of them are still infectious. If a fit left them out, it would put their infections down to the reported cases.
"""

from typing import NamedTuple

import numpy as np

from regions.fitting.reported import WEEK
from regions.network.arrays import Floats

# The standard deviation, as a share, of the true number of infectious people around that of a steady epidemic.
UNSTEADY = 0.5
# The variance of a day's lasting change in transmission, over that of a day's count.
DRIFT = 0.5
# The standard deviation, as a share, of a week's cases around the model's, where only batches show them.
WEEKLY_ERROR = 0.04
# First totals of 0 say that the data begin before the outbreak. It takes these odds to overrule them.
ODDS_AGAINST_ZERO = 100
# Unless the first totals fit better by this much (two standard errors, squared), the interval allows for more cases.
CLOSE = 4
# With this many cases in a week, an area's own growth counts as much as the country's.
FEW = 50
# For how long an epidemic may have kept its course before a count that leaves those days out.
UNSEEN_DAYS = 8 * WEEK


class Factor(NamedTuple):
    """What the first weeks say of the infectious people, as a multiple of a guess; by default nothing."""

    value: float = 1.0
    variance: float = 1e12

    def misfit(self, mean: float, variance: float) -> float:
        """Minus twice the logarithm of the likelihood, if the true multiple has this distribution."""
        variance += self.variance + 1e-12
        return float((self.value - mean) ** 2 / variance + np.log(variance))


class Past(NamedTuple):
    """Per area, `[estimate, low, high]` of the cases that are `infectious` on the first day.

    `uncounted` is as many earlier cases as the totals may well lack; all 0 unless the count began in mid-epidemic.
    """

    infectious: Floats
    uncounted: Floats


class Backcast:
    """The cases before `cumulative[day, area]`, had they grown as in its first two weeks.

    The share `remaining` of the infectious stays so for another day. The `guess` of those on the first day is within
    the first totals, unless these are `too_low` for that by more than chance.
    """

    def __init__(self, cumulative: Floats, remaining: float) -> None:
        self.totals = cumulative[0]
        new = np.diff(cumulative[: 2 * WEEK + 1], axis=0)
        # The same weekdays are compared, so that their pattern cancels.
        earlier, later = new[: len(new[WEEK:])].sum(axis=0), new[WEEK:].sum(axis=0)
        ratio = (later.sum() + 1) / (earlier.sum() + 1)

        def first_day(weekly: Floats | float) -> tuple[Floats, Floats]:
            """Each area's cases on the first day, and their daily growth."""
            # Cases cannot fall faster than people recover, and near that limit the sum over the past has no bound.
            growth = np.maximum(np.atleast_1d(weekly) ** (1 / WEEK), (1 + 3 * remaining) / 4)
            return new[:WEEK].sum(axis=0) / np.vander(growth, len(new[:WEEK])).sum(axis=1), growth

        daily, growth = first_day(float(ratio))
        self.ever = daily * (growth ** -np.arange(1.0, UNSEEN_DAYS + 1)).sum()
        # Areas that an outbreak is only reaching grow faster, and had a smaller share of the earlier cases.
        own, own_growth = first_day((later + FEW * ratio) / (earlier + FEW))
        shares = own / (own_growth - remaining)
        steady = shares / (shares.sum() or 1) * (daily / (growth - remaining)).sum()
        # Two days without a case come before the outbreak.
        self.too_low = bool(cumulative[1].any()) and self._exceeds_totals(steady)
        self.guess = steady if self.too_low else np.minimum(steady, self.totals)

    def _exceeds_totals(self, cases: Floats) -> bool:
        return bool(cases.sum() - self.totals.sum() > 3 * np.sqrt(cases.sum()))

    def corrected(self, factor: Factor) -> Past:
        """The cases before the data, with the guess corrected by the `factor` that the first weeks give.

        The less closely those weeks follow the model, the nearer the result stays to the guess.
        """
        trust = UNSTEADY**2 / (UNSTEADY**2 + factor.variance)
        multiples = 1 + trust * (factor.value - 1) + np.sqrt(trust * factor.variance) * np.array([0, -2, 2])
        multiples = np.maximum(multiples, 0)
        most = self.totals.sum() / (self.guess.sum() or 1)
        # An outbreak that begins with a burst looks like one in mid-course, but its next days tell them apart.
        evidence = factor.misfit(most, 0) - factor.misfit(1, UNSTEADY**2)
        if self.too_low and evidence > (0 if most else 2 * np.log(ODDS_AGAINST_ZERO)):
            infectious = np.outer(multiples, self.guess)
            return Past(infectious, np.maximum(self.ever - self.totals, 0) * self._exceeds_totals(infectious[0]))
        shape = self.totals / most if self.too_low and most else self.guess
        infectious = np.outer(np.minimum(multiples, most), shape)
        if self.too_low and most and evidence > -CLOSE:
            infectious[2] = max(multiples[0], most) * self.guess
        return Past(infectious, np.zeros_like(self.totals))


def factor_by_days(cases: Floats, by_exposed: Floats, by_guess: Floats, by_reported: Floats) -> Factor:
    """The factor from a regression of the country's first daily `cases`, with weekdays and drifting transmission.

    The other arrays are in proportion to the cases due to those exposed on the first day, to the guessed infectious
    people and to the reported ones.
    """
    days = np.arange(len(cases))
    if not cases.any() or not by_guess.any() or len(days) < 2 * WEEK:
        return Factor()
    rate = cases.sum() / (by_guess + by_reported).sum()
    caused = rate * (by_guess + by_reported)
    # Errors count relative to the usual size of that day's cases.
    size = caused + by_exposed * cases[:WEEK].mean() + cases.mean() / 100
    terms = np.column_stack([rate * by_guess, caused, by_exposed * cases.mean()]) / size[:, None]
    weekdays = np.eye(WEEK)[days % WEEK]
    whiten = np.linalg.inv(np.linalg.cholesky(np.eye(len(days)) + DRIFT * np.minimum.outer(days, days)))
    design, observed = whiten @ np.column_stack([terms, np.diff(weekdays)]), whiten @ (cases / size)
    solve = np.linalg.pinv(design)
    slopes = solve @ observed
    if slopes[1] <= 0:
        return Factor()
    noise = ((observed - design @ slopes) ** 2).sum() / (len(days) - len(slopes))
    excess = slopes[0] / slopes[1]
    return Factor(1 + excess, noise * ((solve[0] - excess * solve[1]) ** 2).sum() / slopes[1] ** 2)


def factor_by_weeks(cases: Floats, by_guess: Floats, by_reported: Floats) -> Factor:
    """The factor with which the last two weeks of these days have the same transmission.

    Batches do not show the course of the first days, and the first week's cases are mostly of people exposed earlier.
    """
    if len(cases) < 3 * WEEK:
        return Factor()
    counts, guessed, reported = np.array([cases, by_guess, by_reported])[:, -2 * WEEK :].reshape(3, 2, WEEK).sum(axis=2)
    if counts.min() <= 0:
        return Factor()
    ratio = counts[0] / counts[1]
    slope = guessed[0] - ratio * guessed[1]
    if slope <= 0:
        return Factor()
    value = (ratio * reported[1] - reported[0]) / slope
    variance = 2 * WEEKLY_ERROR**2 + (1 / counts).sum()
    return Factor(value, variance * (ratio * (reported[1] + value * guessed[1]) / slope) ** 2)
