"""SIDARE's infection rate, by least squares on the national cumulative cases. Method: docs/sidare.md."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import stats
from scipy.optimize import least_squares

from regions.epidemic.leaks import restricted
from regions.epidemic.model import Settings
from regions.epidemic.models.sidare import COMPARTMENTS, Sidare, trajectory
from regions.errors import RegionsError, listing, warn
from regions.fitting.reported import WEEK, Date, Estimate, Window, weekly, window
from regions.network.arrays import Floats
from regions.network.division import Division
from regions.network.network import Network


@dataclass(frozen=True, eq=False)
class SidareFit:
    """`parameters` holds the fitted rate and what it assumes. `expected[day, area]` are the model's new cases."""

    parameters: Sidare
    estimates: Mapping[str, Estimate]
    window: Window
    expected: Floats


def fit_sidare(
    network: Network,
    start: Date | None = None,
    end: Date | None = None,
    *,
    settings: Settings | None = None,
    preset: str | None = None,
    division: str | Division = "open",
    compliance: float = 1.0,
) -> SidareFit:
    """Fit β to the cases from `start` to `end` (by default the last 56 days), during which `division` was in force."""
    if "infection_rate" in (settings or {}):
        raise RegionsError("infection_rate is what the fit estimates; do not set it.")
    assumed = Sidare.of(settings or {}, preset)
    # A case is reported when it is detected, or turns acute undetected.
    reporting = assumed.detection_rate + assumed.acute_rate
    if not reporting:
        raise RegionsError("With detection_rate and acute_rate 0 no case is ever reported; set one above 0.")
    days = window(network, start, end, history=1, usual=8 * WEEK)
    travel = restricted(network.travel, network.division(division), compliance)
    ended = days.cumulative * assumed.leaving_rate / reporting
    if len(over := np.flatnonzero(ended[-1] > network.population * (1 + 1e-9))):
        raise RegionsError(
            f"The cases reported by {days.end} imply more infections than inhabitants in "
            f"{listing(map(network.label, over))}. Raise detection_rate with --set."
        )
    observed = days.daily.sum(axis=1).cumsum()
    first_week = days.daily[:WEEK].mean(axis=0)
    if not first_week.any():
        raise RegionsError(f"No case was reported in the week from {days.start}, so nothing can spread; start later.")
    recovered, doses = ended[days.before], assumed.doses(network)

    def cases(guess: Floats) -> Floats:
        """`guess` is β, and the logarithm of a factor on the first week's infectious people."""
        undetected = np.minimum(np.exp(guess[1]) * first_week / reporting, network.population - recovered)
        people = np.zeros((len(COMPARTMENTS), len(network)))
        people[[0, 1, 4]] = network.population - recovered - undetected, undetected, recovered
        rates = replace(assumed, infection_rate=float(guess[0]))
        return reporting * trajectory(network, rates, travel, people, days.days - 1, doses)[0][:, 1]

    def residuals(guess: Floats) -> Floats:
        return cases(guess).sum(axis=1).cumsum() / observed[-1] - observed / observed[-1]

    best = least_squares(residuals, [assumed.leaving_rate, 0], bounds=([0, -10], [10, 10]), x_scale=[0.01, 1])
    if (worst := np.abs(best.fun).max()) > 0.1:
        warn(
            f"One infection rate does not describe {days.start} to {days.end}: the fitted total is up to {worst:.0%} "
            "of all cases off. Fit a span in which measures and testing stayed the same."
        )
    rate, margin = float(best.x[0]), _margin(best.jac, best.fun)
    low, high, leaving = max(rate - margin, 0), rate + margin, assumed.leaving_rate
    estimates = {
        "infection_rate": Estimate(rate, low, high),
        "reproduction_number": Estimate(rate / leaving, low / leaving, high / leaving),
    }
    return SidareFit(replace(assumed, infection_rate=rate), estimates, days, cases(best.x))


def _margin(jacobian: Floats, residuals: Floats) -> float:
    """Half the interval of β. A day's error stays in all later totals, so the independent errors are the weeks'."""
    influence = np.linalg.pinv(jacobian)[0][::-1].cumsum()[::-1]
    errors = influence * np.diff(residuals, prepend=0)
    # A few weeks leave little over once two numbers are fitted; their days have to do.
    errors = weekly(errors) if len(errors) >= 4 * WEEK else errors
    free = len(errors) - 2
    return float(stats.t.ppf(0.975, free) * np.sqrt(errors @ errors * len(errors) / free))
