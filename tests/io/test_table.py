import bz2
import datetime
import gzip
import io
import lzma
import zipfile

import openpyxl
import pandas as pd
import pytest

from regions import RegionsError, RegionsWarning
from regions.io.reading.dialect import Dialect
from regions.io.table import read_table
from tests.io.files import put

CLEAN = "id,population\nNA,1200\n003,35\n"


def read(tmp_path, content, **settings):
    return read_table(put(tmp_path, "t.csv", content), ["id", "population"], Dialect(**settings, flags=True))


def column(tmp_path, cells, **settings):
    return read(tmp_path, "id;population\n" + "".join(f"a;{cell}\n" for cell in cells), **settings)


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace(",", "   "),
        CLEAN.encode("utf-16-be"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Population, by area\nPeople, 1 January\n" + CLEAN,
        "# made by hand\nid,population\nNA,1200\n# and\n003,35\n",
        ",,\n,id,population\n,NA,1200\n,,\n,003,35\n",
        '"id" , "population"\n"NA" , "1200"\n="003",35\n',
        "id,population\nNA,1200\nid,population\n003,35\n",
        gzip.compress(CLEAN.encode(), mtime=0),
        bz2.compress(CLEAN.encode()),
        lzma.compress(CLEAN.encode()),
        zipped(only=CLEAN),
    ],
)
def test_layouts_read_as_the_clean_file(tmp_path, content):
    table = read(tmp_path, content)
    assert (table.texts("id"), table.numbers("population").tolist()) == (["NA", "003"], [1200, 35])


def test_footnotes_are_skipped_with_a_notice_but_a_short_row_is_not(tmp_path):
    with pytest.warns(RegionsWarning, match="Source: CBS"):
        assert len(read(tmp_path, CLEAN + "\nSource: CBS\nMore words\n")) == 2
    with pytest.raises(RegionsError, match="line 4: population of Bergen op Zoom is missing"):
        read(tmp_path, CLEAN + "Bergen op Zoom\n").numbers("population", about=["id"])


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["1.234", "0,5"], [1234, 0.5]),
        (["1.234", "0.500"], [1.234, 0.5]),
        (["1,234", "1,234.5"], [1234, 1234.5]),
        (["1 234,5", "1'234", "1\u202f234"], [1234.5, 1234, 1234]),
        (["1,2E+03", "+7", "\u22122"], [1200, 7, -2]),
        (["12,34,567"], [1234567]),
    ],
)
def test_numbers(tmp_path, cells, values):
    assert column(tmp_path, cells).numbers("population", low=None).tolist() == values


@pytest.mark.parametrize("cell", ["inf", "nan", "1e999", "12 34", "1.2.3", "5%", "1_000", "12²", "-1", ""])
def test_what_is_no_count_is_refused(tmp_path, cell):
    with pytest.raises(RegionsError, match=r"t\.csv, line 3: population is"):
        column(tmp_path, ["1", cell]).numbers("population")


def test_an_ambiguous_number_names_the_flag_that_settles_it(tmp_path):
    with pytest.raises(RegionsError, match=r"line 3: '1.234' is ambiguous: 1234 or 1.234.*decimal='comma'"):
        column(tmp_path, ["7", "1.234"]).numbers("population")
    assert column(tmp_path, ["1.234"], decimal="comma").numbers("population") == [1234]
    assert column(tmp_path, ["1.234"], decimal="point").numbers("population") == [1.234]
    assert column(tmp_path, ["1.5"], decimal="comma").numbers("population") == [1.5]
    with pytest.raises(RegionsError, match="Write all numbers alike"):
        column(tmp_path, ["1,5", "1.5"]).numbers("population")


@pytest.mark.parametrize(
    "cell",
    [
        *("2020-03-13", "2020/3/13", "20200313", "13-03-2020", "3/13/2020", "13.3.2020", "43903", "13Mar2020"),
        *("2020-03-13 10:00:00", "2020-03-13T23:00:00.5+01:00", "3/13/2020 1:05 PM", "13-Mar-20", "13. März 2020"),
        *("Friday, March 13th, 2020", "vrijdag 13 maart 2020", "13 de marzo de 2020", "2020年3月13日"),
    ],
)
def test_dates(tmp_path, cell):
    assert column(tmp_path, [cell]).dates("population").tolist() == [datetime.date(2020, 3, 13)]


