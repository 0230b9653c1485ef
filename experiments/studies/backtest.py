"""The backtests of docs/backtest.md. Arguments choose among the `PARTS`."""

import sys

import pandas as pd

import regions
from experiments.shared.coarser import coarser
from experiments.shared.common import FIGURES, network
from experiments.shared.paper import shrink
from experiments.shared.reference import SMOOTHER
from regions.studies.backtest.plots import plot_backtest

WEEKLY = {"rival": False, "snapshots": False, "effort": 0.1}
AGAINST = {"nl2018": "province", "de2020": "state", "it2020": "region", "us2020": "state"}


def show(label, means):
    print(label, " | ".join(f"{name} {value:.4g}" for name, value in means.items()), flush=True)


def run(label, country, against, *dates, **how):
    test = regions.backtest(country, against, *dates, **how)
    summary = test.summary()
    print(f"\n{label}\n{test.to_frame().dropna(axis=1).to_string(index=False, float_format='%.4f')}")
    show("estimate:", summary["estimate"])
    for forecast, scores in summary["forecasts"].items():
        show(f"forecast by {forecast}:", scores)
    return test


def reference():
    for name in SMOOTHER:
        rows = pd.DataFrame(SMOOTHER[name], columns=["date", "claimed", "realised", "regions"])
        step = rows.date.astype("datetime64[s]").diff().min().days
        test = run(name, network(name), AGAINST[name], *period(name), step, snapshots=False, effort=0.3)
        show("raw counts:", test.summary()["raw"])
        error = rows.claimed - rows.realised
        show("smoother:", rows.drop(columns="date").assign(bias=error, absolute_error=error.abs()).mean())
        lead = test.to_frame().realised - rows.realised.to_numpy()
        show("realised over the smoother's:", {"mean": lead.mean(), "standard error": lead.sem()})
        plot_backtest(test, FIGURES / f"backtest_{name}.png")
        shrink(FIGURES / f"backtest_{name}.png")


def snapshots():
    germany = network("de2020")
    run("as published", germany, "state", rival=False)
    run("as published, taken for complete", germany.with_reporting(drop_last=0), "state", rival=False)
    run("revised", germany, "state", rival=False, snapshots=False)


def weekly():
    for name, against in AGAINST.items():
        run(f"{name}, weekly", network(name), against, *period(name), 7, **WEEKLY)


def coarse():
    for name in SMOOTHER:
        run(f"{name} in 70 areas", coarser(network(name), 70), AGAINST[name], *period(name), 7, **WEEKLY)


def period(name):
    """That of the smoother's results; without those, the backtest chooses its own."""
    return (SMOOTHER[name][0][0], SMOOTHER[name][-1][0]) if name in SMOOTHER else (None, None)


PARTS = {part.__name__: part for part in (reference, snapshots, weekly, coarse)}
for part in sys.argv[1:] or PARTS:
    PARTS[part]()
