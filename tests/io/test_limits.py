import gzip
import io

import pandas as pd
import pytest

import regions
from regions import limits
from tests.io.files import FLOWS, dataset


def workbook():
    pd.read_csv(io.StringIO(FLOWS)).to_excel(buffer := io.BytesIO(), index=False)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("name", "limit", "files", "message"),
    [
        ("MAX_AREAS", 2, {}, "2 areas"),
        ("MAX_FLOWS", 4, {"flows": FLOWS + "3,3,1\n14,14,1\n"}, "4 rows"),
        ("MAX_FLOWS", 4, {"flows": "1,2,3\n4,5,6\n7,8,9\n"}, "4 flows"),
        ("MAX_CELLS", 11, {}, "11 cells"),
        ("MAX_UNPACKED_BYTES", 999, {"flows": gzip.compress(FLOWS.encode() + b" " * 999)}, "999 bytes"),
        ("MAX_UNPACKED_BYTES", 999, {"flows": workbook()}, "999 bytes"),
        ("MAX_DAYS", 3650, {"cases": "date,id,new_cases\n2020-03-01,3,1\n2202-03-01,3,1\n"}, "3,650 days"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_limit_is_stated_when_it_is_passed(tmp_path, monkeypatch, name, limit, files, message):
    monkeypatch.setattr(limits, name, limit)
    with pytest.raises(regions.RegionsError, match=f"csv.* is over the limit of {message}"):
        regions.load(dataset(tmp_path, **files))


def test_a_huge_file_is_refused_unread(tmp_path):
    with (dataset(tmp_path) / "flows.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(regions.RegionsError, match="over the limit of 2,000,000,000 bytes"):
        regions.load(tmp_path)
