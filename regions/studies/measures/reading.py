"""Daily cases by country, waves and measures, from files and from text."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from regions import limits
from regions.errors import RegionsError, listing, warn
from regions.fitting.series import DailyCases, Span
from regions.io.digest import file_digest
from regions.io.inputs.columns import CUMULATIVE, DAILY
from regions.io.reading.dialect import Dialect
from regions.io.table import Table, read_table
from regions.network.arrays import Floats
from regions.wording import counted, option

_DATES, _COUNTRIES, _CODES = ("Date_reported", "date"), ("Country", "location"), ("Country_code", "iso_code")
_NAMES, _STARTS, _ENDS = (
    ("name", "measure", "wave"),
    ("start", "from", "start_date"),
    ("end", "to", "until", "end_date"),
)


def read_daily_cases(path: str | Path, country: str | None = None, dialect: Dialect | None = None) -> DailyCases:
    """Read one country's new cases from a file in the WHO's format.

    Parameters
    ----------
    path : str or Path
        The file.
    country : str, default=None
        The country's name or code. A file with one country needs none.
    dialect : Dialect, default=None
        How dates and numbers are written, where the file leaves doubt.

    Returns
    -------
    DailyCases
        For `regions.fitting.assess_measures`.

    Examples
    --------
    >>> _ = Path("cases.csv").write_text("Date_reported,Country,New_cases\\n2020-03-01,Mu,2\\n2020-03-02,Mu,5")
    >>> regions.read_daily_cases("cases.csv")
    DailyCases(7 cases from 2020-03-01 to 2020-03-02)
    """
    table = read_table(path, (*_DATES, *_COUNTRIES, *DAILY, *CUMULATIVE), dialect)
    daily, total = table.find(*DAILY), table.find(*CUMULATIVE)
    column, date = daily or total or table.column("New_cases"), table.column(*_DATES)
    if not len(table):
        raise RegionsError(f"{path} has no rows; give one for each day.")
    table, name = _of_country(table, country)
    when = table.dates(date)
    table, when = table.take(np.argsort(when, kind="stable")), np.sort(when)
    days = (when - when[0]).astype(int)
    for row in np.flatnonzero(np.diff(days) == 0)[:1]:
        raise RegionsError(f"{table.place(row + 1)}: {when[row]} appears twice; keep one row for each date.")
    limits.check_size(
        f"{path}, from {when[0]} to {when[-1]},", days[-1] + 1, limits.MAX_DAYS, "days", "Correct the dates"
    )
    if len(days) <= days[-1]:
        if not total:
            gap = np.flatnonzero(np.diff(days) > 1)[0]
            absent = when[gap] + np.timedelta64(1, "D")
            raise RegionsError(f"{path} has no row for {absent}; give every day, or add Cumulative_cases.")
        warn(f"{path} lacks {counted(days[-1] + 1 - len(days), 'day')}; {total} rises evenly over them.")
        column = total
    if column == daily:
        counts = table.numbers(column, low=None, blank=0, about=[date])
        if (blank := table.codes(column)[:, 0] == 0).any():
            read_as = f"the rise in {total}" if total else "no cases"
            warn(f"{path}: {column} is empty on {counted(blank.sum(), 'day')}; read as {read_as}.")
            if total:
                counts = np.where(blank, _rises(days, table.numbers(total, about=[date])), counts)
    else:
        counts = _rises(days, table.numbers(column, about=[date]))
    return DailyCases(when[0].item(), counts, name, {Path(path).name: file_digest(Path(path))})


def _rises(days: np.ndarray, totals: Floats) -> Floats:
    """Daily cases from running totals. The first total may hold earlier cases, so its day gets at most the next's."""
    rises = np.diff(np.interp(np.arange(days[-1] + 1), days, totals))
    return np.r_[min(totals[0], *rises[:1], np.inf), rises]


def _of_country(table: Table, country: str | None) -> tuple[Table, str]:
    names, codes = table.find(*_COUNTRIES), table.find(*_CODES)
    column = names or codes
    if column is None:
        return table, country or ""
    if country is not None:
        table = table.where(codes if codes and table.fits(codes, country).any() else column, country)
    found = sorted(table.labels(column)[0])
    if len({name.casefold() for name in found}) > 1:
        raise RegionsError(f"{table.path} holds {listing(map(repr, found))}; choose one with {option('country')}.")
    return table, found[0]


def read_spans(path: str | Path, kind: str, dialect: Dialect | None = None) -> list[Span]:
    """Waves or measures, from a table with `start` and optionally `name` and `end`."""
    table = read_table(path, (*_NAMES, *_STARTS, *_ENDS), dialect)
    start, end, name = table.column(*_STARTS), table.find(*_ENDS), table.find(kind, *_NAMES)
    if not len(table):
        raise RegionsError(f"{path} has no rows; give one for each {kind}.")
    if unused := [column for column in table.columns if column not in (start, end, name)]:
        warn(f"{path}: only name, start and end are read, not {listing(map(repr, unused))}.")
    # Read as one column, so that any date in the file can show whether days or months come first.
    ended = np.flatnonzero(table.codes(end)[:, 0] != 0) if end else np.array([], int)
    codes = np.r_[table.codes(start)[:, 0], table.codes(end or start)[ended, 0]]
    dates = table.take(np.r_[np.arange(len(table)), ended]).read_dates(codes, "the date").tolist()
    ends = dict(zip(ended.tolist(), dates[len(table) :], strict=True))
    spans = []
    for row, text in enumerate(table.texts(name) if name else [""] * len(table)):
        try:
            spans.append(_named(Span(text or f"The {kind}", dates[row], ends.get(row)), text, kind))
        except RegionsError as error:
            raise RegionsError(f"{table.place(row)}: {error}") from None
    return spans


def parse_spans(texts: Iterable[str] | None, kind: str) -> list[Span]:
    """Waves or measures, from texts of the form `[NAME=]START[:END]`."""
    spans = []
    for text in texts or ():
        name, _, dates = (part.strip() for part in text.rpartition("="))
        start, _, end = dates.partition(":")
        try:
            spans.append(_named(Span(name or f"The {kind}", start, end), name, kind))
        except RegionsError as error:
            raise RegionsError(f"{option(kind, text)}: {error} The form is NAME=START:END.") from None
    return spans


def _named(span: Span, name: str, kind: str) -> Span:
    if name.isdecimal() or not name:
        name = f"{kind.capitalize()} {name or f'of {span.start}'}"
    return replace(span, name=name)
