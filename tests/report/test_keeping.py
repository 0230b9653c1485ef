"""The reader's own divisions outlast a reload, and can be loaded from a file."""

from dataclasses import replace

import pytest

import regions
from regions import Outbreak
from regions.io.summary import write_division
from regions.report import write_report
from tests.builders import grid
from tests.report.fronts import MARKUP, awkward, front_of
from tests.report.page import assert_no_markup_came_alive, column, downloaded, figures, spot

WARNS_ON_CLOSING = "!dispatchEvent(new Event('beforeunload', { cancelable: true }))"


@pytest.fixture(scope="module")
def front():
    return front_of(grid(4, 5))


def edit(page, *areas):
    """Pick the first area's region, and move the others to it. Returns the figures."""
    page.click("#edit")
    for area in areas:
        page.mouse.click(*spot(page, area))
    return column(page, "figures", 2)


def reload(page):
    page.wait_for_selector("body:not(.busy)")
    page.reload()
    page.wait_for_selector("body.ready")


def kept(page):
    return page.locator("#kept .choices > *").all_inner_texts()


def load(page, content, name="plan.csv"):
    """Returns what the page says of the file."""
    page.evaluate("document.getElementById('notice').textContent = ''")
    with page.expect_file_chooser() as chooser:
        page.click("#load")
    buffer = content if isinstance(content, bytes) else content.encode()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": buffer})
    page.wait_for_selector("#notice:not(:empty)")
    return page.inner_text("#notice")


def test_edits_outlast_editing_another_division_and_a_reload(visit, front):
    page = visit(front, "#band")
    first = edit(page, 7, 0, 1)
    page.locator("#benchmarks").get_by_text("Every area closed").click()
    page.click("#edit")
    reload(page)
    assert kept(page) == ["Band, 2 areas moved"]
    second = edit(page, 12, 13)
    assert not page.evaluate(WARNS_ON_CLOSING)
    reload(page)
    assert column(page, "figures", 2) == second
    page.locator("#kept").get_by_text("Band").click()
    assert column(page, "figures", 2) == first

    # A second start from the same division is kept beside the first.
    page.locator("#benchmarks").get_by_text("Band", exact=True).click()
    edit(page, 7, 2)
    assert kept(page) == ["Band, 1 area moved", "Every area closed, 1 area moved", "Band, 2 areas moved"]
    page.click("#discard")
    page.click("#undo")
    assert len(kept(page)) == 3
    page.click("#redo")
    reload(page)
    assert kept(page) == ["Every area closed, 1 area moved", "Band, 2 areas moved"]


def test_another_reports_edits_do_not_mix_in(visit, front, tmp_path):
    page = visit(front, "#band")
    edit(page, 7, 0)
    other = front_of(front.problem.network, Outbreak.concentrated("a00", 200))
    for shown, expected in [(other, []), (front, ["Band, 1 area moved"])]:
        write_report(shown, tmp_path / "report.html")
        reload(page)
        assert kept(page) == expected and page.is_hidden("#notice")


def test_what_another_tab_has_kept_is_not_overwritten(visit, front):
    page = visit(front, "#band")
    edit(page, 7, 0)
    page.evaluate("""() => {
        const key = localStorage.key(0), record = JSON.parse(localStorage[key]);
        localStorage[key] = JSON.stringify({ ...record, moves: [[0, 1], [3, 1], [4, 1]] });
    }""")
    page.mouse.click(*spot(page, 1))
    reload(page)
    assert kept(page) == ["Band, 2 areas moved", "Band, 3 areas moved"]


@pytest.mark.parametrize(
    "script",
    [
        "Object.defineProperty(window, 'localStorage', { get() { throw new DOMException('', 'SecurityError'); } })",
        "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); }",
    ],
)
def test_without_storage_the_page_says_so_and_warns_until_all_is_downloaded(visit, front, tmp_path, script):
    page = visit(front, "#band", script=script)
    first = edit(page, 7, 0)
    page.press("#slider", "Home")
    page.click("#edit")
    assert "does not let the page keep your edits" in page.inner_text("#kept") and page.evaluate(WARNS_ON_CLOSING)
    page.locator("#kept button").click()
    assert column(page, "figures", 2) == first
    downloaded(page, "csv", tmp_path)
    assert not page.evaluate(WARNS_ON_CLOSING)


