"""The command that comes with a download repeats the page's figures."""

import json
import shlex
import shutil
import subprocess
from dataclasses import replace

import pytest

import regions
from regions import Outbreak, Parameters, Problem
from regions.io.example import example_folder
from regions.report.page.command_line import scenario
from tests.report.fronts import front_of
from tests.report.page import downloaded

SHOWN = "async () => { const { leaky } = (await loaded).chosen; return [leaky.movements, leaky.infections]; }"


def words(line):
    """As a shell splits and expands them."""
    if not shutil.which("sh"):
        return shlex.split(line)
    split = subprocess.run(["sh", "-c", f"printf '%s\\n' {line}"], capture_output=True, text=True, check=True)
    return split.stdout.splitlines()


def evaluated(cli, arguments):
    (row,) = json.loads(cli(*arguments, "--json").stdout)
    return pytest.approx([row["movements"], row["infections"]], rel=1e-9)


def test_the_line_of_a_run_gives_the_figures_of_the_page(visit, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(example_folder(), folder := "Anna's $data")
    day = str(regions.example().cases.last)
    flags = ["--as-of", day, "--delay", "3", "--drop-last", "1", "--missing", f"Fenadal:{day}", "--zeros-are-real"]
    flags += ["--horizon", "21", "--set", "local_fraction=1/3", "--preset", "paper"]
    cli("run", folder, *flags, "--units", "province", "--effort", "0.05", "--threads", "1")
    page = visit(tmp_path / "out/report.html")
    assert page.is_hidden("#evaluate")
    for compliance, substitution in [("100%", "0%"), ("80%", "25%")]:
        page.select_option("#compliance", label=compliance)
        page.select_option("#substitution", label=substitution)
        downloaded(page, "csv", tmp_path)
        program, *arguments = words(page.inner_text("#evaluate"))
        assert program == "regions" and page.is_visible("#evaluate")
        assert page.evaluate(SHOWN) == evaluated(cli, arguments)
    assert "what-if figures" in page.inner_text("#evaluate-note")
    again = scenario(regions.read_front("out"))["words"]
    assert page.inner_text("#evaluate").startswith(f"regions evaluate {again} --division")


@pytest.mark.parametrize(
    ("outbreak", "parameters", "preset"),
    [
        (Outbreak.as_of(), None, None),
        (Outbreak.as_of(delay=0), {"reproduction_number": 1.4}, "paper"),
        (Outbreak.as_of(), Parameters(transmission_probability=0.02), None),
        (Outbreak.even(12.125, warm_up=0), {"latent_days": 3}, None),
        (Outbreak.concentrated("Fenadal", 100.375), None, None),
    ],
)
def test_a_problem_from_python_is_posed_again(cli, outbreak, parameters, preset):
    problem = Problem(regions.example(), outbreak, parameters, 12, preset)
    placeholder, *flags = words(scenario(regions.Front(problem, (), ()))["words"])
    expected = problem.evaluate("province")
    arguments = ["evaluate", example_folder(), *flags, "--division", "province"]
    assert placeholder == "DATASET" and [expected.movements, expected.infections] == evaluated(cli, arguments)


def test_files_stand_as_they_were_given_and_the_page_says_which_it_lacks(visit, tmp_path):
    network = regions.example()
    front = front_of(network, Outbreak.from_state(Problem(network, Outbreak.even()).state), traced_rivals=())
    given = {"dataset": "-land", "state": "day 0.csv", "fit": "fit/fit.json", "settings": ["contacts=9"]}
    line = './-land --state "day 0.csv" --horizon 30 --fit fit/fit.json --set contacts=9'
    assert scenario(replace(front, arguments=given)) == {"words": line, "note": ""}
    page = visit(front, "#province")
    downloaded(page, "geojson", tmp_path)
    line = "regions evaluate DATASET --state STATE_FILE --horizon 30 --division province.csv"
    assert page.inner_text("#evaluate") == line
    assert "replace DATASET by a data set folder with the same data, and STATE_FILE" in page.inner_text("#commands")
