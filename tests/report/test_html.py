import re
from dataclasses import replace
from html import escape

import pytest

from regions import Outbreak, RegionsError
from regions.network.losses import Loss
from regions.report import write_report
from regions.report.phrases import people
from regions.search.constraints import Constraints
from tests.builders import grid
from tests.report.fronts import MARKUP, awkward, front_of, with_like


def test_the_dutch_report_is_small(nl2018, tmp_path):
    write_report(front_of(nl2018, Outbreak.concentrated("Uden")), tmp_path / "report.html")
    assert (tmp_path / "report.html").stat().st_size < 400_000


def test_what_a_reader_must_know_needs_no_script(tmp_path):
    rules = Constraints(max_regions=7)
    front = front_of(
        replace(awkward(), losses=(Loss("travel", 0.25, "Unknown <areas>."),)),
        constraints=rules,
        stopped="time limit",
        constraint_cost=0.012,
    )
    write_report(front, tmp_path / "report.html", compliance=0.8, substitution=0.5)
    text = (tmp_path / "report.html").read_text("utf-8")
    leaky = front.problem.evaluate("closed", compliance=0.8, substitution=0.5)
    assert f'<td class="leaky">{people(leaky.infections)}</td><td class="leaky">20.0%</td>' in text
    for phrase in (*rules.describe(), front.notes[0], "stopped early", "Synthetic data", "not proven optimal"):
        assert escape(phrase) in text
    for phrase in ("25% of the travel", "Unknown <areas>.", "rests on blocked contacts vanishing"):
        assert escape(phrase) in text
    assert escape(MARKUP) in text
    assert "<img" not in re.sub(r'<img src="data:image/webp;base64,[\w+/=]+" alt="[^"<>]*">', "", text)


def test_it_leads_with_the_plan_and_says_how_sure_that_is(tmp_path):
    write_report(front := with_like(front_of(grid(4, 5))), tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text("utf-8")
    header, doubts = text.partition("<main>")[0], front.brief.doubts["plan"]
    prevented = 1 - front.problem.evaluate(front.brief.division).infections / front.problem.open.infections
    assert f"and prevent {prevented:.0%} of infections.</p></div>" in header
    assert f"the plan prevents {100 * doubts.low:.0f} to {doubts.high:.0%}" in header
    rows = re.search('<table id="doubts">.*?<tbody>(.*?)</tbody>', text)[1].split("</tr>")[:-1]
    for row, found in zip(rows, front.savings, strict=True):
        shares = found.saving, found.low, found.high, found.at_compliance, found.with_substitution
        shown = [int(number.replace("−", "-")) for number in re.findall(r"−?\d+", row)]
        assert shown == [round(100 * share) for share in (*shares, found.with_local_fraction)]


def test_an_answer_that_is_worse_says_so(tmp_path):
    front = front_of(grid(4, 5))
    write_report(replace(front, like={"band": replace(front.problem.open, name="like-band")}), tmp_path / "a.html")
    more = front.problem.open.infections / front.benchmarks[2].infections - 1
    assert f"Band, like for like</th><td>−{more:.0%}</td>" in (tmp_path / "a.html").read_text("utf-8")


def test_a_plan_that_is_worse_says_so_first(tmp_path):
    front = front_of(grid(4, 5), constraints=Constraints(max_regions=2))
    assert front.brief.plan.infections > front.benchmarks[2].infections
    write_report(front, tmp_path / "a.html")
    first = re.search(r"</h1>.*?<p[^>]*>(.*?)</p>", (tmp_path / "a.html").read_text("utf-8"), re.S)[1]
    assert first == "Within the limits that were set, no plan was found that does as well as the regions of Band."


def test_the_same_front_gives_the_same_file(tmp_path):
    write_report(front_of(grid()), tmp_path / "a")
    write_report(front_of(grid()), tmp_path / "b")
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


@pytest.mark.parametrize("name", ["compliance", "substitution"])
@pytest.mark.parametrize("share", [-0.1, 90, float("nan")])
def test_impossible_shares_are_refused(name, share, tmp_path):
    with pytest.raises(RegionsError, match=name):
        write_report(front_of(grid()), tmp_path / "report.html", **{name: share})
