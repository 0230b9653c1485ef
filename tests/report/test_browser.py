import io
import re
import shlex
from dataclasses import replace

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from PIL import Image

import regions
from regions import Division, Front, Network, Outbreak, Problem, RegionsWarning
from regions.io.output import write_table
from regions.report import write_report
from regions.report.maps.canvas import base_map
from regions.report.maps.colouring import region_colours
from regions.report.maps.compactness import compactness
from regions.report.maps.division_map import DivisionMap
from regions.report.phrases import people
from tests.builders import grid
from tests.report.fronts import MARKUP, awkward, capital, front_of, with_like
from tests.report.page import (
    LAPTOP,
    PHONE,
    assert_no_markup_came_alive,
    column,
    downloaded,
    figures,
    fills,
    marker,
    spot,
)


@pytest.fixture(scope="module")
def front():
    return with_like(front_of(grid(4, 5)))


def assert_shows(page, front, shown):
    network, labels = front.problem.network, shown.division.labels
    expected = figures(front.problem, shown)
    assert column(page, "figures", 2)[: len(expected)] == expected
    colours = region_colours(labels, base_map(network).neighbours, network.population)
    assert fills(page) == [colours[label] for label in labels]


def redness(colours):
    return [int(colour[1:3], 16) - int(colour[5:], 16) for colour in colours]


@pytest.fixture(scope="module", params=["nl2018", "example"])
def real(request, tmp_path_factory):
    """A brief and its report. The Dutch one has three maps."""
    if request.param == "example":
        front = front_of(regions.example(), Outbreak.as_of())
    else:
        front = front_of(request.getfixturevalue("nl2018"), Outbreak.as_of("2020-08-12"))
    path = tmp_path_factory.mktemp("real") / "report.html"
    write_report(front, path)
    return front.brief, path


