"""report.html in real Chromium. Every test also fails on a console error, a dialog or a network request."""

import io
import os
import re
import shutil
from dataclasses import replace

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from PIL import Image

import regions
from regions import Outbreak, RegionsWarning
from regions.io.output import write_table
from regions.report import write_report
from regions.report.canvas import base_map
from regions.report.colouring import region_colours
from regions.report.wording import people
from tests.builders import grid
from tests.report.fronts import MARKUP, awkward, front_of

FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
FLAGS += ["--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    absent = pytest.fail if os.environ.get("CI") else pytest.skip
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        absent("Chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture
def visit(browser, tmp_path):
    faults, pages = [], []

    def open_report(front, compliance=1.0, fragment="", **device):
        write_report(front, path := tmp_path / "report.html", compliance=compliance)
        pages.append(page := browser.new_page(**{"viewport": {"width": 1280, "height": 1400}, **device}))
        page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append("dialog"), dialog.dismiss()))
        page.on("request", lambda r: r.url.startswith((path.as_uri(), "blob:", "data:")) or faults.append(r.url))
        page.goto(path.as_uri() + fragment)
        page.wait_for_selector("body.ready")
        return page

    yield open_report
    for page in pages:
        page.close()
    assert faults == []


@pytest.fixture(scope="module")
def front():
    return front_of(grid(4, 5))


def column(page, table, number):
    return page.locator(f"#{table} tbody tr:visible > :nth-child({number})").all_text_contents()


def marker(page, trace, point):
    box = page.locator("#plot .scatterlayer .trace").nth(trace).locator(".point").nth(point).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def assert_shows(page, front, shown):
    network, labels = front.problem.network, shown.division.labels
    travel = f"{shown.movements / front.problem.open.movements:.1%}"
    page.wait_for_selector(f"#chosen:has-text('{travel} of travel')")
    assert column(page, "figures", 2)[:3] == [f"{shown.regions:,}", travel, people(shown.infections)]
    colours = region_colours(labels, base_map(network).neighbours, network.population)
    fills = page.locator("#areas > *").evaluate_all("shapes => shapes.map((shape) => shape.getAttribute('fill'))")
    assert fills == [colours[label] for label in labels]


def test_choosing_a_point_changes_the_map_and_the_figures(visit, front):
    page = visit(front)
    borders = {page.get_attribute("#borders", "d")}
    page.mouse.click(*marker(page, 0, 2))
    assert_shows(page, front, front.points[2])
    borders.add(page.get_attribute("#borders", "d"))
    page.locator("#benchmarks").get_by_text("Band").click()
    assert_shows(page, front, front.benchmarks[2])
    assert len({*borders, page.get_attribute("#borders", "d")}) == 3
    page.get_by_role("button", name="More travel", exact=True).click()
    offer = front.offer(front.benchmarks[2])
    assert_shows(page, front, offer.same_infections)
    assert column(page, "figures", 4)[1] == f"{offer.more_travel:+.1%}"
    page.check("#overlay")
    # Four bands of five areas.
    assert page.get_attribute("#other-borders", "d").count("M") == 15


def test_the_keyboard_reaches_everything(visit, front):
    page = visit(front, fragment="#d002")
    assert_shows(page, front, front.points[1])
    reached = set()
    for _ in range(30):
        page.keyboard.press("Tab")
        reached.add(page.evaluate("document.activeElement.id"))
    assert {"slider", "next", "mode", "zoom-in", "find", "compare", "compliance", "csv", "geojson"} <= reached
    for control, key, position in [("slider", "End", -1), ("slider", "ArrowLeft", -2), ("previous", "Enter", -3)]:
        page.press(f"#{control}", key)
        assert_shows(page, front, front.points[position])
    page.fill("#find", "A07")
    blocked = front.problem.network.blocked_share(front.points[-3].division)[7]
    assert f"Travel blocked: {blocked:.1%}" in page.text_content("#found")


def test_the_pages_model_is_the_librarys(visit, nl2018):
    front = front_of(nl2018, Outbreak.from_cases("2020-03-10"))
    page, shown = visit(front), front.points + front.benchmarks
    script = """async ([k, compliance]) => {
        const { model } = await loaded, labels = model.labels(k), run = model.simulate(labels, compliance);
        return [[...labels], run.movements, run.infections, [...run.infected]];
    }"""
    for k in range(0, len(shown), 2):
        division, compliance = shown[k].division, [1, 0.9, 0][k % 3]
        labels, movements, infections, infected = page.evaluate(script, [k, compliance])
        expected = front.problem.evaluate(division, compliance=compliance)
        susceptible = front.problem.trajectory(division, compliance=compliance)[:, 0]
        assert labels == division.labels.tolist()
        assert [movements, infections] == pytest.approx([expected.movements, expected.infections], rel=1e-10)
        np.testing.assert_allclose(infected, susceptible[0] - susceptible[-1], atol=1e-7)
    page.locator("#benchmarks").get_by_text("Security region").click()
    assert_shows(page, front, front.benchmarks[3])


