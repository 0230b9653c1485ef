"""What happens round every command."""

import subprocess
import sys
from dataclasses import replace

import pytest

from regions.io.dataset import write_dataset
from tests.builders import grid


@pytest.fixture(scope="module")
def country(tmp_path_factory):
    network = replace(grid(2, 2), names=["A\x1b[32mx", "B\x9b2J\u202e", "C", "D"], title="T\x07")
    write_dataset(network, folder := tmp_path_factory.mktemp("country"))
    return folder


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("optimise --outbreak a00 --gamma 1x", 0),
        ("simulate --outbreak a00 --outbreak a01 --compare-starts --days 2", 0),
        ("evaluate --outbreak a00:1e12", 2),
    ],
)
def test_no_control_character_reaches_the_terminal(cli, country, arguments, code):
    printed = cli(*arguments.split(), country, code=code).output
    assert "A?[32mx" in printed and all(letter.isprintable() or letter == "\n" for letter in printed)


@pytest.mark.parametrize(
    "arguments",
    ["--even 5 --min-population 100.000", "--even 5 --max-population 58.291", "--even 1.000", "--outbreak a00:1.000"],
)
def test_a_count_of_people_with_a_thousands_point_is_refused(cli, country, arguments):
    number = arguments.replace(":", " ").split()[-1]
    printed = cli("optimise", country, "--gamma", "1x", *arguments.split(), code=2).stderr
    assert f"{number} may mean {number.replace('.', '')} or" in printed


@pytest.mark.parametrize("arguments", ["--gamma 1.500", "--max-infections 900.000"])
def test_another_number_with_such_a_point_is_noted(cli, country, arguments):
    assert "may mean" in cli("optimise", country, "--even", 5.25, *arguments.split()).stderr
    assert "may mean" not in cli("optimise", country, "--even", 5.25, *f"{arguments}0".split()).stderr


def test_too_little_memory_is_one_paragraph(cli, country, monkeypatch):
    monkeypatch.setattr("regions.io.dataset.load", lambda _: bytearray(2**60))
    assert cli("evaluate", country, "--even", 5, code=2).stderr.startswith("Error: There is too little memory")


def test_ctrl_c_while_importing_prints_no_traceback():
    code = """
import sys
class Interrupt:
    def find_spec(self, name, *_):
        if name == "typer":
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupt())
from regions.__main__ import main
main()
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "")


def test_help_imports_nothing_heavy():
    code = """
import sys
from regions.cli.app import app
app(["--help"], standalone_mode=False)
print({"numpy", "pandas", "numba", "matplotlib"} & set(sys.modules))
"""
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "optimise" in printed and printed.endswith("set()\n")
