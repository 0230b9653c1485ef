"""The Italian provinces in 2020."""

import pandas as pd

from regions.io.download.country import Country, Files
from regions.io.download.pinned import Copy
from regions.io.importing import import_dataset
from regions.io.inputs.findings import Finding
from regions.network.network import Network

COPIES = {
    "flows": Copy(
        "pitmonticone/EpiSimulator",
        "10a938da3e61414c7241bfec05068044e9830fa1",
        "data/CSV/2012/ProvincialCommutingGraph.csv",
        37_126,
        "fbaf74ee638e0050b48910c71db2f151c8f01b2e2647e6c5a4bc8619c52f1d7a",
    ),
    "population": Copy(
        "pitmonticone/EpiSimulator",
        "10a938da3e61414c7241bfec05068044e9830fa1",
        "data/CSV/2020/Population/ProvincialPopulation.csv",
        2_021,
        "f06c903c4a457c631c20b00ad9b7993350a0c71b0e885507bf2d86c1b228e867",
    ),
    "boundaries and regions": Copy(
        "openpolis/geojson-italy",
        "5dd489e676158175c75ae452ab9ec449bf5efb4b",
        "topojson/limits_IT_provinces.topo.json",
        216_612,
        "09d019bd8c40f47176686a239c7aa856162751f988638bfb5e8550f2ce56859a",
    ),
    "cases": Copy(
        "heyteacher/COVID-19",
        "4d2d724d82a2c653cdc3e52313f127ffe0ea5aef",
        "dati-province/dpc-covid19-ita-province.csv",
        3_936_801,
        "b12515b47f856d59d87cc0453220e3cff23f8dceef3df6fb64716a415a0dba99",
    ),
}
# The flows have four Sardinian provinces that were abolished in 2016. Each goes whole to its main successor.
_SARDINIA = pd.DataFrame({"from": [104, 105, 106, 107], "to": [90, 91, 111, 111]})


def _cases(files: Files) -> pd.DataFrame:
    table = pd.read_csv(files["cases"], usecols=["data", "codice_provincia", "totale_casi"])
    # Codes above 800 hold each region's cases that have no province.
    province = table["codice_provincia"].astype(str).where(table["codice_provincia"] < 800, "")
    totals = table.groupby([table["data"].str[:10].rename("date"), province.rename("id")])["totale_casi"].sum()
    return totals.rename("cumulative_cases").reset_index()


def build(files: Files, findings: list[Finding]) -> Network:
    return import_dataset(
        files["population"],
        files["flows"],
        boundaries=files["boundaries and regions"],
        cases=_cases(files),
        column={"boundaries.id": "prov_istat_code_num"},
        division={"region": "reg_name"},
        crs="EPSG:4326",
        crosswalk=_SARDINIA,
        crosswalk_for="flows",
        drop_unknown=True,  # destination 0 is no province
        findings=findings,
    )


COUNTRY = Country(
    title="Italy",
    areas="107 provinces, in 20 regions",
    credit="Commuting, populations and boundaries: ISTAT, simplified by Openpolis. Cases: Dipartimento della "
    "Protezione Civile.",
    notes=(
        "Travel is commuting between the provinces as they were in 2012.",
        "The flows of four abolished Sardinian provinces go whole to their main successors, which is an approximation.",
        "Late in 2020 the default tested fraction is too low for these counts; a start then warns of it.",
    ),
    copies=COPIES,
    build=build,
)
