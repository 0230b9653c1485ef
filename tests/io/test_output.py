import csv
import datetime
import unicodedata
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import regions
from regions.io.dataset import write_dataset
from regions.io.output import atomic, write_rows, write_table
from regions.io.table import read_table
from tests.builders import grid

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
NAMES = st.text("=+-@'\",;|\t\r\n #*aé1.", min_size=1, max_size=6).filter(
    lambda text: text == unicodedata.normalize("NFC", text.strip())
)


@given(st.lists(st.tuples(NAMES, st.none() | st.floats()), min_size=1, max_size=4))
def test_rows_are_written_as_their_data_frame_is(tmp_path_factory, cells):
    folder = tmp_path_factory.mktemp("rows")
    rows = [{"=name": name} | ({} if value is None else {"value": value}) for name, value in cells]
    write_rows(folder / "rows.csv", ["=name", "value"], rows)
    write_table(folder / "frame.csv", pd.DataFrame(rows, columns=["=name", "value"]))
    assert (folder / "rows.csv").read_bytes() == (folder / "frame.csv").read_bytes()


def test_formulas_stay_text_and_numbers_stay_numbers(tmp_path):
    names = ["=1+1", "+31", "-1", "@SUM(A1)", "\t=1", "'s-Hertogenbosch"]
    write_table(tmp_path / "t.csv", pd.DataFrame({"=name": names, "x": [-1.5, 0.1 + 0.2, np.nan, 1, 2, 3], "n": -4}))
    rows = list(csv.reader((tmp_path / "t.csv").read_text().splitlines()))
    assert [row[0] for row in rows] == ["'=name", "'=1+1", "'+31", "'-1", "'@SUM(A1)", "'\t=1", "'s-Hertogenbosch"]
    assert [row[1:] for row in rows[1:4]] == [["-1.5", "-4"], ["0.30000000000000004", "-4"], ["", "-4"]]


@given(st.lists(st.tuples(NAMES, st.floats(allow_nan=False, allow_infinity=False)), min_size=1, max_size=6))
def test_tables_read_back_unchanged(tmp_path_factory, rows):
    write_table(path := tmp_path_factory.getbasetemp() / "own.csv", pd.DataFrame(rows, columns=["id", "value"]))
    table = read_table(path)
    assert list(zip(table.texts("id"), table.numbers("value", low=None, doubt="point"), strict=True)) == rows


@given(st.lists(NAMES, min_size=4, max_size=4, unique=True), st.sampled_from([1.234, 1e4 / 3, 2000.0]))
def test_data_sets_read_back_unchanged(tmp_path_factory, ids, people):
    base, day = grid(2, 2), datetime.date(2020, 3, 4)
    network = regions.Network(
        ids,
        np.full(4, people),
        base.flows / 7,
        names=ids[::-1],
        divisions={"=zone": regions.Division.from_labels(ids, [0, 1, 2, 3])},
        boundaries=base.boundaries,
        neighbours=base.adjacency.matrix,
        cases=regions.Cases(day, np.full((2, 4), 1.125)),
        title="=A title",
        credit="Made up",
        synthetic=True,
    )
    write_dataset(network, folder := tmp_path_factory.mktemp("own"))
    back = regions.load(folder)
    for name in ("ids", "names", "divisions", "title", "credit", "synthetic"):
        assert getattr(back, name) == getattr(network, name)
    assert (back.flows != network.flows).nnz == (back.neighbours != network.neighbours).nnz == 0
    assert np.array_equal(back.population, network.population) and np.array_equal(back.centres, network.centres)
    assert shapely.equals_exact(back.boundaries, network.boundaries, 0).all()
    assert back.cases.first == day and np.array_equal(back.cases.cumulative, network.cases.cumulative)


def test_dated_flows_read_back_with_a_day_without_travel(tmp_path):
    network, days = grid(2, 2), [datetime.date(2020, 3, 1), datetime.date(2020, 3, 2)]
    write_dataset(replace(network, daily_flows={days[0]: 2 * network.flows, days[1]: 0 * network.flows}), tmp_path)
    back = regions.load(tmp_path)
    assert list(back.daily_flows) == days and (back.flows != network.flows).nnz == 0


def test_a_failed_write_leaves_the_earlier_file(tmp_path):
    (path := tmp_path / "t.csv").write_text("old")
    with pytest.raises(OSError, match="full"), atomic(path) as scratch:
        scratch.write_text("half")
        raise OSError("disk full")
    assert [entry.read_text() for entry in tmp_path.iterdir()] == ["old"]
