"""Reading names the real cause when it fails, and keeps to one thread. All data are synthetic."""

import io
import subprocess
import sys
import threading

import geopandas
import openpyxl
import pandas as pd
import pytest

import regions
from tests.io.files import FLOWS, IDS, dataset, geojson, put, square

CASES = pd.DataFrame({"date": "2020-03-01", "id": IDS, "new_cases": [1, 2, 3]})
SHORT_OF_FILES = """
import os, resource, sys
import regions

regions.load(sys.argv[1])  # so that all is imported
resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64))
held = []
try:
    while True:
        held.append(os.open(os.devnull, os.O_RDONLY))
except OSError:
    pass
for _ in range(12):
    try:
        regions.load(sys.argv[1])
    except regions.RegionsError as error:
        print(error)
    os.close(held.pop())
"""


def country(folder, cases="xlsx", boundaries="gpkg"):
    dataset(folder, flows=FLOWS.replace("count", "count,région").encode("cp1252"))
    getattr(CASES, {"csv": "to_csv", "xlsx": "to_excel", "parquet": "to_parquet"}[cases])(
        folder / f"cases.{cases}", index=False
    )
    shapes = geojson([{"id": area} for area in IDS], map(square, range(3)))
    geopandas.read_file(io.BytesIO(shapes.encode())).to_file(folder / f"boundaries.{boundaries}")
    return folder


@pytest.mark.parametrize("cases", ["csv", "xlsx", "parquet"])
def test_the_notes_are_the_same_whatever_the_format_of_the_cases(tmp_path, monkeypatch, cases):
    folder = country(tmp_path, cases)
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.fail("Reading started a thread."))
    said = [finding.message for finding in regions.check(folder)[1] if finding.level == "warning"]
    assert len(said) == 1 and "flows.csv is not UTF-8" in said[0]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on open files")
@pytest.mark.parametrize("boundaries", ["gpkg", "shp"])
def test_too_many_open_files_are_no_damage(tmp_path, boundaries):
    command = [sys.executable, "-W", "ignore", "-c", SHORT_OF_FILES, country(tmp_path, boundaries=boundaries)]
    errors = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert errors and all("Too many open files" in error and "ulimit" in error for error in errors), errors


def test_a_damaged_workbook_is_called_so(tmp_path):
    put(dataset(tmp_path), "cases.xls", b"\xd0\xcf\x11\xe0 and no more")
    with pytest.raises(regions.RegionsError, match="cannot be read as a workbook"):
        regions.load(tmp_path)


def test_a_sheet_is_refused_at_the_stated_limit(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "date"
    book.active.cell(10_001, 10_000, "stray")
    book.save(dataset(tmp_path) / "cases.xlsx")
    with pytest.raises(regions.RegionsError, match="over the limit of 100,000,000 cells in a sheet"):
        regions.load(tmp_path)
