"""SIDARE's infection rate, by least squares on the national cumulative cases. Method: docs/fitting.md."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from scipy.optimize import least_squares

from regions.epidemic.leaks import restricted
from regions.epidemic.model import Settings
from regions.epidemic.models.sidare import COMPARTMENTS, Sidare, trajectory
from regions.epidemic.parameters import as_settings
from regions.errors import RegionsError, listing, warn
from regions.fitting.log_regression import Blocks, Noise
from regions.fitting.reported import WEEK, Estimate, Window, window
from regions.fitting.result import Fit
from regions.former_names import formerly
from regions.iso_dates import Date
from regions.network.arrays import Floats
from regions.network.given import DivisionLike
from regions.network.network import Network
from regions.network.recording import recorded
from regions.wording import option

HIGHEST_RATE = 10.0
# β is taken to vary from week to week by at least this share over the root of the number of weeks: the fewer they are,
# the less variation they can rule out.
STEADIEST = 0.25


@dataclass(frozen=True, eq=False, repr=False)
class SidareFit(Fit):
    """A `Fit` of SIDARE.

    Parameters
    ----------
    parameters : Sidare
        The fitted infection rate, and the rates that it assumes.
    estimates : mapping of str to Estimate
        The `infection_rate` and the `reproduction_number`, each with its 95% interval.
    window : Window
        The days that were fitted, and their cases.
    expected : ndarray
        The model's new cases, by day and area.
    network : Network
        The network whose cases were fitted.
    arguments : mapping, optional
        The arguments of the call or command that made this result, for its summary.

    Examples
    --------
    >>> regions.fit(regions.example(), "sidare", last="2030-03-10").estimates["infection_rate"].value > 0
    True
    """

    model = "sidare"
    parameters: Sidare
    estimates: Mapping[str, Estimate]
    window: Window
    expected: Floats
    network: Network = field(kw_only=True)


@formerly(start="first", end="last", settings="parameters")
@recorded
def fit_sidare(
    network: Network,
    first: Date | None = None,
    last: Date | None = None,
    *,
    parameters: Settings | None = None,
    preset: str | None = None,
    division: DivisionLike = "open",
    compliance: float = 1.0,
) -> SidareFit:
    """Fit SIDARE's infection rate β to reported cases.

    The model and the estimate are those of Venema (2021); the interval allows for random transmission.

    Parameters
    ----------
    network : Network
        The areas, their travel and their reported cases.
    first : str or date, default=None
        The first day whose new cases are fitted; by default so that there are 56 days, if the data allow.
    last : str or date, default=None
        The last day whose new cases are fitted; by default the last with complete reports.
    parameters : mapping, default=None
        The model's other rates, by name.
    preset : str, default=None
        A named set of those rates, such as `thesis`, which `parameters` then change.
    division : division, default="open"
        The division that was in force, in any form that `Network.division` takes.
    compliance : float, default=1.0
        The share of the travel between regions that had stopped.

    Returns
    -------
    SidareFit
        The estimate, with its interval.

    Examples
    --------
    >>> fit = regions.fitting.fit_sidare(regions.example())
    >>> list(fit.estimates)
    ['infection_rate', 'reproduction_number']
    """
    settings = as_settings(parameters)
    if "infection_rate" in settings:
        raise RegionsError("infection_rate is what the fit estimates; do not set it.")
    assumed = Sidare.of(settings, preset)
    # A case is reported when it is detected, or turns acute undetected.
    reporting = assumed.detection_rate + assumed.acute_rate
    if not reporting:
        raise RegionsError("With detection_rate and acute_rate 0 no case is ever reported; set one above 0.")
    days = window(network, first, last, history=1, usual=8 * WEEK)
    travel = restricted(network.travel, network.division(division), compliance)
    ended = days.cumulative * assumed.leaving_rate / reporting
    if len(over := np.flatnonzero(ended[-1] > network.population * (1 + 1e-9))):
        raise RegionsError(
            f"The cases reported by {days.end} imply more infections than inhabitants in "
            f"{listing(map(network.label, over))}. Raise detection_rate with {option('parameters', flag='set')}."
        )
    observed = days.daily.sum(axis=1).cumsum()
    first_week = days.daily[:WEEK].mean(axis=0)
    if not first_week.any():
        raise RegionsError(f"No case was reported in the week from {days.start}, so nothing can spread; start later.")
    recovered, doses = ended[days.before], assumed.doses(network)

    @lru_cache(maxsize=4)
    def cases(rate: float, more: float) -> Floats:
        """The modelled cases at this β, with the first week's infectious people multiplied by exp(`more`)."""
        undetected = np.minimum(np.exp(more) * first_week / reporting, network.population - recovered)
        people = np.zeros((len(COMPARTMENTS), len(network)))
        people[[0, 1, 4]] = network.population - recovered - undetected, undetected, recovered
        rates = replace(assumed, infection_rate=float(rate))
        return reporting * trajectory(network, rates, travel, people, days.days - 1, doses)[0][:, 1]

    def residuals(guess: Floats) -> Floats:
        return cases(*guess).sum(axis=1).cumsum() / observed[-1] - observed / observed[-1]

    best = least_squares(residuals, [assumed.leaving_rate, 0], bounds=([0, -10], [HIGHEST_RATE, 10]), x_scale=[0.01, 1])
    if (worst := np.abs(best.fun).max()) > 0.1:
        warn(
            f"One infection rate does not describe {days.start} to {days.end}: the fitted total is up to {worst:.0%} "
            "of all cases off. Fit a span in which measures and testing stayed the same."
        )
    rate, leaving = float(best.x[0]), assumed.leaving_rate
    low, high = _interval(days, rate, lambda other: cases(other, best.x[1]).sum(axis=1))
    estimates = {
        "infection_rate": Estimate(rate, low, high),
        "reproduction_number": Estimate(rate / leaving, low / leaving, high / leaving),
    }
    return SidareFit(replace(assumed, infection_rate=rate), estimates, days, cases(*best.x), network=network)


def _interval(days: Window, rate: float, model: Callable[[float], Floats]) -> tuple[float, float]:
    """The interval of β, from the drift of the cases away from `model(β)[day]`. Too few cases rule out no β."""
    blocks = Blocks.of(days.daily.sum(axis=1))
    if blocks.spare(1) < 1:
        warn(f"From {days.start} to {days.end} there are too few cases to bound the infection rate; fit more days.")
        return 0.0, HIGHEST_RATE
    logs, nudged = (np.log(np.maximum(model(rate + step), 1e-100)) for step in (0, 1e-5))
    noise = Noise(blocks, np.full(days.days, max(rate, 0.01)), STEADIEST / np.sqrt(days.days / WEEK))
    low, high = noise.interval((nudged - logs) / 1e-5, logs)
    return max(rate + min(low, 0), 0), min(rate + max(high, 0), HIGHEST_RATE)
