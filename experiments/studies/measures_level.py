"""How often the G and Chow tests reject at 5% on synthetic waves, with a measure that does nothing and one that works.

The wave has β = 0.3, and the measure starts 28 days into it, a few days before the peak.
"""

import warnings

import numpy as np

import regions
from experiments.shared.outbreaks import FIRST, sir_wave
from regions.fitting import DailyCases, Span, assess_measures

WAVE, MEASURE = Span("Wave", "2020-01-08", "2020-04-01"), Span("Measure", "2020-02-05")
NOISES = {
    "40,000, Poisson": {"peak": 40_000},
    "8,000, scatter 20%": {"peak": 8000, "scatter": 0.2},
    "500, scatter 30%": {"peak": 500, "scatter": 0.3},
    "50, scatter 30%": {"peak": 50, "scatter": 0.3},
    "8,000, daily shocks 25%": {"peak": 8000, "scatter": 0.1, "daily": 0.25},
    "8,000, weekly shocks 15%": {"peak": 8000, "scatter": 0.1, "weekly": 0.15},
    "100, among 50,000 people, with scatter and shocks": {
        "peak": 100,
        "scatter": 0.2,
        "people": 50_000,
        "daily": 0.15,
        "weekly": 0.1,
    },
    "8,000 new infections, weekly shocks 15%": {"peak": 8000, "scatter": 0.1, "weekly": 0.15, "new": True},
    "8,000, infectious for 10 days": {"peak": 8000, "scatter": 0.2, "recovery_days": 10},
}


def rejected(runs, preset, **options):
    rng, found = np.random.default_rng(0), []
    for _ in range(runs):
        # The margin moves only the curve; the default tests take the wave's days as given.
        result = assess_measures(
            DailyCases(FIRST, sir_wave(rng, **options)), [WAVE], [MEASURE], margin=0, preset=preset
        )
        found.append([getattr(test, "p_value", 1) < 0.05 for test in (result.chow[0], result.waves[0].g_test)])
    return "{:.1%} / {:.1%}".format(*np.mean(found, axis=0))


warnings.simplefilter("ignore", regions.RegionsWarning)
print("Chow / G: cases at the peak | no change | β to 0.2 | β to 0.12 | paper: no change | paper: β to 0.12")
for label, noise in NOISES.items():
    columns = (200, None, 0.3), (40, None, 0.2), (40, None, 0.12), (20, "paper", 0.3), (20, "paper", 0.12)
    print(
        label, *(rejected(runs, preset, later=later, **noise) for runs, preset, later in columns), sep=" | ", flush=True
    )
