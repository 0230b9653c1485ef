"""The Dutch municipalities of 2018, as the main paper has them, with commuting in place of its telecom counts."""

import pandas as pd

from regions.epidemic.state import COMPARTMENTS
from regions.io.download.country import Country, Files
from regions.io.download.pinned import Copy
from regions.io.importing import import_dataset
from regions.io.inputs.findings import Finding
from regions.network.network import Network

COPIES = {
    "flows": Copy(
        "andresguzco/RA",
        "7ca3ff914b8f7738016c2fc4c87b1d2fd8a3974f",
        "Research Paper/Databases/Commuting_Matrix_2018.csv",
        606_045,
        "c89bac193ce3cb870fe4b9521c9363d17c7d6cbb4b483c54359e2fec57195de1",
    ),
    "boundaries": Copy(
        "Jolanrensen/CBR-2018-Data-Visualisation-Kotlin-JS-React",
        "aa940147710188508f4fa304f3b8ae6808938113",
        "src/main/resources/gemeente_2018.geojson",
        175_846,
        "4b6d64632d72f50f1fb7daae51238a5b9ec9856a4eb53cc2ba81fa5f4efa3b11",
    ),
    "names and codes": Copy(
        "MartijnGosgens/CovidMobilityTradeOffs",
        "bb0db602edbef9ba79d6bf5f07b5d969eb6ab41c",
        "data/koppeltabel.csv",
        13_459,
        "2f8a4f3ed2b150303699588c4cb256cb9e08a59ebf4712363b111513b940e135",
    ),
    "codes of 2020": Copy(
        "MartijnGosgens/CovidMobilityTradeOffs",
        "bb0db602edbef9ba79d6bf5f07b5d969eb6ab41c",
        "data/koppeltabel_gemeenten_2018_20192020.csv",
        5_381,
        "7323d1d3abdfcd6e6a8f2074aeb54fa5cddf71ce7f6ba348b4cb7b0e51e78a1d",
    ),
    "provinces": Copy(
        "MartijnGosgens/CovidMobilityTradeOffs",
        "bb0db602edbef9ba79d6bf5f07b5d969eb6ab41c",
        "divisions/Benchmark divisions/Provinces.csv",
        8_385,
        "21ff1a5dd30534b8495ea904647b294e638ccb824361456146989eba1d70f4eb",
    ),
    "security regions": Copy(
        "MartijnGosgens/CovidMobilityTradeOffs",
        "bb0db602edbef9ba79d6bf5f07b5d969eb6ab41c",
        "divisions/Benchmark divisions/Security regions.csv",
        9_753,
        "3e1c91e2aa6fc5693a6a9d095d0b1028730bff30f6a136631edd1134000e2606",
    ),
    "state concentrated": Copy(
        "MartijnGosgens/CovidMobilityTradeOffs",
        "bb0db602edbef9ba79d6bf5f07b5d969eb6ab41c",
        "initializations/concentrated.csv",
        51_254,
        "c5cfb81ce168d7756ebd29d5843420f758663e40845e26c19ad4deac41e2c579",
    ),
    "state even": Copy(
        "MartijnGosgens/CovidMobilityTradeOffs",
        "bb0db602edbef9ba79d6bf5f07b5d969eb6ab41c",
        "initializations/evenlydistributed.csv",
        47_532,
        "5cb52567f4b653db364668d23c72d34a1d8e5dd1e61811b878b50468869efcad",
    ),
    "state 2020-03-10": Copy(
        "MartijnGosgens/CovidMobilityTradeOffs",
        "bb0db602edbef9ba79d6bf5f07b5d969eb6ab41c",
        "initializations/historical0310.csv",
        19_387,
        "fdfb9df1dbfa3a0e0f45a298eca14820f080be0a6fddf7cdae8fe4304ded7c63",
    ),
    "state 2020-04-21": Copy(
        "MartijnGosgens/CovidMobilityTradeOffs",
        "bb0db602edbef9ba79d6bf5f07b5d969eb6ab41c",
        "initializations/historical0421.csv",
        23_157,
        "d19acb8cbbe873150ecaaa6d8fa16976ca088f9a24aa2ce7309207f7526a633b",
    ),
    "cases to 12 March": Copy(
        "Hazedd/CoronaWatchNL",
        "022e558d7d0cfd2c29b8b41275303f1def6b886b",
        "data/rivm_corona_in_nl.csv",
        137_682,
        "f5123afabce7eafb2c4c9da24ee77c1ee8b6dd59ae12c6ecead3ecbbc5381e19",
    ),
    "cases from 13 March": Copy(
        "kalahiri/corona-lokaal",
        "1f91d144322017fc7401863a26da3644af6f9870",
        "data/source_files/gemeenten/COVID-19_aantallen_gemeente_cumulatief.csv",
        3_969_415,
        "3f2bf55cabf2b8acdfefb48c6dfa710ea6d6fa2ea280b27732d018fb1924e515",
    ),
}
# The authors' names for the compartments, in our order.
_COMPARTMENTS = [
    "susceptible",
    "exposed",
    "infected_tested",
    "infected_nottested",
    "removed_tested",
    "removed_nottested",
]


