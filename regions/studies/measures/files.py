"""Daily cases by country, waves and measures in; their assessment out."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regions import __version__, limits
from regions.errors import RegionsError, listing, warn
from regions.fitting.measures import Assessment
from regions.fitting.waves import DailyCases, Span, Test
from regions.io.digest import file_digest
from regions.io.inputs.columns import CUMULATIVE, DAILY
from regions.io.output import write_json, write_table
from regions.io.reading.dialect import Dialect
from regions.io.table import Table, read_table
from regions.network.arrays import Floats

FILES = ("summary.json", "waves.csv", "curves.csv", "effects.csv", "waves.png", "effects.png")
_DATES, _COUNTRIES, _CODES = ("Date_reported", "date"), ("Country", "location"), ("Country_code", "iso_code")
_NAMES, _STARTS, _ENDS = (
    ("name", "measure", "wave"),
    ("start", "from", "start_date"),
    ("end", "to", "until", "end_date"),
)


def read_daily_cases(path: str | Path, country: str | None = None, dialect: Dialect | None = None) -> DailyCases:
    """One country, by name or code, from a file in the WHO's format. A file with one country needs none."""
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
            raise RegionsError(f"{path} has no row for {when[gap] + 1}; give every day, or add Cumulative_cases.")
        warn(f"{path} lacks {days[-1] + 1 - len(days):,} days; {total} rises evenly over them.")
        column = total
    if column == daily:
        counts = table.numbers(column, low=None, blank=0, about=[date])
        if (blank := table.codes(column)[:, 0] == 0).any():
            read_as = f"the rise in {total}" if total else "no cases"
            warn(f"{path}: {column} is empty on {blank.sum():,} days; read as {read_as}.")
            if total:
                counts = np.where(blank, _rises(days, table.numbers(total, about=[date])), counts)
    else:
        counts = _rises(days, table.numbers(column, about=[date]))
    if falls := int((counts < 0).sum()):
        warn(f"{path}: {falls:,} days have negative cases; as corrections, they lower their weeks' means.")
    return DailyCases(when[0].item(), counts, name)


def _rises(days: np.ndarray, totals: Floats) -> Floats:
    """The first total may hold any earlier cases, so its day gets the count of the next."""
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
        raise RegionsError(f"{table.path} holds {listing(map(repr, found))}; choose one with --country.")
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
    """`[NAME=]START[:END]`."""
    spans = []
    for text in texts or ():
        name, _, dates = (part.strip() for part in text.rpartition("="))
        start, _, end = dates.partition(":")
        try:
            spans.append(_named(Span(name or f"The {kind}", start, end), name, kind))
        except RegionsError as error:
            raise RegionsError(f"--{kind} {text}: {error} The form is NAME=START:END.") from None
    return spans


def _named(span: Span, name: str, kind: str) -> Span:
    if name.isdecimal() or not name:
        name = f"{kind.capitalize()} {name or f'of {span.start}'}"
    return replace(span, name=" ".join(name.split()))


def summary(result: Assessment) -> dict[str, Any]:
    waves = [
        {
            "wave": fit.wave.name,
            "start": str(fit.wave.start),
            "end": str(fit.wave.end),
            "fitted_start": str(fit.start),
            "fitted_end": str(fit.end),
            "infection_rate": fit.infection_rate,
            "scale": fit.scale,
            "flattedness": fit.flattedness,
            "g_test": asdict(fit.g_test),
        }
        for fit in result.waves
    ]
    if (effects := result.effects) is None:
        return {"country": result.cases.name, "waves": waves, "measures": []}
    measures = [
        {
            "measure": measure.name,
            "start": str(measure.start),
            "end": measure.end and str(measure.end),
            "effect": float(effects.values[k]),
            "determined": bool(effects.determined[k]),
            "weights": effects.weights[:, k].tolist(),
            "chow_test": asdict(test) if isinstance(test, Test) else None,
        }
        for k, (measure, test) in enumerate(zip(result.measures, result.chow, strict=True))
    ]
    return {"country": result.cases.name, "waves": waves, "measures": measures, "caveat": effects.caveat}


def write_assessment(result: Assessment, folder: Path, parameters: dict[str, Any], source: Path) -> None:
    """The summary and the tables. `source` is the file of cases."""
    values, inputs = summary(result), {source.name: file_digest(source)}
    write_json(folder / "summary.json", {**values, "version": __version__, "parameters": parameters, "inputs": inputs})
    for name, rows, test in (("waves", values["waves"], "g"), ("effects", values["measures"], "chow")):
        for row in rows:
            found = row.pop(f"{test}_test") or {}
            row |= {f"{test}_{key}": found.get(key) for key in ("statistic", "p_value")}
            row |= {f"weight_{k}": weight for k, weight in enumerate(row.pop("weights", ()), 1)}
        if rows:
            write_table(folder / f"{name}.csv", pd.DataFrame(rows))
    curves = [
        {"wave": fit.wave.name, "date": pd.date_range(fit.start, fit.end), "mean": fit.observed, "fitted": fit.fitted}
        for fit in result.waves
    ]
    write_table(folder / "curves.csv", pd.concat(map(pd.DataFrame, curves)))