@pytest.mark.parametrize("device", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_the_first_screen_has_the_map_the_saving_and_who_pays(visit, real, device):
    brief, path = real
    page, screen = visit(path, **device), device["viewport"]
    picture = page.get_by_alt_text("Map of the plan's regions")
    saving = page.locator("header p", has_text=f"prevent {brief.plan.prevented:.0%} of infections.")
    payers = page.locator("header p", has_text=f"Who pays most: {brief.payers[0].name}")
    assert page.evaluate("[scrollY, document.documentElement.scrollWidth]") == [0, screen["width"]]
    for part in (picture, saving, payers):
        box = part.bounding_box()
        assert 0 <= box["x"] <= screen["width"] - box["width"]
        assert 0 <= box["y"] <= screen["height"] - box["height"]
    assert picture.evaluate("(image) => image.naturalWidth") >= picture.bounding_box()["width"] >= 300


def test_the_hint_for_further_moves_works_on_the_edited_plan(visit, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("run", "--effort", 0.05)
    page = visit(tmp_path / "out/report.html")
    page.get_by_text("Explore or edit the plan").click()
    page.click("#edit")
    page.select_option("#target", label="a new region")
    page.fill("#find", "Orodal")
    page.click("#move")
    network = regions.example()
    edited = Problem(network, Outbreak.as_of()).evaluate(downloaded(page, "csv", tmp_path))
    _, *arguments = shlex.split(page.inner_text("#optimise"))
    cli(*arguments, "--out", "further")
    further = Problem(network, Outbreak.as_of()).evaluate("further/division.csv")
    assert further.infections < edited.infections and further.movements >= edited.movements
    before, after = edited.division.to_dict(), further.division.to_dict()
    assert 1 <= sum(before[area] != after[area] for area in network.ids) <= 5


def test_it_opens_on_the_plan_and_other_divisions_can_be_chosen(visit, front):
    page, band = visit(front), front.benchmarks[2]
    assert_shows(page, front, front.problem.evaluate(front.brief.division))
    assert column(page, "figures", 3) == figures(front.problem, band)
    assert "The plan" in page.inner_text("#plot-key") and "rival" not in page.inner_text("#plot-key")
    page.locator("#benchmarks").get_by_text("Like for like").click()
    assert_shows(page, front, front.like["band"])
    page.mouse.click(*marker(page, 6))
    assert_shows(page, front, front.points[6])
    page.locator("#benchmarks").get_by_text("Band", exact=True).click()
    assert_shows(page, front, band)
    offer = front.offer(band)
    assert f"{offer.fewer_infections:.0%} fewer infections at this travel" in page.inner_text("#standing")
    page.locator("#standing").get_by_text("more travel").click()
    assert_shows(page, front, offer.same_infections)
    assert column(page, "figures", 4)[1] == f"{offer.more_travel:+.0%}"
    before = page.locator("#map").screenshot()
    page.check("#overlay")
    assert page.locator("#map").screenshot() != before


def test_the_keyboard_reaches_everything(visit, front):
    page = visit(front, "#d002")
    assert_shows(page, front, front.points[1])
    reached = set()
    for _ in range(30):
        page.keyboard.press("Tab")
        reached.add(page.evaluate("document.activeElement.id"))
    controls = "edit map slider next mode zoom-in find compare compliance substitution csv geojson"
    assert set(controls.split()) <= reached
    for control, key, position in [("slider", "End", -1), ("slider", "ArrowLeft", -2), ("previous", "Enter", -3)]:
        page.press(f"#{control}", key)
        assert_shows(page, front, front.points[position])
    page.locator("#find").press_sequentially("A07")
    blocked = front.problem.network.blocked_share(front.points[-3].division)[7]
    assert f"Travel blocked: {blocked:.1%}" in page.text_content("#found")


def test_the_pages_model_names_and_insets_are_the_librarys(visit, nl2018):
    front = front_of(nl2018, Outbreak.as_of("2020-03-10"))
    page, problem, shown = visit(front), front.problem, front.points + front.benchmarks
    assert page.is_visible("#reported") and "Estimated for 2020-03-15" in page.inner_text("#incidence")
    script = """async ([k, compliance, substitution]) => {
        const { model, divisions, country, geometry, atlas, run } = await loaded;
        const { labels, titles } = divisions.view(k);
        const found = model.simulate(labels, { compliance, substitution });
        return {
            labels: [...labels], titles, totals: [found.movements, found.infections], infected: [...found.infected],
            r: model.reproductionNumber(labels), compactness: [...compactness(country, labels)],
            insets: windows(geometry, labels, country.population, atlas.dots, run.insets).map((w) => w.regions[0]),
        };
    }"""
    for k in range(0, len(shown), 2):
        division, (compliance, substitution) = shown[k].division, [(1, 0), (0.9, 0), (0, 0), (0.8, 0.5), (1, 1)][k % 5]
        found = page.evaluate(script, [k, compliance, substitution])
        expected = problem.evaluate(division, compliance=compliance, substitution=substitution)
        assert found["labels"] == division.labels.tolist()
        assert tuple(found["titles"]) == nl2018.region_names(division)
        assert found["totals"] == pytest.approx([expected.movements, expected.infections], rel=1e-10)
        assert found["r"] == pytest.approx(shown[k].reproduction_number, abs=1e-6)
        assert found["compactness"] == pytest.approx(compactness(nl2018, division.labels), rel=1e-4)
        insets = DivisionMap(base_map(nl2018), nl2018, division, problem.state.active).insets
        assert found["insets"] == [inset.regions[0] for inset in insets]
        if not substitution:
            susceptible = problem.trajectory(division, compliance=compliance)[:, 0]
            np.testing.assert_allclose(found["infected"], susceptible[0] - susceptible[-1], atol=1e-7)


def test_a_region_that_equals_an_official_one_has_its_name_as_in_the_library(visit):
    network = replace(grid(4, 5), names=[f"Town {k}" for k in range(20)])
    bands = network.divisions["band"].labels
    # The second band is called as a town outside it, and numbers are no names.
    names = np.array(["North", "Town 0", "Middle", "South"])[bands]
    official = {"number": Division.from_labels(network.ids, bands)}
    official["band"] = Division.from_mapping(dict(zip(network.ids, names, strict=True)))
    network = replace(network, divisions=official)
    page = visit(front_of(network))
    script = "async (labels) => (await loaded).divisions.viewOf({}, Int32Array.from(labels)).titles"
    for labels in (bands, np.minimum(bands, 2), np.where(np.arange(20) == 0, 9, bands)):
        division = Division.from_labels(network.ids, labels)
        titles = page.evaluate(script, division.labels.tolist())
        assert tuple(titles) == network.region_names(division) and "Town 0" in titles


def test_regions_have_their_own_figures(visit, front):
    page, network = visit(front, "#band"), front.problem.network
    labels, susceptible = network.divisions["band"].labels, front.problem.trajectory("band")[:, 0]
    population, outflow = np.bincount(labels, network.population), network.travel.sum(axis=1)
    blocked = np.bincount(labels, outflow * network.blocked_share(network.divisions["band"]))
    order = np.argsort(-population)
    assert column(page, "regions", 1) == [f"band {k}" for k in order]
    assert column(page, "regions", 4) == [f"{count:,.0f}" for count in population[order]]
    assert column(page, "regions", 5) == [f"{1 - x:.1%}" for x in (blocked / np.bincount(labels, outflow))[order]]
    assert list(map(float, column(page, "regions", 8))) == pytest.approx([4 * np.pi * 5 / 12**2] * 4, abs=0.01)
    infected = [float(text.replace(",", "")) for text in column(page, "regions", 6)]
    np.testing.assert_allclose(infected, np.bincount(labels, susceptible[0] - susceptible[-1])[order], atol=0.5)
    page.select_option("#order", "infections")
    assert [float(text.replace(",", "")) for text in column(page, "regions", 6)] == sorted(infected, reverse=True)

    page.select_option("#mode", "blocked")
    lightness = np.array([sum(bytes.fromhex(fill[1:])) for fill in fills(page)])
    assert np.corrcoef(lightness, network.blocked_share(network.divisions["band"]))[0, 1] < -0.95


def test_who_loses_travel_and_who_is_spared_infections(visit, front):
    page, problem, network = visit(front, "#d005"), front.problem, front.problem.network
    new, old = front.points[4].division, network.divisions["band"]
    lost = network.blocked_share(new) - network.blocked_share(old)
    more = (problem.trajectory(old)[-1, 0] - problem.trajectory(new)[-1, 0]) / network.population
    assert f"{network.population[lost > 0.1].sum():,.0f} people live in areas that lose" in page.inner_text("#changes")
    for canvas, harm in [("travel-change", lost), ("infections-change", more)]:
        clear = np.abs(harm) > 0.15 * np.abs(harm).max()
        assert np.array_equal(np.sign(redness(fills(page, canvas)))[clear], np.sign(harm)[clear])


def test_the_people_are_drawn_against_the_trips_that_they_lose_for_both_divisions(visit, front):
    page, network = visit(front, "#like-band"), front.problem.network
    page.wait_for_selector("body:not(.busy)")
    divisions = network.divisions["band"], front.like["band"].division
    for line, division in zip(page.locator("#losing polyline").all(), divisions, strict=True):
        x, y = np.array([pair.split(",") for pair in line.get_attribute("points").split()], float)[::-1].T
        for share in (0.45, 0.65, 0.8):
            losing = network.population[network.blocked_share(division) > share].sum() / network.population.sum()
            assert 1 - np.interp(100 * share, x, y) / 100 == pytest.approx(losing)
    less = front.who_pays["band"]["people_keeping_less"]
    assert f"{less:,.0f} people keep less travel" in page.inner_text("#changes")


def test_what_if_figures_stand_beside_the_strict_ones(visit, front):
    page, problem = visit(front, "#band", {"compliance": 0.83, "substitution": 0.1}), front.problem
    listed = [*front.benchmarks[:3], front.like["band"], front.benchmarks[3]]
    for leaks in ({"compliance": 0.83, "substitution": 0.1}, {"compliance": 1, "substitution": 0.5}):
        leaky = [problem.evaluate(found.division, **leaks) for found in listed]
        assert_shows(page, front, front.benchmarks[2])
        assert column(page, "figures", 2)[-2:] == figures(problem, leaky[2])[:2]
        assert column(page, "benchmarks", 9) == [people(found.infections) for found in leaky]
        first = page.evaluate("async () => (await (await loaded).leaking, (await loaded).plot.curve[0].infections)")
        assert first == pytest.approx(problem.evaluate(front.points[0].division, **leaks).infections)
        page.select_option("#compliance", label="100%")
        page.select_option("#substitution", label="50%")
    page.select_option("#substitution", label="0%")
    assert page.locator(".leaky:visible").count() == 0


def test_the_page_has_the_weights_and_leaks_of_its_front(visit):
    rng = np.random.default_rng(0)
    terms = {name: rng.uniform(0.5, 1.5, 20) for name in ("infection_weights", "trip_weights", "transmission")}
    front = front_of(grid(4, 5), terms=terms | {"compliance": 0.83, "substitution": 0.3})
    page, problem, band = visit(front, "#band"), front.problem, front.benchmarks[2]
    expected = figures(problem, band)
    expected[2:2] = people(band.plain_infections), f"{band.plain_movements / problem.open.plain_movements:.1%}"
    assert column(page, "figures", 2) == expected
    script = """async (labels) => {
        const { model } = (await loaded).divisions, { movements, infections, kept } = model.simulate(labels);
        return [movements, infections, model.reproductionNumber(labels), kept.reduce((a, b) => a + b)];
    }"""
    own = [band.movements, band.infections, band.reproduction_number, problem.network.kept_travel(band)]
    assert page.evaluate(script, band.division.labels.tolist()) == pytest.approx(own)
    command = page.locator("#optimise").text_content()
    assert "--trip-weights YOUR_COLUMN" in command and command.endswith("--compliance 0.83 --substitution 0.3")
    page.select_option("#compliance", label="100%")
    assert column(page, "figures", 2)[-2:] == figures(problem, problem.evaluate("band", compliance=1))[:2]


def test_markup_shows_as_text_and_downloads_read_back(visit, tmp_path):
    front = front_of(network := awkward())
    page, division = visit(front), network.divisions[MARKUP]
    page.locator("#benchmarks button").nth(2).click()
    page.mouse.move(*spot(page, 7))
    assert page.inner_text("#tip").split("\n")[:2] == [network.label(7), f"Region: {MARKUP}"]
    assert f"Travel blocked: {network.blocked_share(division)[7]:.1%}" in page.inner_text("#tip")
    page.mouse.move(*marker(page, len(front) + 2))
    assert MARKUP in page.inner_text("#plot-tip")
    start = front.problem.outbreak.describe(network)
    assert page.title() == page.inner_text("h1") == f"{MARKUP} (synthetic data): 30 days from {start}"

    write_table(tmp_path / "ours.csv", pd.DataFrame(division.to_dict().items(), columns=["id", "region"]))
    assert downloaded(page, "csv", tmp_path).read_bytes() == (tmp_path / "ours.csv").read_bytes()
    frame = geopandas.read_file(downloaded(page, "geojson", tmp_path))
    assert dict(zip(frame["id"], frame["region"], strict=True)) == division.to_dict()
    assert shapely.equals(frame.geometry.to_numpy(), network.boundaries).all()

    page.click("#edit")
    for area in (7, 0):
        page.mouse.click(*spot(page, area))
    edited = regions.read_division(downloaded(page, "csv", tmp_path), network)
    assert edited.to_dict() == division.to_dict() | {network.ids[0]: MARKUP}
    assert_no_markup_came_alive(page)


def test_tiny_regions_get_an_inset_that_leads_to_them(visit):
    page = visit(front_of(capital(), Outbreak.concentrated("Docks")), "#closed")
    assert page.inner_text("#insets").strip() == "Enlarged: Docks"
    page.click("#insets button")
    page.mouse.move(*spot(page, 5))
    assert page.inner_text("#tip").startswith("Zoo")
    assert np.hypot(*np.subtract(spot(page, 2), spot(page, 5))) > 50


def test_on_a_phone_with_centre_points(visit):
    front = front_of(replace(grid(4, 5), boundaries=None))
    page = visit(front, "#d001", viewport={"width": 360, "height": 740}, is_mobile=True, has_touch=True)
    assert "border length and compactness cannot be measured" in page.inner_text("main")
    page.tap("#next")
    assert_shows(page, front, front.points[1])
    page.touchscreen.tap(*marker(page, len(front) + 2))
    assert_shows(page, front, front.benchmarks[2])
    page.touchscreen.tap(*spot(page, 7))
    assert page.inner_text("#tip").startswith("a07\nRegion: band 1")
    page.tap("#edit")
    for area in (7, 2):
        page.touchscreen.tap(*spot(page, area))
    assert "Moved the area a02 from the region “band 0” to the region “band 1”: " in page.inner_text("#news")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_on_a_phone_the_text_of_every_chart_can_be_read(visit, front):
    page = visit(front, **PHONE)
    script = """(texts) => texts.map((text) => {
        const { a, b } = text.getScreenCTM(), { left, right } = text.getBoundingClientRect();
        const size = parseFloat(getComputedStyle(text).fontSize) * Math.hypot(a, b);
        return [text.closest("svg[id]").id, size, left, right];
    })"""
    charts, sizes, lefts, rights = zip(*page.locator("svg text").evaluate_all(script), strict=True)
    assert set(charts) == {"plot", "rivals", "losing"}
    assert min(sizes) >= 11 and min(lefts) >= 0 and max(rights) <= 390
    on_map = "async () => { const { map } = (await loaded).atlas; return parseFloat(map.context.font) / map.ratio; }"
    assert page.evaluate(on_map) >= 11


def sheets(page):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format="A4")))


