"""SEI2R2's reproduction number and local fraction from reported cases. Method: docs/fitting.md."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil, floor

import numpy as np
from scipy import sparse
from scipy.ndimage import convolve1d
from scipy.signal import lfilter

from regions.epidemic.leaks import restricted
from regions.epidemic.models.sei2r2.equations import Rates, calibrate, reproduction_number
from regions.epidemic.parameters import Parameters
from regions.errors import RegionsError, listing, warn
from regions.fitting.reported import WEEK, Date, Estimate, Window, weekly, window
from regions.network.arrays import Floats, reciprocal
from regions.network.division import Division
from regions.network.network import Network

RESAMPLES = 1000


@dataclass(frozen=True, eq=False)
class Sei2r2Fit:
    """`parameters` holds the estimates and what they assume. `expected[day, area]` are the model's new cases."""

    parameters: Parameters
    estimates: Mapping[str, Estimate]
    window: Window
    expected: Floats


def fit_sei2r2(
    network: Network,
    start: Date | None = None,
    end: Date | None = None,
    *,
    settings: Mapping[str, float] | None = None,
    division: str | Division = "open",
    compliance: float = 1.0,
    seed: int = 0,
) -> Sei2r2Fit:
    """Fit the new cases from `start` to `end` (by default the last 28 days), during which `division` was in force.

    `settings` gives the other parameters; `local_fraction` among them is held at that value.
    """
    settings = dict(settings or {})
    assumed = _assumed(settings)
    days = window(network, start, end, history=ceil(assumed.latent_days + assumed.infectious_days), usual=28)
    _check_population(network, assumed, days)
    mixing = restricted(network.mixing, network.division(division), compliance)
    # The rates if every contact infected, and all were local or all were mobile.
    local, mobile = (
        calibrate(network, assumed.updated({"local_fraction": share, "transmission_probability": 1}))
        for share in (1, 0)
    )
    rates = Rates(assumed, 1, local.local, mobile.mobile)
    onsets = np.diff(days.cumulative, axis=0)
    causes = _causes(network, rates, mixing, days, onsets)
    held = "local_fraction" in settings
    if not held and not causes[2].any():
        held = True
        warn(f"No travel carries infections, so local_fraction cannot be fitted; it stays {assumed.local_fraction}.")
    totals, contrasts = _resampled(_cells(network, rates, mixing, days, onsets), seed)

    def probability(share: float) -> Floats:
        """ε in each resample: the value at which the model gives as many cases as were reported."""
        return np.maximum(totals[0], 0) * reciprocal(share * totals[1] + (1 - share) * totals[2])

    def misfit(share: float) -> Floats:
        return contrasts[0] - probability(share) * (share * contrasts[1] + (1 - share) * contrasts[2])

    if held:
        shares = Estimate(*[assumed.local_fraction] * 3)
    else:
        grid = np.arange(1001) / 1000
        shares = _roots(grid, np.array([misfit(share) for share in grid]))
    share, epsilon = shares.value, probability(shares.value)[0]
    certain = [reproduction_number(network, each, network.mixing) for each in (local, mobile)]
    numbers = [probability(p) * (p * certain[0] + (1 - p) * certain[1]) for p in (share, shares.low, shares.high)]
    _check_result(days, epsilon, numbers[0][0], shares)
    ends = np.quantile(numbers, [0.025, 0.975], axis=1).ravel()
    estimates = {"reproduction_number": _widened(numbers[0][0], ends)}
    if not held:
        estimates["local_fraction"] = shares
    parameters = assumed.updated({name: estimate.value for name, estimate in estimates.items()})
    return Sei2r2Fit(parameters, estimates, days, causes[0] + epsilon * (share * causes[1] + (1 - share) * causes[2]))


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
            f"population of {listing(map(network.label, over))}. Give --set tested_fraction=SHARE, well above "
            f"{(days.cumulative[-1] * reciprocal(network.population)).max():.2g}, or end earlier with --to."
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
    pressures = rates.local * sick, rates.mobile * (mixing @ ((1 - tested) * sick * per_head).T).T
    exposed = [stock(0 * onsets, latent * onsets[0], latent), *(stock(susceptible * x, 0, latent) for x in pressures)]
    return tested / latent * np.array(exposed)[:, days.before :]