def test_an_ambiguous_date_is_settled_by_its_column_or_the_flag(tmp_path):
    def first(*cells, **settings):
        return str(column(tmp_path, cells, **settings).dates("population")[0])

    with pytest.raises(RegionsError, match=r"3 April 2020 or 4 March 2020.*dates='day-first'.*dates='month-first'"):
        first("03-04-2020")
    assert first("03-04-2020", "13-04-2020") == first("03-04-2020", dates="day-first") == "2020-04-03"
    assert first("03-04-2020", "03-14-2020") == first("03-04-2020", dates="month-first") == "2020-03-04"
    assert first("13/03/20", "14/03/20") == first("20-03-13", "20-03-14") == "2020-03-13"
    with pytest.raises(RegionsError, match="write all dates alike"):
        first("13-04-2020", "04-13-2020")
    for wrong in ("2020-02-30", "2020-W10-1", "2020", ""):
        with pytest.raises(RegionsError, match="give a date"):
            first(wrong)


def test_code_pages(tmp_path):
    with pytest.warns(RegionsWarning, match="Windows-1252.*'Skåne'"):
        assert read(tmp_path, "id,population\nSkåne,1\n".encode("cp1252")).texts("id") == ["Skåne"]
    for name, page in (("Łódź", "cp1250"), ("Москва", "cp1251"), ("北京市", "gbk")):
        content = f"id,population\n{name},1\n".encode(page)
        with pytest.raises(RegionsError, match=r"line 2.*encoding="):
            read(tmp_path, content)
        assert read(tmp_path, content, encoding=page).texts("id") == [name]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("id,population\na,1,5\nb,2,5\n", "line 2 has more cells than the header"),
        ('id,population\na,1\n"b,2\nc,3\n', "line 3: a quote"),
        ("<!DOCTYPE html><html>", "not a table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary data"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "damaged"),
        (b"PK\x03\x04junk", "damaged"),
        (b"PAR1junk", "Parquet"),
        (zipped(a=CLEAN, b=CLEAN), "holds 2 files"),
        ("id,population\nÅre,1\nÖland,2\n".encode() + b"Sk\xe5ne,3\n", "line 4 has a byte"),
    ],
)
def test_broken_files_say_why(tmp_path, content, message):
    with pytest.raises(RegionsError, match=message):
        read(tmp_path, content)


def test_stored_numbers_and_dates_are_never_ambiguous(tmp_path):
    frame = pd.DataFrame({"id": [3.0], "population": [1.234], "date": pd.to_datetime(["2020-04-03"])})
    frame.to_excel(tmp_path / "t.xlsx", index=False, startrow=2, startcol=1)
    frame.set_index("id").to_parquet(tmp_path / "t.parquet")
    for name in ("t.xlsx", "t.parquet"):
        table = read_table(tmp_path / name)
        assert (table.texts("id"), table.numbers("population")[0]) == (["3"], 1.234)
        assert str(table.dates("date")[0]) == "2020-04-03"


def test_old_excel(tmp_path):
    xlwt = pytest.importorskip("xlwt")
    sheet = (book := xlwt.Workbook()).add_sheet("data")
    for k, (name, value) in enumerate({"id": "003", "population": 1.234}.items()):
        sheet.write(0, k, name)
        sheet.write(1, k, value)
    book.save(tmp_path / "t.xls")
    table = read_table(tmp_path / "t.xls")
    assert (table.texts("id"), table.numbers("population")[0]) == (["003"], 1.234)


def test_one_of_several_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About these data"])
    for year in (2019, 2020):
        sheet = book.create_sheet(str(year))
        sheet.append(["id", "population"])
        sheet.append(["a", year])
    book.save(buffer := io.BytesIO())
    with pytest.raises(RegionsError, match=r"'2019', '2020'.*sheet="):
        read(tmp_path, buffer.getvalue())
    assert read(tmp_path, buffer.getvalue(), sheet="2020").numbers("population") == [2020]


def test_the_who_file(data):
    path = data / "raw/who/WHO-COVID-19-global-data.csv"
    table, expected = read_table(path).where("Country", "sweden"), pd.read_csv(path).query("Country == 'Sweden'")
    assert table.numbers(table.column("new cases"), low=None).tolist() == expected["New_cases"].tolist()
    assert table.dates("Date_reported").astype(str).tolist() == expected["Date_reported"].tolist()
