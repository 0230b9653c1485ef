"""Leemeijer's commuter SIR thesis on the Dutch provinces: rates per period, and the change without commuting."""

import numpy as np
from matplotlib.figure import Figure

import regions
from experiments.shared.common import FIGURES, dataset, require
from experiments.shared.reference import THESIS_INFECTION_RATES, THESIS_RECOVERY_RATES
from regions.epidemic.leaks import restricted
from regions.epidemic.models.commuter_sir import Commute, CommuterSir
from regions.fitting import fit_commuter_sir

require("nl-provinces")
network = regions.load(dataset("nl-provinces"))
PERIODS = ("2020-06-01", "2020-09-30", "2020-12-15", "2021-04-28")
# Table 8, Groningen to Limburg.
GOING_OUT = (9.8, 8.1, 15.1, 9.0, 23.3, 11.6, 14.9, 5.4, 7.4, 11.0, 7.7, 8.6)
COMING_IN = (9.3, 4.2, 11.1, 8.9, 11.8, 9.1, 19.6, 10.7, 6.5, 6.4, 8.3, 6.4)
shares = 100 * np.array([network.travel.sum(axis=1), network.travel.sum(axis=0)]) / network.population
print(f"Commuters: at most {np.abs(shares - [GOING_OUT, COMING_IN]).max():.1f} points from Table 8")

one_each = {"least_infectious": 1}
daily_cases = {**one_each, "recovery_rate": 1}
printed = {"residents": "printed"}
FITS = {
    "regularised, 28-day periods": {"parameters": one_each},
    "regularised": {"periods": PERIODS, "parameters": one_each},
    "spline": {"periods": PERIODS, "method": "spline", "parameters": one_each},
    "spline, inverse": {"periods": PERIODS, "method": "spline", "parameters": one_each, "preset": "thesis"},
    "spline, inverse, l = 1": {"periods": PERIODS, "method": "spline", "parameters": daily_cases, "preset": "thesis"},
    "spline, printed order, l = 1": {"periods": PERIODS, "method": "spline", "parameters": daily_cases | printed},
}
fits = {label: fit_commuter_sir(network, **options) for label, options in FITS.items()}
for label, fit in fits.items():
    free = fit.infections().sum()
    changes = ", ".join(f"h = {h}: {fit.infections('closed', 1 - h).sum() / free - 1:+.2%}" for h in (0, 0.1, 0.5))
    spans = ", ".join(
        f"{name} {r.min():.2f} to {r.max():.2f}" for name, r in zip("κl", fit.rates.swapaxes(0, 1), strict=True)
    )
    print(f"{label:28} {free:9,.0f} infections; {changes}; {spans}")


def with_printed_rates(residents, division):
    """From one infectious person in each province: its new infections, and the sum of its daily infectious."""
    travel = restricted(network.travel, network.division(division), 1)
    commute = Commute(network, travel, CommuterSir(residents=residents))
    rates = np.transpose([THESIS_INFECTION_RATES, THESIS_RECOVERY_RATES], (2, 0, 1))
    states = [np.array([network.population - 1, np.ones(len(network))])]
    for period, days in zip(rates, np.diff(fits["spline"].edges), strict=True):
        states.extend(commute.trajectory(states[-1], period, days)[1:])
    return {"new infections": states[0][0] - states[-1][0], "daily infectious": np.sum(states, axis=0)[1]}


for residents in ("inverse", "printed"):
    free, closed = (with_printed_rates(residents, division) for division in ("open", "closed"))
    for count in free:
        change = closed[count].sum() / free[count].sum() - 1
        print(f"The thesis's rates, residents={residents}, {count}: {free[count].sum():,.0f}; closed {change:+.2%}")
        print("   ", *map("{} {:,.0f} to {:,.0f};".format, network.names, free[count], closed[count]))

fit = fits["regularised"]
free, closed = fit.infections(), fit.infections("closed")
areas = regions.to_geodataframe(network).assign(change=100 * (closed.sum(axis=0) / free.sum(axis=0) - 1))
print(dict(zip(network.names, areas["change"].round(1).tolist(), strict=True)))
figure = Figure(figsize=(10, 4), layout="constrained")
course, country = figure.subplots(1, 2, width_ratios=[3, 2])
course.plot(fit.window.daily.sum(axis=1), ".", markersize=3, label="reported")
course.plot(free.sum(axis=1), label="model")
course.plot(closed.sum(axis=1), "--", label="model, no commuting")
course.set(title="Regularised fit in the thesis's five periods", xlabel="days from 4 March 2020", ylabel="new cases")
course.legend(frameon=False)
areas.to_crs(areas.estimate_utm_crs()).plot(
    "change", ax=country, cmap="RdBu_r", vmin=-100, vmax=100, legend=True, edgecolor="grey", linewidth=0.3
)
country.set_title("Change without commuting (%)")
country.set_axis_off()
figure.supxlabel("Data: Statistics Netherlands (CBS) and RIVM.", size=7, x=0.01, ha="left")
figure.savefig(FIGURES / "commuter_sir.png", dpi=100)
