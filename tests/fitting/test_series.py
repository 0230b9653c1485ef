import datetime

import numpy as np
import pandas as pd
import pytest

from regions import RegionsError, RegionsWarning
from regions.fitting import DailyCases, Span

DAYS = pd.date_range("2020-03-28", periods=3)
SERIES = pd.Series([1, 2, 3], DAYS)


@pytest.mark.parametrize(
    "labels", [DAYS, DAYS.date, DAYS.astype(str), DAYS.to_period("D"), DAYS.tz_localize("Europe/Amsterdam")]
)
@pytest.mark.parametrize("first", [(), ("2020-03-28",)])
def test_labels_decide_the_order(labels, first):
    cases = DailyCases(*first, pd.Series([1, 2, 3], labels).iloc[[2, 0, 1]])
    assert (cases.first, cases.counts.tolist()) == (datetime.date(2020, 3, 28), [1, 2, 3])


@pytest.mark.parametrize("date", ["2020-03-28", DAYS[0], DAYS.to_numpy()[0], datetime.datetime(2020, 3, 28, 12)])
def test_any_kind_of_date(date):
    assert DailyCases(date, pd.Series([1, 2])).first == Span("W", date).start == datetime.date(2020, 3, 28)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ((SERIES.iloc[[0, 2]],), "no count for 2020-03-29"),
        ((SERIES.iloc[[0, 1, 1]],), "2020-03-29 twice"),
        (("2020-03-01", SERIES), "labelled from 2020-03-28"),
        ((SERIES.where(SERIES != 2),), "count of 2020-03-29 is nan"),
        ((SERIES.astype("Int64").where(SERIES != 2),), "count of 2020-03-29 is <NA>"),
        (("2020-03-01", [1, "many"]), "count of 2020-03-02 is many"),
        (("2020-03-01", pd.Series({"Uden": 1})), "'Uden' is not a date"),
        (([1, 2],), "no dates"),
        ((3, [1, 2]), "3 is not a date"),
        (("2020-03-01", [[1, 2]]), "one list"),
        (("2020-03-01", []), "one list"),
        (("2020-03-01", np.ones(4000)), "over the limit"),
    ],
)
def test_bad_cases_are_named(given, message):
    with pytest.raises(RegionsError, match=message):
        DailyCases(*given)


def test_corrections_are_noted():
    with pytest.warns(RegionsWarning, match="negative on 1 day"):
        DailyCases("2020-03-01", [9, -4])


@pytest.mark.parametrize("empty", [None, "", " ", pd.NaT, pd.NA, np.nan])
def test_an_empty_cell_is_no_end_but_no_start(empty):
    assert Span("Curfew", "2020-03-01", empty).end is None
    with pytest.raises(RegionsError, match="not a date"):
        Span("Curfew", empty)
