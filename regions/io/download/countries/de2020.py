"""The German counties in 2020."""

import datetime
import json
from pathlib import Path

import numpy as np
import pandas as pd

from regions.io.download.archive import Copy
from regions.io.download.country import Country, Files
from regions.io.importing import import_dataset
from regions.io.inputs.findings import Finding
from regions.network.network import Network

COPIES = {
    "flows": Copy(
        "SciCompMod/memilio",
        "0368ad2ddef7aa7b445713309d92392c0f88a3ec",
        "data/mobility/commuter_migration_scaled.txt",
        4_020_025,
        "1b870dea4acdea1dd77571d3ffa7140100c3ff0fa173f5d4df13062dd82fcf5d",
    ),
    "population": Copy(
        "SciCompMod/memilio",
        "0368ad2ddef7aa7b445713309d92392c0f88a3ec",
        "cpp/tests/data/county_current_population.json",
        96_806,
        "bf32d055b19bc7ffa2e1e837240e005fce84349a41b9389aa63bfb0e1e0c68dd",
    ),
    "boundaries": Copy(
        "SciCompMod/memilio",
        "b45853743bf8be88d3432ebf7a4308c1789dfd4d",
        "frontend/public/assets/counties/lk_germany.geojson",
        3_098_509,
        "540d87c1fc28d54f8a63299f7a86db9d6e6bfbf2c72bb7ebc28dd147fae68f8c",
    ),
    "cases": Copy(
        "JonasLoos/covid-data-germany",
        "fe0dc51c51d74e2640a68a8f48d2d072ad8df83f",
        "cases/2020-12-31.csv",
        343_106,
        "e96e55471fd291bb5ea05a625bc9391b10cc9fc090a1e54279c6375cd69d9d42",
    ),
}
# In the order of their codes, from 1. A county's code begins with that of its state.
_STATES = (
    "Schleswig-Holstein",
    "Hamburg",
    "Niedersachsen",
    "Bremen",
    "Nordrhein-Westfalen",
    "Hessen",
    "Rheinland-Pfalz",
    "Baden-Württemberg",
    "Bayern",
    "Saarland",
    "Berlin",
    "Brandenburg",
    "Mecklenburg-Vorpommern",
    "Sachsen",
    "Sachsen-Anhalt",
    "Thüringen",
)
# RKI reports Berlin's twelve districts apart.
_BERLIN = pd.DataFrame({"from": [str(code) for code in range(11001, 11013)], "to": "11000"})


def _names(boundaries: Path) -> pd.Series:
    """By code. A rural county that shares its name with a city is told apart, so that a name finds one area."""
    features = json.loads(boundaries.read_bytes())["features"]
    counties = pd.DataFrame([feature["properties"] for feature in features]).set_index("RS")
    rural = counties["GEN"].duplicated(keep=False) & counties["BEZ"].isin(["Landkreis", "Kreis"])
    return counties["GEN"].mask(rural, counties["BEZ"] + " " + counties["GEN"])


def _cases(path: Path) -> pd.DataFrame:
    """New cases, with a column for each day. The file numbers its days as Python does."""
    table = pd.read_csv(path, index_col=0)
    table.columns = [str(datetime.date.fromordinal(int(day))) for day in table.columns]
    return table.rename_axis("id")


def build(files: Files, findings: list[Finding]) -> Network:
    people = pd.read_json(files["population"])
    ids = [f"{code:05}" for code in people["ID_County"]]
    areas = pd.DataFrame({"id": ids, "population": people["Total"]})
    areas["name"] = areas["id"].map(_names(files["boundaries"]))
    areas["state"] = [_STATES[int(code[:2]) - 1] for code in ids]
    return import_dataset(
        areas,
        pd.DataFrame(np.loadtxt(files["flows"]), index=ids, columns=ids),
        boundaries=files["boundaries"],
        cases=_cases(files["cases"]),
        case_counts="daily",
        crosswalk=_BERLIN,
        crosswalk_for="cases",
        findings=findings,
    )


COUNTRY = Country(
    title="Germany",
    areas="401 counties, in 16 states",
    credit="Commuting and populations: Federal Employment Agency, prepared by MEmilio. Boundaries: © GeoBasis-DE / "
    "BKG 2013, changed. Cases: Robert Koch Institute, dl-de/by-2-0.",
    notes=(
        "Travel is commuting, as the MEmilio project prepared it.",
        "Cases are as they stood on 2020-12-31, so they include reports that came in after their date.",
        "Late in 2020 the default tested fraction is too low for these counts; a start then warns of it.",
    ),
    copies=COPIES,
    build=build,
)
