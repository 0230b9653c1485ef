"""SEI2R2's local fraction, when areas differ lastingly in reporting and transmission. Method: docs/fitting.md.

An area that lastingly has more cases than its travel partners looks as if it kept them up by local contacts. Two
comparisons allow for that: one within each area, from which such differences cancel, and one between areas, less the
part that they explain.

At the right local fraction, an area's residuals are unrelated to its localness: the local share of its infection
pressure `LAG` days earlier. Each comparison measures that relation in standard errors. The interval holds every
fraction whose sum of the two squares is within t² (about 4) of the least.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse, stats

from regions.fitting.reported import WEEK
from regions.network.arrays import Floats, Ints, reciprocal

# Areas are compared by their state this many days earlier, so that one cluster's cases are not on both sides.
LAG = WEEK
# Lasting differences change an area's cases by a standard deviation of at most this share.
WIDEST_SPREAD = 0.5
# Differences in reporting have their whole effect at once, and those in transmission build it up over weeks. This is
# the share of the whole effect that is expected, and its standard deviation.
REALISED, DOUBT = 0.7, 0.3


@dataclass(frozen=True, eq=False)
class Half:
    """Every second day of the fit, `[day, area]`: the `cases`, and the ends of a line of expected ones.

    Those are `local` at a local fraction of 1, and `mobile` at 0, where travel brings the `imported` ones. If contacts
    follow travel, that is all of `mobile`. If not, the rest is made at home, and in a hub the line can fall below 0.

    `earlier[local or mobile, day, area]` is the same `LAG` days before, from the other days' reports alone. Taken from
    the same reports, it would share their chance variation with `local`, and bias the result.
    """

    days: Ints
    cases: Floats
    local: Floats
    mobile: Floats
    imported: Floats
    earlier: Floats


class Evidence(NamedTuple):
    """For each local fraction: the two comparisons in standard errors, and what they found of the areas.

    `spread` is the standard deviation of the lasting differences, and `noise` the counts' variance over their mean.
    """

    within: Floats
    between: Floats
    spread: Floats
    noise: Floats

    @property
    def misfit(self) -> Floats:
        return self.within**2 + self.between**2


def estimate_share(halves: list[Half], visits: sparse.csr_array) -> tuple[float, Floats, float]:
    """The local fraction, the values in its 95% interval, and the lasting differences' standard deviation.

    `visits[i, j]` is in proportion to the cases in `i` that one infectious person in `j` causes.
    """
    shares = np.arange(101) / 100
    found = _evidence(halves, visits, shares)
    misfit = found.misfit
    # Where the cases say little, the estimate stays near the middle rather than jumping between 0 and 1.
    pull = 12 * min(found.noise[misfit.argmin()], 1)
    near = np.clip(shares[(misfit + pull * (shares - 0.5) ** 2).argmin()] + np.arange(-10, 11) / 1000, 0, 1)
    closer = _evidence(halves, visits, near)
    best = (closer.misfit + pull * (near - 0.5) ** 2).argmin()
    # The lasting differences are known only as well as the number of areas with cases allows.
    areas = np.count_nonzero(halves[0].cases.sum(axis=0) + halves[1].cases.sum(axis=0) > 0)
    inside = misfit <= misfit.min() + stats.t.ppf(0.975, max(areas - 2, 1)) ** 2
    return round(float(near[best]), 3), shares[inside], float(closer.spread[best])


class _Sums:
    """One half's residuals and expected cases, `[share, area]`, as weighted sums over its days."""

    def __init__(self, half: Half, shares: Floats) -> None:
        self.half, share = half, shares[:, None]
        cases, local, mobile = (values.sum(axis=1) for values in (half.cases, half.local, half.mobile))
        # Each day has its own national rate, which takes out weekdays and shocks that hit all areas.
        rate = np.maximum(cases, 0) * reciprocal(share * local + (1 - share) * mobile)
        self._rates = share * rate, (1 - share) * rate
        national = (np.maximum(cases, 0) * reciprocal(local + mobile))[:, None]
        # Weights must not depend on the share, so they take it to be a half.
        self.rough, self.imported = national * np.maximum(half.local + half.mobile, 0), national * half.imported
        expected = np.asarray((local + mobile).sum())
        self.size = half.earlier.sum(axis=0) * max(float(cases.sum()), 0) * reciprocal(expected)
        self.localness = half.earlier[0] * reciprocal(half.earlier.sum(axis=0))

    def by_travel(self, weights: Floats) -> Floats:
        return self._rates[1] @ (weights * self.half.imported)

    def expected(self, weights: Floats) -> Floats:
        return self._rates[0] @ (weights * self.half.local) + self._rates[1] @ (weights * self.half.mobile)

    def residual(self, weights: Floats) -> Floats:
        return (weights * self.half.cases).sum(axis=0) - self.expected(weights)

    def contrast(self, weights: Floats) -> Floats:
        """How local each area's infections looked, less that day's weighted mean."""
        mean = (self.localness * weights).sum(axis=1) * reciprocal(weights.sum(axis=1))
        return self.localness - mean[:, None]


