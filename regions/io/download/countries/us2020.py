"""The counties of the 50 United States and the District of Columbia in 2020."""

import pandas as pd

from regions.io.download.country import Country, Files
from regions.io.download.pinned import Copy
from regions.io.importing import import_dataset
from regions.io.inputs.findings import Finding
from regions.io.reading.dates import readings
from regions.network.network import Network

COPIES = {
    "flows": Copy(
        "HopkinsIDD/flepiMoP",
        "ad62f2d00082de5b60e62100be7b24fddc6931da",
        "datasetup/usdata/united-states-commutes/commute_data_2011-2015.gz.parquet",
        1_208_403,
        "1521699908baebf8f9b4cd2de52dbfa0a5097e1f18e448b81cfd61291e1bcd0d",
    ),
    "population": Copy(
        "HopkinsIDD/flepiMoP",
        "ad62f2d00082de5b60e62100be7b24fddc6931da",
        "datasetup/usdata/us_county_census_2019.parquet",
        77_107,
        "ac2ffa007fde9eb7fa8cf6351f6e6991995b9ae740722ae42532503f4d814b1a",
    ),
    "boundaries": Copy(
        "plotly/datasets",
        "0c447c47b757ad74edecab31f0d72f849d2e67c2",
        "geojson-counties-fips.json",
        3_216_816,
        "e540149b7525e71ee6b6cab6dea2a95205f11e0c3e7374d27a7c9c47ea96e8c0",
    ),
    "cases": Copy(
        "thomasgredig/COVID-19",
        "bb44449264de34a6614ac58b411fd41c764c1c26",
        "csse_covid_19_data/csse_covid_19_time_series/time_series_covid19_confirmed_US.csv",
        3_582_161,
        "f04614f0f4f2e5a2a4e5dfe29eb83c460ea5f9f6fc83176b2d2083b962ebedaf",
    ),
}
_PUERTO_RICO = "72"  # its codes begin so; the flows have nothing for it
_OTHER_CODES = {
    # The map is older than two new codes and a merger.
    "02270": ["02158"],
    "46113": ["46102"],
    "51515": ["51019"],
    # These groups of whole counties report their cases together.
    "Dukes and Nantucket": ["25007", "25019"],
    "Bear River": ["49003", "49005", "49033"],
    "Central Utah": ["49023", "49027", "49031", "49039", "49041", "49055"],
    "Southeast Utah": ["49007", "49015", "49019"],
    "Southwest Utah": ["49001", "49017", "49021", "49025", "49053"],
    "TriCounty": ["49009", "49013", "49047"],
    "Weber-Morgan": ["49029", "49057"],
}


def _areas(files: Files) -> pd.DataFrame:
    table = pd.read_parquet(files["population"])
    table = table[~table["GEOID"].str.startswith(_PUERTO_RICO)]
    areas = pd.DataFrame({"id": table["GEOID"], "name": table["NAME"], "population": table["estimate"]})
    areas["state"] = areas["name"].str.rpartition(", ")[2]
    return areas


def _flows(files: Files) -> pd.DataFrame:
    """The file has twice the census figures, and a sixth digit before each destination's code."""
    table = pd.read_parquet(files["flows"])
    return pd.DataFrame({"origin": table["OFIPS"], "destination": table["DFIPS"].str[1:], "count": table["FLOW"] / 2})


def _cases(files: Files, areas: pd.DataFrame) -> pd.DataFrame:
    """Running totals. Those of the states that belong to no county or group of counties get an empty id."""
    table = pd.read_csv(files["cases"])
    table = table[table["Province_State"].isin(areas["state"])]
    county = table["FIPS"].fillna(0).map("{:05.0f}".format)
    group = table["Admin2"].where(table["Admin2"].isin(_OTHER_CODES), "")
    totals = table.filter(like="/").groupby(county.where(county.isin(areas["id"]), group).rename("id")).sum()
    totals.columns = pd.Index([str(readings(day)["month-first"]) for day in totals.columns], name="date")
    return totals.stack().rename("cumulative_cases").reset_index()


def build(files: Files, findings: list[Finding]) -> Network:
    areas = _areas(files)
    pairs = [(code, county) for code, counties in _OTHER_CODES.items() for county in counties]
    return import_dataset(
        areas,
        _flows(files),
        boundaries=files["boundaries"],
        cases=_cases(files, areas),
        where=[f"boundaries.STATE!={_PUERTO_RICO}"],
        crosswalk=pd.DataFrame(pairs, columns=["from", "to"]),
        crosswalk_for=["boundaries", "cases"],
        findings=findings,
    )


COUNTRY = Country(
    title="United States",
    areas="3,142 counties, in 50 states and the District of Columbia",
    credit="Commuting (ACS 2011-2015), populations and boundaries: US Census Bureau, prepared by flepiMoP and Plotly. "
    "Cases: Johns Hopkins University CSSE.",
    notes=(
        "Travel is commuting in 2011 to 2015. Puerto Rico and the other territories are left out.",
        "The cases of six health districts in Utah, and of Dukes and Nantucket, are spread over their counties by "
        "population.",
        "Late in 2020 the default tested fraction is too low for these counts; a start then warns of it.",
    ),
    copies=COPIES,
    build=build,
)
