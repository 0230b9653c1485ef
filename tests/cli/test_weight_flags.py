import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import regions
from tests.builders import grid

WEIGHTS = {"infection_weights": "risk", "trip_weights": "wage", "transmission": "crowding"}
FLAGS = ["--even", 50, *(word for name, column in WEIGHTS.items() for word in ("--" + name.replace("_", "-"), column))]


@pytest.fixture
def country(tmp_path):
    rng = np.random.default_rng(0)
    network = replace(grid(3, 3), quantities={column: rng.uniform(0.5, 1.5, 9) for column in WEIGHTS.values()})
    regions.write_dataset(network, tmp_path / "country")
    return tmp_path / "country"


def problem_of(country, **leaks):
    return regions.Problem(regions.load(country), regions.Outbreak.even(50), **WEIGHTS, **leaks)


def assert_same_counts(row, found):
    names = ["movements", "infections", "plain_movements", "plain_infections", "reproduction_number"]
    assert [row[name] for name in names] == pytest.approx([getattr(found, name) for name in names])


def test_evaluate_gives_the_librarys_figures(cli, country):
    (row,) = json.loads(cli("evaluate", country, *FLAGS, "--division", "band", "--compliance", 0.8, "--json").stdout)
    assert_same_counts(row, problem_of(country).evaluate("band", compliance=0.8))
    printed = cli("evaluate", country, *FLAGS).stdout
    assert "Plain infections" in printed and "Infections are weighted by risk, and trips by wage." in printed


def test_optimise_takes_weights_and_leaks(cli, country, tmp_path):
    leaks = ["--compliance", 0.8, "--substitution", 0.2]
    row = json.loads(
        cli("optimise", country, *FLAGS, *leaks, "--gamma", "1x", "--out", tmp_path / "o", "--json").stdout
    )
    assert_same_counts(row, regions.optimise(problem_of(country), "1x", compliance=0.8, substitution=0.2))


@pytest.mark.parametrize(("switch", "substitution"), [([], 0), (["--search-with-leaks"], 0.2)])
def test_a_run_searches_with_leaks_only_on_request(cli, country, tmp_path, switch, substitution):
    printed = cli("run", country, *FLAGS, "--substitution", 0.2, *switch, "--out", tmp_path / "o").stdout
    assert "In plain counts, the plan would stop" in printed
    row = pd.read_csv(tmp_path / "o" / "benchmarks.csv").set_index("division").loc["band"]
    assert_same_counts(row, problem_of(country, substitution=substitution).evaluate("band"))
    assert regions.read_front(tmp_path / "o").problem.substitution == substitution


def test_tiers_take_weights_and_an_update_misses_them(cli, country, tmp_path):
    row = json.loads(cli("tiers", country, *FLAGS, "--cut", "15%", "--out", tmp_path / "t", "--json").stdout)
    plan = regions.tiers(problem_of(country), "15%").plan
    assert [row["infections"], row["plain_infections"]] == pytest.approx([plan.infections, plan.plain_infections])
    assert "lacks --infection-weights" in cli("tiers", country, "--even", 50, "--from", tmp_path / "t").stderr