def _cells(network: Network, rates: Rates, mixing: sparse.csr_array, days: Window, reported: Floats) -> Floats:
    """`[plain or contrast, term, week, area]`; the terms are the cases to explain, and the two kinds of contact.

    The contrast weighs each day and area by how local its infections look. Were that judged from the same counts as
    the terms, their chance variation would bias the local fraction; so odd days weigh even days, and the reverse.
    """
    turns = [(np.arange(len(reported)) % 2 == turn)[:, None].astype(float) for turn in (0, 1)]

    def filled(values: Floats) -> Floats:
        """The first day has no two neighbours to stand in for it."""
        return np.vstack([reported[:1], convolve1d(values, [0.5, 1, 0.5], axis=0, mode="mirror")[1:]])

    halves = [_causes(network, rates, mixing, days, filled(reported * turn)) for turn in turns]
    cells = np.zeros((2, *halves[0].shape))
    for turn, own, other in zip(turns, halves, halves[::-1], strict=True):
        terms = np.array([days.daily - own[0], own[1], own[2]]) * turn[days.before :]
        cells += terms, terms * (other[1] - other[2]) * reciprocal(other[1] + other[2])
    return np.moveaxis(weekly(np.moveaxis(cells, 2, 0)), 0, 2)


def _resampled(cells: Floats, seed: int) -> Floats:
    """Sums over weeks and areas: first the plain one, then with random weights.

    Weeks differ by shocks that hit all areas, and areas by lasting habits, so both get weights.
    """
    rng, (weeks, areas) = np.random.default_rng(seed), cells.shape[2:]
    draws = [cells @ rng.exponential(size=areas) @ rng.exponential(size=weeks) for _ in range(RESAMPLES)]
    return np.stack([cells.sum(axis=(2, 3)), *draws], axis=-1)


def _roots(grid: Floats, misfits: Floats) -> Estimate:
    """Where `misfits[point, resample]` is nearest to zero, and the span of points at which it may be zero."""
    best = np.abs(misfits[:, 0]).argmin()
    low, high = np.quantile(misfits[:, 1:], [0.025, 0.975], axis=1)
    return _widened(grid[best], grid[(low <= 0) & (high >= 0)])


def _widened(value: float, others: Floats) -> Estimate:
    """Rounded outwards to hundredths, since the method is no closer than that even on cases without noise."""
    hundredths = np.round(100 * np.r_[value, others], 6)
    return Estimate(float(value), floor(hundredths.min()) / 100, ceil(hundredths.max()) / 100)


def _check_result(days: Window, epsilon: float, number: float, shares: Estimate) -> None:
    if not epsilon:
        raise RegionsError(f"No case from {days.start} to {days.end} can be put down to an earlier one; start later.")
    if epsilon > 1:
        raise RegionsError(
            f"These cases need an infection at more than every contact (reproduction number {number:.3g}). "
            "Look for a backlog reported at once, or raise contacts or infectious_days."
        )
    if days.days < 2 * WEEK or np.count_nonzero(weekly(days.daily)) < 12:
        warn("The fit rests on very few weeks or areas with cases, so its intervals may be too narrow.")
    if shares.high - shares.low > 0.5 or (shares.low < shares.high and shares.value in (0, 1)):
        warn(
            f"These cases do not settle local_fraction (best {shares.value:.2f}, interval {shares.low:.2f} to "
            f"{shares.high:.2f}), which decides what borders achieve. Before planning on it, fit days on which areas "
            "differed more, or hold it with --set local_fraction=P."
        )
