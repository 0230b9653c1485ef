"""An import that fails names all its problems, and the command to run next."""

import shlex
import subprocess
from pathlib import Path

import pytest

import regions
from regions.wording import as_flags, option
from tests.io.files import MATRIX, put

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
AREAS = "id,year,head $count\nA,2020,1000\nB,2020,2500\nC,2020,4000\nA,2019,900\nB,2019,2400\nC,2019,3900\n"
FLOWS = "lives in,works in,n\nA,B,10\nB,C,20\nC,A,30\nA,abroad,1\n"
CASES = "date,id,sex,new_cases\n" + "".join(f"2021-03-01,{area},{sex},2\n" for area in "ABC" for sex in "mf")


def failed(cli, folder, **files):
    flags = [part for kind, text in files.items() for part in (f"--{kind}", put(folder, f"my {kind}.csv", text))]
    return cli("import", *flags, "--title", 'It\'s "mine"', "--out", folder / "out", code=2).stderr.strip()


def test_the_second_try_is_right(cli, tmp_path):
    message = failed(cli, tmp_path, areas=AREAS, flows=FLOWS, cases=CASES)
    assert message.startswith("Error: The files have 5 problems.")
    command = shlex.split(message.splitlines()[-1])
    assert command[:2] == ["regions", "import"]
    cli(*command[1:])
    network = regions.load(tmp_path / "out")
    assert (network.title, network.population.tolist()) == ('It\'s "mine"', [1000, 2500, 4000])
    assert (network.flows.toarray().tolist(), network.cases.cumulative.sum()) == (MATRIX, 12)


@pytest.mark.parametrize(
    ("flows", "flag"),
    [
        ("origin,destination,count\nA,B,10\nB,C,20\nC,Z,20\n", "--drop-unknown"),
        ("origin,destination,count\nA,B,900\nB,Sea,1\n", "--drop-unknown"),
        ("origin;destination;count\nA;B;1.234\nB;C;2.345\n", "--decimal"),
    ],
    ids=["much travel would go", "an area has another code", "two readings"],
)
def test_what_only_the_user_can_decide_is_not_decided(cli, tmp_path, flows, flag):
    message = failed(cli, tmp_path, areas="id,population\nA,1000\nB,2500\nC,4000\n", flows=flows, cases=CASES)
    assert "It leaves problem 1, which only you can settle" in message
    assert flag in message and flag not in message.splitlines()[-1]


@pytest.mark.parametrize(
    "text", ["a b", "x!=1", "$HOME", "it's", 'a "b"', "`id`", "a\\b", "#1", "~", "a*", "é?", "hey!", ""]
)
def test_a_shell_gets_each_value_as_it_is(text):
    with as_flags():
        flags = option("where", [text])
    assert subprocess.check_output(["sh", "-c", f"printf '%s|' {flags}"], text=True) == f"--where|{text}|"


def test_a_problem_that_only_follows_from_another_is_not_listed(cli, tmp_path):
    messy = Path(regions.__file__).parents[1] / "data" / "messy"
    flags = ["--areas", messy / "population.csv", "--flows", messy / "commuting.csv", "--out", tmp_path]
    message = cli("import", *flags, code=2).stderr.strip()
    assert "4 problems" in message and "nothing for" not in message
    cli(*shlex.split(message.splitlines()[-1])[1:])
    assert regions.load(tmp_path).population.sum() == 3_371_725


def test_italys_published_files_take_a_crosswalk_and_the_advised_flags(cli, data, tmp_path):
    names = {
        "areas": "ProvincialPopulation",
        "flows": "ProvincialCommuting",
        "boundaries": "limits_IT",
        "cases": "dpc-",
    }
    flags = [part for kind, name in names.items() for part in (f"--{kind}", *(data / "mirror").rglob(f"{name}*.*"))]
    message = cli("import", *flags, "--out", tmp_path / "out", code=2).stderr.strip()
    assert "'104', '105', '106', '107'. The file has nothing for Sud Sardegna" in message
    crosswalk = put(tmp_path, "sardinia.csv", "from,to\n104,90\n105,91\n106,111\n107,111\n")
    message = cli("import", *flags, "--crosswalk", crosswalk, "--out", tmp_path / "out", code=2).stderr.strip()
    cli(*shlex.split(message.splitlines()[-1])[1:])
    network = regions.load(tmp_path / "out")
    assert (network.population.sum(), network.travel.sum()) == (60_244_639, 2_210_425)
    assert network.cases.cumulative[-1].sum() == 2_183_529
    assert [len(division) for division in network.divisions.values()] == [20]
