"""How well `fit_sei2r2` recovers known parameters from synthetic, stochastic outbreaks on the Dutch network."""

import datetime
import os
import warnings
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
from regions.epidemic.simulation import simulate

import regions
from regions.fitting import fit_sei2r2

network = regions.load(Path(os.environ["REGIONS_DATA"]) / "nl2018")
warnings.simplefilter("ignore", regions.RegionsWarning)
for outbreak, number, share in (
    (regions.Outbreak.concentrated("Uden"), 1.25, 0.5),
    (regions.Outbreak.concentrated("Uden"), 1.8, 0.8),
    (regions.Outbreak.concentrated("Amsterdam", 20_000), 1.5, 0.3),
    (regions.Outbreak.even(30_000), 1.25, 0.5),
):
    truth, fits = {"reproduction_number": number, "local_fraction": share}, []
    for seed in range(50):
        people = simulate(network, outbreak, "sei2r2-stochastic", days=45, settings=truth, runs=1, seed=seed).people
        cases = regions.Cases(datetime.date(2020, 1, 1), people[:, 2] + people[:, 4])
        fits.append(fit_sei2r2(replace(network, cases=cases)))
    print(f"{outbreak.describe(network)}: {np.median([fit.window.daily.sum() for fit in fits]):,.0f} cases")
    for name, value in truth.items():
        found = np.array([astuple(fit.estimates[name]) for fit in fits])
        covered = np.mean((found[:, 1] <= value) & (value <= found[:, 2]))
        print(
            f"  {name} {value}: median estimate and interval {np.median(found, axis=0).round(2)}, covered {covered:.0%}"
        )
