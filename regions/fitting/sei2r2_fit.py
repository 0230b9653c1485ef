"""SEI2R2's reproduction number and local fraction from reported cases. Method: docs/fitting.md."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np

from regions.epidemic.parameters import Parameters, as_settings
from regions.errors import RegionsError, listing, warn
from regions.fitting.local_fraction import estimate_share
from regions.fitting.reported import WEEK, Estimate, Window, weekly, window
from regions.fitting.result import Fit
from regions.fitting.sei2r2_causes import Course
from regions.former_names import formerly
from regions.iso_dates import Date
from regions.network.arrays import Floats, reciprocal
from regions.network.given import DivisionLike
from regions.network.network import Network
from regions.network.recording import recorded
from regions.wording import option

RESAMPLES = 1000
# The line is drawn again through the latest local fraction at most so often, until that moves by less than `STILL`.
MOST_ROUNDS, STILL = 6, 0.005


@dataclass(frozen=True, eq=False, repr=False)
class Sei2r2Fit(Fit):
    """A `Fit` of SEI2R2, whose `parameters` can go straight into a `Problem`.

    Parameters
    ----------
    parameters : Parameters
        The estimates and what they assume.
    estimates : mapping of str to Estimate
        Each fitted value with its 95% interval.
    window : Window
        The days that were fitted, and their cases.
    expected : ndarray
        The model's new cases, by day and area.
    settled : bool, default=True
        False if the local fraction could not be fitted, or if its interval is wider than 0.5 or reaches 1.
    area_spread : float, default=None
        The standard deviation of the areas' lasting excess of cases, as a share; None if the local fraction was held.
    network : Network
        The network whose cases were fitted.
    arguments : mapping, optional
        The arguments of the call or command that made this result, for its summary.

    Examples
    --------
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
        """What `regions fit --json` prints.

        Returns
        -------
        dict
            As for any `Fit`, with `settled` and `area_spread`.

        Examples
        --------
        >>> fit_sei2r2(regions.example(), parameters={"local_fraction": 0.5}).to_dict()["settled"]
        True
        """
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
    """Fit the reproduction number and the local fraction of SEI2R2 to new cases.

    The model is that of Gösgens et al. (2021), doi:10.1098/rsif.2020.0936; the fit allows for lasting differences
    between areas in reporting and in transmission.

    Parameters
    ----------
    network : Network
        The areas, their travel and their reported cases.
    first : str or date, default=None
        The first day whose new cases are fitted; by default so that there are 28 days, if the data allow.
    last : str or date, default=None
        The last day whose new cases are fitted; by default the last with complete reports.
    parameters : mapping of str to float, default=None
        The values that are not fitted. A `local_fraction` among them is held at that value.
    division : division, default="open"
        The division that was in force, in any form that `Network.division` takes.
    compliance : float, default=1.0
        The share of the travel between regions that had stopped.
    seed : int, default=0
        Drives the resampling for the reproduction number's interval.

    Returns
    -------
    Sei2r2Fit
        The estimates, with their intervals.

    Examples
    --------
    >>> fit = regions.fitting.fit_sei2r2(regions.example(), parameters={"local_fraction": 0.5})
    >>> number = fit.estimates["reproduction_number"]
    >>> number.low < fit.parameters.reproduction_number < number.high
    True
    """
    settings = as_settings(parameters)
    assumed = _assumed(settings)
    days = window(network, first, last, history=ceil(assumed.latent_days + assumed.infectious_days), usual=28)
    _check_population(network, assumed, days)
    course = Course(network, assumed, days, network.division(division), compliance)
    held, settled, spread = "local_fraction" in settings, True, None
    if not held and (obstacle := _obstacle(course)):
        held, settled = True, False
        warn(f"{obstacle}, so local_fraction cannot be fitted; it stays {assumed.local_fraction}.")
    if held:
        shares = Estimate(*[assumed.local_fraction] * 3)
    else:
        shares, spread = _local_fraction(course)
        settled = round(shares.high - shares.low, 2) <= 0.5 and shares.high < 1
    best, *by_first_day = _matches(course, shares.value)
    number = best.number
    _check_result(days, best.epsilon, number)
    by_share = [] if held else [next(_matches(course, share)) for share in (shares.low, shares.high)]
    totals = _resampled(best.terms, seed)
    ranges = [np.quantile(best.certain * np.maximum(totals[0], 0) * reciprocal(totals[1]), [0.025, 0.975])]
    ranges += [np.sort([each.number for each in (best, *others)])[[0, -1]] for others in (by_share, by_first_day)]
    # The doubts from the resamples, the local fraction and the first day are independent, so their squares add up.
    margins = np.linalg.norm(np.array(ranges) - number, axis=0)
    estimates = {"reproduction_number": _widened(number, np.maximum(number + margins * [-1, 1], 0))}
    if not held:
        estimates["local_fraction"] = shares
    fitted = assumed.updated({name: estimate.value for name, estimate in estimates.items()})
    expected = days.daily - best.terms[0] + best.epsilon * best.terms[1]
    if course.past(course.rates(shares.value)).uncounted.any():
        warn(
            "The cases seem to begin in mid-epidemic, with totals that lack the earlier ones. The fit estimates who "
            "was still infectious, but not who was immune: if 5% were, reproduction_number is 5% too low. That "
            "suits a start from these same cases. For the true value, give totals since the outbreak began."
        )
    if not held and not settled:
        warn(unsettled(shares))
    return Sei2r2Fit(fitted, estimates, days, expected, settled, spread, network=network)


