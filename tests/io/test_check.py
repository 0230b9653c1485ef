import json

import pytest

import regions
from regions.wording import as_flags
from tests.io.files import AREAS, FLOWS, IDS, dataset, geojson, square

CASES = "date,id,cumulative_cases\n" + "".join(f"2020-03-01,{area},5\n" for area in IDS)
BOW_TIE = [[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]]
PROPERTIES = [{"id": area} for area in IDS]


def later(day, count):
    return "".join(f"2020-03-{day:02},{area},{count}\n" for area in IDS)


@pytest.mark.parametrize(
    ("level", "kind", "files"),
    [
        ("error", "unknown-areas", {"flows": FLOWS + "GM0003,Abroad,5\n"}),
        ("error", "duplicate-areas", {"areas": AREAS + "GM0003,Aton,7\n"}),
        ("error", "duplicate-rows", {"flows": FLOWS + "GM0003,GM0014,10\n"}),
        ("error", "unreadable", {"boundaries": geojson(PROPERTIES[:2], [square(0), square(1)])}),
        ("error", "unreadable", {"boundaries": geojson(PROPERTIES, [square(1e5 + k) for k in range(3)])}),
        ("warning", "unknown-areas", {"flows": FLOWS + "GM0003,Abroad,5\n", "settings": {"drop_unknown": True}}),
        ("warning", "duplicate-rows", {"areas": AREAS + "GM0003,Aton,1000\n"}),
        ("warning", "duplicate-rows", {"cases": CASES + "2020-03-01,GM0003,5\n"}),
        ("warning", "missing-areas", {"cases": "date,id,cumulative_cases\n2020-03-01,3,1\n"}),
        ("warning", "total-rows", {"areas": AREAS + "Total,,7500\n"}),
        ("warning", "total-rows", {"flows": FLOWS + "Totaal,,60\n"}),
        ("warning", "total-rows", {"cases": CASES + "Total,,15\n"}),
        ("warning", "zero-population", {"areas": AREAS + "GM9,Alle,0\n", "flows": FLOWS + "3,9,1\n"}),
        ("warning", "outflow-above-population", {"flows": FLOWS + "GM0003,GM0856,991\n"}),
        ("warning", "isolated-areas", {"areas": AREAS + "GM9,Isle,10\n"}),
        ("warning", "invalid-polygons", {"boundaries": geojson(PROPERTIES, [BOW_TIE, square(1), square(2)])}),
        ("warning", "falling-cases", {"cases": CASES + later(2, 4)}),
        ("warning", "date-gaps", {"cases": CASES + later(4, 8)}),
        ("warning", "cases-without-area", {"cases": CASES + "2020-03-01,,7\n"}),
    ],
)
def test_each_finding_is_listed_and_acted_on_by_load(tmp_path, cli, level, kind, files):
    report = json.loads(cli("check", dataset(tmp_path, **files), "--json", code=2 * (level == "error")).stdout)
    serious = [finding for finding in report["findings"] if finding["level"] != "note"]
    assert [(finding["level"], finding["kind"]) for finding in serious] == [(level, kind)]
    assert report["ok"] == (level != "error")
    if level == "error":
        with pytest.raises(regions.RegionsError) as raised, as_flags():
            regions.load(tmp_path)
        assert str(raised.value) == serious[0]["message"]
    else:
        with pytest.warns(regions.RegionsWarning, match="regions check"):
            regions.load(tmp_path)


def test_errors_in_several_files_are_listed_together(tmp_path, cli):
    dataset(tmp_path, flows=FLOWS + "3,Abroad,40\n3,14,1\n", cases=CASES + "soon,3,1\n")
    text = cli("check", tmp_path, code=2).stdout
    assert text.count("Error:") == 3 and "1 row with 40 travellers (39.6%)" in text


def test_a_clean_data_set(tmp_path, cli):
    text = cli("check", dataset(tmp_path, cases=CASES)).stdout
    assert "7,500 people" in text and "Warning" not in text


def test_the_quirks_of_nl2018(data, cli):
    text = cli("check", data / "nl2018").stdout
    assert "2 invalid polygons" in text and "Schiermonnikoog" in text and "cumulative cases fall" in text
