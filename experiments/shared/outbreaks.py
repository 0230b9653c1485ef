"""Synthetic case series with the noise of real ones. They share no code with the fits that they test."""

import datetime
from dataclasses import replace

import numpy as np

import regions
from regions.epidemic.models.sei2r2.equations import calibrate

FIRST = datetime.date(2020, 1, 1)
WEEKDAYS = np.array([1.1, 1.25, 1.2, 1.1, 1.05, 0.75, 0.55])


def factors(rng, spread, size):
    """Lognormal, with mean 1."""
    return np.exp(spread * rng.normal(size=size) - spread**2 / 2)


def shocks(rng, days, daily=0.0, weekly=0.0):
    """Factors on transmission: one for each day, and one for each week."""
    weeks = np.repeat(factors(rng, weekly, days // 7 + 2), 7)
    return factors(rng, daily, days) * weeks[rng.integers(7) :][:days]


def reports(rng, means, scatter=0.0):
    """Poisson counts; with `scatter`, negative binomial ones with that coefficient of variation, and weekdays."""
    if scatter:
        pattern = np.resize(np.roll(WEEKDAYS, rng.integers(7)), len(means))
        means = (means.T * pattern).T * rng.gamma(scatter**-2, scatter**2, means.shape)
    return rng.poisson(means).astype(float)


def sir_wave(rng, peak, scatter=0.0, people=None, later=0.3, day=35, new=False, recovery_days=14, steps=4, **noise):
    """100 days of cases, of which about `peak` on the worst. β is 0.3, and `later` from `day`.

    With `people`, that many whole people infect each other by chance. Cases follow the infectious or, if `new`, the
    new infections.
    """
    size = people or 1.0
    infectious = max(round(1e-4 * size), 5) if people else 1e-4
    susceptible, shares = size - infectious, []
    for rate in np.where(np.arange(100) < day, 0.3, later) * shocks(rng, 100, **noise):
        shares.append(rate * susceptible * infectious / size**2 / 0.048 if new else infectious / size / 0.42)
        for _ in range(steps):
            moves = np.array([rate * susceptible / size, 1 / recovery_days]) * infectious / steps
            infected, recovered = np.minimum(rng.poisson(moves), [susceptible, infectious]) if people else moves
            susceptible, infectious = susceptible - infected, infectious + infected - recovered
    return reports(rng, peak * np.array(shares), scatter)


def sidare_outbreak(rng, network, rate, start, days=56, scatter=0.0, **noise):
    """`network` with cases from whole people, `start` of them undetected at first, under SIDARE's default rates."""
    people = network.population
    visits = 0.9 * 5 / 7 * network.travel.toarray() / people[:, None]
    visits += np.diag(1 - visits.sum(axis=1))
    undetected = rng.poisson(start * people / people.sum())
    susceptible, means = people.astype(int) - undetected, []
    for shock in shocks(rng, days + 1, **noise):
        risk = rate * shock * visits @ (visits.T @ undetected / (visits.T @ people))
        infected, left = rng.binomial(susceptible, risk), rng.binomial(undetected, 0.055 + 1 / 14)
        means.append(0.055 * undetected if scatter else rng.binomial(left, 0.055 / (0.055 + 1 / 14)))
        susceptible, undetected = susceptible - infected, undetected + infected - left
    return with_cases(network, reports(rng, np.array(means), scatter) if scatter else means)


def sei2r2_outbreak(
    rng, network, parameters, exposed, reporting=0.0, transmission=0.0, cluster=1, scatter=0.0, **noise
):
    """`network` with 45 days of cases, from day 10; and the mean reproduction number behind the last 28 days' cases.

    Each area's tested fraction and risk of infection have a lasting factor, with the spreads `reporting` and
    `transmission`. People are infected `cluster` at a time.
    """
    rates, people = calibrate(network, parameters), network.population
    tested = parameters.tested_fraction * factors(rng, reporting, len(network))
    risk = np.outer(shocks(rng, 55, **noise), factors(rng, transmission, len(network)))
    exposed = rng.poisson(exposed)
    susceptible, infectious, onsets, usual = people.astype(int) - exposed, 0 * exposed, [], []
    for factor in risk:
        met = rates.contacts @ ((1 - tested) * infectious / people)
        usual.append(susceptible / people * (rates.local_rates * infectious + rates.mobile * met))
        infected = np.minimum(cluster * rng.poisson(factor * usual[-1] / cluster), susceptible)
        onsets.append(rng.binomial(exposed, 1 / parameters.latent_days))
        susceptible, exposed = susceptible - infected, exposed + infected - onsets[-1]
        infectious = infectious + onsets[-1] - rng.binomial(infectious, 1 / parameters.infectious_days)
    daily = reports(rng, tested * onsets, scatter) if scatter else rng.binomial(onsets, tested)
    causing = slice(-28 - round(parameters.latent_days), -round(parameters.latent_days))
    number = parameters.reproduction_number * np.average(risk[causing], weights=usual[causing])
    return with_cases(network, daily, skip=9), number


def with_cases(network, daily, skip=0):
    return replace(network, cases=regions.Cases(FIRST, np.cumsum(daily, axis=0)[skip:]))
