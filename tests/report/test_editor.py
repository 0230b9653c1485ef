import json
from dataclasses import replace

import numpy as np
import pytest

import regions
from regions import Division, Outbreak
from tests.builders import grid
from tests.report.fronts import capital, front_of
from tests.report.page import column, downloaded, figures, fills, spot
from tests.search import plain


@pytest.fixture(scope="module")
def front():
    return front_of(grid(4, 5))


def assert_edited(page, front, moves):
    """The page shows the bands with some areas under another label."""
    network = front.problem.network
    labels = network.divisions["band"].labels.copy()
    labels[list(moves)] = list(moves.values())
    expected = front.problem.evaluate(Division.from_labels(network.ids, labels))
    assert column(page, "figures", 2) == figures(front.problem, expected)
    return expected


@pytest.mark.parametrize(("flag", "start"), [("--cases-on", Outbreak.from_cases), ("--as-of", Outbreak.as_of)])
def test_after_edits_the_figures_are_those_of_regions_evaluate(visit, nl2018, data, cli, tmp_path, flag, start):
    front = front_of(nl2018, start("2020-03-10"))
    page, expected = visit(front, "#province"), nl2018.divisions["province"].to_dict()
    page.click("#edit")
    for target, region, towns in [
        ("a new region", "New region 1", ["Uden", "Meierijstad", "Bernheze"]),
        ("Gelderland", "Gelderland", ["Oss", "Raalte"]),
        ("a new region", "New region 2", ["Tilburg"]),
    ]:
        page.select_option("#target", label=target)
        for area in map(nl2018.index, towns):
            page.mouse.click(*spot(page, area))
            expected[nl2018.ids[area]] = region
    path = downloaded(page, "csv", tmp_path)
    assert regions.read_division(path, nl2018).to_dict() == expected
    assert f"--from {path.name} --max-moves" in page.inner_text("#hint")

    command = cli("evaluate", data / "nl2018", flag, "2020-03-10", "--division", path, "--json")
    (printed,) = json.loads(command.stdout)
    keys = ["regions", "movements", "infections", "border_km", "least_region_travel", "people_cut_off"]
    keys += ["least_roundness", "reproduction_number"]
    shown = page.evaluate(
        "async (keys) => { const { chosen } = await loaded; return keys.map((k) => chosen[k]); }", keys
    )
    assert shown == pytest.approx([printed[key] for key in keys], rel=1e-9)
    assert column(page, "figures", 2) == figures(front.problem, front.problem.evaluate(Division.from_mapping(expected)))


def test_the_page_has_the_model_of_a_country_with_a_hub_and_weights(visit):
    network = grid(4, 5)
    network = replace(network, population=np.r_[500, network.population[1:]])
    weights = plain.weighted(front_of(network).problem, 0).weights.arguments
    front = front_of(network, parameters={"contacts_follow_travel": 0.2}, terms=weights)
    assert (front.problem.rates.contacts != network.mixing).nnz
    bands, leaks = network.division("band"), {"compliance": 0.7, "substitution": 0.4}
    shown = visit(front, "#band").evaluate(
        """async ([labels, leaks]) => {
          const { model } = await loaded;
          const { movements, infections } = model.simulate(labels, leaks);
          return [movements, infections, model.reproductionNumber(labels)];
        }""",
        [bands.labels.tolist(), leaks],
    )
    leaky, strict = front.problem.evaluate(bands, **leaks), front.problem.evaluate(bands)
    assert shown == pytest.approx([leaky.movements, leaky.infections, strict.reproduction_number], rel=1e-9)


def test_clicks_move_areas_and_can_be_undone_and_redone(visit, front):
    page = visit(front, "#band")
    before = fills(page)
    page.click("#edit")
    assert page.is_disabled("#undo") and page.is_hidden("#apart")
    for area in (7, 0, 1):
        page.mouse.click(*spot(page, area))
    edited = assert_edited(page, front, {0: 1, 1: 1})
    assert fills(page) == [before[7]] * 2 + before[2:]
    assert f"{front.offer(edited).fewer_infections:.0%} fewer infections" in page.inner_text("#standing")
    news = page.inner_text("#news")
    page.click("#undo")
    step = edited.movements - assert_edited(page, front, {0: 1}).movements
    assert f"{abs(step):,.0f} {'more' if step > 0 else 'fewer'} movements. 2 areas moved" in news
    page.keyboard.press("Control+z")
    assert_edited(page, front, {})
    page.keyboard.press("Control+Shift+z")
    page.keyboard.down("Shift")
    page.mouse.click(*spot(page, 12))
    page.keyboard.up("Shift")
    page.mouse.click(*spot(page, 9))
    assert_edited(page, front, {0: 1, 9: 2})
    assert page.is_disabled("#redo")

    # Neither looking elsewhere nor starting anew loses the work.
    page.press("#slider", "End")
    page.click("#resume")
    assert_edited(page, front, {0: 1, 9: 2})
    page.press("#slider", "Home")
    page.click("#edit")
    page.click("#undo")
    edited = assert_edited(page, front, {0: 1, 9: 2})
    page.select_option("#substitution", label="50%")
    leaky = front.problem.evaluate(edited.division, substitution=0.5)
    assert column(page, "figures", 2)[-2] == figures(front.problem, leaky)[0]


def test_the_keyboard_edits_and_a_region_that_falls_apart_is_named(visit, front):
    page = visit(front, "#band")
    page.fill("#find", "a06")
    page.press("#edit", "Enter")
    for key in ("ArrowRight", "n", "Enter"):
        page.keyboard.press(key)
    assert_edited(page, front, {7: 9})
    smaller = min([[5, 6], [8, 9]], key=lambda areas: front.problem.network.population[areas].sum())
    names = ", ".join(np.array(front.problem.network.names)[smaller])
    said = f"The region “band 1” falls apart into 2 pieces. Areas apart from the rest: {names}."
    assert page.inner_text("#apart") == said
    for key in ("ArrowRight", "Enter", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    assert_edited(page, front, {7: 9, 8: 9, 9: 9})
    assert page.is_hidden("#apart")


def test_a_move_that_renames_a_region_says_so(visit):
    page = visit(front_of(capital(), Outbreak.concentrated("Docks")), "#closed")
    page.click("#edit")
    for area in (1, 0):
        page.mouse.click(*spot(page, area))
    said = "Moved the area West from the region “West” to the region “East”, now called “West”: "
    assert page.inner_text("#news").startswith(said)