def test_the_brief_prints_on_one_sheet(visit, real):
    page = visit(real[1])
    page.add_style_tag(content="main, footer { display: none; }")
    assert sheets(page) == 1


def test_print_fits_the_paper_and_drops_the_controls(visit, front):
    page = visit(front)
    assert sheets(page) <= 1 + 3  # the brief, and all that lies behind it
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") == 688
    assert page.locator("input:visible, select:visible").count() == 0
    for picture in ("#plot", "#map"):
        assert len(Image.open(io.BytesIO(page.locator(picture).screenshot())).getcolors(10**6)) > 20


@pytest.mark.parametrize("centres", [[(5, 52)], [(5, 52)] * 2, [(5, 52), (np.nan, np.nan), (6, 52)]])
@pytest.mark.filterwarnings("ignore:Maps leave out")
def test_the_smallest_countries_without_infections(centres, visit, tmp_path):
    size = len(centres)
    problem = Problem(Network(list("abc"[:size]), [9] * size, np.ones((size, size)), centres=centres), Outbreak.even(0))
    page = visit(Front(problem, (replace(problem.open, name="d001"),), (problem.open, problem.closed)))
    page.click("#edit")
    for key in ("n", "ArrowLeft", "Enter"):
        page.keyboard.press(key)
    assert column(page, "figures", 2)[2] == str(min(size, 2))
    assert "NaN" not in page.inner_text("main")
    assert geopandas.read_file(downloaded(page, "geojson", tmp_path)).geometry.isna().sum() == (size == 3)


