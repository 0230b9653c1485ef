"""The one-file extensions of docs/development.md, taken from that page and put into a copy of the package."""

import json
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import regions
import regions.search.constraints
from regions.io.dataset import write_dataset
from tests.builders import grid

PAGE = (Path(__file__).parent.parent / "docs" / "development.md").read_text(encoding="utf-8")


def example(heading):
    return re.search(rf"## {heading}.*?```\w+\n(.*?)```", PAGE, re.S)[1]


def test_a_model_is_one_file(cli, tmp_path, monkeypatch):
    from regions.epidemic import models

    (tmp_path / "still.py").write_text(example("A model"))
    monkeypatch.setattr(models, "__path__", [*models.__path__, str(tmp_path)])
    write_dataset(grid(2, 2), tmp_path / "country")
    assert "Nothing spreads" in cli("evaluate", "--help").stdout
    printed = cli("simulate", tmp_path / "country", "--even", 9, "--model", "still", "--json").stdout
    assert json.loads(printed)["infections"] == 0


def test_a_constraint_is_one_file(tmp_path):
    network = grid(2, 3)
    write_dataset(network, tmp_path / "country")
    source = Path(regions.search.constraints.__file__).read_text(encoding="utf-8")
    field = textwrap.indent(example("A constraint"), "    ")
    (tmp_path / "changed.py").write_text(
        source.replace("    def __post_init__", f"{field}\n    def __post_init__"), "utf-8"
    )
    code = "import sys, changed; sys.modules['regions.search.constraints'] = changed"
    code += "; from regions.__main__ import main; main()"
    most = round(network.travel.sum() / 4)
    flags = f"optimise country --even 9 --gamma 0 --max-trips {most} --out out --json".split()
    done = subprocess.run([sys.executable, "-c", code, *flags], cwd=tmp_path, capture_output=True, text=True)
    assert f"at most {most:,} trips per region" in json.loads(done.stdout)["constraints"], done.stderr
    labels = regions.read_division(tmp_path / "out" / "division.csv", network).labels
    trips = [network.travel[labels == k][:, labels == k].sum() for k in set(labels)]
    assert most / 2 < max(trips) <= most
