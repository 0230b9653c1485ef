"""Regression on the logarithm of daily cases, when both reporting and transmission are random.

Chance in reporting changes one day's count. Chance in transmission changes all later counts, so a curve that is right
on average still drifts away from the data. Method: docs/measures.md.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy import optimize, special
from scipy.signal import lfilter
from scipy.stats import qmc

from regions.fitting.reported import WEEK, week_means
from regions.network.arrays import Floats, Ints, reciprocal, sums

MIXTURES = 128
# The logarithm of a smaller count is too biased to use.
FEWEST_CASES = 4
MOST_BLOCKS = 120
# For how many days a shock to transmission may last.
LASTING = (0.1, 2.0, 4.0, 6.0)
# The scale of a half-normal prior on the share by which transmission varies from week to week.
USUAL_SHOCK = 0.25


@dataclass(frozen=True, eq=False)
class Blocks:
    """Daily cases added up over a few days at a time. `logs` is about `weights[block, day] @ log(expected cases)`.

    `places[block, place in the week]` are the regressors for the level and the weekday pattern. `daily` are the
    cases without that pattern.
    """

    logs: Floats
    weights: Floats
    cases: Floats
    places: Floats
    daily: Floats

    @classmethod
    def of(cls, counts: Floats) -> "Blocks":
        """The daily `counts` in blocks: half weeks, but days in a short span, and weeks in a long or sparse one."""
        days, means = np.arange(len(counts)), week_means(counts)
        weekday = (days - len(days)) % WEEK
        pattern: Floats = np.ones(WEEK)
        if len(days) >= 2 * WEEK:
            pattern = sums(weekday, np.maximum(counts, 0)) * reciprocal(sums(weekday, means))
        expected = pattern[weekday] * means
        weeks = (days + weekday[0]) // WEEK
        choices = []  # each day's block and its place in the week, the shortest blocks first
        if len(days) < 6 * WEEK:
            choices.append((days, weekday if len(days) >= 2 * WEEK else np.zeros_like(days)))
        if 2 * len(days) < WEEK * MOST_BLOCKS:
            choices.append((2 * weeks + weekday // 4, weekday // 4))
        choices.append((weeks // ceil((weeks[-1] + 1) / MOST_BLOCKS), np.zeros_like(days)))
        for block, place in choices:  # noqa: B007
            sizes = sums(block, expected)
            if sizes[sizes >= FEWEST_CASES].sum() >= 0.9 * sizes.sum():
                break
        kept = np.flatnonzero(sizes >= FEWEST_CASES)
        totals = np.maximum(sums(block, counts), 0)
        weights = (block == kept[:, None]) * expected / sizes[kept, None]
        # Adding a half makes the logarithm of a count nearly unbiased.
        logs = np.log((totals[kept] + 0.5) / sizes[kept]) + weights @ np.log(np.maximum(means, 1e-9))
        where: Ints = place[np.searchsorted(block, kept)]
        daily = means * np.where(sizes > 0, totals * reciprocal(sizes), 1)[block]
        return cls(logs, weights, sizes[kept], np.equal.outer(where, np.unique(where)).astype(float), daily)

    def spare(self, regressors: int) -> int:
        """The degrees of freedom that this many regressors leave."""
        return len(self.logs) - self.places.shape[1] - regressors


@cache
def _mixtures() -> Floats:
    return qmc.Sobol(4, seed=0).random(MIXTURES)


class Noise:
    """Regressions of `blocks.logs`, averaged over the mixtures of four kinds of noise by how well each explains it.

    Counts vary by a multiple of their mean, and by a share of it. Transmission varies by chance among few infectious
    people, and by shocks that are a share of `infecting[day]`, the infections per infectious person. From week to week
    that share is at least `steadiest`. With `at_once`, cases are new infections, and show a shock on its own day.
    """

    def __init__(self, blocks: Blocks, infecting: Floats, steadiest: float, at_once: bool = False) -> None:
        self.blocks, self._steadiest = blocks, steadiest
        later = blocks.weights[:, ::-1].cumsum(axis=1)[:, ::-1] - blocks.weights / 2
        # What happened before the first block only moves the level.
        later = later - later[0]

        def drift(effects: Floats) -> Floats:
            return effects @ effects.T

        def shocks(lasting: float) -> Floats:
            """The covariance from shocks that last so many days, scaled so that a week's mean shock has variance 1."""
            stay = np.exp(-1 / lasting)
            weekly = (stay ** np.abs(np.subtract.outer(range(WEEK), range(WEEK)))).mean()
            effects = lfilter([1], [1, -stay], (later * infecting + at_once * blocks.weights)[:, ::-1], axis=1)
            effects[:, :-1] *= np.sqrt(1 - stay**2)
            return drift(effects) / weekly

        few = drift(later * np.sqrt(infecting / np.maximum(week_means(blocks.daily), 0.5)))
        draws = _mixtures()
        kinds = [np.diag(1 / blocks.cases), np.diag((blocks.weights**2).sum(axis=1)), few]
        # Each kind's variance, as a multiple of the shocks'. The ranges reach from negligible to overwhelming.
        typical = np.exp(np.log(blocks.cases).mean())
        counting = 10 ** (5 * draws[:, 0] - 3.5) * typical
        sizes = np.array([counting, 10 ** (4 * draws[:, 1] - 1.5), counting * 10 ** (2.5 * draws[:, 2] - 2.5)])
        covariances = np.array([shocks(days) for days in LASTING])[(draws[:, 3] * len(LASTING)).astype(int)]
        roots = np.linalg.cholesky(covariances + np.tensordot(sizes.T, kinds, 1))
        self._whiten = np.linalg.inv(roots)
        self._volume = np.log(np.diagonal(roots, axis1=1, axis2=2)).sum(axis=1)

    def regressions(self, known: Floats, each: Floats, offset: Floats | float = 0.0) -> "Regressions":
        """One regression for every mixture and every column of `each[day, k]`, beside those of `known`."""
        blocks, spare = self.blocks, self.blocks.spare(known.shape[1] + 1)
        basis, triangles = np.linalg.qr(self._whiten @ np.column_stack([blocks.places, blocks.weights @ known]))
        left = self._whiten @ np.column_stack([blocks.logs - offset, blocks.weights @ each])
        left -= basis @ (basis.swapaxes(1, 2) @ left)
        logs, lengths = left[:, :, :1], np.maximum(np.linalg.norm(left[:, :, 1:], axis=1), 1e-100)
        directions = left[:, :, 1:] / lengths[:, None]
        explained = (directions * logs).sum(axis=1)
        squares = (logs**2).sum(axis=1) - explained**2
        variances = np.maximum(squares / spare, self._steadiest**2)
        volume = self._volume + np.log(np.abs(np.diagonal(triangles, axis1=1, axis2=2)) + 1e-100).sum(axis=1)
        misfits = volume[:, None] + np.log(lengths) + (spare * np.log(variances) + squares / variances) / 2
        misfits += variances / USUAL_SHOCK**2 / 2
        turns = np.arccos(np.minimum(np.abs((directions[:, :, 1:] * directions[:, :, :-1]).sum(axis=1)), 1))
        return Regressions(explained / lengths, np.sqrt(variances) / lengths, misfits, turns.sum(axis=1), spare)

    def interval(self, regressor: Floats, offset: Floats) -> tuple[float, float]:
        """The 95% interval of b in `log(expected cases[day]) = level + offset[day] + b · regressor[day]`."""
        found = self.regressions(np.empty((len(offset), 0)), regressor[:, None], self.blocks.weights @ offset)
        weights = special.softmax(-found.misfits)

        def quantile(share: float) -> float:
            own = found.slopes + found.errors * special.stdtrit(found.spare, share)
            return optimize.brentq(
                lambda b: (weights * special.stdtr(found.spare, (b - found.slopes) / found.errors)).sum() - share,
                own.min() - 1e-9,
                own.max() + 1e-9,
            )

        return quantile(0.025), quantile(0.975)


class Regressions(NamedTuple):
    """Arrays of `[mixture, candidate]`, but `path[mixture]`: the angles between successive candidates, added up.

    `misfits` is minus the logarithm of the restricted likelihood.
    """

    slopes: Floats
    errors: Floats
    misfits: Floats
    path: Floats
    spare: int


def p_value(models: Sequence[Regressions]) -> float:
    """The p-value of the hypothesis that no candidate has a slope.

    Like the mixtures, the rival `models` count by how well they fit.
    Taking the best of a sequence of similar candidates is paid for by the length of the path through them.
    """
    slopes, errors, misfits, path = (np.concatenate([model[k] for model in models]) for k in range(4))
    squared, spare = (slopes / errors) ** 2, models[0].spare
    crossings = path[:, None] / np.pi * (1 + squared / spare) ** ((1 - spare) / 2)
    chances = np.minimum(special.fdtrc(1, spare, squared) + crossings, 1)
    return float(np.clip((special.softmax(-misfits, axis=0) * chances).sum(axis=0).min(), 1e-100, 1))