def _evidence(halves: list[Half], visits: sparse.csr_array, shares: Floats) -> Evidence:
    sums = [_Sums(half, shares) for half in halves]
    lasting, error, noise = _lasting(sums)
    between = _between(sums, visits, shares, lasting, error, np.maximum(noise, 1))
    return Evidence(_within(sums), between, np.sqrt(np.clip(lasting, 0, None)), noise)


def _within(sums: list[_Sums]) -> Floats:
    """Whether an area that looked local has more cases now than it has later, for the same import."""
    areas, least = np.zeros(1), 0.0
    for half in sums:
        weights = half.contrast(half.size) / (1 + half.size / 2)
        # Each day is set against itself and later days only: earlier ones are among its causes.
        to_come = half.imported[::-1].cumsum(axis=0)[::-1]
        weights = weights - (weights * half.imported * reciprocal(to_come)).cumsum(axis=0)
        areas, least = areas + half.residual(weights), least + (weights**2 * half.rough).sum()
    return areas.sum(axis=1) * reciprocal(np.sqrt(np.maximum((areas**2).sum(axis=1), least)))


def _lasting(sums: list[_Sums]) -> tuple[Floats, Floats, Floats]:
    """The variance of the areas' lasting excess of cases, its standard error, and the counts' dispersion.

    What lasts is what residuals have in common across both halves and across different weeks.
    """
    whole = [np.ones_like(half.rough) for half in sums]
    size = sums[0].rough.sum(axis=0) + sums[1].rough.sum(axis=0)
    # Areas with many cases count alike.
    weight = 1 / (size + 40) ** 2
    residuals = [half.residual(days) for half, days in zip(sums, whole, strict=True)]
    expected = [half.expected(days) for half, days in zip(sums, whole, strict=True)]
    both = expected[0] + expected[1]
    common = (((residuals[0] + residuals[1]) * both) @ weight * reciprocal(both**2 @ weight))[:, None]
    first, second = (own - common * mean for own, mean in zip(residuals, expected, strict=True))
    products, means = first * second, expected[0] * expected[1]
    weeks = [half.half.days // WEEK for half in sums]
    for week in np.intersect1d(weeks[0], weeks[1]) if max(map(max, weeks)) > 0 else ():
        days = [(own == week)[:, None] for own in weeks]
        mean = [half.expected(chosen) for half, chosen in zip(sums, days, strict=True)]
        excess = [half.residual(chosen) - common * own for half, chosen, own in zip(sums, days, mean, strict=True)]
        products, means = products - excess[0] * excess[1], means - mean[0] * mean[1]
    scale = reciprocal(means @ weight)
    # Weighted by the other half's size, so that a lasting excess cancels even if the halves differ in size.
    apart = 2 * (first * expected[1] - second * expected[0]) * reciprocal(both)
    noise = apart**2 @ (1 / (size + 5)) * reciprocal(both @ (1 / (size + 5)))
    return products @ weight * scale, np.sqrt(products**2 @ weight**2) * scale, noise


def _between(
    sums: list[_Sums], visits: sparse.csr_array, shares: Floats, lasting: Floats, error: Floats, noise: Floats
) -> Floats:
    """Whether areas that looked local have more cases than expected, beyond what lasting differences explain."""
    length = sum(len(half.rough) for half in sums)
    score, counting, total, squares, gain = np.zeros((5, len(shares)))
    by_transmission, by_reporting = np.zeros((2, len(shares), visits.shape[0]))
    for half in sums:
        # Beyond a few hundred cases an area's own habits outweigh chance, and more cases tell no more.
        weights = 1 / (1 + half.size * length / 200)
        contrast, localness = half.contrast(weights * half.rough), half.localness
        score += half.residual(weights * contrast).sum(axis=1)
        counting += half.expected((weights * contrast) ** 2).sum(axis=1)
        total += half.expected(weights).sum(axis=1)
        squares += half.expected(weights * contrast**2).sum(axis=1)
        # Once settled, an excess u raises local against mobile cases by u over the share that is mobile.
        gain += half.expected(weights * localness * (1 - localness)).sum(axis=1)
        gain += half.expected(weights * localness**2).sum(axis=1) * shares / np.maximum(1 - shares, 1e-3)
        by_transmission += half.expected(weights * contrast)
        # An area that reports more seems to import more, and its partners less.
        imported, sources = half.by_travel(weights * contrast), half.half.local.sum(axis=0)
        by_reporting += imported - sources * (visits.T @ (imported * reciprocal(visits @ sources)).T).T

    def explained(variance: Floats) -> Floats:
        """The part that lasting differences of this `variance` explain, at most as if the contrast showed only them."""
        variance = np.clip(variance, 0, WIDEST_SPREAD**2)
        return np.minimum(gain * variance, np.sqrt(variance * np.maximum(total * squares, 0)))

    bias, bias_error = explained(lasting), (explained(lasting + error) - explained(lasting - error)) / 2
    chance = np.clip(lasting + error, 0, WIDEST_SPREAD**2) * (by_transmission**2 + by_reporting**2).sum(axis=1)
    variance = noise * np.maximum(counting, 0) + chance + (REALISED * bias_error) ** 2 + (DOUBT * bias) ** 2
    return (score - REALISED * bias) * reciprocal(np.sqrt(variance))
