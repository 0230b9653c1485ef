from html import escape

import pytest

from regions import Outbreak, RegionsError
from regions.report import write_report
from regions.report.wording import people
from regions.search.constraints import Constraints
from tests.builders import grid
from tests.report.fronts import awkward, front_of


def test_the_dutch_report_is_small_and_keeps_the_librarys_licence(nl2018, tmp_path):
    write_report(front_of(nl2018, Outbreak.concentrated("Uden")), tmp_path / "report.html")
    assert (tmp_path / "report.html").stat().st_size < 3_000_000
    assert "Permission is hereby granted" in (tmp_path / "report.html").read_text("utf-8")


def test_what_a_reader_must_know_needs_no_script(tmp_path):
    rules = Constraints(max_regions=7)
    front = front_of(awkward(), constraints=rules, stopped="time limit", constraint_cost=0.012)
    write_report(front, tmp_path / "report.html", compliance=0.8)
    text = (tmp_path / "report.html").read_text("utf-8")
    leaky = front.problem.evaluate("closed", compliance=0.8)
    assert f'<td class="leaky">20.0%</td><td class="leaky">{people(leaky.infections)}</td>' in text
    for phrase in (*rules.describe(), front.notes[0], "stopped early", "Synthetic data", "not proven optimal"):
        assert escape(phrase) in text
    assert "<img" not in text


def test_the_same_front_gives_the_same_file(tmp_path):
    for name in "ab":
        write_report(front_of(grid()), tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


@pytest.mark.parametrize("compliance", [-0.1, 90, float("nan")])
def test_impossible_compliance_is_refused(compliance, tmp_path):
    with pytest.raises(RegionsError, match="compliance"):
        write_report(front_of(grid()), tmp_path / "report.html", compliance=compliance)
