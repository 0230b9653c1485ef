"""Tables written in random dialects, by the standard library and pandas, read back as the same values."""

import csv
import datetime
import gzip
import io
import warnings
from pathlib import Path
from unittest import mock

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from regions import RegionsError
from regions.io.reading import delimited as reading
from regions.io.reading.dialect import Dialect
from regions.io.table import read_table

COLUMNS = ["id", "count", "date"]
IDS = st.sampled_from(["NA", "003", "null", "1.234", "'s-Gravenhage"]) | st.text(
    "abZ09éö ,;|\"'.", min_size=1, max_size=8
)
ROWS = st.lists(
    st.tuples(
        IDS.map(str.strip).filter(bool),
        st.integers(0, 10**10) | st.integers(0, 99_999),
        st.dates(datetime.date(2019, 1, 1), datetime.date(2023, 1, 1)),
    ),
    min_size=1,
    max_size=8,
)
DATES = {"%Y-%m-%d": None, "%Y%m%d": None, "%d %b %Y": None, "%B %d, %Y": None, "%Y-%m-%d 10:00:00": None}
DATES |= {"%d-%m-%Y": "day-first", "%d.%m.%Y": "day-first", "%m/%d/%Y": "month-first"}


def values(path, dialect):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        table = read_table(path, COLUMNS, dialect)
    ids, counts, dates = map(table.column, COLUMNS)
    return list(zip(table.texts(ids), table.numbers(counts).tolist(), table.dates(dates).tolist(), strict=True))


@settings(max_examples=400)
@given(ROWS, st.data())
def test_text_dialects(tmp_path_factory, rows, data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    mark, group = pick((".", ""), (",", ""), (".", ","), (",", "."), (",", " "), (".", "'"), (",", "\xa0"))
    digits, spelling, pad, case = pick(0, 1, 3), pick(*DATES), pick("", "  "), pick(str.lower, str.upper, str.title)
    rows = [(area, whole / 10**digits, date) for area, whole, date in rows]
    writer = csv.writer(
        text := io.StringIO(),
        delimiter=pick(",", ";", "\t", "|"),
        lineterminator=pick("\n", "\r\n", "\r"),
        quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    )
    writer.writerows(pick([], [["Cases, by area; 2020"]], [["A title", "", ""], []]))
    order = data.draw(st.permutations(range(3)))
    writer.writerow([case(COLUMNS[k]) + pad for k in order])
    for area, count, date in rows:
        number = f"{count:,.{digits}f}".translate({ord(","): group, ord("."): mark})
        writer.writerow([pad + (area, number, date.strftime(spelling))[k] + pad for k in order])
        writer.writerows(pick([], [], [[]], [["", "", ""]]))
    content = text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"))
    path = tmp_path_factory.getbasetemp() / "dialect.csv"
    path.write_bytes(pick(content, gzip.compress(content, mtime=0)))

    told = Dialect("point" if mark == "." else "comma", DATES[spelling], "cp1252")
    assert values(path, told) == rows
    try:
        assert values(path, Dialect(flags=True)) == rows
    except RegionsError as error:
        assert any(flag in str(error) for flag in ("decimal=", "dates=", "encoding="))


@settings(max_examples=200)
@given(st.text("a1 ;;\r\n\n'=é", max_size=30))
def test_the_fast_splitter_matches_the_csv_module(text):
    grids = []
    for large in (0, 10**6):
        with mock.patch.object(reading, "LARGE", large):
            grid = reading.text_grid("id;count;date\n" + text, Path("t.csv"), COLUMNS)[0]
        grids.append([(grid.lines[k], grid.lengths[k], grid.row(k)) for k in range(len(grid))])
    assert grids[0] == grids[1]


@given(ROWS, st.booleans())
def test_typed_formats(tmp_path_factory, rows, excel):
    rows = [(area, whole / 1000, date) for area, whole, date in rows]
    frame, path = pd.DataFrame(rows, columns=COLUMNS), tmp_path_factory.getbasetemp() / "typed.xlsx"
    (frame.to_excel if excel else frame.to_parquet)(path, index=False)
    assert values(path, Dialect()) == rows
