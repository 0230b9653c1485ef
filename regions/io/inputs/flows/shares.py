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


def check_not_shares(source: Source, shares: Shares, scale: float | None, findings: Findings) -> None:
    if scale == 1:  # the user's word that they are people
        return
    fractions = bool((shares.values != np.round(shares.values)).any())
    named = shares.in_percent or bool(_SHARE.search(fold(shares.column)))
    rows, columns = shares.whole(shares.origins), shares.whole(shares.destinations)
    whole, most = rows or columns, shares.sums(shares.origins).max(initial=0)
    small = fractions and most <= 1.02 and len(shares.values) > 2
    if not ((whole and (fractions or named or shares.stays.any())) or (named and most <= 102) or small):
        return
    flags = [option("flow_shares", True), *[option("transpose", True)] * (not rows and bool(columns))]
    remedy = f"{'give' if source.foreign else 'import the file with'} {' and '.join(flags)}"
    if whole and not shares.stays.any():
        remedy += f", and as {option('scale')} the part of the people who travel"
    end = "origin" if rows else "destination"
    reason = f"each {end}'s add up to {whole}" if whole else f"no origin's add up to more than {most:.3g}"
    message = f"{source.path}: the flows look like shares, not people: {reason}. To multiply them by populations, "
    message += f"{remedy}." + f" If they are people, give {option('scale', 1)}." * source.foreign
    if source.foreign and scale is None and (named or (whole and fractions)):
        findings.error("flow-shares", message, undecided=bool(whole) and not shares.stays.any())
    else:
        findings.warning("flow-shares", "flows look like shares", message)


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
    kind = "percentages" if unit == 100 else "fractions"
    findings.note(
        "flow-shares", f"{source.path}: the flows are {kind}, and were multiplied by the origin's population."
    )
    return unit
