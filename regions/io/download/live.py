"""The Dutch municipalities of one year, from the live services of CBS, cartomap and RIVM."""

import os
import shutil
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

import pandas as pd

from regions.errors import RegionsError, listing
from regions.io.download.fetch import Fetcher
from regions.io.download.overlay import Map, regions_of, successors
from regions.io.importing import Import, import_files
from regions.io.inputs.areas.boundaries import read_features
from regions.io.inputs.findings import Finding, Findings
from regions.io.inputs.source import Source
from regions.io.output import write_table
from regions.io.table import read_table
from regions.network.geography.geometry import repair
from regions.network.network import Network
from regions.wording import counted, option

YEARS = (2018, 2019, 2020)
COMMUTING, POPULATION = "83628NED", "37259eng"
CASES = "COVID-19_aantallen_gemeente_per_dag_tm_03102021.csv"
# RIVM recoded its archive after each merger, last for 2023.
_CASE_LAYOUTS = (2023, 2020, 2021, 2022)
_LATER = "Try again later, or use `regions import`."
_ABROAD_OR_UNKNOWN = {"GM0997", "GM0998", "GM0999"}


@dataclass(frozen=True)
class Addresses:
    cbs: str = "https://opendata.cbs.nl/ODataFeed/odata"
    maps: str = "https://cartomap.github.io/nl/wgs84"
    rivm: str = "https://data.rivm.nl/covid-19"


def addresses(given: Mapping[str, str]) -> Addresses:
    """Each service's address: the given one, or that of REGIONS_NAME_URL, or the publisher's own."""
    usual = asdict(Addresses())
    if unknown := [name for name in given if name not in usual]:
        raise RegionsError(f"There is no service {unknown[0]!r}; give addresses for {listing(usual)}.")
    chosen = {name: given.get(name) or os.environ.get(f"REGIONS_{name.upper()}_URL") or usual[name] for name in usual}
    return Addresses(**chosen)


def download(
    year: int | None, fetcher: Fetcher, addresses: Addresses, with_cases: bool, progress: Callable[[float], None]
) -> tuple[Network, list[Finding]]:
    """The tables that it hands to the importer stay in the cache, so that its messages can be looked up."""
    year = YEARS[-1] if year is None else year
    if year not in YEARS:
        raise RegionsError(f"{option('year')} is {year}; give {listing(YEARS)}. For other years, use `regions import`.")
    work, findings = fetcher.cache / f"nl-{year}", Findings()
    work.mkdir(parents=True, exist_ok=True)
    files = {"areas": work / "areas.csv", "flows": work / "flows.csv", "boundaries": work / "boundaries.geojson"}

    def get_map(level: str, of_year: int, copy: Path | None = None) -> Map:
        def parse(path: Path) -> Map:
            features = read_features(Source("boundaries", path), Findings())
            ids, names = (features.table.texts(features.table.column(name)) for name in ("statcode", "statnaam"))
            if copy:
                shutil.copyfile(path, copy)
            return Map(ids, names, repair(features.of(features.table)))

        return fetcher.get(f"{addresses.maps.rstrip('/')}/{level}_{of_year}.geojson", parse)

    towns = get_map("gemeente", year, files["boundaries"])
    areas = pd.DataFrame({"id": towns.ids, "name": towns.names})
    areas["population"] = _population(fetcher, addresses, year, towns)
    areas["province"] = regions_of(towns, get_map("provincie", year))
    areas["security_region"] = regions_of(towns, get_map("veiligheidsregio", year))
    write_table(files["areas"], areas)
    progress(0.1)
    write_table(files["flows"], _commuting(fetcher, addresses, year, findings, lambda part: progress(0.1 + 0.6 * part)))
    credit = f"Commuting (table {COMMUTING}), population and boundaries: Statistics Netherlands (CBS), CC BY 4.0; "
    credit += "boundaries simplified by cartomap."
    if with_cases:
        files["cases"], credit = work / "cases.csv", f"{credit} Cases: RIVM."
        codes = _cases(fetcher, addresses, files["cases"], lambda part: progress(0.7 + 0.25 * part))
        if codes != set(towns.ids):
            layouts = (get_map("gemeente", layout) for layout in _CASE_LAYOUTS)
            if (layout := next((found for found in layouts if codes <= set(found.ids)), None)) is None:
                raise RegionsError(
                    f"RIVM's municipalities are not those of any year from 2020 to 2023; give {option('cases', False)}."
                )
            files["crosswalk"] = work / "crosswalk.csv"
            people = areas["population"].to_numpy()
            rows = [(code, towns.ids[k], share * people[k]) for code, k, share in successors(towns, layout, codes)]
            write_table(files["crosswalk"], pd.DataFrame(rows, columns=["from", "to", "weight"]))
    job = Import(
        {kind: [path] for kind, path in files.items()},
        settings={"decimal": ["point"]},
        crosswalk_for=["cases"] if "crosswalk" in files else [],
        # RIVM splits a municipality's day over the health regions that it lies in.
        sum_duplicates=True,
        title=f"The Netherlands, {year}",
        credit=credit,
    )
    network, found = import_files(job)
    return network, [f for f in findings.items + found if f.kind not in ("columns", "unused-columns")]


