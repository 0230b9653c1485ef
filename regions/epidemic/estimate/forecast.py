"""The reports to expect in each area on the days after a date."""

import datetime
from dataclasses import dataclass

import numpy as np

from regions.network.arrays import Floats, reciprocal
from regions.network.network import Network


@dataclass(frozen=True, eq=False)
class Forecast:
    reported: Floats
    share: Floats
    growth: float

    def expected(self, after: float, until: float) -> Floats:
        days = np.arange(np.floor(after), np.ceil(until)) + 1
        weight = np.minimum(days, until) - np.maximum(days - 1, after)
        level = self.reported[-7:].sum(axis=1).mean()
        return self.share * level * (weight * np.exp(self.growth * np.minimum(days + 3, 14))).sum()

    def noise(self, expected: Floats, count: int, rng: np.random.Generator) -> Floats:
        variance = 0.25 + 2 / (0.5 + expected)
        return rng.gamma(1 / variance, variance, (count, len(expected)))


def forecast(network: Network, date: datetime.date) -> Forecast:
    assert network.cases is not None
    new = np.maximum(np.diff(network.cases.until(date).cleaned().cumulative, axis=0, prepend=0), 0)
    people, week = network.population, new[-7:].sum(axis=0)
    near = people * (network.mixing @ (week * reciprocal(people))) * reciprocal(network.mixing.sum(axis=1))
    parts = [(0.1, people), (0.3, new[-3:].sum(axis=0)), (0.2, week), (0.25, new[-28:].sum(axis=0)), (0.15, near)]
    share = sum(weight * part / max(part.sum(), 1e-12) for weight, part in parts) * (people > 0)
    growth = np.log((week.sum() + 10) / (new[-14:-7].sum() + 10)) / 7 if len(new) > 14 else 0.0
    return Forecast(new, share / share.sum(), float(np.clip(0.6 * growth, -0.1, 0.1)))
