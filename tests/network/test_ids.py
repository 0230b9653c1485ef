import pytest

from regions.network.intake.ids import Matcher


@pytest.mark.parametrize("area", ["GM0003", "0003", "3", "3.0"])
@pytest.mark.parametrize("label", ["GM0003", "gm3", "0003", "3", "3.0", "3,0", "0003 Aton", "Aton (GM0003)", "ATON"])
def test_spellings_of_one_area(area, label):
    assert Matcher([area, "GM0030", "NA"], ["Aton", "Beeton", "Namibia"]).match([label]) == [[0]]


@pytest.mark.parametrize("label", ["PV03", "-3", "3.5", "30", "0.3", "", "N", "3e0"])
def test_what_is_another_area(label):
    assert Matcher(["GM0003", "NA"]).find(label) == []


def test_an_exact_id_wins_and_anything_less_may_be_ambiguous():
    matcher = Matcher(["01", "1", "GM7", "PV7", "Bergen"], ["Bergen", "Twin", "Twin", "Fryslân", "x"])
    labels = ["01", "1", "001", "7", "pv07", "Bergen", "twin", "fryslan"]
    assert matcher.match(labels) == [[0], [1], [0, 1], [2, 3], [3], [4], [1, 2], [3]]
    assert matcher.twins() == [[0, 1]]


def test_a_province_is_not_taken_for_the_town_with_its_number():
    assert Matcher(["20", "21", "22"]).match(["GM0020", "GM0021", "PV22"]) == [[0], [1], []]
