"""A file's cells before a header is known, and the reading of numbers and dates from them."""

import datetime
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal
from zoneinfo import ZoneInfo

import numpy as np

from regions.errors import RegionsError, listing, warn
from regions.io.reading import dates, records, typed
from regions.io.reading.content import ZIP, decode, only_member, open_archive, read_bytes
from regions.io.reading.delimited import text_grid
from regions.io.reading.dialect import ORDERS, Dialect
from regions.io.reading.grid import Grid, as_text, fold
from regions.io.reading.numbers import Readings
from regions.network.arrays import Floats, Ints

# What to do about 1.234 when nothing else in the column decides: ask the user; in a comma-separated file read a
# decimal point, with a note or without; or always read a decimal mark, as in a latitude.
Doubt = Literal["ask", "note", "point", "fraction"]
# Examples for a message.
_ZONES = (
    *("Europe/Berlin", "Europe/Helsinki", "Europe/London", "Europe/Istanbul", "Asia/Dubai", "Asia/Karachi"),
    *("Asia/Kolkata", "Asia/Bangkok", "Asia/Singapore", "Asia/Tokyo", "Australia/Sydney", "Pacific/Auckland"),
)


@dataclass(frozen=True, eq=False)
class Sheet:
    """`separator` is empty for formats that have none."""

    path: Path
    dialect: Dialect
    grid: Grid
    separator: str = ""

    def __len__(self) -> int:
        return len(self.grid)

    def place(self, row: int | np.integer[Any]) -> str:
        """`flows.csv, line 12`, to begin a message with."""
        return f"{self.path}, {'line' if self.separator else 'row'} {self.grid.lines[row]}"

    def distinct(self, codes: Ints) -> tuple[list[Any], Ints]:
        """The different cells among `codes`, and for each code its position among them."""
        used = np.zeros(len(self.grid.words), bool)
        used[codes] = True
        words = self.grid.words
        return [words[k] for k in np.flatnonzero(used).tolist()], (np.cumsum(used, dtype=np.int32) - 1)[codes]

    def read_numbers(self, codes: Ints, doubt: Doubt = "ask", beside: Ints | None = None) -> Floats:
        """Rows by columns of numbers with one decimal mark; NaN for other cells. `beside` may show the mark."""
        cells, index = self.distinct(codes)
        found = Readings.of(cells)

        def example(which: np.ndarray) -> tuple[str, str]:
            row, column = np.unravel_index(np.argmax(which[index]), index.shape)
            return self.place(row), cells[index[row, column]]

        if found.only_point.any() and found.only_comma.any():
            (place, comma), (_, point) = example(found.only_comma), example(found.only_point)
            raise RegionsError(
                f"{place}: {comma!r} implies a decimal comma, but {point!r} a decimal point. Write all numbers alike."
            )
        mark = "point" if found.only_point.any() else "comma" if found.only_comma.any() else self.dialect.decimal
        if mark is None and found.doubtful.any():
            doubtful = [cells[k] for k in np.flatnonzero(found.doubtful)]
            mark = self._mark(cells, doubtful, doubt, beside)
            place, text = example(found.doubtful)
            whole, fraction = int(re.sub("[.,]", "", text)), float(text.replace(",", "."))
            if mark is None:
                thousands, decimals = ("comma", "point") if "." in text else ("point", "comma")
                choices = {thousands: f"If it is {whole}", decimals: f"If it is {fraction:g}"}
                problem = f"{place}: {text!r} is ambiguous: {whole} or {fraction:g}."
                raise self.dialect.question(self.path, problem, "decimal", choices)
            if doubt == "note":
                remedy = self.dialect.remedy(self.path, "If it marks thousands", "decimal", "comma")
                warn(f"{place}: {text!r} was read with a decimal point. {remedy}")
        return (found.comma if mark == "comma" else found.point)[index]

    def _mark(self, cells: list[Any], doubtful: list[str], doubt: Doubt, beside: Ints | None) -> str | None:
        marks = {"point" if "." in text else "comma" for text in doubtful}
        if len(marks) > 1:
            return None
        written = marks.pop()
        if doubt == "fraction":
            return written
        if beside is not None:
            others = Readings.of(self.distinct(beside)[0])
            implied = [
                mark for mark, only in (("point", others.only_point), ("comma", others.only_comma)) if only.any()
            ]
            # A latitude of 52.37 is too little to make 11.970 people a fraction.
            if len(implied) == 1 and (implied[0] != written or doubt != "ask"):
                return implied[0]
        # No program writes fractions as 1.400 beside 900, but that is just how thousands look.
        plain = [cell for cell in cells if isinstance(cell, str) and cell.isdigit()]
        grouped = any(text.endswith("0") for text in doubtful) and 0 < max(map(len, plain), default=0) <= 3
        return "point" if doubt != "ask" and written == "point" and self.separator == "," and not grouped else None

    def _local(self, texts: list[str]) -> list[str]:
        """Times in UTC as those of the user's time zone. Without one, local midnights are noticed."""
        times = [dates.utc_time(text) for text in texts]
        stamps = {time for time in times if time}
        if zone := self.dialect.zone:
            return [
                str(time.astimezone(zone).date()) if time else text for time, text in zip(times, texts, strict=True)
            ]
        hours = {time.hour + time.minute / 60 + time.second / 3600 for time in stamps}
        # Midnight has one hour in UTC, or two with summer time. West of Greenwich it falls on the right date.
        evenings = {hour or 24 for hour in hours}
        if not hours - {0} or min(evenings) < 10 or max(evenings) - min(evenings) > 1 or any(h % 0.25 for h in hours):
            return texts
        example = max(stamps, key=lambda time: (time.hour, time))
        said = f"{self.path}: the times look like local midnights written in UTC, such as {example:%Y-%m-%d %H:%M}"
        # When the clocks go forward, two midnights fall on one date of UTC.
        if any(time + datetime.timedelta(hours=23) in stamps for time in stamps if time.hour == 0):
            warn(f"{said}, and are read as the dates that they begin.")
            noon = datetime.timedelta(hours=12)
            return [str((time + noon).date()) if time else text for time, text in zip(times, texts, strict=True)]
        fitting = (name for name in _ZONES if example.astimezone(ZoneInfo(name)).time() == datetime.time())
        name = next(fitting, _ZONES[0])
        remedy = self.dialect.remedy(self.path, f"For {name.partition('/')[2]}", "dates", name)
        warn(f"{said}; if so, each is read a day early. Name your time zone, or UTC. {remedy}")
        return texts

    def read_dates(self, codes: Ints, column: str) -> np.ndarray:
        """One datetime64[D] per row, all in the same order of day, month and year."""
        cells, index = self.distinct(codes)
        texts = self._local(list(map(as_text, cells)))
        found = list(map(dates.readings, texts))

        def example(which: list[bool]) -> tuple[str, int]:
            row = np.argmax(np.array(which)[index])
            return self.place(row), int(index[row])

        if not all(found):
            place, k = example([not options for options in found])
            raise RegionsError(f"{place}: {column} is {shown(texts[k])}; give a date such as 2020-03-10.")
        orders = {o: tuple(options[o] for options in found) for o in ORDERS if all(o in f for f in found)}
        if not orders:
            place, k = example(["day-first" not in options for options in found])
            raise RegionsError(f"{place}: {texts[k]!r} has its day and month in another order than other rows; "
                               "write all dates alike.")  # fmt: skip
        if self.dialect.dates in orders:
            return np.array(orders[self.dialect.dates], "datetime64[D]")[index]
        # 13-03-20 and 14-03-20 are two days of one year, not one day in two years.
        years = {order: len({day.year for day in days}) for order, days in orders.items()}
        orders = {order: days for order, days in orders.items() if years[order] == min(years.values())}
        if len(set(orders.values())) > 1:
            # The likeliest first: reports come on consecutive days, not on one day of each month.
            orders = dict(sorted(orders.items(), key=lambda item: max(item[1]) - min(item[1])))
            place, k = example([len(set(days)) > 1 for days in zip(*orders.values(), strict=True)])
            meanings = {order: f"{days[k].day} {days[k]:%B %Y}" for order, days in orders.items()}
            problem = f"{place}: {texts[k]!r} is ambiguous: {' or '.join(dict.fromkeys(meanings.values()))}."
            choices = {order: f"If it is {meaning}" for order, meaning in meanings.items()}
            raise self.dialect.question(self.path, problem, "dates", choices)
        return np.array(next(iter(orders.values())), "datetime64[D]")[index]


