"""Fit the default weights of the as-of estimate, on no Tuesday: the backtests of docs/backtest.md decide on those."""

import numpy as np
from _common import network

import regions
from regions.epidemic.estimate.history import WINDOWS, Trials, fit_weights
from regions.epidemic.estimate.predictors import DEFAULTS, Predictors
from regions.epidemic.estimate.reports import Reports


def coarser(country, areas):
    """The smallest area joins the one that it travels to most, per head, until `areas` are left."""
    mixing, people, group = country.mixing.toarray(), country.population.copy(), np.arange(len(country))
    while len(left := np.unique(group)) > areas:
        small = left[people[left].argmin()]
        others = left[left != small]
        large = others[((mixing[small, others] + 1e-9) / people[others]).argmax()]
        mixing[large] += mixing[small]
        mixing[:, large] += mixing[:, small]
        people[large] += people[small]
        group[group == small] = large
    member = group[:, None] == left
    cases = regions.Cases(country.cases.first, country.cases.cumulative @ member)
    return regions.Network(left, country.population @ member, member.T @ (country.flows @ member), cases=cases)


def sparser(country):
    """A random tenth of the reports."""
    new = np.maximum(np.diff(country.cases.cleaned().cumulative, axis=0, prepend=0), 0).round().astype(int)
    cases = regions.Cases(country.cases.first, np.random.default_rng(0).binomial(new, 0.1).cumsum(axis=0))
    return regions.Network(country.ids, country.population, country.flows, cases=cases)


def trials(country, importance):
    """Fridays and Sundays from the 100th case on, and Mondays and Thursdays too in the first 12 days."""
    cases, people = country.cases, country.population / country.population.sum()
    first, parts = int(np.argmax(cases.cumulative.sum(axis=1) >= 100)), []
    weekdays = {day: cases.date(day).weekday() for day in range(first, len(cases.cumulative) - WINDOWS[-1][1])}
    days = [day for day, weekday in weekdays.items() if weekday in (4, 6) or (day < first + 12 and weekday in (0, 3))]
    for day in days:
        reports = Reports.of(cases.until(cases.date(day + WINDOWS[-1][1])), country.population)
        origin = np.array([len(reports) + reports.gap - 1 - WINDOWS[-1][1]])
        found = Trials.of(reports, Predictors.of(country, reports, origin), origin, people, WINDOWS)
        weight = importance / len(days) * np.array([1 / 3, 2 / 3, 0.3])[: len(found.weight)]
        parts.append([*(padded(values) for values in (found.terms, found.counts, found.people)), weight])
    return parts


def padded(values):
    return np.pad(values, [(0, 0), (0, len(germany) - values.shape[1])] + [(0, 0)] * (values.ndim - 2))


holland, germany = network("nl2018"), network("de2020")
sets = [(holland, 1), (germany, 1), (coarser(holland, 60), 0.6), (coarser(germany, 80), 0.6)]
sets += [(sparser(germany), 0.5), (network("nl-provinces"), 0.6)]
parts = [part for country, importance in sets for part in trials(country, importance)]
fitted = fit_weights(Trials(*map(np.concatenate, zip(*parts, strict=True))), np.array([*DEFAULTS.values()]), 2e-4)
print("term | default | fitted")
for (name, default), weight in zip(DEFAULTS.items(), fitted, strict=True):
    print(f"{name} | {default} | {weight:.2f}")
