import json
import os
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest

from regions.io.dataset import write_dataset
from tests.builders import grid

FIGURES = ["regions", "movements", "infections"]
BURDEN = ["border_km", "least_region_travel", "people_cut_off", "least_roundness"]


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    write_dataset(grid(3, 3), folder)
    return folder


def test_run_without_arguments_uses_the_example(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = cli("run", "--effort", 0.1).stdout
    assert "synthetic" in printed.casefold() and "This plan's" in printed and "% of infections" in printed
    files = "benchmarks.csv divisions front.csv incidence.png like like.csv map.png pareto.png report.html"
    files += " rivals.csv rivals.png same_travel.csv summary.json"
    files += " alternative.csv brief.csv brief.geojson brief.pdf tiers.csv"
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == sorted(files.split())


def test_every_division_of_a_run_evaluates_to_its_row(cli, small, tmp_path):
    summary = json.loads(cli("run", small, "--outbreak", "a04:50", "--out", tmp_path, "--json").stdout)
    front = pd.read_csv(tmp_path / "front.csv")
    assert list(front) == ["division", *FIGURES, "gamma_min", "gamma_max", *BURDEN]
    assert (front.gamma_max.iloc[0], front.gamma_min.iloc[-1]) == (float("inf"), 0)
    assert front.gamma_min.isna().equals(front.gamma_max.isna())
    flags = [word for name in front.division for word in ("--division", tmp_path / "divisions" / f"{name}.csv")]
    again = pd.DataFrame(json.loads(cli("evaluate", small, "--outbreak", "a04:50", *flags, "--json").stdout))
    assert again[FIGURES + BURDEN].to_numpy() == pytest.approx(front[FIGURES + BURDEN].to_numpy(), rel=1e-12)
    assert summary == json.loads((tmp_path / "summary.json").read_text())
    assert summary["arguments"]["outbreak"] == ["a04:50"] and len(summary["inputs"]["flows.csv"]) == 64


def test_optimise_keeps_earlier_output(cli, small, tmp_path):
    first = json.loads(cli("optimise", small, "--even", 100, "--gamma", "1x", "--out", tmp_path, "--json").stdout)
    assert {"division", *FIGURES, "reproduction_number", "gamma", "gamma_star", "objective", "gain"} <= set(first)
    before = (tmp_path / "division.csv").read_text()
    rules = ["--together", "a00,a08", "--apart", "a00, a04", "--max-regions", 3]
    second = cli("optimise", small, "--even", 100, "--keep-travel", "40%", *rules, "--out", tmp_path)
    assert "proven optimal" in second.stdout and "The constraints cost" in second.stdout
    assert (tmp_path / "previous/1/division.csv").read_text() == before
    region = pd.read_csv(tmp_path / "division.csv", index_col="id").region
    assert region["a00"] == region["a08"] != region["a04"]


def test_an_adjacency_file_replaces_the_polygons(cli, small, tmp_path):
    (tmp_path / "touch.csv").write_text("id,neighbour\n" + "".join(f"a0{k},a0{k + 1}\n" for k in range(8) if k != 3))
    found = cli("optimise", small, "--even", 9, "--gamma", 0, "--adjacency", tmp_path / "touch.csv", "--json")
    assert json.loads(found.stdout)["regions"] == 2


def test_propose(cli, small, tmp_path):
    assert json.loads(cli("propose", small, "--regions", 3, "--out", tmp_path / "a", "--json").stdout)["regions"] == 3
    assert "proposed" in cli("propose", small, "--method", "adaptive", "--outbreak", "a00", "--out", tmp_path).stdout
    assert (tmp_path / "map.png").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run --outbreak a99", "Unknown area 'a99'"),
        ("run --outbreak a01:many", "'many' is not a number"),
        ("run --even 0", "nobody is exposed"),
        ("run", "The start is missing"),
        ("run --even 5 --outbreak a01", "different starts"),
        ("run --even 5 --set latent_days=-1", "latent_days is -1"),
        ("run --even 5 --max-population 10", "above the maximum"),
        ("optimise --even 5", "exactly one of"),
        ("optimise --even 5 --gamma -1", "gamma is -1"),
        ("optimise --even 5 --gamma high", "'high'"),
        ("optimise --even 5 --keep-travel 80", "80% or 0.8"),
        ("optimise --even 5 --gamma 1x --method best", "Unknown method 'best'"),
        ("optimise --even 5 --gamma 1x --at-least beds", "write it as COLUMN=N"),
        ("optimise --even 5 --max-moves 2", "give --from"),
        ("run --even 5 --delay 3", "--delay applies only to --as-of"),
        ("propose --method adaptive", "The start is missing"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(cli, small, tmp_path, arguments, words):
    command, *rest = arguments.split()
    result = cli(command, small, *rest, "--out", tmp_path / "out", code=2)
    assert words in result.stderr and not result.stdout
    assert not (tmp_path / "out").exists()


def test_output_survives_an_encoding_without_greek(small):
    command = [sys.executable, "-m", "regions", "optimise", small, "--even", "9", "--gamma", "1x"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert done.returncode == 0 and b"movements per infection" in done.stdout


def test_a_run_on_two_cores_writes_the_files_of_a_run_on_one(tmp_path):
    """In a process of its own, where the imports overlap and a second process draws the maps."""
    written = []
    for threads in "12":
        out = tmp_path / threads
        command = [sys.executable, "-m", "regions", "run", "--effort", "0.02", "--threads", threads, "--out", out]
        subprocess.run(command, capture_output=True, check=True)
        files = [path for path in out.rglob("*") if path.suffix in (".png", ".csv", ".geojson")]
        written.append({path.relative_to(out).as_posix(): path.read_bytes() for path in files})
    assert {"map.png", "rivals.csv", "like/like-province.geojson"} <= set(written[0])
    assert [name for name in {*written[0], *written[1]} if written[0].get(name) != written[1].get(name)] == []


def test_a_few_moves_from_a_file(cli, small, tmp_path):
    (mine := tmp_path / "mine.csv").write_text("id,region\n" + "".join(f"a0{k},{'WWE'[k % 3]}\n" for k in range(9)))
    command = ["optimise", small, "--outbreak", "a04", "--from", mine, "--max-moves", 2, "--gamma", "1x"]
    assert "Against the given division" in cli(*command, "--out", tmp_path / "out").stdout
    before, after = (pd.read_csv(path, index_col="id").region for path in (mine, tmp_path / "out" / "division.csv"))
    moves = pd.read_csv(tmp_path / "out" / "moves.csv")
    assert 0 < len(moves) <= 2 and moves.area.tolist() == before.index[before != after].tolist()
    assert str(mine) in json.loads((tmp_path / "out" / "summary.json").read_text())["inputs"]


def test_limits_on_burden_are_flags(cli, tmp_path):
    network = replace(grid(3, 3), quantities={"beds": [9, 0, 0, 0, 0, 0, 0, 0, 9]})
    write_dataset(network, tmp_path)
    limits = ["--max-border", 60, "--min-region-travel", "20%", "--at-least", "beds=5"]
    found = json.loads(cli("optimise", tmp_path, "--outbreak", "a00", "--gamma", "9x", *limits, "--json").stdout)
    assert found["regions"] == 2 and found["border_km"] <= 60 and found["least_region_travel"] >= 0.2
    limits = ["--max-losing", "90%=0", "--max-losing", "0.6=90000", "--min-roundness", 0.9]
    found = json.loads(cli("optimise", tmp_path, "--outbreak", "a00", "--gamma", "9x", *limits, "--json").stdout)
    assert found["regions"] > 1 and found["people_cut_off"] == 0 and found["least_roundness"] >= 0.9
    like = json.loads(cli("optimise", tmp_path, "--outbreak", "a08", "--like", "band", "--json").stdout)
    (band,) = json.loads(cli("evaluate", tmp_path, "--outbreak", "a08", "--division", "band", "--json").stdout)
    assert like["movements"] >= band["movements"] and like["infections"] < band["infections"]
    assert like["regions"] <= 3 and like["border_km"] <= band["border_km"] * (1 + 1e-9)
