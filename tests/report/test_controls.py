"""The report's controls do what they say, and keep the keyboard's focus."""

from dataclasses import replace

import pytest

from regions.report.phrases import people
from tests.builders import grid
from tests.report.fronts import front_of, with_like
from tests.report.page import spot


@pytest.fixture(scope="module")
def front():
    return with_like(front_of(grid(4, 5)))


def focused(page):
    # Chromium takes the focus from a control only when it next draws.
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate("document.activeElement.id || document.activeElement.tagName")


def test_the_last_undo_and_redo_keep_the_focus(visit, front):
    page = visit(front, "#band")
    page.click("#edit")
    for area in (7, 0):
        page.mouse.click(*spot(page, area))
    for button, moved in [("undo", "0 areas"), ("redo", "1 area")]:
        page.press(f"#{button}", "Enter")
        assert page.is_disabled(f"#{button}") and focused(page) == button
        page.keyboard.press("Enter")
        assert f"{moved} moved" in page.inner_text("#news")


def test_a_control_that_goes_passes_the_focus_to_one_nearby(visit, front):
    page = visit(front, "#closed")
    page.wait_for_selector("body:not(.busy)")
    page.press("#more", "Enter")
    assert page.is_hidden("#more") and focused(page) == "order"
    page.locator("#benchmarks").get_by_text("Band", exact=True).click()
    page.locator("#standing button").first.press("Enter")
    assert focused(page) == "compare"


@pytest.mark.parametrize("beaten", [False, True])
def test_from_any_division_more_travel_and_fewer_infections_do_what_they_say(visit, front, beaten):
    if beaten:  # as a like-for-like answer can, one division lies beyond the front
        best = replace(front.points[-3], name="like-band", infections=front.points[2].infections)
        front = replace(front, like={"band": best})
    page = visit(front)
    shown = "async () => { const { chosen } = await loaded; return [chosen.movements, -chosen.infections]; }"
    ends = front.points[-1].movements, -front.points[0].infections
    for start in (front.points[0], front.points[3], *front.benchmarks, front.like["band"]):
        for figure, button, key in [(0, "#next", "ArrowRight"), (1, "#previous", "ArrowLeft")]:
            for control, press in [(button, "Enter"), ("#slider", key)]:
                page.evaluate("(name) => { location.hash = encodeURIComponent(name); onhashchange(); }", start.name)
                before = page.evaluate(shown)[figure]
                at_end = before == pytest.approx(ends[figure])
                assert page.is_disabled(button) == at_end
                page.press(control, press)
                after = page.evaluate(shown)[figure]
                assert after == before if at_end else after > before
                assert focused(page) == control[1:]


def test_an_area_is_found_however_it_is_spelt_and_none_is_guessed(visit):
    names = ["Los Angeles County, California", "Súdwest-Fryslân", "Cook County, Illinois", "Cook County, Georgia"]
    names += ["München", "München, Landkreis", "'s-Hertogenbosch", "Gießen", "St. Mary's County", "東京都"]
    network = grid(4, 5)
    network = replace(network, names=[*names, *network.names[len(names) :]])
    page = visit(front_of(network))
    typed = {"Los Angeles County": 0, "angeles": 0, "Sudwest-Fryslan": 1, "sudwest fryslan": 1, "SUDWESTFRYSLAN": 1}
    typed |= {"Cook County Illinois": 2, "illinois cook": 2, "cook, ga": None, "Cook Geo": 3, "Munchen": 4}
    typed |= {"Muenchen": 4, "Landkreis München": 5, "s Hertogenbosch": 6, "Giessen": 7, "St Marys": 8, "東京": 9}
    for text, area in (typed | {" A02 ": 2, "?": None}).items():
        page.fill("#find", text)
        assert page.inner_text("#found").startswith("No area has" if area is None else network.label(area)), text
    page.fill("#find", "Cook County")
    assert page.inner_text("#found").startswith("2 areas match")
    page.locator("#found").get_by_text("Georgia").press("Enter")
    assert page.inner_text("#found").startswith(network.label(3)) and focused(page) == "find"


def test_a_found_area_has_its_fate_under_both_divisions(visit, front):
    page, problem, network = visit(front, "#d002"), front.problem, front.problem.network

    def fate(label, division):
        susceptible = problem.trajectory(division)[:, 0, 7]
        region = network.region_names(division)[division.labels[7]]
        figures = (
            f"{network.blocked_share(division)[7]:.1%} · New infections: {people(susceptible[0] - susceptible[-1])}"
        )
        return f"{label} · Region: {region} · Travel blocked: {figures}"

    page.fill("#find", "a07")
    ours = fate("Division d002", front.points[1].division)
    assert page.locator("#found p").all_inner_texts()[1:] == [ours, fate("Band", network.divisions["band"])]
    page.select_option("#compare", label="nothing")
    assert page.locator("#found p").all_inner_texts()[1:] == [ours]
