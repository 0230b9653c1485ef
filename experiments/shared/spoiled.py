"""Trials in which sound reports are spoiled as real ones are, and the start is compared with that from the sound ones.

The tests run the same trials.
"""

import datetime
import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import regions

LEAST_HIDDEN = 30  # cases of the region; a trial that hides fewer is drawn again
WEEKDAYS = np.array([1.1, 1.25, 1.2, 1.1, 1.05, 0.75, 0.55])


class Trial(NamedTuple):
    """`ratio` is the region's start over that from the sound reports, and `named` whether a warning told of the gap."""

    days: int
    ratio: float
    named: bool

    @property
    def close(self):
        return 1 / 1.5 <= self.ratio <= 1.5


def with_daily(country, first, daily):
    return replace(country, cases=regions.Cases(first, np.maximum(daily.cumsum(axis=0), 0)), snapshots={})


def synthetic_reports(country, column, seed, days=120):
    """`country` with synthetic reports: two waves, in which each region and area drifts, with clusters and weekdays."""
    rng, labels = np.random.default_rng(seed), country.division(column).labels

    def drift(size, daily):
        """A random walk that is pulled back to 0 within about a month."""
        steps = daily * rng.standard_normal((days + 60, size))
        for day in range(1, len(steps)):
            steps[day] += 0.97 * steps[day - 1]
        return steps[60:]

    waves = np.sin(np.arange(days) * 4 * np.pi / days - np.pi / 2)[:, None]
    log_rate = waves + drift(labels.max() + 1, 0.06)[:, labels] + drift(len(country), 0.08)
    means = 6e-5 * country.population * np.exp(log_rate) * np.resize(WEEKDAYS, days)[:, None]
    return with_daily(country, datetime.date(2030, 1, 1), rng.negative_binomial(means, 0.5))


def start(country):
    """Each area's infected people in the default start, and the warnings that came with it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", regions.RegionsWarning)
        active = regions.Problem(country, regions.Outbreak.as_of()).state.active
    return active, " ".join(str(warning.message) for warning in caught)


def hide(daily, inside, rng):
    """The region reports nothing on its last 1 to 14 days."""
    days = int(rng.integers(1, 15))
    daily[-days:, inside] = 0
    return days


def thin(daily, inside, rng):
    """Everyone's last 1 to 7 days are incomplete, down to between 5 and 50% on the last."""
    days = int(rng.integers(1, 8))
    shares = np.linspace(1, rng.uniform(0.05, 0.5), days + 1)[1:, None]
    daily[-days:] = rng.binomial(np.maximum(daily[-days:], 0).round().astype(int), shares)
    return days


def trials(country, column, spoil, count, seed=0):
    """Each on a random region and a random date, from three weeks after the 100th case on."""
    rng, labels, cases = np.random.default_rng(seed), country.division(column).labels, country.cases
    daily = np.diff(cases.cumulative, axis=0, prepend=0)
    earliest = int(np.argmax(cases.cumulative.sum(axis=1) >= 100)) + 21
    found = []
    while len(found) < count:
        sound = daily[: rng.integers(earliest, len(daily)) + 1]
        inside, spoiled = labels == rng.integers(labels.max() + 1), sound.copy()
        days = spoil(spoiled, inside, rng)
        if (sound - spoiled)[:, inside].sum() < LEAST_HIDDEN:
            continue
        network = with_daily(country, cases.first, spoiled)
        right, _ = start(with_daily(country, cases.first, sound))
        active, said = start(network)
        named = "look low" in said or ("reports are estimated" in said and _covers(network, inside, days))
        found.append(Trial(days, active[inside].sum() / right[inside].sum(), named))
    return found


def _covers(network, inside, days):
    """Whether the gaps of those last days take in most of the region's recent cases."""
    totals, since = network.cases.cumulative, str(network.cases.last - datetime.timedelta(days - 1))
    weight = np.maximum(totals[-1] - totals[-22], 0) * inside
    named = {area for gap in network.gaps() if gap["last"] >= since for area in gap["areas"] or network.ids}
    return 2 * weight[np.isin(network.ids, [*named])].sum() >= weight.sum()


def declines(country, column, count, seed=0):
    """For each trial, the cases added to a region whose own fell by 15 to 40% a day, until its last days had none."""
    rng, labels, cases = np.random.default_rng(seed), country.division(column).labels, country.cases
    daily = np.maximum(np.diff(cases.cumulative, axis=0, prepend=0), 0).round().astype(int)
    earliest = int(np.argmax(cases.cumulative.sum(axis=1) >= 100)) + 45
    added = []
    while len(added) < count:
        falling = daily[: rng.integers(earliest, len(daily)) + 1].copy()
        inside, days = labels == rng.integers(labels.max() + 1), int(rng.integers(10, 36))
        before = falling[-days - 7 : -days, inside].sum()
        left = (1 - rng.uniform(0.15, 0.4)) ** np.arange(1, days + 1)
        falling[-days:, inside] = rng.binomial(falling[-days:, inside], left[:, None])
        if before < LEAST_HIDDEN or falling[-2:, inside].any():
            continue
        network = with_daily(country, cases.first, falling)
        since, areas = str(network.cases.last - datetime.timedelta(days - 1)), set(np.array(country.ids)[inside])
        own = [gap for gap in network.gaps() if gap["first"] >= since and gap["areas"] and areas >= set(gap["areas"])]
        added.append(sum(gap["added"] for gap in own))
    return np.array(added)
