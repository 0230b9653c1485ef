"""Past decisions, like for like and with any burden, beside the rivals.

Arguments choose among the four downloadable countries.
"""

import sys

import regions
from experiments.shared.common import FIGURES, network
from experiments.shared.countries import COUNTRIES
from experiments.shared.paper import shrink
from experiments.shared.table import header, row
from regions.studies.backtest.plots import plot_backtest


def lead_of(leads):
    return f"{100 * leads['lead']:.1f} ({100 * leads['lead_standard_error']:.1f})"


def show(label, means, leads):
    """In one of our rows, the lead is that over the best rival."""
    burden = (f"{means[key]:,.0f}" for key in ("regions", "border_km", "people_cut_off", "people_losing_over_80"))
    row(label, f"{means['realised']:.1%}", lead_of(leads), *burden)


for name in sys.argv[1:] or COUNTRIES:
    country, (against, *dates) = network(name), COUNTRIES[name]
    existing, own = country.division(against), country.burden(against)
    losing = country.population[country.blocked_share(existing) > 0.8 + 1e-12].sum()
    choices = {
        "five limits": regions.Constraints(like=against),
        "seven limits (strict)": regions.Constraints(like=against, strict=True),
        "any burden": regions.Constraints(),
    }
    tests = {
        label: regions.backtest(country, against, *dates, constraints=limits, rival=False, effort=0.3)
        for label, limits in choices.items()
    }
    decisions, summary = tests["five limits"].scored, tests["five limits"].summary()
    estimate = summary["estimate"]
    print(f"\n{name}: {len(decisions)} dates from {decisions[0].date} to {decisions[-1].date}. {own}, {losing:,.0f}")
    print(f"From snapshots: {summary['from_snapshots']}. Left out for flawed reports: {summary['left_out']}.")
    print(
        ", ".join(f"{key} {estimate[key]:.3f}" for key in ("claimed", "absolute_error", "coverage", "start_coverage"))
    )
    wins = sum(one.estimate.realised > one.rivals[summary["best_rival"]].realised for one in decisions)
    print(f"Ahead of the best rival on {wins} dates.")
    header(
        "option", "realised", "our lead (standard error)", "regions", "border km", "people cut off", "losing over 80%"
    )
    for label, test in tests.items():
        found = test.summary()
        show(f"ours, {label}", found["estimate"], found)
    for rival, means in sorted(summary["rivals"].items(), key=lambda item: -item[1]["realised"]):
        show(rival, means, means)
    header("our lead over hot spots, judged by", *summary["judges"])
    for label, test in tests.items():
        row(label, *(lead_of(judge["rivals"]["hot_spots"]) for judge in test.summary()["judges"].values()))
    own_necks = len(country.adjacency.necks(existing.labels))
    for label, test in tests.items():
        necks = [len(country.adjacency.necks(one.estimate.figures.division.labels)) for one in test.scored]
        print(f"With {label}: {sum(necks) / len(necks):.0f} necks on average, against {own_necks}.")
    if name == "nl2018":
        plot_backtest(tests["five limits"], FIGURES / "rivals_backtest.png")
        shrink(FIGURES / "rivals_backtest.png")
