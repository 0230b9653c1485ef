"""Flows that are shares of their origin's people: notice them, and turn them into travellers."""

import re
from dataclasses import dataclass

import numpy as np

from regions.errors import RegionsError
from regions.io.inputs.findings import Findings
from regions.io.inputs.source import Source
from regions.io.reading.grid import fold
from regions.network.arrays import Floats, Ints
from regions.wording import option

_PERCENT = re.compile(r"percent|pct|procent|prozent")
_UNITS = {"fractions": 1, "percentages": 100}
_SHARE = re.compile(r"share|ratio$|fraction|proportion|probab|^prob$|anteil|aandeel")


@dataclass(frozen=True, eq=False)
class Shares:
    """The values of a column with the ends of each, numbered so that every day's areas are others."""

    column: str
    values: Floats
    origins: Ints
    destinations: Ints
    stays: np.ndarray

    def sums(self, ends: Ints) -> Floats:
        sums = np.bincount(ends, self.values)
        return np.asarray(sums[sums > 0], float)

    def whole(self, ends: Ints) -> int | None:
        """1 or 100 if that is what nearly all areas add up to."""
        sums = self.sums(ends)
        return next((n for n in (1, 100) if len(sums) > 1 and (np.abs(sums / n - 1) < 0.02).mean() >= 0.9), None)

    @property
    def in_percent(self) -> bool:
        return "%" in self.column or bool(_PERCENT.search(fold(self.column)))


def check_not_shares(source: Source, shares: Shares, people: float, scale: float | None, findings: Findings) -> None:
    """`people` is the population of an average area."""
    if scale == 1:  # the user's word that they are people
        return
    fractions = bool((shares.values != np.round(shares.values)).any())
    named = shares.in_percent or bool(_SHARE.search(fold(shares.column)))
    rows, columns = shares.whole(shares.origins), shares.whole(shares.destinations)
    whole, most = rows or columns, shares.sums(shares.origins).max(initial=0)
    too_few = most <= 1.02 or (most <= 102 and shares.sums(shares.origins).mean() < 0.002 * people)
    small = fractions and too_few and len(shares.values) > 2
    if not ((whole and (fractions or named or shares.stays.any())) or (named and most <= 102) or small):
        return
    reason = f"no origin's add up to more than {most:.3g}"
    reason = f"each {'origin' if rows else 'destination'}'s add up to {whole}" if whole else reason
    problem = f"{source.path}: the flows look like shares, not people: {reason}."
    all_travel = bool(whole) and not shares.stays.any()
    if all_travel:
        problem += f" They leave nobody at home, so also give as {option('scale')} the part of the people who travel."
    swap = True if columns and not rows else None
    remedies = [source.remedy("To multiply them by populations", flow_shares=True, transpose=swap)]
    if not whole and not shares.in_percent and most <= 1.5:
        remedies = [source.remedy(f"If they are {word}", flows_per=per) for word, per in _UNITS.items()]
    if not named and not whole:
        remedies.append(source.remedy("If they are thousands of people", scale=1000))
    if source.foreign and scale is None and (named or fractions):
        undecided = all_travel or len(remedies) > 1 or not (named or whole)
        findings.error("flow-shares", problem, [*remedies, source.remedy("If they are people", scale=1)], undecided)
    else:
        findings.warning("flow-shares", "flows look like shares", " ".join([problem, *map(str, remedies)]))


def unit_of(source: Source, shares: Shares, scaled: bool, findings: Findings) -> int:
    """1 for fractions, and 100 for percentages."""
    most = shares.sums(shares.origins).max(initial=0)
    if not shares.whole(shares.origins) and shares.whole(shares.destinations):
        raise RegionsError(
            f"{source.path}: the shares add up for each destination, not for each origin, so the destinations are "
            f"the homes. Add or remove {option('transpose', True)}."
        )
    if most > 105:
        raise RegionsError(
            f"{source.path}: one origin's flows add up to {most:,.6g}, so they are no shares; "
            f"leave out {option('flow_shares', True)}."
        )
    if shares.whole(shares.origins) and not shares.stays.any() and not scaled:
        message = f"{source.path}: the shares leave nobody at home. Give as {option('scale')} the part who travel."
        findings.warning("flow-shares", "everybody travels", message)
    unit = 100 if shares.in_percent or most > 1.5 else 1
    message = f"{source.path}: the flows are {'percentages' if unit == 100 else 'fractions'} of the origin's people."
    if unit == 1 and not shares.whole(shares.origins):
        message += f" {source.remedy('If they are small percentages', flows_per=100)}"
    findings.note("flow-shares", message)
    return unit
