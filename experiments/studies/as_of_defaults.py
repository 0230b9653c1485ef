"""Fit the default weights of the as-of estimate, on no Tuesday: the backtests of docs/backtest.md decide on those."""

import numpy as np

import regions
from experiments.shared.coarser import coarser
from experiments.shared.common import network, require
from regions.epidemic.estimate.history import WINDOWS, Trials, fit_weights
from regions.epidemic.estimate.predictors import DEFAULTS, Predictors
from regions.epidemic.estimate.reports import Reports
from regions.network.reporting.known import known_on


def sparser(country):
    """A random tenth of the reports."""
    new = np.maximum(np.diff(country.cases.cleaned().cumulative, axis=0, prepend=0), 0).round().astype(int)
    cases = regions.Cases(country.cases.first, np.random.default_rng(0).binomial(new, 0.1).cumsum(axis=0))
    return regions.Network(country.ids, country.population, country.flows, cases=cases)


def trials(country, importance):
    """Every second day from the 100th case on, except Tuesdays."""
    cases, people, ahead = country.cases, country.population / country.population.sum(), WINDOWS[-1][1]
    first, parts = int(np.argmax(cases.cumulative.sum(axis=1) >= 100)), []
    days = [day for day in range(first, len(cases.cumulative) - ahead, 2) if cases.date(day).weekday() != 1]
    for day in days:
        reports = Reports.of(known_on(country, cases.date(day + ahead), latest=True).account, country.population)
        origin = np.array([len(reports) + reports.gap - 1 - ahead])
        found = Trials.of(reports, Predictors.of(country, reports, origin), origin, people, WINDOWS)
        weight = 100 * importance / len(days) * np.array([1 / 3, 2 / 3, 0.3])[: len(found.weight)]
        parts.append([*(padded(values) for values in (found.terms, found.counts, found.people)), weight])
    return parts


def padded(values):
    return np.pad(values, [(0, 0), (0, len(germany) - values.shape[1])] + [(0, 0)] * (values.ndim - 2))


require("nl-provinces")
holland, germany = network("nl2018"), network("de2020")
sets = [(holland, 1), (germany, 1), (coarser(holland, 60), 0.6), (coarser(germany, 80), 0.6)]
sets += [(sparser(germany), 0.5), (network("nl-provinces"), 0.6)]
parts = [part for country, importance in sets for part in trials(country, importance)]
fitted = fit_weights(Trials(*map(np.concatenate, zip(*parts, strict=True))), np.zeros(len(DEFAULTS)), 1e-3)
print("term | default | fitted")
for (name, default), weight in zip(DEFAULTS.items(), fitted, strict=True):
    print(f"{name} | {default} | {weight:.2f}")
