"""The commuter SIR's rates per area and period, and what a lockdown changes. Method: docs/commuter-sir.md."""

import datetime
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.signal import lfilter

from regions.epidemic.leaks import restricted
from regions.epidemic.model import Settings, check_word
from regions.epidemic.models.commuter_sir import Commute, CommuterSir
from regions.errors import RegionsError, check_number, listing, warn
from regions.fitting.commuter_rates import Penalty, regularised_rates, spline_equations, spline_rates
from regions.fitting.reported import WEEK, Date, Window, as_date, days_after, window
from regions.network.arrays import Floats
from regions.network.division import Division
from regions.network.network import Network

METHODS = ("regularised", "spline")


@dataclass(frozen=True, eq=False)
class CommuterFit:
    """`rates[period, κ or l, area]`; period k runs from day `edges[k]` to `edges[k + 1]` of the window.

    `start` is `[susceptible or infectious, area]` on the eve of the window.
    """

    network: Network
    parameters: CommuterSir
    method: str
    window: Window
    edges: tuple[int, ...]
    rates: Floats
    start: Floats

    @property
    def periods(self) -> list[tuple[datetime.date, datetime.date]]:
        """Each period's first and last day."""
        return [
            (days_after(self.window.start, a), days_after(self.window.start, b - 1)) for a, b in pairwise(self.edges)
        ]

    def infections(self, division: str | Division = "open", compliance: float = 1.0) -> Floats:
        """`[day, area]`: new infections under the fitted rates. The thesis's h is 1 − `compliance`."""
        network = self.network
        commute = Commute(network, restricted(network.travel, network.division(division), compliance), self.parameters)
        states = [self.start]
        for rates, days in zip(self.rates, np.diff(self.edges).tolist(), strict=True):
            states.extend(commute.trajectory(states[-1], rates, days)[1:])
        susceptible = np.array(states)[:, 0]
        return susceptible[:-1] - susceptible[1:]


def fit_commuter_sir(
    network: Network,
    start: Date | None = None,
    end: Date | None = None,
    *,
    periods: Iterable[Date] = (),
    method: str = "regularised",
    settings: Settings | None = None,
    preset: str | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> CommuterFit:
    """Fit the cases from `start` to `end` (by default all). A period begins on each of `periods`, or every 28 days."""
    check_word("The method", method, METHODS)
    constants, penalty, least = _assumed(dict(settings or {}), preset, method)
    days = window(network, start, end, history=1, usual=None)
    edges, states = _edges(days, periods), _states(network, days, constants.recovery_rate)
    state = first = _start(network, days, states[0], least)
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
        progress(stop / days.days)
    if empty.any():
        warn(
            f"In some period nobody infectious was in {listing(map(network.label, np.flatnonzero(empty)))}; the rates "
            "there come from the whole country's cases."
        )
    fit = CommuterFit(network, constants, method, days, edges, np.array(found), first)
    _check_totals(fit)
    return fit


def _assumed(settings: dict[str, Any], preset: str | None, method: str) -> tuple[CommuterSir, Penalty, float]:
    if "infection_rate" in settings:
        raise RegionsError("infection_rate is what the fit estimates; do not set it.")
    penalties, model = (tuple(field.name for field in fields(kind)) for kind in (Penalty, CommuterSir))
    for name in settings:
        check_word("A setting of this fit", name, (*model[1:], "least_infectious", *penalties))
    least = settings.pop("least_infectious", 0)
    check_number("least_infectious", least)
    penalty = {name: settings.pop(name) for name in penalties if name in settings}
    constants = CommuterSir.of(settings, preset)
    if method == "regularised" and constants.residents == "inverse":
        raise RegionsError("The regularised fit does not work with residents=inverse; add --method spline.")
    if method == "spline" and penalty:
        raise RegionsError(f"Only --method regularised uses {listing(penalty)}; choose it, or leave the setting out.")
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
            "epidemic out for good. To allow for unseen cases, start later or --set least_infectious=1."
        )
    return state


def _edges(days: Window, periods: Iterable[Date]) -> tuple[int, ...]:
    dates = sorted({as_date(date) for date in periods})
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


def _states(network: Network, days: Window, recovery_rate: float) -> Floats:
    """`[day, susceptible or infectious, area]` from the window's eve on. Cases are infections that end at this rate."""
    if len(over := np.flatnonzero(days.cumulative[-1] > network.population)):
        raise RegionsError(
            f"{listing(map(network.label, over))} had more cases than inhabitants by {days.end}, but in this model "
            "nobody is infected twice. Correct the data, or end the fit earlier."
        )
    new, stay = np.diff(days.cumulative, axis=0), np.exp(-recovery_rate)
    # Data that begin in mid-epidemic hold many cases that have long ended.
    early = np.minimum(days.cumulative[0], new[:WEEK].mean(axis=0) / recovery_rate)
    infectious = lfilter([1], [1, -stay], np.vstack([early, new * (1 - stay) / recovery_rate]), axis=0)
    return np.stack([network.population - days.cumulative, infectious], axis=1)[days.before :]


def _check_totals(fit: CommuterFit) -> None:
    modelled, reported = fit.infections().sum(), fit.window.daily.sum()
    if abs(modelled / reported - 1) > 0.2:
        remedy = "Use --method regularised" if fit.method == "spline" else "Choose shorter periods or a later start"
        warn(
            f"Run with the fitted rates, the model gives {modelled:,.0f} infections against {reported:,.0f} reported "
            f"cases, so what it says about a lockdown is doubtful. {remedy}."
        )
