"""Choose an estimated start's defaults by the forecast test, leaving out one country at a time.

It prints the tables of docs/as-of.md. No division is searched for.
"""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd

import regions
from experiments.shared.common import at_hand, network
from experiments.shared.table import header, row
from regions.epidemic.estimate.forecast import forecast
from regions.epidemic.estimate.from_reports import DAMPING, DEFAULTS, least_tested_fraction, probability_for_growth
from regions.epidemic.models.sei2r2.equations import rates_at
from regions.epidemic.outbreak import DEFAULT_DELAY
from regions.studies.backtest.forecasting import DAYS, SKIPPED, forecast_means, forecast_test
from regions.studies.backtest.judges import PAPER, REFERENCE, fixed_model

COUNTRIES = ["nl2018", "de2020", "it2020", "us2020"]
# Contacts that follow travel, the local fraction, and the tested fraction unless the totals ask for more.
GRID = list(itertools.product([0, 0.25, 1], [0.5, 0.6, 0.75, 0.9], [0.1, 0.2, 0.3]))
DAMPINGS = [0, 0.25, 0.5, 1]
OWN = DEFAULTS.contacts_follow_travel, DEFAULTS.local_fraction, DEFAULTS.tested_fraction
TIE = 0.002  # nats a case


def dates(cases):
    """Weekly, from three days after the first week of 500 cases."""
    totals = cases.cumulative.sum(axis=1)
    first = int(np.argmax(totals[7:] - totals[:-7] >= 500)) + 10
    return [cases.date(day) for day in range(first, len(totals) - DEFAULT_DELAY - DAYS, 7)]


def candidate(country, start, follow, local, tested, damping=DAMPING):
    found = forecast(country, start.date)
    tested = least_tested_fraction(country, found, DEFAULT_DELAY + DEFAULTS.latent_days, tested)
    values = replace(DEFAULTS, contacts_follow_travel=follow, local_fraction=local, tested_fraction=tested)
    epsilon = probability_for_growth(rates_at(country, values, 1.0), found, DEFAULT_DELAY, damping * found.growth)
    return regions.Problem(country, start, replace(values, transmission_probability=epsilon))


def tested(name, grid=GRID):
    country, tests = replace(network(name), snapshots={}), []
    for date in dates(country.cases):
        start = regions.Outbreak.as_of(date)
        models = {"default": regions.Problem(country, start)}
        models |= {fixed: regions.Problem(country, start, fixed_model(fixed, DEFAULTS)) for fixed in (PAPER, REFERENCE)}
        models |= {values: candidate(country, start, *values) for values in grid}
        models |= {damping: candidate(country, start, *OWN, damping) for damping in DAMPINGS}
        tests.append(forecast_test(models))
    return tests


def chosen(leads):
    """Of those that tie with the best, the one that leans least on hubs, and then on immunity that nobody observed."""
    tied = [values for values in GRID if leads[values] >= max(leads.values()) - TIE]
    return min(tied, key=lambda values: (values[0], -values[2], -leads[values]))


def lead(name, model):
    return means[name]["scores"][model] - means[name]["scores"]["frozen"]


tests = {name: tested(name) for name in COUNTRIES}
means = {name: forecast_means(found) for name, found in tests.items()}
others = {name: [other for other in COUNTRIES if other != name] for name in COUNTRIES} | {"all": COUNTRIES}
picks = {name: chosen({v: np.mean([lead(one, v) for one in used]) for v in GRID}) for name, used in others.items()}
dampings = {
    name: min(DAMPINGS, key=lambda damping: np.mean([np.log(means[one]["total_off_by"][damping]) for one in used]))
    for name, used in others.items()
}

header("", *COUNTRIES)
row("dates", *(found["dates"] for found in means.values()))
row("score of the frozen start", *(f"{found['scores']['frozen']:.3f}" for found in means.values()))
for model in (PAPER, REFERENCE, "default"):
    row(f"{model}: above it", *(f"{lead(name, model):+.3f}" for name in COUNTRIES))
    row(f"{model}: dates below it", *(found["below_frozen"][model] for found in means.values()))
row("chosen without this country", *((*picks[name], dampings[name]) for name in COUNTRIES))
row("its score above the frozen start", *(f"{lead(name, picks[name]):+.3f}" for name in COUNTRIES))
row("its total is off by", *(f"{means[name]['total_off_by'][dampings[name]]:.2f}" for name in COUNTRIES))
for model in ("default", PAPER, "last_week", *DAMPINGS):
    row(f"total off by: {model}", *(f"{found['total_off_by'][model]:.2f}" for found in means.values()))
print(
    f"\nChosen on all countries: {picks['all']}, with a damping of {dampings['all']}. The defaults: {OWN}, {DAMPING}."
)
errors = [np.log(test.totals["default"] / test.reported) for found in tests.values() for test in found]
print(f"The total's error, as growth a day: {np.std(errors) / (DEFAULT_DELAY + (SKIPPED + DAYS) / 2):.3f}")
table = pd.Series({values: np.mean([lead(name, values) for name in COUNTRIES]) for values in GRID})
print(table.rename_axis(["follow", "local", "tested"]).unstack("local").round(4))

# These data had no part in the choice, and run on until June 2021.
if at_hand("nl-provinces"):
    found = means["nl-provinces"] = forecast_means(tested("nl-provinces", grid=[]))
    print(f"\nThe Dutch provinces, {found['dates']} dates:")
    for model in ("default", PAPER):
        print(f"{model}: {lead('nl-provinces', model):+.3f}, total off by {found['total_off_by'][model]:.2f}")
    print(f"The last week held flat is off by {found['total_off_by']['last_week']:.2f}.")
