"""The commuter SIR's rates per area and period, and what a lockdown changes. Method: docs/fitting.md."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from regions.epidemic.leaks import restricted
from regions.epidemic.model import Settings, check_word
from regions.epidemic.models.commuter_sir import Commute, CommuterSir
from regions.epidemic.parameters import as_settings
from regions.errors import RegionsError, check_number, listing, warn
from regions.fitting.commuter_rates import Penalty, regularised_rates, spline_equations, spline_rates
from regions.fitting.first_day import Backcast
from regions.fitting.reported import WEEK, Estimate, Window, days_after, window
from regions.fitting.result import Fit
from regions.former_names import formerly
from regions.iso_dates import Date, as_date
from regions.network.arrays import Floats, reciprocal
from regions.network.division import Division
from regions.network.given import DivisionLike
from regions.network.network import Network
from regions.network.recording import recorded
from regions.running import Progress
from regions.wording import counted, option

METHODS = ("regularised", "spline")


@dataclass(frozen=True, eq=False)
class Lockdown:
    """New infections, `[day, area]`, with the fitted rates: under a division, and with free travel."""

    division: Division
    compliance: float
    infections: Floats
    unrestricted: Floats

    @property
    def change(self) -> Floats:
        """Per area, as a share of its infections with free travel."""
        free = self.unrestricted.sum(axis=0)
        return (self.infections.sum(axis=0) - free) * reciprocal(free)

    @property
    def total_change(self) -> float:
        free = self.unrestricted.sum()
        return float(self.infections.sum() / free - 1) if free else 0.0


@dataclass(frozen=True, eq=False, repr=False)
class CommuterFit(Fit):
    """A `Fit` of the commuter SIR. Its rates have no intervals, so `estimates` is empty.

    Parameters
    ----------
    network : Network
        The network whose cases were fitted.
    parameters : CommuterSir
        The constants that the fit assumed.
    method : {"regularised", "spline"}
        How the rates were found.
    window : Window
        The days that were fitted, and their cases.
    edges : tuple of int
        Period k runs from day `edges[k]` to day `edges[k + 1]` of the window.
    rates : ndarray
        By period, rate and area: first the infection rate κ, then the recovery rate l.
    start : ndarray
        Each area's susceptible and infectious people, in two rows, on the eve of the window.
    lockdown : Lockdown, default=None
        The infections under the division that `regions.fit` was asked to try.
    arguments : mapping, optional
        The arguments of the call or command that made this result, for its summary.

    Examples
    --------
    >>> fitted = regions.fit(regions.example(), "commuter-sir", method="spline", parameters={"least_infectious": 1})
    >>> len(fitted.periods) == len(fitted.rates)
    True
    """

    model = "commuter-sir"
    network: Network
    parameters: CommuterSir
    method: str
    window: Window
    edges: tuple[int, ...]
    rates: Floats
    start: Floats
    lockdown: Lockdown | None = None
    estimates: Mapping[str, Estimate] = field(default_factory=dict, init=False)

    @property
    def periods(self) -> list[tuple[datetime.date, datetime.date]]:
        """Each period's first and last day."""
        return [
            (days_after(self.window.start, a), days_after(self.window.start, b - 1)) for a, b in pairwise(self.edges)
        ]

    def infections(self, division: DivisionLike = "open", compliance: float = 1.0) -> Floats:
        """The new infections that the fitted rates give under a division.

        Parameters
        ----------
        division : division, default="open"
            In any form that `Network.division` takes.
        compliance : float, default=1.0
            The share of the travel between regions that stops. The thesis's h is 1 minus this.

        Returns
        -------
        ndarray
            By day and area.

        Examples
        --------
        >>> fit = fit_commuter_sir(regions.example(), method="spline", parameters={"least_infectious": 1})
        >>> fit.infections("province").shape == fit.expected.shape
        True
        """
        network = self.network
        commute = Commute(network, restricted(network.travel, network.division(division), compliance), self.parameters)
        states = [self.start]
        for rates, days in zip(self.rates, np.diff(self.edges).tolist(), strict=True):
            states.extend(commute.trajectory(states[-1], rates, days)[1:])
        susceptible = np.array(states)[:, 0]
        return susceptible[:-1] - susceptible[1:]

    @cached_property
    def expected(self) -> Floats:  # type: ignore[override]
        return self.infections()

    def to_dict(self) -> dict[str, Any]:
        """What `regions fit --json` prints.

        Returns
        -------
        dict
            As for any `Fit`, with the `method`, the `periods` and, after a lockdown, the `change` in infections.

        Examples
        --------
        >>> fit_commuter_sir(regions.example(), method="spline", parameters={"least_infectious": 1}).to_dict()["method"]
        'spline'
        """
        values = super().to_dict()
        del values["parameters"]["infection_rate"]
        values |= {"method": self.method, "periods": [[str(first), str(last)] for first, last in self.periods]}
        if lockdown := self.lockdown:
            values |= {"infections": float(lockdown.infections.sum()), "change": lockdown.total_change}
            values["change_per_area"] = dict(zip(self.network.ids, lockdown.change.tolist(), strict=True))
        return values

    def to_frame(self) -> pd.DataFrame:
        """The fitted rates as a table.

        Returns
        -------
        DataFrame
            A row for each period and area, with its `infection_rate` and `recovery_rate`.

        Examples
        --------
        >>> list(fit_commuter_sir(regions.example(), method="spline", parameters={"least_infectious": 1}).to_frame())
        ['id', 'name', 'start', 'end', 'infection_rate', 'recovery_rate']
        """
        areas = pd.DataFrame({"id": self.network.ids, "name": self.network.names})
        periods = [
            areas.assign(start=str(first), end=str(last), infection_rate=rates[0], recovery_rate=rates[1])
            for (first, last), rates in zip(self.periods, self.rates, strict=True)
        ]
        return pd.concat(periods, ignore_index=True)

    def _gist(self) -> str:
        change = f", lockdown {self.lockdown.total_change:+.1%}" if self.lockdown else ""
        return f"{super()._gist()}, {counted(len(self.rates), 'period')}{change}"


