"""The kinds of a front's benchmarks, its series, and its points by position or name."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from regions import Division, Front, Outbreak, Problem, RegionsError, RegionsWarning, pareto_front, read_front
from tests.builders import grid

NETWORK = grid(2, 3)
PROBLEM = Problem(NETWORK, Outbreak.concentrated("a01", 200))
COLUMNS = Division.from_labels(NETWORK.ids, np.arange(6) % 3)
HALVES = Division.from_labels(NETWORK.ids, np.arange(6) % 3 > 0)
TITLE = "../over $η$"


@pytest.fixture(scope="module")
def front():
    with pytest.warns(RegionsWarning, match="is called 'closed 2'"):
        return pareto_front(PROBLEM, compare={"closed": COLUMNS, TITLE: [HALVES, "band", COLUMNS]}, like=True)


@pytest.fixture(scope="module")
def saved(front, tmp_path_factory):
    front.save(folder := tmp_path_factory.mktemp("front"))
    return folder


@pytest.mark.parametrize("name", ["open", "closed", "band", "isolate:a01"])
def test_a_name_pushes_no_benchmark_out(name):
    with pytest.warns(RegionsWarning, match=f"is called '{name} 2'"):
        front = pareto_front(PROBLEM, compare={name: COLUMNS})
    assert front[name].division == NETWORK.division(name)
    assert front[f"{name} 2"].division == COLUMNS and front.kinds[f"{name} 2"] == "existing"


@pytest.mark.parametrize("like", [True, False])
def test_the_division_to_answer_pushes_none_out_either(like):
    with pytest.warns(RegionsWarning, match="is called 'band 2'"):
        front = pareto_front(PROBLEM, against=PROBLEM.evaluate(COLUMNS, name="band"), like=like)
    assert front["band"].division == NETWORK.divisions["band"]
    assert (front.brief.existing.name, front.brief.existing.division) == ("band 2", COLUMNS)


@pytest.mark.filterwarnings("error")
def test_the_division_decides_the_kind():
    compare = {"band": "band", "isolate:a00": COLUMNS, "Isolate:a05": "isolate:a05", "all": "open", "none": "closed"}
    kinds = pareto_front(PROBLEM, compare=compare).kinds
    assert [kinds[name] for name in compare] == ["existing", "existing", "isolation", "open", "closed"]


def test_a_front_that_is_built_by_hand_may_have_its_benchmarks_in_any_order(front, tmp_path):
    marks = tuple(map(PROBLEM.evaluate, ["band", "isolate:a00", "closed", "open"]))
    own = Front(PROBLEM, front.points, marks)
    assert list(own.kinds.values()) == ["existing", "isolation", "closed", "open"]
    own.save(tmp_path)
    problem = read_front(tmp_path).problem
    assert (problem.open.infections, problem.closed.infections) == (marks[3].infections, marks[2].infections)


def test_a_series_is_no_existing_division(front):
    assert [one.infections for one in front.series[TITLE]] == [
        PROBLEM.evaluate(division).infections for division in (HALVES, "band", COLUMNS)
    ]
    answered = [set(front.like), {one.benchmark.name for one in front.savings}, {mark.name for mark in front.existing}]
    assert answered == [{"band", "closed 2"}] * 3
    assert {point.against for point in front.rivals} == {None, "band", "closed 2"}


def test_a_series_may_be_any_collection_of_divisions(front):
    series = {"tuple": ("open", HALVES), "other": front, "column": pd.Series(list(front)), "lazy": iter(front)}
    found = pareto_front(PROBLEM, compare=["band", *series.items()])
    assert [len(found.series[name]) for name in series] == [2, len(front), len(front), len(front)]


@pytest.mark.parametrize(
    ("compare", "words"),
    [
        ({"none": []}, "is empty"),
        ({"band": [HALVES]}, "give this series another name"),
        ({"front": [HALVES]}, "give this series another name"),
        ([("two", [HALVES]), ("two", [COLUMNS])], "Two series"),
        ({"two": ["band", "bands"]}, "Did you mean 'band'"),
    ],
)
def test_a_bad_series_is_refused(compare, words):
    with pytest.raises(RegionsError, match=words):
        pareto_front(PROBLEM, compare=compare)


@pytest.mark.parametrize("network", [NETWORK, None])
def test_kinds_and_series_are_read_back(front, saved, network):
    back = read_front(saved, network)
    assert (back.kinds, back.series) == (front.kinds, front.series)
    assert back.problem.closed.regions == 6
    assert network is None or back["closed 2"].division == COLUMNS
    assert list(pd.read_csv(saved / "benchmarks.csv"))[-1] == "kind"
    assert pd.read_csv(saved / "series.csv").division.tolist() == ["s001", "s002", "s003"]


def test_a_front_that_was_stored_without_kinds_gets_them(front, saved, tmp_path):
    summary = json.loads((saved / "summary.json").read_text())
    del summary["series"]
    for row in summary["benchmarks"]:
        del row["kind"]
    for path in saved.iterdir():
        if path.name != "summary.json":
            (tmp_path / path.name).symlink_to(path)
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    assert read_front(tmp_path).kinds == front.kinds

    earlier = replace(front)
    del vars(earlier)["kinds"], vars(earlier)["series"]
    assert pickle.loads(pickle.dumps(earlier)).kinds == front.kinds


def test_points_by_position_and_by_name(front):
    points = front.points
    assert (front[0], front[-1], front[np.int64(1)], front["d003"]) == (points[0], points[-1], points[1], points[2])
    assert front[1::2] == points[1::2] and list(reversed(front)) == list(points[::-1])
    assert (front["like-band"], front["s002"]) == (front.like["band"], front.series[TITLE][1])
    with pytest.raises(IndexError, match="none at position 99"):
        front[99]
    with pytest.raises(RegionsError, match="Did you mean 'band'"):
        front["bands"]
    with pytest.raises(RegionsError, match="call `best`"):
        front[0.5]
