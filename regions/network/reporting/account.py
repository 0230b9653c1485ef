"""One account of what was reported: each area's day is reported, missing or still incomplete."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.network.reporting.cleaning import WEEK, Backlog, Cleaning, clean
from regions.network.reporting.filling import days_with_reports, hidden_cases
from regions.network.reporting.last_days import incomplete_days
from regions.network.reporting.levels import EVERYWHERE, Level
from regions.network.reporting.silence import find_silences

Reason = Literal["declared", "due", "silent", "incomplete"]

_DOMINANT = 0.15  # an area with over this share of the country's recent cases is dominant


@dataclass(frozen=True, eq=False)
class Gap:
    """The reports of `areas`, together called `name`, are missing or incomplete from day `first` to day `last`.

    The user `declared` so, or a weekly or other batch is `due`, or the areas fell `silent`, or the last days are
    `incomplete`. `counted` cases did come in, and `added` more are estimated.
    """

    name: str
    areas: Ints
    first: int
    last: int
    reason: Reason
    counted: float = 0.0
    added: float = 0.0

    @property
    def cells(self) -> tuple[slice, Ints]:
        return slice(self.first, self.last + 1), self.areas


@dataclass(frozen=True, eq=False)
class Account:
    """What was reported, what is missing and what is added for it, as arrays of `[day, area]`.

    `totals` are the running totals with dips mended and batches spread over their days, which `spread` marks.
    `complete` is 1 for a reported day, 0 for a missing one, and between them the share that has come in of an
    incomplete one. `added` are the cases estimated for what has not, and `gaps` name every one of them.
    `backlogs`, largest first, are still in the totals. The last `doubtful` days look low, but are left as they are.
    """

    totals: Floats
    spread: np.ndarray
    complete: Floats
    added: Floats
    gaps: tuple[Gap, ...]
    backlogs: tuple[Backlog, ...]
    doubtful: int

    def __len__(self) -> int:
        return len(self.totals)

    def between(self, first: float, last: float) -> list[Gap]:
        """The gaps that touch these days and hide at least half a case, largest first."""
        found = [gap for gap in self.gaps if gap.last >= first and gap.first <= last and gap.added >= 0.5]
        return sorted(found, key=lambda gap: -gap.added)

    def filled(self, gaps: Sequence[Gap]) -> Floats:
        """`totals` with the cases of these gaps added."""
        chosen = np.zeros(self.added.shape, bool)
        for gap in gaps:
            chosen[gap.cells] = True
        return self.totals + np.cumsum(self.added * chosen, axis=0)


def take_account(
    cumulative: Floats,
    levels: Sequence[Level],
    declared: Sequence[Gap] = (),
    delays: Floats | None = None,
    *,
    zeros_are_real: bool = False,
    judge_last_days: bool = True,
) -> Account:
    """The account of `cumulative[day, area]` as reported.

    `delays[day, area]` is how complete the last days usually are.
    """
    cleaning = clean(cumulative, () if zeros_are_real else levels)
    draft = _Draft(cleaning)
    for gap in declared:
        draft.mark(gap)
    for level, pending in zip(levels, cleaning.pending, strict=False):
        for group in np.flatnonzero(pending).tolist():
            draft.mark(Gap(level.names[group], level.areas(group), draft.days - pending[group], draft.days - 1, "due"))
    if delays is not None and judge_last_days:
        draft.mark_last_days(delays[-draft.days :], draft.days)
    for depth, level in enumerate(() if zeros_are_real else levels):
        draft.mark_silences(level, levels[1:depth], nearly=False)
        if level is not levels[-1]:  # a single area's cluster may well end in a trickle
            draft.mark_silences(level, levels[1:depth], nearly=True)
    if judge_last_days:
        draft.judge_last_days(zeros_are_real)
    return draft.finished()


class _Draft:
    """An account while its gaps are found, from the surest to the least sure."""

    def __init__(self, cleaning: Cleaning) -> None:
        self.cleaning = cleaning
        self.counted = np.diff(cleaning.cumulative, axis=0, prepend=0)
        self.days, self.size = self.counted.shape
        self.complete = np.ones(self.counted.shape)
        self.gaps: list[Gap] = []
        self.doubtful = 0

    def mark(self, gap: Gap, complete: Floats | float = 0.0) -> None:
        if self.complete[gap.cells].any():
            self.complete[gap.cells] *= complete
            self.gaps.append(gap)

    def mark_last_days(self, complete: Floats, end: int) -> None:
        if len(complete):
            self.mark(Gap(EVERYWHERE, np.arange(self.size), end - len(complete), end - 1, "incomplete"), complete)

    def mark_silences(self, level: Level, wider: Sequence[Level], *, nearly: bool) -> None:
        counts = level.total(self.counted)
        # Each area counts by its cases, since a group whose busy areas are known to be missing has little to report.
        weight = np.maximum(self.cleaning.cumulative[-1], 0) + 1e-9
        complete = level.total(self.complete * weight) / level.total(weight[None])
        # The rest of the country carries the weekdays, the holidays and the growth. The country itself has no rest.
        rest = np.maximum(counts.sum(axis=1, keepdims=True) - counts, 0) + 1
        around = [np.maximum(other.total(self.counted)[:, level.within(other)] - counts, 0) for other in wider]
        for group, first, last in find_silences(counts, rest * complete, around, nearly=nearly):
            self.mark(Gap(level.names[group], level.areas(group), first, last, "silent"))

    def judge_last_days(self, zeros_are_real: bool) -> None:
        """Mark the country's last days as incomplete or doubtful, if they look late.

        The gaps so far are filled first, so that a silent region does not make the whole country look late.
        """
        end = days_with_reports(self.complete)
        counted = np.maximum(self.counted[:end], 0)
        # A batch that is spread evenly has no weekdays, and steps from one week to the next.
        if 2 * counted[-1] @ self.cleaning.spread[end - 1] > counted[-1].sum():
            return
        filled = counted + hidden_cases(counted, self.complete[:end])
        witnesses = _without_dominant_area(filled)
        if zeros_are_real:
            witnesses &= counted[-1] > 0
        found = incomplete_days(filled @ witnesses)
        if found.clear:
            self.mark_last_days(found.shares[:, None], end)
        elif end == self.days:
            self.doubtful = len(found.shares)

    def finished(self) -> Account:
        added = hidden_cases(self.counted, self.complete)
        # Where gaps overlap, their cases go to the one that the user declared, or else to the widest.
        unclaimed, gaps = added.copy(), []
        for gap in sorted(self.gaps, key=lambda gap: (gap.reason != "declared", -len(gap.areas), gap.first)):
            counted = float(np.maximum(self.counted[gap.cells], 0).sum())
            gaps.append(replace(gap, counted=counted, added=float(unclaimed[gap.cells].sum())))
            unclaimed[gap.cells] = 0
        cleaning = self.cleaning
        return Account(
            cleaning.cumulative, cleaning.spread, self.complete, added, tuple(gaps), cleaning.backlogs, self.doubtful
        )


def _without_dominant_area(counts: Floats) -> np.ndarray:
    """All areas but one that has many of the recent cases, since the end of its cluster is no late report."""
    recent = counts[1:][-3 * WEEK :].sum(axis=0)
    areas = np.ones(len(recent), bool)
    if _DOMINANT * recent.sum() < recent.max() < recent.sum():
        areas[recent.argmax()] = False
    return areas