@formerly(start="first", end="last", settings="parameters")
@recorded
def fit_commuter_sir(
    network: Network,
    first: Date | None = None,
    last: Date | None = None,
    *,
    periods: Iterable[Date] = (),
    method: str = "regularised",
    parameters: Settings | None = None,
    preset: str | None = None,
    progress: Progress | None = None,
) -> CommuterFit:
    """Fit the commuter SIR's rates for each area and period, after Leemeijer (2021).

    Parameters
    ----------
    network : Network
        The areas, their travel and their reported cases.
    first : str or date, default=None
        The first day whose new cases are fitted; by default the earliest that the data allow.
    last : str or date, default=None
        The last day whose new cases are fitted; by default the last with complete reports.
    periods : iterable of str or date, default=()
        The days on which a period with rates of its own begins; by default every 28 days.
    method : {"regularised", "spline"}, default="regularised"
        The thesis's equation 37, or its equations 27 to 35.
    parameters : mapping, default=None
        The model's constants and the penalty by name, and `least_infectious`, the fewest infectious people that an area
        is taken to have.
    preset : str, default=None
        A named set of the model's constants, which `parameters` then change.
    progress : callable, default=None
        Is called with the share of the work that is done.

    Returns
    -------
    CommuterFit
        The rates.

    Examples
    --------
    >>> network = regions.example()
    >>> fit = regions.fitting.fit_commuter_sir(network, method="spline", parameters={"least_infectious": 1})
    >>> fit.rates.shape[1:] == (2, len(network)), bool(fit.infections("closed").sum() < fit.infections().sum())
    (True, True)
    """
    check_word("The method", method, METHODS)
    constants, penalty, least = _assumed(as_settings(parameters), preset, method)
    days = window(network, first, last, history=1, usual=None)
    edges, states = _edges(days, periods), _states(network, days, constants.recovery_rate, least)
    state = start = _start(network, days, states[0], least)
    commute = Commute(network, network.travel, constants)
    left, right = spline_equations(commute, states)
    found, empty = [], np.zeros(len(network), bool)
    for begin, stop in pairwise(edges):
        span = slice(begin, stop + 1)
        known = left[:, span].any(axis=(1, 2, 3))
        empty |= ~known & (network.population > 0)
        # Weighted so that the largest areas, not the noisiest, decide the country's rates.
        size = np.sqrt(network.population)[:, None, None]
        country = spline_rates(left[:, span] * size[..., None], right[:, span] * size)
        if method == "spline":
            own = map(spline_rates, left[:, span], right[:, span])
            rates = np.where(known, np.array(list(own)).T, country[:, None])
        else:
            rates = regularised_rates(commute, state, states[span], country, penalty)
            state = commute.trajectory(state, rates, stop - begin)[-1]
        found.append(rates)
        if progress:
            progress(stop / days.days)
    if empty.any():
        warn(
            f"In some period nobody infectious was in {listing(map(network.label, np.flatnonzero(empty)))}; the rates "
            "there come from the whole country's cases."
        )
    fit = CommuterFit(network, constants, method, days, edges, np.array(found), start)
    _check_totals(fit)
    return fit


