"""SEI2R2's reproduction number and local fraction from reported cases. Method: docs/fitting.md."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import ceil, floor
from typing import Any

import numpy as np
from scipy import sparse
from scipy.ndimage import convolve1d
from scipy.signal import lfilter

from regions.epidemic.leaks import restricted
from regions.epidemic.models.sei2r2.equations import Rates, calibrate
from regions.epidemic.models.sei2r2.step import pressures
from regions.epidemic.parameters import Parameters, as_settings
from regions.errors import RegionsError, listing, warn
from regions.fitting.local_fraction import LAG, Half, estimate_share
from regions.fitting.reported import WEEK, Estimate, Window, weekly, window
from regions.fitting.result import Fit
from regions.former_names import formerly
from regions.iso_dates import Date
from regions.network.arrays import Floats, reciprocal
from regions.network.given import DivisionLike
from regions.network.network import Network
from regions.results import recorded
from regions.wording import option

RESAMPLES = 1000


@dataclass(frozen=True, eq=False, repr=False)
class Sei2r2Fit(Fit):
    """A `Fit` of SEI2R2, whose `parameters` can go straight into a `Problem`.

    `estimates`, `window`, `expected` and `network` are as for any `Fit`.
    `settled` is False if the local fraction could not be fitted, or if its interval is wider than 0.5 or reaches 1.
    `area_spread` is the standard deviation of the areas' lasting excess of cases, as a share; None if the local
    fraction was held.

    >>> regions.fit(regions.example(), parameters={"local_fraction": 0.4}).parameters.local_fraction
    0.4
    """

    model = "sei2r2"
    parameters: Parameters
    estimates: Mapping[str, Estimate]
    window: Window
    expected: Floats
    network: Network = field(kw_only=True)
    settled: bool = True
    area_spread: float | None = None

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"settled": self.settled, "area_spread": self.area_spread}


@formerly(start="first", end="last", settings="parameters")
@recorded
def fit_sei2r2(
    network: Network,
    first: Date | None = None,
    last: Date | None = None,
    *,
    parameters: Mapping[str, float] | None = None,
    division: DivisionLike = "open",
    compliance: float = 1.0,
    seed: int = 0,
) -> Sei2r2Fit:
    """Fit SEI2R2 to the new cases of `network` from `first` to `last` (by default the last 28 days).

    `parameters` gives the values that are not fitted; `local_fraction` among them is held at that value. `division` is
    what was in force. `compliance` is the share of the travel between regions that had stopped, and `seed` drives the
    reproduction number's interval. The model is that of Gösgens et al. (2021), doi:10.1098/rsif.2020.0936; the fit
    allows for lasting differences between areas in reporting and in transmission.

    >>> fit = regions.fitting.fit_sei2r2(regions.example(), parameters={"local_fraction": 0.5})
    >>> number = fit.estimates["reproduction_number"]
    >>> number.low < fit.parameters.reproduction_number < number.high
    True
    """
    settings = as_settings(parameters)
    assumed = _assumed(settings)
    days = window(network, first, last, history=ceil(assumed.latent_days + assumed.infectious_days), usual=28)
    _check_population(network, assumed, days)
    mixing = restricted(network.mixing, network.division(division), compliance)
    # The rates if every contact infected, and all were local or all were mobile.
    local, mobile = (
        calibrate(network, assumed.updated({"local_fraction": share, "transmission_probability": 1}))
        for share in (1, 0)
    )
    rates = replace(mobile, local=local.local)
    onsets = np.diff(days.cumulative, axis=0)
    causes = _causes(network, rates, mixing, days, onsets)[:, days.before :]
    held, settled, spread = "local_fraction" in settings, True, None
    if not held and (obstacle := _obstacle(days, causes[2])):
        held, settled = True, False
        warn(f"{obstacle}, so local_fraction cannot be fitted; it stays {assumed.local_fraction}.")
    if held:
        shares = Estimate(*[assumed.local_fraction] * 3)
    else:
        visits = sparse.csr_array(mixing @ sparse.diags_array(reciprocal(network.population)))
        share, inside, spread = estimate_share(_halves(network, rates, mixing, days, onsets), visits)
        shares = _widened(share, inside)
        settled = round(shares.high - shares.low, 2) <= 0.5 and shares.high < 1
    totals = _resampled(np.array([days.daily - causes[0], causes[1], causes[2]]), seed)

    def probability(share: float) -> Floats:
        """ε in each resample: the value at which the model gives as many cases as were reported."""
        return np.maximum(totals[0], 0) * reciprocal(share * totals[1] + (1 - share) * totals[2])

    share, epsilon = shares.value, probability(shares.value)[0]
    certain = [each.reproduction_number() for each in (local, mobile)]
    numbers = [probability(p) * (p * certain[0] + (1 - p) * certain[1]) for p in (share, shares.low, shares.high)]
    _check_result(days, epsilon, numbers[0][0])
    # The resamples' doubt and that from the local fraction are independent, so their squares add up.
    number, by_share = numbers[0][0], np.sort([each[0] for each in numbers])[[0, -1]]
    margins = np.hypot(np.quantile(numbers[0], [0.025, 0.975]) - number, by_share - number)
    estimates = {"reproduction_number": _widened(number, np.maximum(number + margins * [-1, 1], 0))}
    if not held:
        estimates["local_fraction"] = shares
    fitted = assumed.updated({name: estimate.value for name, estimate in estimates.items()})
    expected = causes[0] + epsilon * (share * causes[1] + (1 - share) * causes[2])
    if not held and not settled:
        warn(unsettled(shares))
    return Sei2r2Fit(fitted, estimates, days, expected, settled, spread, network=network)


def _obstacle(days: Window, mobile: Floats) -> str:
    if not mobile.any():
        return "No travel carries infections"
    # Odd and even days then share their chance variation, and the estimate comes out too low.
    if days.batched > 0.25:
        return f"{days.batched:.0%} of the cases are estimated or were reported for several days at once"
    return ""


def unsettled(share: Estimate) -> str:
    return (
        f"The fitted cases do not settle local_fraction (best {share.value:.2f}, interval {share.low:.2f} to "
        f"{share.high:.2f}), which decides what borders achieve. Try a plan at both ends, as with "
        f"{option('parameters', {'local_fraction': share.high}, flag='set')}, or fit days on which the outbreak spread "
        "from a few areas."
    )


def _assumed(settings: Mapping[str, float]) -> Parameters:
    for name in sorted({"reproduction_number", "transmission_probability"} & set(settings)):
        raise RegionsError(f"{name} is what the fit estimates; do not set it.")
    assumed = Parameters().updated(settings)
    if not assumed.tested_fraction:
        raise RegionsError("With tested_fraction 0, reported cases say nothing about infections; set it above 0.")
    return assumed


def _check_population(network: Network, assumed: Parameters, days: Window) -> None:
    if len(over := np.flatnonzero(days.cumulative[-1] > assumed.tested_fraction * network.population * (1 + 1e-9))):
        raise RegionsError(
            f"By {days.end}, reported cases divided by tested_fraction ({assumed.tested_fraction:.3g}) exceed the "
            f"population of {listing(map(network.label, over))}. Give "
            f"{option('parameters', {'tested_fraction': 'SHARE'}, flag='set')}, well above "
            f"{(days.cumulative[-1] * reciprocal(network.population)).max():.2g}, or end earlier with "
            f"{option('last', flag='to')}."
        )


def _causes(network: Network, rates: Rates, mixing: sparse.csr_array, days: Window, reported: Floats) -> Floats:
    """`[cause, day, area]`: the cases due to people exposed before the data began, to local and to mobile contacts.

    Reported cases are the model's flow into IT, so they fix every compartment; and the cases that those compartments
    cause in turn are linear in the two rates.
    """
    parameters = rates.parameters
    tested, latent, infectious = parameters.tested_fraction, parameters.latent_days, parameters.infectious_days
    onsets, ever = reported / tested, days.cumulative / tested

    def stock(inflow: Floats, first: Floats | float, stay: float) -> Floats:
        """On each day but the last, the people in a compartment that starts with `first`."""
        arrivals = np.vstack([np.broadcast_to(first, len(network)), inflow[:-1]])
        return lfilter([1], [1, 1 / stay - 1], arrivals, axis=0)

    sick = stock(onsets, np.minimum(ever[0], infectious * onsets[:3].mean(axis=0)), infectious)
    per_head = reciprocal(network.population)
    susceptible = np.clip(1 - (ever[:-1] + latent * onsets) * per_head, 0, 1)
    by_area = pressures(rates.local, rates.mobile, sick.T, (1 - tested) * sick.T, mixing, per_head[:, None])
    exposed = [stock(0 * onsets, latent * onsets[0], latent), *(stock(susceptible * x.T, 0, latent) for x in by_area)]
    return tested / latent * np.array(exposed)


def _halves(network: Network, rates: Rates, mixing: sparse.csr_array, days: Window, reported: Floats) -> list[Half]:
    """The odd and the even days, each with the causes that its own reports imply."""
    every = np.arange(len(reported))

    def causes(turn: int) -> Floats:
        filled = convolve1d(reported * (every % 2 == turn)[:, None], [0.5, 1, 0.5], axis=0, mode="mirror")
        # The first day has no two neighbours to stand in for it.
        return _causes(network, rates, mixing, days, np.vstack([reported[:1], filled[1:]]))

    both, halves = [causes(0), causes(1)], []
    for turn, (own, other) in enumerate((both, both[::-1])):
        rows = every[(every % 2 == turn) & (every >= days.before)]
        cases, earlier = reported[rows] - own[0, rows], other[1:, np.maximum(rows - LAG, 0)]
        halves.append(Half(rows - days.before, cases, own[1, rows], own[2, rows], earlier))
    return halves


def _resampled(terms: Floats, seed: int) -> Floats:
    """The sums of `terms[term, day, area]`: first the plain ones, then with random weights.

    Weeks differ by shocks that hit all areas, and areas by lasting habits, so both get weights.
    """
    cells = weekly(terms.swapaxes(0, 1)).swapaxes(0, 1)
    rng, (weeks, areas) = np.random.default_rng(seed), cells.shape[1:]
    draws = [cells @ rng.exponential(size=areas) @ rng.exponential(size=weeks) for _ in range(RESAMPLES)]
    return np.stack([cells.sum(axis=(1, 2)), *draws], axis=-1)


def _widened(value: float, others: Floats) -> Estimate:
    """Rounded outwards to hundredths, since the method is no closer than that even on cases without noise."""
    hundredths = np.round(100 * np.r_[value, others], 6)
    return Estimate(float(value), floor(hundredths.min()) / 100, ceil(hundredths.max()) / 100)


def _check_result(days: Window, epsilon: float, number: float) -> None:
    if not epsilon:
        raise RegionsError(f"No case from {days.start} to {days.end} can be put down to an earlier one; start later.")
    if epsilon > 1:
        raise RegionsError(
            f"These cases need an infection at more than every contact (reproduction number {number:.3g}). "
            "Look for a backlog reported at once, or raise contacts or infectious_days."
        )
    if days.days < 2 * WEEK or np.count_nonzero(weekly(days.daily)) < 12:
        warn("The fit rests on very few weeks or areas with cases, so its intervals may be too narrow.")
