"""The four real countries, fetched from a server on loopback into an empty cache."""

import json

import numpy as np
import pandas as pd
import pytest

import regions
from regions.io.download.datasets import archived
from tests.io.mirror import serving

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
# Areas, people, travellers, the last day of the cases, and the existing divisions.
TOTALS = {
    "nl2018": (380, 17_079_697, 4_664_300, "2020-09-15", {"province": 12, "security_region": 25}),
    "de2020": (401, 83_166_711, 11_809_923, "2020-12-30", {"state": 16}),
    "it2020": (107, 60_244_639, 2_210_425, "2021-01-07", {"region": 20}),
    "us2020": (3_142, 324_697_795, 39_531_332, "2020-11-20", {"state": 51}),
}


@pytest.fixture(scope="module")
def folder(data, cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("countries")
    with serving(data / "mirror") as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        for name in TOTALS:
            done = cli("download", name, "--mirror", server.url, "--cache", folder / "cache", "--out", folder / name)
            assert not done.stderr
    return folder


@pytest.fixture(scope="module")
def networks(folder):
    return {name: regions.load(folder / name) for name in TOTALS}


@pytest.mark.parametrize("name", TOTALS)
def test_the_totals_are_the_publishers(networks, name):
    network = networks[name]
    divisions = {column: len(division) for column, division in network.divisions.items()}
    totals = round(network.population.sum()), round(network.travel.sum())
    assert (len(network), *totals, str(network.cases.last), divisions) == TOTALS[name]
    assert network.boundaries is not None and network.credit and not network.synthetic
    assert len(set(network.names)) == len(network) and network.cases.cumulative[-1].any()


def test_every_copy_is_one_of_the_listed_sources(data):
    listed = pd.read_csv(data / "sources.csv")[["dataset", "repository", "commit", "path", "bytes", "sha256"]]
    ours = {(name, *vars(copy).values()) for name, country in archived().items() for copy in country.copies.values()}
    assert ours <= set(listed.itertuples(index=False, name=None))


@pytest.mark.parametrize("name", ["nl2018", "de2020"])
def test_two_countries_equal_the_sets_that_were_made_by_other_means(data, networks, name):
    ours, theirs = networks[name], regions.load(data / name)
    assert ours.ids == theirs.ids and not (ours.flows != theirs.flows).nnz and ours.cases.first == theirs.cases.first
    assert ours.population.tolist() == theirs.population.tolist()
    assert np.abs(ours.cases.cumulative - theirs.cases.cumulative).max() < 0.00051
    for column, division in theirs.divisions.items():
        assert sorted(ours.divisions[column].groups().values()) == sorted(division.groups().values())


def test_the_dutch_states_give_the_reference_evaluations(data, cli, folder):
    for state, rows in pd.read_csv(data.parent / "reference/evaluations.csv").groupby("state"):
        flags = [word for division in rows["division"] for word in ("--division", division)]
        done = cli("evaluate", folder / "nl2018", "--state", folder / f"nl2018/states/{state}.csv", *flags, "--json")
        found = pd.DataFrame(json.loads(done.stdout))
        for column in ("movements", "infections"):
            assert found[column].tolist() == pytest.approx(rows[column].tolist(), rel=1e-6)


def test_italys_cases_without_a_province_stay_on_record(networks):
    italy = networks["it2020"]
    assert italy.cases.cumulative[-1].sum() == 2_183_529
    assert any("36,832 cases" in loss.message for loss in italy.losses)


def test_american_counties_with_other_codes_have_their_land_and_cases(networks):
    states = networks["us2020"]
    last = dict(zip(states.ids, states.cases.cumulative[-1], strict=True))
    assert last["49029"] + last["49057"] == pytest.approx(11_350)  # the district of Morgan and Weber
    assert not states.boundaries[states.index("51019")].interiors  # where the city of Bedford was


@pytest.mark.parametrize("name", TOTALS)
def test_each_country_runs_without_further_arguments(cli, folder, name):
    cli("run", folder / name, "--effort", 0.02, "--out", folder / f"{name}-front")
    assert {"report.html", "map.png", "pareto.png"} <= {path.name for path in (folder / f"{name}-front").iterdir()}