def _assumed(settings: dict[str, Any], preset: str | None, method: str) -> tuple[CommuterSir, Penalty, float]:
    if "infection_rate" in settings:
        raise RegionsError("infection_rate is what the fit estimates; do not set it.")
    penalties, model = (tuple(each.name for each in fields(kind)) for kind in (Penalty, CommuterSir))
    for name in settings:
        check_word("A setting of this fit", name, (*model[1:], "least_infectious", *penalties))
    least = settings.pop("least_infectious", 0)
    check_number("least_infectious", least)
    penalty = {name: settings.pop(name) for name in penalties if name in settings}
    constants = CommuterSir.of(settings, preset)
    if method == "regularised" and constants.residents != "present":
        raise RegionsError(
            f"The regularised fit does not work with residents={constants.residents}; add {option('method', 'spline')}."
        )
    if method == "spline" and penalty:
        raise RegionsError(
            f"Only {option('method', 'regularised')} uses {listing(penalty)}; choose it, or leave the setting out."
        )
    return constants, Penalty(**penalty), least


def _start(network: Network, days: Window, state: Floats, least: float) -> Floats:
    more = np.clip(least - state[1], 0, state[0])
    state = state + np.array([-more, more])
    if not state[1].any():
        began = days_after(days.start, np.flatnonzero(days.daily.any(axis=1))[0] + 1)
        raise RegionsError(f"Nobody is infectious before {days.start}, so nothing can spread; start on {began}.")
    if len(free := np.flatnonzero((state[1] == 0) & (network.population > 0))):
        warn(
            f"No case is known before {days.start} in {listing(map(network.label, free))}, so closed borders keep the "
            "epidemic out for good. To allow for unseen cases, start later or give "
            f"{option('parameters', {'least_infectious': 1}, flag='set')}."
        )
    return state


def _edges(days: Window, periods: Iterable[Date]) -> tuple[int, ...]:
    dates = sorted(set(map(as_date, [periods] if isinstance(periods, Date) else periods)))
    for date in dates:
        if not days.start <= date <= days.end:
            raise RegionsError(f"A period begins on {date}, outside the fit; choose from {days.start} to {days.end}.")
    begins = [(date - days.start).days for date in dates] or range(0, days.days - 2 * WEEK + 1, 4 * WEEK)
    edges = tuple(sorted({0, *begins, days.days}))
    for begin, stop in pairwise(edges):
        if stop - begin < WEEK:
            raise RegionsError(
                f"The period from {days_after(days.start, begin)} is under a week; merge it with another."
            )
    return edges


def _states(network: Network, days: Window, recovery_rate: float, least: float = 0) -> Floats:
    """The people as `[day, susceptible or infectious, area]`, from the day before the window on.

    Each case is taken for an infection that ends at the `recovery_rate`.
    """
    if len(over := np.flatnonzero(days.cumulative[-1] > network.population)):
        raise RegionsError(
            f"{listing(map(network.label, over))} had more cases than inhabitants by {days.end}, but in this model "
            "nobody is infected twice. Correct the data, or end the fit earlier."
        )
    new, stay = np.diff(days.cumulative, axis=0), np.exp(-recovery_rate)
    # The share of a day's cases that are still infectious at its end.
    lasting = (1 - stay) / recovery_rate
    backcast = Backcast(days.cumulative, stay)
    early = np.minimum(backcast.guess * lasting, network.population - days.cumulative[-1] + days.cumulative[0])
    # `least` is the user's own allowance for cases that the totals lack.
    if least and backcast.too_low:
        early = np.minimum(early, days.cumulative[0])
        if days.before < 2 / recovery_rate:
            warn(
                "The cases seem to begin in mid-epidemic, with totals that lack the earlier ones, which raises the "
                "first period's infection rates. Leave out least_infectious to have those cases estimated, or start "
                f"on {days_after(days.start, np.ceil(2 / recovery_rate) - days.before)} or later."
            )
    infectious = lfilter([1], [1, -stay], np.vstack([early, new * lasting]), axis=0)
    # Infectious people whom the totals lack are not susceptible either.
    ever = days.cumulative + np.maximum(early - days.cumulative[0], 0)
    return np.stack([network.population - ever, infectious], axis=1)[days.before :]


def _check_totals(fit: CommuterFit) -> None:
    modelled, reported = fit.expected.sum(), fit.window.daily.sum()
    if abs(modelled / reported - 1) > 0.2:
        remedy = "Choose shorter periods or a later start"
        if fit.method == "spline":
            remedy = f"Use {option('method', 'regularised')}"
        warn(
            f"Run with the fitted rates, the model gives {modelled:,.0f} infections against {reported:,.0f} reported "
            f"cases, so what it says about a lockdown is doubtful. {remedy}."
        )
