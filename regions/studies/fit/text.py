"""Fits in words and tables."""

from collections.abc import Iterator

import numpy as np

from regions.fitting.commuter_sir_fit import CommuterFit, Lockdown
from regions.fitting.result import Fit
from regions.fitting.sei2r2_fit import Sei2r2Fit
from regions.network.given import name_of
from regions.results import Block, Table
from regions.wording import counted

MOST_ROWS = 25


def describe(fit: Fit) -> Iterator[Block]:
    yield heading(fit)
    if lockdown := lockdown_of(fit):
        yield _changes(fit, lockdown)
        yield (
            f"{describe_lockdown(fit, lockdown)}.\n"
            "The changes have no interval, and magnify errors in the rates of areas with few cases."
        )
        return
    rows = [[name, f"{e.value:.3f}", f"{e.low:.3f} to {e.high:.3f}"] for name, e in fit.estimates.items()]
    yield Table(["parameter", "estimate", "95% interval"], rows)
    if isinstance(fit, Sei2r2Fit):
        yield _contacts(fit.parameters.contacts_follow_travel)
    if isinstance(fit, Sei2r2Fit) and not fit.settled:
        yield "These cases do not settle local_fraction."
    if isinstance(fit, Sei2r2Fit) and fit.area_spread:
        yield f"The fit allows for lasting differences between areas, of about {fit.area_spread:.0%} of their cases."


def _contacts(follow: float) -> str:
    meaning = {0.0: "people have as many contacts everywhere", 1.0: "an area's contacts grow in step with its travel"}
    words = meaning.get(follow, "an area's contacts grow with its travel, but less than in step")
    return f"The fit assumes contacts_follow_travel {follow:g}: {words}."


def heading(fit: Fit) -> str:
    days, how = fit.window, ""
    if isinstance(fit, CommuterFit):
        how = f", with {fit.method} rates per area in {counted(len(fit.rates), 'period')}"
    return f"{fit.model} fitted to {counted(days.daily.sum(), 'case')} from {days.start} to {days.end}{how}"


def lockdown_of(fit: Fit) -> Lockdown | None:
    return fit.lockdown if isinstance(fit, CommuterFit) else None


def division_name(fit: Fit) -> str:
    given = fit.arguments.get("division")
    if given is None:
        return "closed" if lockdown_of(fit) else "open"
    return name_of(given) or "custom"


def describe_lockdown(fit: Fit, lockdown: Lockdown) -> str:
    change = lockdown.total_change
    return (
        f"Division {division_name(fit)}, with {lockdown.compliance:.0%} of the travel between regions stopped "
        f"throughout: {abs(change):.2%} {'more' if change > 0 else 'fewer'} infections"
    )


def _changes(fit: Fit, lockdown: Lockdown) -> Table:
    """The table of what a lockdown changes, in the country and in the areas with the most cases."""
    counts = np.array([days.sum(axis=0) for days in (fit.window.daily, lockdown.unrestricted, lockdown.infections)])
    shown, changes = np.sort(np.argsort(-counts[0], kind="stable")[:MOST_ROWS]), lockdown.change
    rows = [[fit.network.names[a], *(f"{n:,.0f}" for n in counts[:, a]), f"{changes[a]:+.1%}"] for a in shown]
    if rest := len(changes) - len(shown):
        rows.append([f"({counted(rest, 'smaller outbreak')}: see by_area.csv)", "", "", "", ""])
    rows.append(["All areas", *(f"{n:,.0f}" for n in counts.sum(axis=1)), f"{lockdown.total_change:+.1%}"])
    return Table(["area", "reported", "free travel", "lockdown", "change"], rows)