class _Match(NamedTuple):
    """The model beside the cases, for one local fraction and one guess of the cases before the data.

    `terms[term, day, area]` are the cases to explain, and those that contacts would cause if each one infected.
    `certain` is the reproduction number in that event.
    """

    terms: Floats
    certain: float

    @property
    def epsilon(self) -> float:
        """The transmission probability at which the model gives as many cases as were reported."""
        cases, caused = self.terms.sum(axis=(1, 2))
        return float(max(cases, 0) / caused) if caused else 0.0

    @property
    def number(self) -> float:
        return self.epsilon * self.certain


def _matches(course: Course, share: float) -> Iterator[_Match]:
    """The matches at this local fraction: for the best estimate of the cases before the data, then for its limits."""
    rates, days = course.rates(share), course.days
    certain = course.free_rates(share).reproduction_number()
    past = course.past(rates)
    # Fewer infectious and more immune people both ask for more transmission, so they share a limit.
    for first, uncounted in zip(past.infectious, np.outer([0, 1, 0], past.uncounted), strict=True):
        causes = course.causes(rates, first, course.reported, uncounted)
        terms = [days.daily - causes.exposed[days.before :], causes.by_contacts[days.before :]]
        yield _Match(np.array(terms), certain)


def _local_fraction(course: Course) -> tuple[Estimate, float]:
    """The estimate, and the standard deviation of the areas' lasting differences."""
    share = 0.5
    for _ in range(MOST_ROUNDS):
        before = share
        share, inside, spread = estimate_share(course.halves(share), course.visits(share))
        if abs(share - before) < STILL:
            break
    return _widened(share, inside), spread


def _obstacle(course: Course) -> str:
    days, rates = course.days, course.rates(0.5)
    if not course.causes(rates, course.past(rates).infectious[0], course.reported).by_travel[days.before :].any():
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


def _resampled(terms: Floats, seed: int) -> Floats:
    """The sums of `terms[term, day, area]`: first the plain ones, then with random weights.

    Weeks differ by shocks that hit all areas, and areas by lasting habits, so both get weights.
    """
    cells = weekly(terms.swapaxes(0, 1)).swapaxes(0, 1)
    rng, (weeks, areas) = np.random.default_rng(seed), cells.shape[1:]
    draws = [cells @ rng.exponential(size=areas) @ rng.exponential(size=weeks) for _ in range(RESAMPLES)]
    return np.stack([cells.sum(axis=(1, 2)), *draws], axis=-1)


def _widened(value: float, others: Floats) -> Estimate:
    """`value` with an interval that holds the `others`, rounded outwards to hundredths.

    The method is no closer than that even on cases without noise.
    """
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