def shown(text: str) -> str:
    """A cell in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...") if text else "missing"


def read_sheet(path: Path, dialect: Dialect, expected: Collection[str] = (), content: bytes | None = None) -> Sheet:
    """The format follows from the `content`, not from the name. `expected` holds folded column names."""
    content = read_bytes(path) if content is None else content
    separator = ""
    if content.startswith(ZIP) and not typed.is_workbook(archive := open_archive(content, path)):
        content = only_member(archive, path)
    if content.startswith(ZIP):
        open_archive(content, path)
    if content.startswith((ZIP, b"\xd0\xcf\x11\xe0")):
        grid = _worksheet(*typed.workbook_grids(content, path), path, dialect, expected)
    elif content.startswith(b"PAR1"):
        grid = typed.parquet_grid(content, path)
    elif records.is_json(text := decode(content, path, dialect)):
        grid = records.json_grid(text, path, expected)
    else:
        grid, separator = text_grid(text, path, expected)
    if not len(grid):
        raise RegionsError(f"{path} is empty; give a table with a header row.")
    return Sheet(path, dialect, grid, separator)


def _worksheet(
    grids: dict[str, Grid], hidden: set[str], path: Path, dialect: Dialect, expected: Collection[str]
) -> Grid:
    """A hidden sheet is read only if the user names it."""
    named = (dialect.sheet or "").strip().casefold()
    unread = [name for name in grids if name in hidden and len(grids[name]) and name.strip().casefold() != named]
    filled = {name: grid for name, grid in grids.items() if len(grid) and name not in unread}
    if unread and not (filled and dialect.sheet):
        said = f"{path} has the hidden {'sheets' if unread[1:] else 'sheet'} {listing(map(repr, unread))}"
        choices = {name: f"To read {name!r}" for name in unread[:3]}
        if not filled:
            raise dialect.question(path, f"{said}, and nothing else.", "sheet", choices)
        warn(f"{said}, which is not read. {dialect.remedy(path, choices[unread[0]], 'sheet', unread[0])}")
    if len(filled) < 2:
        return next(iter((filled or grids).values()))
    if dialect.sheet:
        fitting = [name for name in filled if name.strip().casefold() == dialect.sheet.strip().casefold()]
    else:
        fitting = [
            name
            for name, grid in filled.items()
            if any(len(set(map(fold, grid.row(k))).intersection(expected)) > 1 for k in range(min(len(grid), 30)))
        ]
    if len(fitting) != 1:
        longest = sorted(fitting or filled, key=lambda name: -len(filled[name]))
        choices = {name: f"To read {name!r}" for name in longest[:3]}
        raise dialect.question(path, f"{path} has the sheets {listing(map(repr, filled), 12)}.", "sheet", choices)
    if not dialect.sheet:
        warn(f"{path} has {len(filled)} sheets; {fitting[0]!r} was read, the only one with known columns.")
    return filled[fitting[0]]
