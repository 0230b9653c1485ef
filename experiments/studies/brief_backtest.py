"""The README's results: the brief's plan on past dates, beside closing the hot spots, and with other sizes of zones.

Arguments choose among the four downloadable countries. Every saving is the reference model's.
"""

import sys

import numpy as np

import regions
from experiments.shared.common import network
from experiments.shared.countries import COUNTRIES
from experiments.shared.table import header, row

SIZES = 2 / 3, 3 / 2  # times the default number of zones


def losing(country, divisions, share):
    """The mean number of people in areas that lose over this share of their trips."""
    return np.mean([country.population[country.blocked_share(one) > share + 1e-12].sum() for one in divisions])


def show(label, test):
    country, judged = test.network, test.summary()["judges"]["reference"]
    rule = judged["rivals"]["hot_spots"]
    plans = [one.estimate.figures.division for one in test.scored]
    rules = [one.rivals["hot_spots"].point.parts[0].division for one in test.scored]
    people = [f"{losing(country, found, share) / 1e6:.2f}" for share in (0.8, 0.7) for found in (plans, rules)]
    lead = f"{100 * rule['lead']:.1f} ({100 * rule['lead_standard_error']:.1f})"
    necks = np.mean([len(country.adjacency.necks(plan.labels)) for plan in plans])
    size = f"{np.mean([len(plan) for plan in plans]):.0f}", f"{necks:.0f}"
    row(label, f"{judged['realised']:.1%}", f"{rule['realised']:.1%}", lead, *people, *size)


for name in sys.argv[1:] or COUNTRIES:
    country, (against, *dates) = network(name), COUNTRIES[name]
    count = len(country.zones())
    test = regions.backtest(country, against, *dates, brief=True, rival=False)
    estimate, existing = test.summary()["estimate"], country.division(against)
    print(f"\n{name}: {len(test.scored)} dates, {count} zones.")
    print(", ".join(f"{key} {estimate[key]:.3f}" for key in ("claimed", "realised", "coverage")))
    necks = len(country.adjacency.necks(existing.labels))
    print(f"{against}: {losing(country, [existing], 0.8):,.0f} people lose over 80%; {necks} necks.")
    burden = "millions losing over 80%", "hot spots", "over 70%", "hot spots"
    header("plan", "saved", "hot spots", "lead (standard error)", *burden, "regions", "necks")
    show("the brief's", test)
    for size in SIZES:
        zones = regions.Constraints(zones=round(size * count))
        show(
            f"{zones.zones} zones",
            regions.backtest(country, against, *dates, constraints=zones, brief=True, rival=False),
        )
