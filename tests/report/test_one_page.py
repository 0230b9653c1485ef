import json
import re
from dataclasses import replace

import pandas as pd
import pytest
from matplotlib import pyplot

import regions
from regions import Outbreak, Problem
from regions.report import write_brief
from regions.report.brief import words
from regions.report.brief.one_page import brief_figure
from tests.builders import grid
from tests.report.fronts import awkward
from tests.report.layout import check_callers_style, check_layout

JARGON = re.compile(r"like for like|\bfront\b|roundness|γ|one area wide", re.IGNORECASE)


@pytest.fixture(scope="module")
def example():
    return regions.brief(Problem(regions.example(), Outbreak.as_of()))


def test_the_page_answers_a_ministers_questions_in_plain_words(example):
    said = check_layout(brief_figure(example))
    assert not JARGON.search(said) and "ynthetic" in said
    for part in (
        "compared with no restrictions",
        "Simple rule",
        "close to home instead",
        "six months",
        "recommends none",
    ):
        assert part in said
    assert example.payers[0].name in said and example.regions[0].name in said
    assert f"prevent {example.plan.prevented:.0%} of infections." in said


def test_it_is_one_page_and_the_same_file_each_time(example, tmp_path):
    for name in ("first.pdf", "second.pdf"):
        write_brief(example, tmp_path / name)
    pdf = (tmp_path / "first.pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 1 and pdf == (tmp_path / "second.pdf").read_bytes()


def long_names():
    network = grid(8, 9)
    names = [f"The very long and winding municipality of Llanfairpwllgwyngyll number {k}" for k in range(72)]
    columns = {f"an administrative division with a long name {k}": network.divisions["band"] for k in range(3)}
    return replace(network, names=names, title="A title that goes on " * 12, credit="Credit. " * 200, divisions=columns)


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
@pytest.mark.parametrize(
    "make",
    [
        awkward,
        long_names,
        lambda: replace(grid(6, 7), divisions={}),
        lambda: replace(grid(6, 7), boundaries=None),
        lambda: replace(grid(6, 7), boundaries=None, centres=None, divisions={}),
        lambda: grid(2, 20),
        lambda: replace(grid(1, 2), divisions={}),
    ],
    ids=["markup", "long names", "no division", "dots", "no map", "wide", "two areas"],
)
def test_nothing_overlaps_or_leaves_the_page(make):
    network = make()
    said = check_layout(brief_figure(regions.brief(Problem(network, Outbreak.concentrated(network.ids[1], 100)))))
    assert "How sure:" in said and ("which areas touch" in said) != network.has_adjacency


@pytest.mark.parametrize("date", ["2020-03-10", "2020-08-12"])
def test_the_dutch_page_labels_every_region(nl2018, date):
    brief = regions.brief(Problem(nl2018, Outbreak.as_of(date)))
    figure = brief_figure(brief)
    check_layout(figure)
    numbers = [text.get_text().split()[0] for axes in figure.axes[:-1] for text in axes.texts]
    assert sorted(map(int, numbers)) == list(range(1, len(brief.regions)))


def test_the_first_sentence_says_if_the_plan_is_not_clearly_better(example):
    assert words.warning(example) == ""
    unsure = replace(example, doubts=example.doubts | {"plan": replace(example.doubts["plan"], lead_low=-0.01)})
    texts = brief_figure(unsure).texts
    assert texts[2].get_text().startswith("This plan brings no clear gain over the provinces")
    rule = replace(example.rules[0], prevented=1.0, people_losing_over_80=0)
    assert words.warning(replace(example, rules=(rule,))).startswith("A simple rule does as well")


@pytest.mark.parametrize(
    ("column", "plural"),
    [
        ("security_region", "security regions"),
        ("County", "counties"),
        ("region", "existing regions"),
        ("districts", "districts"),
        ("bundesland", "regions of Bundesland"),
    ],
)
def test_only_english_words_are_made_plural(column, plural):
    network = grid()
    assert words.plural(replace(network, divisions={column: network.divisions["band"]}), column) == plural


@pytest.fixture(scope="module")
def run(cli, tmp_path_factory):
    out = tmp_path_factory.mktemp("run")
    return cli("run", "--effort", 0.1, "--out", out).stdout, out


def test_the_terminal_and_the_report_lead_with_the_pages_words(run):
    said, out = run
    brief = regions.read_front(out).brief
    assert len(said.splitlines()) <= 15 and not JARGON.search(said)
    header = re.search(r"<header>(.*)</header>", (out / "report.html").read_text(), re.S)[1]
    assert not JARGON.search(re.sub(r"<[^>]*>", " ", header))
    for sentence in [*words.headline(brief), *words.what_remains(brief)]:
        assert sentence in said and sentence in header.replace("&#x27;", "'")


def test_the_files_hold_the_plan_under_the_pages_names_and_are_read_back(run, cli):
    _, out = run
    saved, table = json.loads((out / "summary.json").read_text())["brief"], pd.read_csv(out / "brief.csv", dtype=str)
    assert list(table) == ["id", "name", "region"]
    assert set(table.region) == {region["name"] for region in saved["regions"]}
    brief = regions.read_front(out).brief
    assert json.loads(json.dumps(brief.to_dict())) == saved
    assert brief.problem.evaluate(out / "brief.csv").infections == pytest.approx(saved["plan"]["infections"])
    pd.testing.assert_frame_equal(brief.to_frame(), table, check_dtype=False)


def test_a_brief_saves_and_draws_by_itself(example, tmp_path):
    example.save(tmp_path)
    assert {"brief.pdf", "brief.csv", "brief.geojson", "summary.json"} <= {path.name for path in tmp_path.iterdir()}
    check_callers_style(example)
    axes = example.plot()
    pyplot.close(axes.figure)
    assert example.regions[0].name.startswith(axes.texts[0].get_text())
