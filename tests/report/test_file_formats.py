"""A file holds what its ending says, and pictures can have editable text."""

import json
from xml.etree import ElementTree

import matplotlib.style
import pytest

import regions
from regions import Outbreak, Problem, RegionsError, RegionsWarning, report
from tests.builders import grid
from tests.report.fronts import MARKUP, awkward, front_of

NETWORK = grid(2, 3)


def svg_texts(path):
    return [element.text for element in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def names_in(folder):
    return {path.name for path in folder.iterdir()}


@pytest.mark.parametrize("name", ["plan.shp", "plan.GPKG", "plan.kml", "plan.docx"])
def test_an_ending_that_names_another_format_is_refused(name, tmp_path):
    front, path = front_of(NETWORK), tmp_path / name
    with pytest.raises(RegionsError, match=r"ending \.geojson or \.json"):
        report.write_regions(NETWORK, "band", path)
    with pytest.raises(RegionsError, match=r"ending \.html"):
        report.write_report(front, path)
    with pytest.raises(RegionsError, match=r"ending \.png or \.svg or \.pdf"):
        report.plot_division(NETWORK, "band", path)
    assert not names_in(tmp_path)


@pytest.mark.parametrize("name", ["plan.GeoJSON", "plan.json", "plan", "plan-0.5"])
def test_any_other_name_gets_geojson(name, tmp_path):
    assert report.write_regions(NETWORK, "band", tmp_path / name)
    assert len(json.loads((tmp_path / name).read_text())["features"]) == 2


def test_text_stays_text_also_on_a_map_and_the_callers_style_changes_no_byte(tmp_path):
    for style, folder in [("default", "plain"), (["dark_background", {"font.size": 20}], "dark")]:
        with matplotlib.style.context(style):
            for name in ("map.svg", "map.pdf"):
                report.plot_division(awkward(), MARKUP, tmp_path / folder / name, title="$5 or $6")
    for name in ("map.svg", "map.pdf"):
        assert (tmp_path / "plain" / name).read_bytes() == (tmp_path / "dark" / name).read_bytes()
    assert {"$5 or $6", "=1+1"} <= set(svg_texts(tmp_path / "dark/map.svg"))
    pdf = (tmp_path / "dark/map.pdf").read_bytes()
    assert b"/CIDFontType2" in pdf and b"/Type3" not in pdf


def test_a_run_in_svg_is_read_back_and_replaced_as_a_whole(cli, tmp_path):
    regions.write_dataset(NETWORK, tmp_path / "data")
    out = tmp_path / "out"
    cli("run", tmp_path / "data", "--outbreak", "a00", "--format", "svg", "--out", out)
    assert {"pareto.svg", "map.svg", "rivals.svg", "brief.pdf", "report.html"} <= names_in(out)
    assert not list(out.glob("*.png")) and "Adaptive regions" in svg_texts(out / "pareto.svg")
    assert "format" not in regions.read_front(out).arguments

    earlier = names_in(out)
    (out / "pareto.png").write_text("converted by the user")
    with pytest.warns(RegionsWarning, match="held earlier output"):
        regions.propose(NETWORK).save(out, format="pdf")
    assert names_in(out / "previous/1") == earlier
    assert {path.name for path in out.iterdir() if path.suffix in (".png", ".svg", ".pdf")} == {"map.pdf", "pareto.png"}


def test_a_format_that_cannot_apply_is_refused_before_the_work(cli, tmp_path):
    assert "--format is 'jpg'; give png" in cli("run", "nowhere", "--format", "jpg", "--out", tmp_path, code=2).stderr
    assert "--out DIR" in cli("evaluate", "nowhere", "--format", "svg", code=2).stderr
    with pytest.raises(RegionsError, match="format is 'SVG'"):
        regions.optimise(Problem(NETWORK, Outbreak.even()), 0).save(tmp_path, format="SVG")
    assert not names_in(tmp_path)