def _code(number: int) -> str:
    return f"GM{number:04}"


def _by_code(files: Files, role: str) -> pd.DataFrame:
    """One of the authors' tables, whose first column holds names, with the codes as its index."""
    codes = pd.read_csv(files["names and codes"], index_col="name")["code2018"]
    table = pd.read_csv(files[role], index_col=0)
    table["name"] = table.index
    return table.set_index(codes.groupby("name").first()[table.index].map(_code).rename("id")).sort_index()


def _cases(files: Files) -> pd.DataFrame:
    """Running totals in the codes of 2020. RIVM's own file begins on 13 March."""
    later = pd.read_csv(files["cases from 13 March"], sep=";")
    later["date"] = later["Date_of_report"].str[:10]
    later["id"] = later["Municipality_code"].fillna("")
    totals = later.groupby(["date", "id"])["Total_reported"].sum().unstack()
    early = pd.read_csv(files["cases to 12 March"])
    early = early[early["Datum"] < totals.index[0]]
    early["id"] = [_code(number) if number > 0 else "" for number in early["Gemeentecode"]]
    # The early file has no row for a municipality without cases.
    totals = pd.concat([early.pivot(index="Datum", columns="id", values="Aantal"), totals]).fillna(0)
    return totals.rename_axis(index="date").stack().rename("cumulative_cases").reset_index()


def build(files: Files, findings: list[Finding]) -> Network:
    areas = _by_code(files, "state 2020-03-10")[["name", "inhabitant"]].rename(columns={"inhabitant": "population"})
    areas["population"] = areas["population"].round()  # the file has the likes of 26579.999999999996
    areas["province"] = _by_code(files, "provinces")["cluster"]
    areas["security_region"] = _by_code(files, "security regions")["cluster"]
    codes = pd.read_csv(files["codes of 2020"])
    return import_dataset(
        areas.reset_index(),
        files["flows"],
        boundaries=files["boundaries"],
        cases=_cases(files),
        crosswalk=pd.DataFrame({"from": codes["gem_id_20192020"], "to": codes["gem_id_2018"]}).map(_code),
        crosswalk_for="cases",
        findings=findings,
    )


def states(files: Files) -> dict[str, pd.DataFrame]:
    names = [role.removeprefix("state ") for role in COPIES if role.startswith("state ")]
    tables = {name: _by_code(files, f"state {name}")[_COMPARTMENTS] for name in names}
    return {name: table.set_axis(COMPARTMENTS, axis="columns").reset_index() for name, table in tables.items()}


COUNTRY = Country(
    title="The Netherlands",
    areas="380 municipalities, in 12 provinces and 25 security regions",
    credit="Commuting and boundaries: Statistics Netherlands (CBS), simplified by cartomap. Cases: RIVM, "
    "CoronaWatchNL. Populations and regions: Gösgens et al. (2021).",
    notes=(
        "Travel is commuting in 2018, rounded to 100 jobs.",
        "Cases are spread by population from the 355 municipalities of 2020 over the 380 of 2018.",
    ),
    copies=COPIES,
    build=build,
    states=states,
)