def test_regions_have_their_own_figures(visit, front):
    page, network = visit(front, fragment="#band"), front.problem.network
    labels, susceptible = network.divisions["band"].labels, front.problem.trajectory("band")[:, 0]
    population, outflow = np.bincount(labels, network.population), network.travel.sum(axis=1)
    blocked = np.bincount(labels, outflow * network.blocked_share(network.divisions["band"]))
    order = np.argsort(-population)
    assert column(page, "regions", 1) == [f"band {k}" for k in order]
    assert column(page, "regions", 4) == [f"{count:,.0f}" for count in population[order]]
    assert column(page, "regions", 5) == [f"{1 - x:.1%}" for x in (blocked / np.bincount(labels, outflow))[order]]
    infected = [float(text.replace(",", "")) for text in column(page, "regions", 6)]
    np.testing.assert_allclose(infected, np.bincount(labels, susceptible[0] - susceptible[-1])[order], atol=0.5)
    page.select_option("#order", "infections")
    assert [float(text.replace(",", "")) for text in column(page, "regions", 6)] == sorted(infected, reverse=True)

    page.select_option("#mode", "blocked")
    fills = page.locator("#areas > *").evaluate_all("shapes => shapes.map((shape) => shape.getAttribute('fill'))")
    lightness = np.array([sum(bytes.fromhex(fill[1:])) for fill in fills])
    assert np.corrcoef(lightness, network.blocked_share(network.divisions["band"]))[0, 1] < -0.95


def test_leaky_figures_stand_beside_the_strict_ones(visit, front):
    page, problem = visit(front, compliance=0.83, fragment="#band"), front.problem
    for compliance in (0.83, 0.5):
        leaky = [problem.evaluate(b.division, compliance=compliance) for b in front.benchmarks]
        assert_shows(page, front, front.benchmarks[2])
        travel = f"{leaky[2].movements / problem.open.movements:.1%}"
        assert column(page, "figures", 2)[3:5] == [travel, people(leaky[2].infections)]
        assert column(page, "benchmarks", 6) == [people(found.infections) for found in leaky]
        curve = page.evaluate("plot.data.find((trace) => trace.name === 'Leaky').y")
        assert curve[0] == pytest.approx(problem.evaluate(front.points[0].division, compliance=compliance).infections)
        page.select_option("#compliance", "0.5")
        page.evaluate("async () => (await loaded).leak()")
    page.select_option("#compliance", label="100%")
    assert page.locator(".leaky:visible").count() == 0


def test_markup_shows_as_text_and_downloads_read_back(visit, tmp_path):
    front = front_of(network := awkward())
    page, division = visit(front), network.divisions[MARKUP]
    page.locator("#benchmarks button").nth(2).click()
    page.locator("#areas > *").nth(7).hover()
    assert page.inner_text("#tip").split("\n")[:2] == [network.label(7), f"Region: {MARKUP}"]
    assert f"Travel blocked: {network.blocked_share(division)[7]:.1%}" in page.inner_text("#tip")
    page.mouse.move(*marker(page, 1, 0))
    assert MARKUP in page.wait_for_selector("#plot .hovertext").text_content()
    assert page.title() == page.inner_text("h1") == f"Lockdown regions: {MARKUP}"
    assert page.locator("img, b").count() == 0

    for kind in ("csv", "geojson"):
        with page.expect_download() as download:
            page.click(f"#{kind}")
        download.value.save_as(tmp_path / f"division.{kind}")
    write_table(tmp_path / "ours.csv", pd.DataFrame(division.to_dict().items(), columns=["id", "region"]))
    assert (tmp_path / "division.csv").read_bytes() == (tmp_path / "ours.csv").read_bytes()
    assert regions.read_division(tmp_path / "division.csv", network).to_dict() == division.to_dict()
    frame = geopandas.read_file(tmp_path / "division.geojson")
    assert dict(zip(frame["id"], frame["region"], strict=True)) == division.to_dict()
    assert shapely.equals(frame.geometry.to_numpy(), network.boundaries).all()


def test_on_a_phone_with_centre_points(visit):
    front = front_of(replace(grid(4, 5), boundaries=None))
    page = visit(front, fragment="#d001", viewport={"width": 360, "height": 740}, is_mobile=True, has_touch=True)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.tap("#next")
    assert_shows(page, front, front.points[1])
    page.locator("#plot").scroll_into_view_if_needed()
    page.touchscreen.tap(*marker(page, 1, 0))
    assert_shows(page, front, front.benchmarks[2])
    page.locator("#areas circle").nth(7).tap()
    assert page.inner_text("#tip").startswith("a07\nRegion: band 1")


def test_print_fits_the_paper_and_drops_the_controls(visit, front):
    page = visit(front)
    assert 1 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 2
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") == 688
    assert page.locator("input:visible, select:visible").count() == 0
    for picture in ("#plot", "#map"):
        assert len(Image.open(io.BytesIO(page.locator(picture).screenshot())).getcolors(10**6)) > 20


def test_without_locations_the_figures_remain(visit):
    front = front_of(replace(grid(), boundaries=None, centres=None))
    with pytest.warns(RegionsWarning, match="no map"):
        page = visit(front)
    page.press("#slider", "End")
    assert column(page, "figures", 2)[:2] == ["1", "100.0%"]
    assert page.is_visible("#no-map") and page.is_hidden("#geojson")
