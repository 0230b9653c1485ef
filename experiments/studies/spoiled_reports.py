"""The trials of docs/reports.md: how a start bears spoiled reports. Arguments choose among the countries."""

import sys
from dataclasses import replace

import numpy as np

import regions
from experiments.shared.common import network
from experiments.shared.spoiled import declines, hide, synthetic_reports, thin, trials
from experiments.shared.table import header, row
from regions.network.reporting.known import known_on

COLUMNS = {"synthetic": "province", "nl2018": "province", "de2020": "state", "it2020": "region", "us2020": "state"}
TRIALS = 200
SEED = 1  # the constants were chosen on other seeds


def shares(found):
    return f"{np.mean([one.close for one in found]):.0%}", f"{np.mean([one.named for one in found]):.0%}"


def alarms(country):
    """The shares of all days whose reports, as they are, are completed, and that are only said to look low."""
    cases = country.cases
    days = map(cases.date, range(int(np.argmax(cases.cumulative.sum(axis=1) >= 100)), len(cases.cumulative)))
    accounts = (known_on(country, day, latest=True).account for day in days)
    found = [(any(gap.reason == "incomplete" for gap in one.gaps), one.doubtful > 0) for one in accounts]
    return [f"{share:.0%}" for share in np.mean(found, axis=0)]


columns = ["hidden: close", "named", "up to 7 days: close", "thinned: close", "named", "up to 3 days: close"]
header("country", *columns, "declines filled", "sound days: completed", "doubted")
for name in sys.argv[1:] or COLUMNS:
    column = COLUMNS[name]
    country = synthetic_reports(regions.example(), column, SEED) if name == "synthetic" else network(name)
    count = TRIALS if len(country) < 1000 else TRIALS // 4
    cells = []
    for spoil, short in ((hide, 7), (thin, 3)):
        found = trials(country, column, spoil, count, SEED)
        cells += [*shares(found), shares([one for one in found if one.days <= short])[0]]
    filled = np.mean(declines(country, column, count, SEED) > 0)
    row(name, *cells, f"{filled:.0%}", *alarms(replace(country, snapshots={})))
