"""The publishers' own files, imported and then used."""

import json

import numpy as np
import pandas as pd
import pytest

import regions

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
CASES = "COVID-19_aantallen_gemeente_cumulatief.csv"


@pytest.fixture
def imported(data, tmp_path, cli, monkeypatch):
    def run(folder, *flags, code=0):
        monkeypatch.chdir(data / "raw" / folder)
        result = cli("import", *flags, "--out", tmp_path, code=code)
        return result.output if code else regions.load(tmp_path)

    return run


@pytest.mark.parametrize(
    ("folder", "areas", "flows", "count", "size", "start"),
    [
        ("flepimop", "geodata_2019_statelevel.csv", "mobility_2011-2015_statelevel.csv", "amount", 51, "02000"),
        ("scikit-mobility", "NY_counties_2011.geojson", "NY_commuting_flows_2011.csv", "flow", 62, "36061"),
        ("sweden", "BE0101N1_20230719-185419.csv", "AM0207AC_20230705-141955.csv", "2018", 21, "Skåne county"),
    ],
)
def test_other_countries(imported, cli, tmp_path, folder, areas, flows, count, size, start):
    network = imported(folder, "--areas", areas, "--flows", flows)
    assert len(network) == size and network.flows.sum() == pd.read_csv(flows, encoding="latin-1")[count].sum()
    rows = json.loads(cli("evaluate", tmp_path, "--outbreak", start, "--division", "open", "--json").stdout)
    assert rows[0]["infections"] > 0


def test_flepimops_doubled_flows_are_halved(imported):
    flows = "mobility_2011-2015_statelevel.csv"
    network = imported("flepimop", "--areas", "geodata_2019_statelevel.csv", "--flows", flows, "--scale", 0.5)
    assert network.flows.sum() == pd.read_csv(flows)["amount"].sum() / 2


def test_the_swedish_files_give_a_report_without_a_map(imported, cli, tmp_path):
    imported("sweden", "--areas", "BE0101N1_20230719-185419.csv", "--flows", "AM0207AC_20230705-141955.csv")
    cli("run", tmp_path, "--outbreak", "Stockholm county", "--effort", 0.1, "--out", tmp_path / "front")
    assert (tmp_path / "front" / "report.html").exists()


def test_the_whos_file_gives_the_dutch_waves(data, cli, tmp_path):
    cases = data / "raw" / "who" / "WHO-COVID-19-global-data.csv"
    waves = "--wave", "Spring=2020-03-06:2020-05-11", "--wave", "Autumn=2020-08-11:2020-11-16"
    cli("measures", cases, "--country", "Netherlands", *waves, "--measure", "Visitors=2020-08-18", "--out", tmp_path)
    assert pd.read_csv(tmp_path / "waves.csv")["flattedness"].tolist() == pytest.approx([0.0153, 0.0029], abs=1e-4)


def test_the_swiss_files_need_a_population(imported, tmp_path):
    files = "flowmap-blue", "--areas", "locations.csv", "--flows", "flows.csv"
    assert "population is missing" in imported(*files, code=2)
    made_up = pd.read_csv("locations.csv")[["name"]].assign(inhabitants=500_000)
    made_up.to_excel(tmp_path / "people.xlsx", index=False)
    network = imported(*files, "--population", tmp_path / "people.xlsx")
    assert len(network) == 26 and network.flows.sum() == pd.read_csv("flows.csv")["count"].sum()


def test_the_dutch_files_of_2018(imported, nl2018):
    network = imported(
        *("nl", "--areas", "Population 2014-2020.csv", "--where", "Periods=2018JJ00"),
        *("--flows", "Commuting_Matrix_2018.csv", "--boundaries", "gemeente_2018.geojson"),
        *("--cases", CASES, "--crosswalk", "koppeltabel_gemeenten_2018_20192020.csv"),
    )
    assert network.ids == nl2018.ids and (network.flows != nl2018.flows).nnz == 0
    raw = pd.read_csv(CASES, sep=";").dropna(subset="Municipality_code")
    assert np.allclose(network.cases.cumulative.sum(axis=1), raw.groupby("Date_of_report")["Total_reported"].sum())


def test_the_dutch_files_of_2020(imported, cli, tmp_path):
    network = imported(
        *("nl", "--areas", "INHABITANTS_PER_MUNICIPALITY.csv", "--flows", "Commuting_Matrix_2020.csv"),
        *("--boundaries", "gemeente_2020.geojson", "--cases", CASES, "--divisions", "Gemeenten2020.csv"),
    )
    assert len(network) == 355
    assert {name: len(division) for name, division in network.divisions.items()} == {
        "province": 12,
        "security_region": 25,
    }
    rows = json.loads(cli("evaluate", tmp_path, "--cases-on", "2020-04-21", "--division", "province", "--json").stdout)
    assert rows[0]["infections"] > 0


def test_the_german_files(imported, data):
    network = imported("de", "--areas", "county_current_population.json", "--flows", "commuter_migration_scaled.txt")
    expected = regions.load(data / "de2020")
    order = list(map(network.index, expected.ids))
    assert np.array_equal(network.population[order], expected.population)
    assert np.allclose(network.flows.toarray()[order][:, order], expected.flows.toarray(), rtol=1e-12, atol=0)
