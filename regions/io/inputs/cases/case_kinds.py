"""What a column of cases counts: new cases, running totals or the sums of the last 7 days, and of how many people."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from regions.io.inputs.columns import COLUMNS, CUMULATIVE, DAILY, hints, people_per
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.repeats import refined
from regions.io.inputs.source import Source
from regions.io.reading.grid import fold
from regions.io.reading.profile import Profile, profiles
from regions.io.reading.remedies import InputError
from regions.network.arrays import Floats, Ints
from regions.network.reporting.cleaning import WEEK
from regions.wording import counted, option

ROLLING, ROWS, PER_AREA = "7-day-sums", "rows", "area"
_ENOUGH_RISES, _ENOUGH_DATES = 200, 3 * WEEK  # to take counts for running totals without asking
_ENOUGH_FALLS = 20  # to doubt a header that says so


@dataclass(frozen=True, eq=False)
class Series:
    """How columns change from date to date, in rows with these `areas` that are dated `when`."""

    areas: Ints
    when: np.ndarray

    @cached_property
    def keys(self) -> Ints:
        """The same for the rows of one area and date, and rising by area and then by date."""
        return refined(self.areas, np.unique(self.when, return_inverse=True)[1]) if len(self.areas) else self.areas

    @cached_property
    def _goes_on(self) -> np.ndarray:
        return np.asarray(np.diff(self.areas[np.unique(self.keys, return_index=True)[1]]) == 0)

    def later(self, column: Profile) -> Floats:
        """Each area's sum on each of its dates but the first."""
        return np.asarray(np.bincount(self.keys, column.values)[1:][self._goes_on], float)

    def changes(self, column: Profile) -> Floats:
        """By how much those sums differ from the ones before."""
        return np.asarray(np.diff(np.bincount(self.keys, column.values))[self._goes_on], float)

    def is_total_of(self, total: Profile, new: Profile) -> bool:
        changes, added = self.changes(total), self.later(new)
        busy = (np.abs(changes) > 0) | (added > 0)
        return bool(total is not new and busy.sum() > 2 and np.isclose(changes, added)[busy].mean() > 0.9)

    def is_smooth(self, column: Profile) -> bool:
        """Chance turns daily counts round on two days in three. A moving sum keeps its direction more often."""
        changes = self.changes(column)
        rising = changes[np.abs(changes) > 0] > 0
        return len(rising) >= 30 and bool((rising[1:] != rising[:-1]).mean() < 0.55)

    def echoes(self, column: Profile, cases: Profile) -> bool:
        """Whether `column` has the `cases` of the day before, or of several days, as the people now ill do."""
        changes, steps = self.changes(column), self.changes(cases)
        if np.count_nonzero(steps) > 10 and (self.later(column) == self.later(cases) - steps)[steps != 0].mean() > 0.9:
            return True
        is_total = 10 * (steps < 0).sum() <= (steps > 0).sum()
        new = steps if is_total else self.later(cases)
        fits = (changes <= new) & (self.later(column) >= new)
        is_larger = np.nansum(self.later(column)) > 2 * np.nansum(new)
        # While daily cases mostly rise, their moving sum looks like a running total, and they like its echo.
        falls = (changes < 0).sum() > (0.4 if is_total else 0.1) * len(new)
        return bool(is_larger and self.is_smooth(column) and falls and fits.mean() > 0.98)

    def repeats(self, column: Profile, cases: Profile) -> bool:
        """Whether `column` has the same `cases` in another form."""
        return self.is_total_of(cases, column) or self.is_total_of(column, cases) or self.echoes(column, cases)

    def sorts_rows(self, column: Profile) -> bool:
        """Whether the numbers only tell apart the rows of one area and date, as the codes of age groups do."""
        most = np.bincount(self.keys, minlength=1).max()
        is_key = refined(self.keys, column.codes).max() + 1 == len(self.keys)
        return bool(1 < column.size <= most and (column.size <= 3 or is_key))


