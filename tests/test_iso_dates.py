import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import regions
from regions.iso_dates import as_date

DAY = datetime.date(2020, 3, 1)


@pytest.mark.parametrize(
    "given",
    [
        DAY,
        " 2020-03-01 ",
        "2020-03-01T23:30",
        20200301,
        pd.Timestamp(DAY),
        pd.Period(DAY, "D"),
        np.datetime64(DAY, "ns"),
    ],
)
def test_starts_spans_and_cases_take_the_same_dates(given):
    assert regions.Outbreak.as_of(given).date == DAY
    assert regions.fitting.Span("Curfew", given).first == DAY
    assert regions.Cases(given, [[1]]).first == DAY


@pytest.mark.parametrize("given", ["1 March", "2020-02-30", 3, None, pd.NaT, np.datetime64("NaT", "D")])
def test_what_is_no_date_is_refused(given):
    with pytest.raises(regions.RegionsError, match="YYYY-MM-DD"):
        as_date(given)


def test_there_is_no_other_parser():
    texts = {path.name: path.read_text(encoding="utf-8") for path in Path(regions.__file__).parent.rglob("*.py")}
    assert [name for name, text in texts.items() if "fromisoformat" in text or "strptime" in text] == ["iso_dates.py"]
