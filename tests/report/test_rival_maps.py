"""The rivals in the report's tables."""

import re
from dataclasses import replace

import pytest

import regions
from regions.report import write_report
from regions.report.comparison import comparisons
from regions.report.phrases import rival_label
from regions.search.rivals import UNIFORM
from tests.builders import grid
from tests.report.fronts import front_of, with_like
from tests.report.page import column, downloaded, figures


@pytest.fixture(scope="module")
def front():
    network = grid(4, 5)
    halves = regions.Division.from_labels(network.ids, [area % 5 < 2 for area in range(20)])
    return with_like(front_of(replace(network, divisions={**network.divisions, "half": halves})))


def test_every_division_behind_a_rival_can_be_mapped_and_downloaded(visit, front, tmp_path):
    page, problem, counts = visit(front), front.problem, set()
    for table, compared in zip(page.locator("table.rivals").all(), comparisons(front), strict=True):
        for point in compared.rivals:
            buttons = table.locator("tr", has_text=rival_label(point.rival)).locator("button").all()
            parts = [part for part in point.parts if part.weight > 1e-9 and point.rival != UNIFORM]
            counts.add(len(parts))
            for button, part in zip(buttons, parts, strict=True):
                button.click()
                assert page.inner_text("#chosen").startswith(rival_label(point.rival))
                assert column(page, "figures", 2) == figures(problem, problem.evaluate(part.division))
                assert column(page, "figures", 3) == figures(problem, compared.benchmark)
                assert regions.read_division(downloaded(page, "csv", tmp_path), problem.network) == part.division
    assert counts == {0, 1, 2}


def test_a_row_at_another_travel_stands_apart_and_says_by_how_much(visit, front):
    page, gaps = visit(front), []
    for table, compared in zip(page.locator("table.rivals").all(), comparisons(front), strict=True):
        travel = 100 * compared.benchmark.movements / front.problem.open.movements
        for row in table.locator("tbody tr:has(td)").all():
            gap = float(row.locator("td").nth(2).inner_text().rstrip("%")) - travel
            if row.evaluate("(row) => row.parentNode.innerText.startsWith('Not at this travel')"):
                points, side = re.search(r"keeps (\S+) points (more|less) travel", row.inner_text()).groups()
                assert float(points) * (1 if side == "more" else -1) == pytest.approx(gap, abs=0.11)
                gaps.append(gap)
            else:
                assert abs(gap) <= 0.55
    assert gaps


def test_rivals_that_were_saved_without_their_divisions_are_traced_again(front, tmp_path):
    def report(rivals):
        write_report(replace(front, traced_rivals=tuple(rivals)), tmp_path / "report.html")
        return (tmp_path / "report.html").read_text("utf-8")

    saved = [replace(point, parts=()) for point in front.rivals]
    assert report(saved) == report(front.rivals)
    # Another division must not stand in for one that cannot be found again.
    assert "its division was not saved" in report(replace(p, infections=1.01 * p.infections) for p in saved)
