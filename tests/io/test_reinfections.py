"""More cases than people, which reinfections can give."""

from dataclasses import replace

import numpy as np
import pytest

import regions
from regions import Outbreak, Parameters, RegionsError, RegionsWarning
from regions.fitting.reported import window
from tests.epidemic.thinned import date, reporting
from tests.io.files import IDS, csv, dataset

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")

ALL_FOUND = Parameters(tested_fraction=1)
REFUSAL = rf"From {date(100)}.* Aton \(GM0003\) more cases than inhabitants \(1,010 against 1,000\).*before {date(100)}"


@pytest.fixture
def folder(tmp_path):
    return dataset(
        tmp_path, cases=csv("date,id,new_cases", [(date(day), area, 10) for day in range(130) for area in IDS])
    )


def test_loading_only_warns(folder):
    with pytest.warns(RegionsWarning, match=f"more cases than inhabitants in Aton .* from {date(100)}"):
        network = regions.load(folder)
    assert network.cases.cumulative[-1, 0] == 1300
    assert network.gaps(date(120)) == []
    assert [found.level for found in regions.check(folder)[1] if found.kind == "cases-above-population"] == ["warning"]


@pytest.mark.parametrize("start", [Outbreak.even(100), Outbreak.as_of(date(99)), Outbreak.from_cases(date(90))])
def test_a_start_without_those_days_is_made(folder, start):
    assert start.initial(regions.load(folder), ALL_FOUND).active.sum() > 0


@pytest.mark.parametrize("start", [Outbreak.as_of(), Outbreak.as_of(date(100)), Outbreak.from_cases(date(97))])
def test_a_start_that_needs_those_days_is_refused(folder, start):
    with pytest.raises(RegionsError, match=REFUSAL):
        start.initial(regions.load(folder), ALL_FOUND)


def test_only_a_fit_that_needs_those_days_is_refused(folder):
    network = regions.load(folder)
    assert window(network, None, date(99), history=7, usual=28).end == date(99)
    with pytest.raises(RegionsError, match=REFUSAL):
        window(network, None, None, history=7, usual=28)


def test_a_network_without_files_gets_the_same_words_as_a_warning(folder):
    with pytest.warns(RegionsWarning, match=REFUSAL):
        Outbreak.as_of().initial(replace(regions.load(folder), sources={}), ALL_FOUND)


def test_a_wrong_total_that_was_taken_back_stops_no_later_start(folder):
    new = np.full((60, 3), 5.0)
    sound = Outbreak.as_of().initial(reporting(regions.load(folder), new), ALL_FOUND)
    new[20:22, 0] += 9000, -9000
    network = reporting(regions.load(folder), new)
    assert Outbreak.as_of().initial(network, ALL_FOUND).people == pytest.approx(sound.people)
    with pytest.raises(RegionsError, match="more cases than inhabitants"):
        Outbreak.as_of(date(20)).initial(network, ALL_FOUND)
