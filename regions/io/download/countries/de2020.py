"""The German counties in 2020."""

import datetime
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from regions.io.download.country import Country, Files
from regions.io.download.pinned import Copy
from regions.io.importing import import_dataset
from regions.io.inputs.findings import Finding
from regions.iso_dates import as_date
from regions.network.cases import Cases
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
# The same file as it was published on eleven Wednesdays: its size and its SHA-256.
_SNAPSHOTS = {
    "2020-04-01": (79_892, "74e6b831c121291a47c3c0426f8ac0ae028b3810c2a67c270d933f5b3529f1c1"),
    "2020-04-22": (99_900, "cd1cd29bbf6db36b67374fb73431821338503349a25a5afa217d502c4c28a267"),
    "2020-05-13": (118_009, "8de4f2ebdd511ea3e274727d7cca87f875b2838a3fc5af6b23fe4693d244bb29"),
    "2020-06-03": (135_674, "a0e3438d63d0602677b3959020c4d55e26d527ecc273e8f112c50c53c6ada4c9"),
    "2020-06-24": (153_296, "ed407dcdbdb1c6622352270af7a5c0062c1d372138557229489269d0c87a6c72"),
    "2020-07-15": (170_908, "dce00cf8efc3d6ae095d69c9ddc5b65528571b6f26f7103d66b1dffe4e48544e"),
    "2020-08-05": (188_608, "1568a5fa3879f38620325ad96a850a396f4c2eb9a0ba315da7e764b9d91fb482"),
    "2020-08-26": (206_680, "f7fe549e40c71732b90bfd5cd681edc0a78757868d9c86451a60a4f5bc11490b"),
    "2020-09-16": (224_781, "33ed7279ad6e992304b94af0e49e4c6a639deb2197fb4dae5ce0ad701f7b3bbe"),
    "2020-10-07": (243_467, "61800277e6cea42309f3143ece2abdf6019baa74a2d56d181c2bf0c108924679"),
    "2020-10-28": (263_977, "899428f23c8f54897a87a5c9870421da0d60f7a0a4b5ade6f3b49afe3ff5b843"),
}
COPIES |= {
    f"snapshot {day}": replace(COPIES["cases"], path=f"cases/{day}.csv", size=size, sha256=digest)
    for day, (size, digest) in _SNAPSHOTS.items()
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


def _snapshot(path: Path) -> Cases:
    table = _cases(path).rename(lambda code: f"{code:05}").rename(dict(_BERLIN.to_numpy()))
    # A few corrections are dated before the cases that they withdraw.
    totals = table.groupby("id").sum().T.cumsum().clip(lower=0)
    return Cases(as_date(totals.index[0]), totals)


def build(files: Files, findings: list[Finding]) -> Network:
    people = pd.read_json(files["population"])
    ids = [f"{code:05}" for code in people["ID_County"]]
    areas = pd.DataFrame({"id": ids, "population": people["Total"]})
    areas["name"] = areas["id"].map(_names(files["boundaries"]))
    areas["state"] = [_STATES[int(code[:2]) - 1] for code in ids]
    network = import_dataset(
        areas,
        pd.DataFrame(np.loadtxt(files["flows"]), index=ids, columns=ids),
        boundaries=files["boundaries"],
        cases=_cases(files["cases"]),
        case_counts="daily",
        crosswalk=_BERLIN,
        crosswalk_for="cases",
        findings=findings,
    )
    snapshots = (_snapshot(files[f"snapshot {day}"]) for day in _SNAPSHOTS)
    return replace(network, snapshots={cases.last: cases for cases in snapshots})


COUNTRY = Country(
    title="Germany",
    areas="401 counties, in 16 states",
    credit="Commuting and populations: Federal Employment Agency, prepared by MEmilio. Boundaries: © GeoBasis-DE / "
    "BKG 2013, changed. Cases: Robert Koch Institute, dl-de/by-2-0.",
    notes=(
        "Travel is commuting, as the MEmilio project prepared it.",
        "Cases are as they stood on 2020-12-31, so they include reports that came in after their date. The 11 "
        "snapshots are the files as they were published, each named after its last day.",
        "Late in 2020 the default tested fraction is too low for these counts; a start then warns of it.",
    ),
    copies=COPIES,
    build=build,
)