def _population(fetcher: Fetcher, addresses: Addresses, year: int, towns: Map) -> list[float]:
    period, url = f"{year}JJ00", f"{addresses.cbs.rstrip('/')}/{POPULATION}/TypedDataSet"
    pages = fetcher.odata(
        url,
        ["Regions", "Sex", "Periods", "PopulationOn1January_1"],
        f"Periods eq '{period}' and Sex eq 'T001038' and substringof('GM',Regions)",
    )
    people = {row[0].strip(): row[3] for page in pages for row in page if row[1:3] == ["T001038", period]}
    if absent := [area for area in towns.ids if people.get(area) is None]:
        fetcher.forget(url)
        raise RegionsError(f"CBS table {POPULATION} has no population for {listing(absent)}. {_LATER}")
    return [people[area] for area in towns.ids]


def _commuting(
    fetcher: Fetcher, addresses: Addresses, year: int, findings: Findings, progress: Callable[[float], None]
) -> pd.DataFrame:
    period, jobs, rows, homes, works = f"{year}MM12", {}, 0, set(), set()
    url = f"{addresses.cbs.rstrip('/')}/{COMMUTING}/TypedDataSet"
    for page in fetcher.odata(
        url,
        ["WoonregioS", "WerkregioS", "Perioden", "BanenVanWerknemers_1"],
        f"Perioden eq '{period}' and substringof('GM',WoonregioS) and substringof('GM',WerkregioS)",
    ):
        # In thousands, and empty for a municipality that did not exist that year.
        for home, work, when, thousands in page:
            homes.add(home)
            works.add(work)
            if thousands and when == period and home[:2] == work[:2] == "GM":
                jobs[home.strip(), work.strip()] = round(float(thousands) * 1000)
        rows += len(page)
        progress(min(rows / 420**2, 1))  # the table lists about 420 municipalities
    if lost := sum(jobs.pop(pair) for pair in list(jobs) if _ABROAD_OR_UNKNOWN.intersection(pair)):
        findings.note("unknown-areas", f"Left out {counted(lost, 'job')} abroad or without a municipality.")
    if not jobs:
        fetcher.forget(url)
        raise RegionsError(f"CBS table {COMMUTING} gave no commuting for {year}. {_LATER}")
    # An empty page may be the table's end or a fault. A whole table has a row for every pair.
    if not page and rows < len(homes) * len(works):
        raise RegionsError(f"CBS table {COMMUTING} breaks off after {counted(rows, 'row')}. {_LATER}")
    return pd.DataFrame([(*pair, count) for pair, count in jobs.items()], columns=["origin", "destination", "count"])


def _cases(fetcher: Fetcher, addresses: Addresses, copy: Path, progress: Callable[[float], None]) -> set[str]:
    """Save RIVM's file as `copy`, and give the municipalities that it has."""

    def parse(path: Path) -> set[str]:
        table = read_table(path, ["Municipality_code", "Total_reported"])
        if not (codes := set(table.labels(table.column("Municipality_code"))[0]) - {""}):
            raise ValueError("it has no municipalities")
        shutil.copyfile(path, copy)
        return codes

    try:
        return fetcher.get(f"{addresses.rivm.rstrip('/')}/{CASES}", parse, progress)
    except RegionsError as error:
        raise RegionsError(f"{error} Or give {option('cases', False)}.") from None
