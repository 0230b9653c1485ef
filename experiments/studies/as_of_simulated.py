"""Decisions from the estimate and from raw counts, on simulated outbreaks whose true state is known."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd

import regions
from experiments.shared.common import network

FIRST, OUTBREAKS = datetime.date(2030, 1, 1), 12
TRUTH = regions.Parameters(0.1, 0.6, reproduction_number=1.5, contacts_follow_travel=0)
country = network("nl2018")


def decided(seed):
    """Six random towns get 100 exposed each. The backtest is told none of the true parameters."""
    rng = np.random.default_rng(seed)
    start = regions.Outbreak.concentrated(dict.fromkeys(rng.choice(country.ids, 6, replace=False), 100), warm_up=0)
    day = 14 + 4 * seed
    run = regions.simulate(country, start, "sei2r2-stochastic", horizon=day + 9, runs=1, seed=seed, parameters=TRUTH)
    reported = replace(country, cases=regions.Cases(FIRST, run.people[:, 2] + run.people[:, 4]))
    (row,) = regions.backtest(reported, "province", FIRST + datetime.timedelta(day), effort=0.1).decisions
    truth = regions.Problem(
        country, regions.Outbreak.from_state(regions.State(country.ids, run.people[day + 5])), TRUTH
    )
    own, raw = (
        1 - truth.evaluate(claim.figures.division).infections / truth.evaluate("province").infections
        for claim in (row.estimate, row.raw)
    )
    claims = {"claimed": row.estimate.claimed, "true": own, "raw claimed": row.raw.claimed, "raw true": raw}
    return claims | {"lead": own - raw, "wins": own > raw, "held": row.low <= own <= row.high}


table = pd.DataFrame(map(decided, range(OUTBREAKS))).astype(float)
print(table.round(3), table.agg(["mean", "sem"]).round(3), sep="\n")
