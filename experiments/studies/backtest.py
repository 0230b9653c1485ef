"""The backtests of docs/backtest.md. Arguments choose among the `PARTS`."""

import sys

import regions
from experiments.shared.coarser import coarser
from experiments.shared.common import FIGURES, network
from experiments.shared.paper import shrink
from regions.studies.backtest.plots import plot_backtest, plot_model

WEEKLY = {"rival": False, "snapshots": False, "effort": 0.1}
AGAINST = {"nl2018": "province", "de2020": "state", "it2020": "region", "us2020": "state"}
# The first date, the last and the step. For other countries the backtest chooses its own.
DATES = {"nl2018": ("2020-03-10", "2020-08-25", 14), "de2020": ("2020-03-10", "2020-10-27", 21)}


def show(label, means):
    print(label, " | ".join(f"{name} {value:.4g}" for name, value in means.items()), flush=True)


def run(label, country, against, *dates, **how):
    test = regions.backtest(country, against, *dates, **how)
    summary = test.summary()
    print(f"\n{label}\n{test.to_frame().dropna(axis=1).to_string(index=False, float_format='%.4f')}")
    show("estimate:", summary["estimate"])
    for forecast, scores in summary["forecasts"].items():
        show(f"forecast by {forecast}:", scores)
    for judge, found in summary["judges"].items():
        show(f"hot spots, judged by the {judge} model:", found["rivals"]["hot_spots"])
    return test


def raw():
    for name, dates in DATES.items():
        test = run(name, network(name), AGAINST[name], *dates, snapshots=False, effort=0.3)
        show("raw counts:", test.summary()["raw"])
        plot, picture = (plot_backtest, "backtest_nl2018.png") if name == "nl2018" else (plot_model, "model_de2020.png")
        plot(test, FIGURES / picture)
        shrink(FIGURES / picture)


def snapshots():
    germany, how = network("de2020"), {"rival": False, "effort": 0.3}
    run("as published", germany, "state", **how)
    run("as published, taken for complete", germany.with_reporting(drop_last=0), "state", **how)
    run("revised", germany, "state", snapshots=False, **how)


def weekly():
    for name, against in AGAINST.items():
        run(f"{name}, weekly", network(name), against, *period(name), 7, **WEEKLY)


def coarse():
    for name in DATES:
        run(f"{name} in 70 areas", coarser(network(name), 70), AGAINST[name], *period(name), 7, **WEEKLY)


def period(name):
    return DATES[name][:2] if name in DATES else (None, None)


PARTS = {part.__name__: part for part in (raw, snapshots, weekly, coarse)}
for part in sys.argv[1:] or PARTS:
    PARTS[part]()
