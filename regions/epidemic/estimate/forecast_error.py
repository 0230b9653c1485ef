"""How far later reports stray from a forecast."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from regions.epidemic.estimate.history import Trials
from regions.epidemic.estimate.predictors import shares
from regions.network.arrays import Floats, reciprocal


@dataclass(frozen=True)
class Noise:
    """How far reports stray from a forecast.

    A count of mean e has variance e + `clusters`·e + `drift`·e² in an area of the usual size; see `unsteadiness`.
    `contrast` is the variance of a power, the same for all areas, that sharpens or flattens the whole map.
    """

    clusters: float = 1.0
    drift: float = 0.12
    contrast: float = 0.01

    def learned(self, trials: Trials, weights: Floats, people: Floats) -> "Noise":
        """The noise of past forecasts, with this as the prior."""
        used = trials.weight > 0
        if not used.any():
            return self
        log_rate, counts, weight = trials.terms[used] @ weights, trials.counts[used], trials.weight[used]
        share, total = shares(trials.people[used], log_rate), counts.sum(axis=1, keepdims=True)
        expected, sway = share * total, unsteadiness(people)
        # Each trial's best power, by one step of Newton's method.
        level = log_rate - (share * log_rate).sum(axis=1, keepdims=True)
        scale = reciprocal((expected * level**2).sum(axis=1))
        power = ((counts - expected) * level).sum(axis=1) * scale
        fitted = total * shares(share, np.clip(power, -0.5, 0.5)[:, None] * level)
        clusters, drift = self._dispersion(fitted, counts, *np.broadcast_arrays(weight[:, None], sway))
        # Part of the powers' spread is only the areas' own noise.
        chance = (level**2 * expected * (1 + clusters + drift * sway * expected)).sum(axis=1) * scale**2
        weight = weight * (scale > 0) * (self.contrast / (self.contrast + chance)) ** 2
        contrast = (weight @ (power**2 - chance) + self.contrast / 2) / (weight.sum() + 1 / 2)
        return Noise(clusters, drift, float(np.clip(contrast, self.contrast / 3, self.contrast * 4)))

    def _dispersion(self, expected: Floats, counts: Floats, weight: Floats, sway: Floats) -> list[float]:
        """`clusters` and `drift` by penalised likelihood of the negative binomial."""
        from scipy.optimize import minimize  # slow to import, and other starts do without it

        keep = np.flatnonzero(expected > 1e-6)
        keep = keep[:: 1 + len(keep) // 20_000]
        mean, count, weight, sway = (values.ravel()[keep] for values in (expected, counts, weight, sway))
        prior = np.log([self.clusters, self.drift])

        def loss(logs: Floats) -> float:
            extra = np.exp(logs[0]) + np.exp(logs[1]) * sway * mean
            size = mean / extra
            fit = gammaln(count + size) - gammaln(size) + count * np.log(extra) - (count + size) * np.log1p(extra)
            return float(((logs - prior) ** 2).sum() - weight @ (fit - constant))

        constant = gammaln(count + 1)
        return np.exp(minimize(loss, prior, method="L-BFGS-B", bounds=[(-8, 5)] * 2, tol=1e-5).x).tolist()


def unsteadiness(people: Floats) -> Floats:
    """Each area's drift over the usual one. A large area is many communities, whose ups and downs partly cancel."""
    size = people / np.exp(people @ np.log(people + 1e-300))
    return np.maximum(size, 0.01) ** -0.5
