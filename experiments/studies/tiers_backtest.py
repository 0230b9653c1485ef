"""The tables of docs/tiers.md: tiers on past dates beside threshold rules, under the reference model.

Arguments choose among the four downloadable countries.
"""

import sys

import regions
from experiments.shared.common import network
from experiments.shared.countries import COUNTRIES
from experiments.shared.table import header, row

for name in sys.argv[1:] or COUNTRIES:
    against, *dates = COUNTRIES[name]
    summary = regions.backtest_tiers(network(name), 0.1, *dates, against=against).summary()
    own = summary["judges"]["chosen"]["plan"]["realised"]
    print(f"\n{name}: {summary['scored']} dates. Claimed {summary['claimed']:.1%}, and realised {own:.1%}.")
    print(f"The interval held on {summary['coverage'] * summary['scored']:.0f}.")
    header("option", "saved over an even cut", "our lead (standard error)", "patches")
    for option, means in summary["judges"]["reference"].items():
        lead = f"{100 * means['lead']:.1f} ({100 * means['lead_standard_error']:.1f})"
        row(option, f"{means['realised']:.1%}", lead, f"{means['patches']:.0f}")