def kind_of(source: Source, column: Profile, series: Series, kind: str | None, findings: Findings) -> str:
    """One of `CASE_COUNTS`. `kind` is the user's word."""
    name, table, is_moving = fold(column.name), column.table, hints("moving", column.name)
    named = "cumulative" if name in map(fold, CUMULATIVE) or name.startswith("cum") or "cumul" in name else None
    named = named or ("daily" if name in map(fold, DAILY) or name.startswith(("new", "daily")) else None)
    # RIVM uses one name for both; only its daily file has a date of publication.
    if name == "totalreported" and table.find("Date_of_report", "Date_of_publication"):
        named = "daily" if table.find("Date_of_publication") else "cumulative"
    if kind in (ROLLING, ROWS) or (named and kind in (None, named) and not is_moving and not source.foreign):
        return kind or str(named)
    changes = series.changes(column)
    rises, falls = int((changes > 0).sum()), int((changes < 0).sum())
    looks = "cumulative" if rises >= 10 and 10 * falls <= rises else "daily" if 2 * falls > rises > 2 else None
    weekly = source.remedy("If each is the sum of the last 7 days", case_counts=ROLLING)
    daily = source.remedy("If they are new cases", case_counts="daily")
    running = source.remedy("If they are running totals", case_counts="cumulative")
    seen = f"counts rise {counted(rises, 'time')} and fall {falls:,}"
    is_long = rises >= _ENOUGH_RISES and len(np.unique(series.when)) >= _ENOUGH_DATES
    problem = f"{source.path}: {column.name!r} may hold daily or cumulative cases. From date to date, {seen}."
    if named and kind is None and not is_moving:
        if (named, looks) == ("cumulative", "daily") and falls >= _ENOUGH_FALLS:
            raise InputError(problem, [daily, running], undecided=True)
        if (named, looks) == ("daily", "cumulative") and is_long:
            message = f"{problem} They are read as daily. {running}"
            findings.warning("case-counts", "daily cases look like sums", message)
        return named
    if kind == "daily" and (is_moving or (named != "daily" and "cumulative" in (named, looks))):
        reason = f"their column is called {column.name!r}" if named or is_moving else "they hardly ever fall"
        advice = weekly if is_moving else f"Check {option('case_counts')}."
        message = f"{source.path}: the cases are read as daily, but {reason}. {advice}"
        findings.warning("case-counts", "daily cases look like sums", message)
    if kind is not None:
        return kind
    for other in (other for other in profiles(table, [column.name]) if other.is_numeric and not is_moving):
        if (is_total := series.is_total_of(column, other)) or series.is_total_of(other, column):
            return "cumulative" if is_total else "daily"
    if looks == "cumulative" and is_long and not is_moving:
        other_way = source.remedy("If they are not", case_counts="daily")
        findings.note("case-counts", f"{source.path}: {seen}, so they are read as cumulative. {other_way}")
        return "cumulative"
    if is_moving or (looks == "daily" and series.is_smooth(column)):
        problem += " They may also be moving sums, or the people now ill, which cannot be used."
        raise InputError(problem, [weekly, daily] if is_moving else [daily, weekly], undecided=True)
    remedies = {"daily": [daily], "cumulative": [running], None: [daily, running]}[looks]
    raise InputError(problem, remedies, undecided=looks is None)


def check_not_rates(
    source: Source, column: Profile, people: Floats, others: Sequence[Profile], findings: Findings
) -> None:
    """`people` is the population of each row's area, and `others` are the table's further columns of numbers."""
    is_known = fold(column.name) in map(fold, COLUMNS["cases"]["count"])
    # A unit in a column of its own may be about any of the numbers.
    units = [other.labels[0] for other in profiles(column.table) if other.size == 1 and not other.is_numeric]
    units = [] if is_known and others else units
    said = next((text for text in (column.name, *units) if people_per(text)), None)
    sounds_so = any(hints("rate", text) for text in (column.name, *units))
    if said is None and not sounds_so and (not column.has_fractions or not source.foreign):
        return
    per = people_per(said) if said else _rate_of_whole_cases(column, people)
    as_rates = source.remedy(f"If they are per {per or 100_000:,} people", cases_per=per or 100_000)
    remedies = [as_rates, source.remedy("If they are numbers of cases", cases_per=PER_AREA)]
    reason = "it has fractions" if column.has_fractions else "it is called so"
    problem = f"{source.path}: {column.name!r} may hold rates, since {f'the file says {said!r}' if said else reason}."
    if source.foreign and (per or (sounds_so and column.has_fractions)):
        findings.error("case-rates", problem, remedies, undecided=per is None)
    elif said or sounds_so or not is_known:
        findings.warning("case-rates", f"{column.name} may be rates", f"{problem} {as_rates}")


def _rate_of_whole_cases(column: Profile, people: Floats) -> int | None:
    """The number of people per whom the fractions would stand for whole cases, to within their rounding."""
    step = 10.0 ** -max(len(text.replace(",", ".").partition(".")[2]) for text in column.labels)
    for per in (10**6, 100_000, 10_000, 1000):
        cases = column.values * people / per
        room = step * people / per / 2 + 1e-6
        telling = (room < 0.2) & (cases > 0.5)
        if len(np.unique(cases[telling])) >= 10 and (np.abs(cases - np.round(cases)) <= room)[telling].mean() > 0.98:
            return per
    return None


def totals_from_sums(sums: Floats) -> Floats:
    """Running totals from each day's sum of the last 7, for a row on every day. Each week's cases stay exactly.

    The days within the first sum are unknown. They are as even as they can be without making a later day negative.
    """
    steps = np.diff(sums, axis=0)
    # A day has the cases of the day a week before it, plus the step in the sum.
    above_first = [np.cumsum(steps[weekday::WEEK], axis=0) for weekday in range(WEEK)]
    least = np.array([-gains.min(axis=0, initial=0) for gains in above_first])
    levels = (sums[0] - np.cumsum(np.sort(least, axis=0)[::-1], axis=0)[:-1]) / np.arange(WEEK - 1, 0, -1)[:, None]
    first = np.maximum(least, np.minimum(sums[0] / WEEK, levels.min(axis=0)))
    first += (sums[0] - first.sum(axis=0)) / WEEK  # corrections can leave no such days
    daily = sums.copy()
    for weekday, gains in enumerate(above_first):
        daily[1 + weekday :: WEEK] = first[weekday] + gains
    return np.cumsum(daily, axis=0)
