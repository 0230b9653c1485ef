"""Case files that cannot be right, and the folder of snapshots."""

import gzip
from dataclasses import replace

import numpy as np
import pytest

import regions
from regions import Outbreak, Problem, RegionsError, RegionsWarning
from regions.io.dataset import check, write_dataset
from tests.builders import grid
from tests.epidemic.thinned import date, reporting
from tests.io.files import IDS, dataset, put


def cases(days, extra="", ids=IDS):
    rows = [f"{date(day)},{area},{day + 1}" for day in days for area in ids]
    return "\n".join(["date,id,cumulative_cases", *rows, extra])


def messages(folder, kind):
    return [finding.message for finding in check(folder)[1] if finding.kind == kind]


@pytest.mark.parametrize("slip", ["2031-01-20", "2030-10-20", "2300-01-20"])
def test_a_lone_late_row_is_named_and_is_not_the_date_of_the_start(tmp_path, slip):
    dataset(tmp_path, cases=cases(range(20), f"{slip},GM0014,21"))
    [message] = messages(tmp_path, "lone-date")
    assert f"line 62 is dated {slip}" in message
    with pytest.warns(RegionsWarning, match="line 62"):
        assert regions.load(tmp_path).cases.last == date(19)


def test_a_lone_early_row_is_named_and_kept(tmp_path):
    dataset(tmp_path, cases=cases(range(20), "2029-01-02,GM0014,1"))
    assert "line 62 is dated 2029-01-02" in messages(tmp_path, "lone-date")[0]
    assert check(tmp_path)[0].cases.first.year == 2029


@pytest.mark.parametrize(
    "text",
    [cases([*range(20), 60]), cases(range(0, 300, 30)), cases(range(20), f"{date(22)},GM0014,25")],
    ids=["a whole late report", "monthly reports", "one area ahead of the rest"],
)
def test_sound_dates_raise_no_alarm(tmp_path, text):
    assert not messages(dataset(tmp_path, cases=text), "lone-date")


def boroughs(folder, daily):
    country = replace(grid(2, 4), population=[500_000] * 8)
    write_dataset(reporting(country, np.tile(daily, (20, 1))), folder)
    return messages(folder, "areas-without-cases")


def test_a_city_that_is_booked_on_one_borough_is_named_with_the_merge(tmp_path):
    [message] = boroughs(tmp_path, [0, 0, 50, 50, 150, 50, 50, 50])
    assert "no case at all in a00, a01" in message
    assert "a04,a00,a01" in message


@pytest.mark.parametrize("daily", [[0, 0, 0, 0, 0, 0, 50, 20], [0, 1, 1, 1, 1, 1, 1, 1]], ids=["young", "sparse"])
def test_areas_that_an_outbreak_has_not_reached_raise_no_alarm(tmp_path, daily):
    assert not boroughs(tmp_path, daily)


def with_snapshot(folder, name="2030-01-10.csv", text=None):
    dataset(folder, cases=cases(range(20)))
    (folder / "snapshots").mkdir(exist_ok=True)
    text = cases(range(10)) if text is None else text
    put(folder / "snapshots", name, gzip.compress(text.encode()) if name.endswith(".gz") else text)
    return folder


@pytest.mark.parametrize("name", ["2030-01-10.csv", "2030-01-10.csv.gz"])
def test_snapshots_are_read_written_and_merged(tmp_path, name):
    (tmp_path / "given").mkdir()
    write_dataset(regions.load(with_snapshot(tmp_path / "given", name)), tmp_path / "again")
    network = regions.load(tmp_path / "again")
    assert list(network.snapshots) == [date(9)]
    assert network.snapshots[date(9)].cumulative[-1].tolist() == [10, 10, 10]
    assert sorted(network.merged([IDS[:2]]).snapshots[date(9)].cumulative[-1]) == [10, 20]
    assert "snapshots/2030-01-10.csv.gz" in network.sources


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
def test_a_snapshot_may_be_named_after_the_day_of_its_publication(tmp_path):
    network = regions.load(with_snapshot(tmp_path, "2030-01-11.csv"))
    assert [(gap["first"], gap["areas"]) for gap in network.gaps("2030-01-11")] == [("2030-01-11", None)]
    assert Problem(network, Outbreak.as_of("2030-01-11")).state.active.sum() > 0


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("2030-01-05.csv", None, "2030-01-05.csv has reports up to 2030-01-10, which nobody knew"),
        ("2030-01-10.csv", cases(range(10), ids=["GM0003", "GM9999"]), "2030-01-10.csv.*GM9999"),
        ("2030-01-10.csv", "", "2030-01-10.csv"),
    ],
)
def test_a_wrong_snapshot_is_refused_by_check_and_by_its_first_use(tmp_path, name, text, words):
    network, findings = check(with_snapshot(tmp_path, name, text))
    assert network is None
    assert name in findings[0].message
    with pytest.raises(RegionsError, match=words):
        regions.load(tmp_path).gaps(name[:10])


def test_a_snapshot_without_a_date_or_with_a_twin_is_named(tmp_path):
    assert "monday.csv not read" in messages(with_snapshot(tmp_path, "monday.csv"), "unused-files")[0]
    with_snapshot(with_snapshot(tmp_path), "2030-01-10.csv.gz")
    with pytest.raises(RegionsError, match="keep one of them"):
        regions.load(tmp_path)


@pytest.mark.parametrize("mean", [0.5, 2, 8])
def test_the_advice_for_suppressed_counts_comes_close_and_gives_its_range(tmp_path, mean):
    true = np.random.default_rng(0).negative_binomial(0.7, 0.7 / (0.7 + mean), (1000, 3))
    cells = np.where((true > 0) & (true < 5), "<5", true.astype(str))
    rows = [f"{date(day)},{area},{cells[day, k]}" for day in range(1000) for k, area in enumerate(IDS)]
    dataset(tmp_path, cases="\n".join(["date,id,new_cases", *rows]))
    [message] = messages(tmp_path, "suppressed-numbers")
    hidden, visible = (cells == "<5").sum(), true[cells != "<5"].sum()
    assert f"and {visible + 4 * hidden:,}." in message
    total = float(message.split("The guess gives ")[1].split(", of")[0].replace(",", ""))
    assert total == pytest.approx(true.sum(), rel=0.1)
    assert f"{1 - visible / total:.0%} is guessed" in message
