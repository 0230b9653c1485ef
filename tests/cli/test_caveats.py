"""What casts doubt on a headline stands beside it, in every file that an official sees."""

import json
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.text import Text

import regions
from regions import Cases, Outbreak, Problem
from regions.io.dataset import write_dataset
from regions.network.modelled import gravity
from regions.report.charts import front_plot as pareto
from regions.report.charts import rivals_plot as rivals
from regions.report.maps import choices
from tests.builders import grid

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")


def business_district():
    network = grid(4, 4)
    flows, people = network.flows.toarray(), network.population.copy()
    flows[:, 5], people[5] = 3000, 3000
    return replace(network, flows=flows, population=people)


def exhausted():
    network = grid(4, 4)
    return replace(network, cases=Cases("2021-01-01", np.linspace(0, 0.05, 40)[:, None] * network.population))


@pytest.mark.parametrize(
    ("make", "start", "words"),
    [
        (business_district, ["--even", 1000], "The visitors of a05 set the reproduction number"),
        (lambda: gravity(grid(4, 4)), ["--even", 1000], "travellers are modelled, not observed"),
        (exhausted, ["--preset", "paper"], "is probably too low"),
    ],
)
def test_a_caveat_is_in_the_terminal_the_pictures_the_report_and_the_summary(cli, tmp_path, make, start, words):
    write_dataset(make(), tmp_path / "data")
    said = cli("run", tmp_path / "data", *start, "--effort", 0.05, "--out", tmp_path / "out").stdout
    assert words in said.partition("\n\n")[0]
    assert words in " ".join(json.loads((tmp_path / "out/summary.json").read_text("utf-8"))["caveats"])
    assert words in (tmp_path / "out/report.html").read_text("utf-8").partition("<main>")[0]
    front = regions.read_front(tmp_path / "out")
    for draw in (choices.choices_figure, pareto.front_figure, rivals.rivals_figure):
        assert words in " ".join(" ".join(text.get_text() for text in draw(front).findobj(Text)).split())
    said = cli("optimise", tmp_path / "data", *start, "--gamma", "1x", "--out", tmp_path / "one").stdout
    assert words in said and words in (tmp_path / "one/summary.json").read_text("utf-8")


def test_sound_data_have_no_caveat(nl2018):
    assert Problem(regions.example(), Outbreak.as_of()).caveats == ()
    assert Problem(nl2018, Outbreak.as_of()).caveats == ()


def test_a_dutch_run_leads_with_its_plan_and_is_short(cli, data, tmp_path):
    lines = cli("run", data / "nl2018", "--effort", 0.05, "--out", tmp_path).stdout.splitlines()
    _, *opening = lines[:4]
    # A warning that the plan is not clearly better comes before both.
    if json.loads((tmp_path / "summary.json").read_text("utf-8"))["brief"]["verdict"] != "better":
        opening.pop(0)
    assert opening[0].startswith("Closing the borders of the 12 provinces") and opening[1].startswith("This plan's")
    assert len(lines) <= 15
    assert "no region worse off" not in " ".join(lines) + (tmp_path / "report.html").read_text("utf-8")