def test_damaged_storage_is_named_and_the_rest_is_kept(visit, front):
    page = visit(front, "#band")
    edited = edit(page, 7, 0)
    page.evaluate("""() => {
        const key = localStorage.key(0), good = JSON.parse(localStorage[key]);
        const file = { name: "a.csv", names: ["a", "b"], labels: Array(20).fill(1) };
        const changes = [{ position: 999 }, { moves: [[20, 0]] }, { moves: [[0, -1]] }, { moves: 3 }, { file }];
        const texts = ["{", "null", ...changes.map((change) => JSON.stringify({ ...good, ...change }))];
        texts.forEach((text, k) => (localStorage[key + k] = text));
    }""")
    reload(page)
    assert page.inner_text("#notice").startswith("7 sets of edits in this browser's storage could not be read.")
    assert column(page, "figures", 2) == edited


def test_a_file_of_the_commands_is_loaded_kept_and_downloaded_as_it_was(visit, tmp_path):
    front = front_of(network := awkward())
    page = visit(front)
    for division in (front.points[4].division, network.divisions[MARKUP]):
        write_division(path := tmp_path / "plan.csv", division)
        assert load(page, path.read_bytes(), "<b>.csv") == f"Loaded <b>.csv: 20 areas in {len(division)} regions."
        assert column(page, "figures", 2) == figures(front.problem, front.problem.evaluate(division))
        reload(page)
        assert downloaded(page, "csv", tmp_path).read_bytes() == path.read_bytes()
    assert len(kept(page)) == 2
    assert_no_markup_came_alive(page)


@pytest.mark.parametrize(("mark", "encoding"), [(";", "utf-8-sig"), ("\t", "utf-16")])
def test_a_spreadsheets_file_is_loaded_with_notes(visit, tmp_path, mark, encoding):
    network = replace(awkward(), divisions={})
    page = visit(front_of(network))
    expected = dict.fromkeys(network.ids, "Zuid, é") | {"a05": "Noord", "a06": "noord"}
    cells = {"007": "7", '=A,"B"': '"=A,""B"""'}
    rows = [mark.join(["x", f" {region} ", cells.get(area, area)]) for area, region in reversed(expected.items())]
    said = load(page, "\r\n".join([mark.join(["name", "Region", "ID"]), *rows, mark * 2, ""]).encode(encoding))
    assert all(words in said for words in ("not used: “name”", "7 as 007", "“Noord” and “noord”"))
    with pytest.warns(regions.RegionsWarning, match="read as different regions"):
        assert regions.read_division(downloaded(page, "csv", tmp_path), network).to_dict() == expected


def test_a_bad_file_is_refused_with_its_place_and_a_remedy(visit, front):
    page = visit(front, "#band")
    edited = edit(page, 7, 0)
    good = "id,region\n" + "".join(f"{area},north\n" for area in front.problem.network.ids)
    for content, words in [
        ("\n", "It is empty; give a CSV file"),
        (good.replace("region", "zone"), "It has no column region, only “id”, “zone”; give"),
        (good.replace("region", "region,id"), "It has 2 columns called id; keep one."),
        (good.replace("a03", "b03"), "Row 5 has the id “b03”, which no area here has; correct it"),
        (good.replace("a03", ""), "Row 5 has no id; give it one"),
        (good + "\na03,south", "Row 23 has a03 again, after row 5; keep one"),
        (good.replace("a03,north", "a03,"), "Row 5 has no region for a03; give it one."),
        (good.replace("a03,north", "a03,north,east"), "Row 5 has more cells than the first row; put"),
        (good.replace("a03,north", 'a03,"north'), "Row 5 has a quotation mark without its partner; add"),
        (good.replace("a03,north\n", ""), "It has no row for a03; give every area a row"),
        ("id,region", "It has no row for a00, a01, a02 and 17 more; give"),
        (good.replace("north", "é").encode("cp1252"), "It is not text in UTF-8; save it"),
    ]:
        assert load(page, content).startswith(f"plan.csv was not loaded. {words}")
    assert column(page, "figures", 2) == edited and len(kept(page)) == 1
