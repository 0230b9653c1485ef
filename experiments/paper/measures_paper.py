"""Panigrahy and Knyazhitskiy's wave fits, tests and effects of measures, on the WHO's daily cases."""

import numpy as np
from matplotlib.figure import Figure

from experiments.shared.common import FIGURES, WHO, dataset, require
from regions import read_daily_cases
from regions.fitting import Span, assess_measures, measure_effects

require(WHO)
WAVES = [
    Span("Wave 1", "2020-03-06", "2020-05-11"),
    Span("Wave 2", "2020-08-11", "2020-11-16"),
    Span("Wave 3", "2020-11-30", "2021-02-07"),
    Span("Wave 4", "2021-02-07", "2021-05-19"),
]
MEASURES = [
    Span("Work from home", "2020-03-12"),
    Span("Intelligent lockdown", "2020-03-15"),
    Span("EU border closed", "2020-03-18"),
    Span("Fewer visitors", "2020-08-18"),
    Span("Face masks", "2020-12-01"),
    Span("Hard lockdown", "2020-12-14"),
    Span("Curfew 1", "2020-12-21", "2021-03-30"),
    Span("Curfew 2", "2021-03-31"),
]
FLATTEDNESS = (0.026, 0.002, 0.108, 0.123)
WEIGHTS = [[0.93, 0.91, 0.8, 0, 0, 0, 0, 0], [1, 1, 1, 0.92, 0, 0, 0, 0], [1, 1, 1, 1, 1, 0.85, 0.68, 0]]
FOURTH = {"program's": [1, 1, 1, 1, 1, 0.89, 0, 0.5], "text's": [1, 1, 1, 1, 1, 0.8, 0.5, 0.5]}

np.set_printoptions(precision=4, suppress=True, linewidth=120)
for source, fourth in FOURTH.items():
    print(f"Effects with the {source} weights:", measure_effects([*WEIGHTS, fourth], FLATTEDNESS).values)

cases = read_daily_cases(dataset(WHO), "Netherlands")
figure = Figure(figsize=(10, 3.2), layout="constrained")
panels = figure.subplots(1, 4)
for label, options in {"default": {}, "paper": {"preset": "paper"}, "": {"preset": "paper", "margin": 5}}.items():
    result = assess_measures(cases, WAVES, MEASURES, **options)
    print(options, "flattedness", np.array([fit.flattedness for fit in result.waves]), "effects", result.effects.values)
    for axes, fit in zip(panels, result.waves if label else (), strict=False):
        days = (fit.start - fit.wave.start).days + np.arange(len(fit.observed))
        if not options:
            axes.plot(days, fit.observed / 1000, "k", label="7-day mean")
        axes.plot(days, fit.fitted / 1000, "--", label=label)
        axes.set(title=fit.wave.name, xlabel=f"days from {fit.wave.start}")
panels[0].set_ylabel("new cases per day (thousands)")
panels[1].legend(frameon=False, fontsize=8)
figure.supxlabel("Data: World Health Organization, for the Netherlands.", size=7, x=0.01, ha="left")
figure.savefig(FIGURES / "measures_waves.png", dpi=100)

# The paper gives no dates for its tests, so each is run on more than one reading.
sweden, italy = read_daily_cases(dataset(WHO), "Sweden"), read_daily_cases(dataset(WHO), "Italy")
for preset in ("paper", None):
    print(f"Tests with the preset {preset}")
    for start, end in (("2020-03-01", "2020-08-01"), ("2020-09-01", "2021-02-01")):
        result = assess_measures(sweden, [Span("Sweden's wave", start, end)], preset=preset)
        print(f"  Sweden, {start} to {end}:", result.waves[0].g_test)
    for start in ("2020-01-15", "2020-02-15"):
        wave, lockdown = Span("Italy's wave", start, "2020-06-15"), Span("Lockdown", "2020-03-15")
        print(f"  Italy, from {start}:", assess_measures(italy, [wave], [lockdown], preset=preset).chow[0])
