"""Daily reports, as evidence of where the epidemic is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from regions.network.arrays import Floats, reciprocal
from regions.network.reporting.account import Account
from regions.network.reporting.cleaning import WEEK
from regions.network.reporting.filling import days_with_reports
from regions.network.reporting.jumps import Jump

_KEPT = 24 * WEEK  # days; older reports have no weight left


@dataclass(frozen=True, eq=False)
class Reports:
    """The daily reports as `[day, area]`, up to the last day on which any area reported, which was `gap` days ago.

    `counts` are new cases without backlogs, with what is missing estimated. `complete` is the share of each that has
    come in, and `damped` is that part alone with each sudden jump cut down. `national` is the whole country's damped
    count, estimates included. `batched` marks days that only the report of a later day made known. `youth[day]` is
    the share of all cases so far that came in that day's last week.
    """

    counts: Floats
    complete: Floats
    damped: Floats
    national: Floats
    batched: np.ndarray
    youth: Floats
    gap: int

    @classmethod
    def of(cls, account: Account, population: Floats, real: Sequence[Jump] = ()) -> "Reports":
        """The reports in an `account`. The jumps that are `real` count in full."""
        came = np.maximum(np.diff(account.totals, axis=0, prepend=0), 0) * (population > 0)
        new = came + account.added * (population > 0)
        seen = came * (account.complete > 0) * reciprocal(new)
        end = days_with_reports(account.complete)
        kept = slice(max(end - _KEPT, 0), end)
        batched = np.zeros_like(account.spread)
        batched[:-1] = account.spread[:-1] & account.spread[1:] & np.isclose(new[:-1], new[1:])
        ever = np.cumsum(new.sum(axis=1))
        whole = np.zeros(new.shape, bool)
        for jump in real:
            whole[jump.cells] = True
        new = np.where(whole, new, _without_national_backlogs(new))
        youth = np.convolve(new.sum(axis=1), np.ones(WEEK))[: len(new)] * reciprocal(ever)
        new = new[kept]
        damped = np.where(whole[kept], new, _damped(new, population))
        # Ordinary clusters are real cases; what damping takes beyond them is a backlog.
        counts = np.where(new > 5 * damped, damped, new)
        national, gap = damped.sum(axis=1), len(account) - end
        return cls(counts, account.complete[kept], damped * seen[kept], national, batched[kept], youth[kept], gap)

    def __len__(self) -> int:
        return len(self.counts)


def _without_national_backlogs(new: Floats) -> Floats:
    """Scale down a day far above all others within a week, such as the total with which a series begins."""
    total = new.sum(axis=1)
    around = np.delete(sliding_window_view(np.pad(total, WEEK), 2 * WEEK + 1), WEEK, axis=1).max(axis=1)
    held = np.where(total > 3 * around + 20, np.where(around > 0, around, total / WEEK), total)
    return new * (held * reciprocal(total))[:, None]


def _damped(new: Floats, population: Floats) -> Floats:
    """Above 2.5 times what its share of the week before would bring, an area's count grows only as a logarithm."""
    total = np.cumsum(np.pad(new, ((WEEK + 1, 0), (0, 0))), axis=0)
    week = total[WEEK:-1] - total[: -WEEK - 1] + 20 * population / population.sum()
    limit = 2 + 2.5 * week * (new.sum(axis=1) / week.sum(axis=1))[:, None]
    return np.minimum(new, limit) + limit * np.log(np.maximum(new / limit, 1))
