"""How well the fits recover known parameters from synthetic outbreaks, and what they give on real cases.

Give `sei2r2`, `contacts`, `sidare` or `real` to run one part.
"""

import sys
from dataclasses import astuple
from functools import cache

import numpy as np

import regions
from experiments.shared.coarser import by_region
from experiments.shared.common import network
from experiments.shared.outbreaks import sei2r2_outbreak, sidare_outbreak

RUNS = {"sei2r2": 60, "sidare": 100}
# The country, where and how many are exposed, the reproduction number and the local fraction.
STARTS = (
    ("nl2018", "Uden", 1000, 1.8, 0.8),
    ("nl2018", "Amsterdam", 20_000, 1.5, 0.3),
    ("nl2018", None, 100_000, 1.25, 0.5),
    ("12 provinces", "Utrecht", 20_000, 1.4, 0.5),
)
DIFFERENCES = {
    "none": {},
    "reporting": {"reporting": 0.4},
    "transmission": {"transmission": 0.2},
    "both, noisy": {"reporting": 0.3, "transmission": 0.15, "cluster": 10, "scatter": 0.3, "weekly": 0.1},
}
NOISES = {
    "300 infectious at first": {"start": 300},
    "daily shocks of 20%": {"start": 30_000, "daily": 0.2},
    "weekly shocks of 15%": {"start": 30_000, "weekly": 0.15},
    "the same, over 21 days": {"start": 30_000, "weekly": 0.15, "days": 21},
    "shocks of 10%, scatter and weekdays": {"start": 3000, "daily": 0.1, "weekly": 0.1, "scatter": 0.3},
}


@cache
def country_of(name):
    return by_region(network("nl2018"), "province") if name == "12 provinces" else network(name)


def summary(estimates, truths, digits=2):
    value, low, high = np.array([astuple(estimate) for estimate in estimates]).T
    covered = np.mean((low <= truths) & (truths <= high))
    return "{:.{d}f} ({:.{d}f} to {:.{d}f}) | {:.0%}".format(*np.median([value, low, high], axis=1), covered, d=digits)


def recovery(starts, differences, follow=1):
    print("start | differences | local fraction | estimate | covered | settled | R | estimate | covered")
    assumed = {"contacts_follow_travel": follow}
    for name, area, count, number, share in starts:
        country = country_of(name)
        truth = regions.Parameters(reproduction_number=number, local_fraction=share, **assumed)
        weights = np.arange(len(country)) == country.index(area) if area else country.population
        for label in differences:
            rng, exposed, fits, numbers = np.random.default_rng(0), count * weights / weights.sum(), [], []
            for _ in range(RUNS["sei2r2"]):
                outbreak, real = sei2r2_outbreak(rng, country, truth, exposed, **DIFFERENCES[label])
                fit = regions.fit(outbreak, parameters=assumed)
                fits.append((fit.estimates["local_fraction"], fit.estimates["reproduction_number"], fit.settled))
                numbers.append(real)
            shares, found, settled = zip(*fits, strict=True)
            print(
                f"{name}, {count:,} in {area or 'all'} | {label} | {share} | {summary(shares, share)} | "
                f"{np.mean(settled):.0%} | {np.median(numbers):.2f} | {summary(found, np.array(numbers))}",
                flush=True,
            )


def sei2r2():
    recovery(STARTS, DIFFERENCES)


def contacts():
    for follow in (0, 0.5):
        print(f"contacts_follow_travel {follow}")
        recovery(STARTS[:2], ("none", "both, noisy"), follow)


def sidare():
    for label, options in NOISES.items():
        rng = np.random.default_rng(0)
        outbreaks = (sidare_outbreak(rng, country_of("12 provinces"), 0.15, **options) for _ in range(RUNS["sidare"]))
        found = [regions.fit(outbreak, "sidare").estimates["infection_rate"] for outbreak in outbreaks]
        print(f"{label} | {summary(found, 0.15, 3)}", flush=True)


def real():
    for name, start, end in (
        ("de2020", "2020-09-10", "2020-10-10"),
        ("de2020", "2020-10-01", "2020-10-28"),
        ("nl2018", "2020-03-15", "2020-04-11"),
        ("nl2018", "2020-08-19", "2020-09-15"),
        ("12 provinces", "2020-08-19", "2020-09-15"),
    ):
        fit = regions.fit(country_of(name), "sei2r2", start, end)
        print(name, fit, f"lasting differences {fit.area_spread:.0%}, settled: {fit.settled}")


for part in (real, sei2r2, contacts, sidare):
    if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
        part()
