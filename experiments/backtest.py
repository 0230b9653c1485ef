"""The backtests of docs/backtest.md. Arguments choose among the `PARTS`."""

import sys

import pandas as pd
from _coarser import coarser
from _common import FIGURES, network
from _paper import shrink
from _reference import SMOOTHER

import regions
from regions.studies.backtest.plots import plot_backtest

PARTS = ["reference", "weekly", "coarse"]
AGAINST = {"nl2018": "province", "de2020": "state"}


def show(label, means):
    print(label, " | ".join(f"{name} {value:.4g}" for name, value in means.items()), flush=True)


for part in sys.argv[1:] or PARTS:
    for name, against in AGAINST.items():
        rows = pd.DataFrame(SMOOTHER[name], columns=["date", "claimed", "realised", "regions"])
        dates = rows.date.astype("datetime64[s]")
        test = regions.backtest(
            coarser(network(name), 70) if part == "coarse" else network(name),
            against,
            dates.min(),
            dates.max(),
            7 if part in PARTS[1:] else dates.diff().min().days,
            rival=part == "reference",
            effort=0.1 if part in PARTS[1:] else 0.3,
        )
        summary = test.summary()
        print(f"\n{name}, {part}\n{test.to_frame().dropna(axis=1).to_string(index=False, float_format='%.4f')}")
        show("estimate:", summary["estimate"])
        for forecast, scores in summary["forecasts"].items():
            show(f"forecast by {forecast}:", scores)
        if part == "reference":
            show("raw counts:", summary["raw"])
            error = rows.claimed - rows.realised
            smoother = rows.drop(columns="date").assign(bias=error, absolute_error=error.abs())
            show("smoother:", smoother.mean())
            lead = test.to_frame().realised - rows.realised.to_numpy()
            show("realised over the smoother's:", {"mean": lead.mean(), "standard error": lead.sem()})
            plot_backtest(test, FIGURES / f"backtest_{name}.png")
            shrink(FIGURES / f"backtest_{name}.png")
