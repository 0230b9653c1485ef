"""The column names that are known, best first. Case, accents, spaces and punctuation do not count."""

import re

from regions.io.reading.grid import fold


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


# Before `id`, because Dutch exports number their rows in a column `ID`.
_CODES = _names(
    "GemeentecodeGM GMCODE GM_CODE statcode Municipality_code Gemeentecode RegioS subpop tile_id GEOID fips "
    "id code area_id area_code region_id region_code location_id Country_code NUTS_ID geo"
)
_NAMES = _names("name statnaam Gemeentenaam GMNAAM GM_NAAM Municipality_name area_name naam USPS")
# These name the areas only if no row repeats them; otherwise they are a division.
PLACES = _names("area Regions region regio municipality gemeente county district canton location Country")
_IDS = _CODES + PLACES + _NAMES
_POPULATION = _names(
    "population pop inhabitants residents total_population inwoners aantal_inwoners bevolking einwohner folkmängd "
    "PopulationOn1January_1 PopulationOn31December_20 BevolkingOp1Januari_1 TotaleBevolking_1 AantalInwoners_5"
)
CUMULATIVE = _names("cumulative_cases cumulative cum_cases cases_cumulative total_cases")
DAILY = _names("new_cases daily_cases cases_new")

COLUMNS: dict[str, dict[str, tuple[str, ...]]] = {
    "areas": {
        "id": _IDS,
        "name": _NAMES,
        "population": _POPULATION,
        "lon": _names("lon lng long longitude"),
        "lat": _names("lat latitude"),
    },
    "flows": {
        "origin": _names("origin ori orig woon WoonregioS from source home origin_id residence county_of_residence"),
        "destination": _names("destination dest bezoek WerkregioS to target work destination_id county_of_work"),
        "count": _names(
            "count flow amount totaal_aantal_bezoekers BanenVanWerknemers_1 banen_van_werknemers_x_1000 "
            "flows trips commuters weight aantal travellers travelers share ratio fraction proportion percent"
        ),
        "date": _names("date datum day datetime time"),
    },
    "cases": {
        "id": _IDS,
        "date": _names(
            "date Date_of_publication Date_of_report Date_reported datum day year_week week_ending week_start"
        ),
        "count": CUMULATIVE + DAILY + _names("Total_reported cases confirmed count aantal"),
    },
    "population": {"id": _IDS, "name": _NAMES, "population": _POPULATION},
    "boundaries": {"id": _IDS, "name": _NAMES},
    "divisions": {"id": _IDS, "name": _NAMES},
    "adjacency": {
        "id": _names("id area from source"),
        "neighbour": _names("neighbour neighbor neighbour_id to target"),
    },
    "crosswalk": {
        "from": _names("from old source old_id old_code"),
        "to": _names("to new target new_id new_code"),
        "weight": _names("weight share fraction"),
    },
}

RESERVED = ("id", "name", "population", "lon", "lat", "open", "closed", "")
DIVISION_NAMES = {
    "provincienaam": "province",
    "vrnaam": "security_region",
    "vrname": "security_region",
    "securityregionname": "security_region",
}

_TOTAL = re.compile(
    r"(grand|sub)?(totals?|totaal|totalt|totale|totaux|summa|summe|sum|gesamt|insgesamt|all|alle|t001038|menandwomen)"
    r"(areas|regions|origins|destinations|ages|sexes|general|nederland|country)?"
)


_NOWHERE = {
    "",
    *_names("na nan null none missing unknown unassigned unallocated notstated notknown notreported"),
    *_names("onbekend unbekannt inconnu desconocido okand"),
}


def roles(columns: dict[str, str | None]) -> str:
    """`id from 'GMCODE', name from 'REGIO'`."""
    shown = {role: repr(column) if column else "the index" for role, column in columns.items() if column is not None}
    return ", ".join(f"{role} from {column}" for role, column in shown.items())


def is_code(column: str) -> bool:
    """Whether a column's name says that its numbers identify something."""
    words = re.search(r"(?i:code|fips|(\b|_)(id|nr|key|kod|cod|ags|insee|uid|iso)(\b|_))|[a-z]I[Dd]$|^Id[A-Z]", column)
    return bool(words) or fold(column) in map(fold, _CODES)


def is_level(column: str) -> bool:
    """Whether a column says, by its name, if a row is about a town, a province or the country."""
    return bool(
        re.search(r"(level|sumlev|niveau|ebene|^tier)$|^(area|geo|geography|region|location|place)type$", fold(column))
    )


def is_subtotal(label: str) -> bool:
    """As a pivot table ends a block: `101 Total`."""
    return bool(re.search(r"\S[ :-]+(sub)?(total|totaal|ergebnis|summe)$", label, re.IGNORECASE))


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(fold(label)) or re.match(r"(total|totaal|totalt|totale)[ ,:(_]", label, re.IGNORECASE))


def is_everyone(column: str) -> bool:
    """Whether a column is named as the total is in a table of people by age or sex."""
    return bool(
        re.fullmatch(r"tot(aa?l[et]?)?(pop|persons)?|(ins)?gesamt|all(ages|persons)?|persons|bothsexes", fold(column))
    )


def is_nowhere(label: str) -> bool:
    """Whether this is how a file says that the area is not known."""
    return label == "-1" or fold(label) in _NOWHERE


def holds_values(column: str) -> bool:
    """Whether a column is named as statistics offices name a table's only measure: by its year, or `value`."""
    return bool(re.fullmatch(r"(19|20)\d\d|(obs)?value", fold(column)))