def test_downloaded_polygons_are_cut_at_180_degrees(visit, tmp_path):
    shapes = [shapely.box(179 + k * 0.75, 0, 179.75 + k * 0.75, 1) for k in range(3)]
    network = replace(grid(1, 3), boundaries=shapes)
    frame = geopandas.read_file(downloaded(visit(front_of(network)), "geojson", tmp_path))
    assert frame.total_bounds[::2].tolist() == [-180, 180]
    assert shapely.area(frame.geometry.to_numpy()) == pytest.approx(0.75)


def test_the_plot_and_the_map_can_be_enlarged(visit, front):
    page = visit(front)
    (x0, y0), (x1, y1) = marker(page, 5), marker(page, 7)
    page.mouse.move(x0 - 15, y0 + 15)
    page.mouse.down()
    page.mouse.move(x1 + 15, y1 - 15)
    page.mouse.up()
    assert marker(page, 7)[0] - marker(page, 5)[0] > 1.5 * (x1 - x0)
    page.dblclick("#plot", position={"x": 120, "y": 20})
    assert marker(page, 7) == pytest.approx([x1, y1])

    step = spot(page, 8)[0] - spot(page, 7)[0]
    page.click("#zoom-in")
    x, y = spot(page, 7)
    assert spot(page, 8)[0] - x == pytest.approx(2 * step)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 40, y)
    page.mouse.up()
    page.evaluate("new Promise(requestAnimationFrame)")
    assert spot(page, 7) == pytest.approx([x + 40, y], abs=1)


def test_without_locations_the_figures_and_the_editor_remain(visit):
    front = front_of(replace(grid(), boundaries=None, centres=None))
    with pytest.warns(RegionsWarning, match="no map"):
        page = visit(front)
    page.press("#slider", "End")
    assert column(page, "figures", 2)[1:3] == ["100.0%", "1"]
    assert page.is_visible("#no-map") and page.is_hidden("#geojson")
    page.click("#edit")
    page.select_option("#target", label="a new region")
    page.fill("#find", "a03")
    page.click("#move")
    assert column(page, "figures", 2) == figures(front.problem, front.problem.evaluate("isolate:a03"))
