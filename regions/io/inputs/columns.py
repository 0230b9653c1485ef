"""What a header says: the names that are known, best first, and words that hint. Case and accents do not count."""

import re
import unicodedata
from functools import cache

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

# Parts of words in many languages. `\b` marks where a word begins or ends.
_HINTS = {
    "origin": r"orig home resid \bfrom\b \bliv(es?|ing)\b woon wohn herk[ou] domicil bosta?e?d bopæl asuin zamieszk "
    r"bydli lakoh partenza прожив 居住 常住 出发 거주 출발",
    # A worker's district may well be the home.
    "destination": r"dest work(?!er) job employ(?!e[ed]) \bto\b werk(?!n) arbe[ijt](?!t[ns]?eh) traba(?!..?ador) "
    r"travail(?!leur) lavoro ziel bestemm tyopaik \bprac(?!own) munka работ(?!ник) 従業地 工作 目的 근무 도착",
    "population": r"popul \bpop pobla popol habita abitant einwohn inwon bevolk befolk folk indbygg innbygg resident "
    r"ludnosc mieszkan obyvatel vaesto vakiluku nepesseg nufus penduduk населен 人口 인구",
    "flows": r"count\b flow fluss fluj flux trip commut pend[eol] navett viaj worker person people number anzahl "
    r"antal nombre numero liczba pocet",
    "cases": r"\bcas(es?|os?|i)?\b fall faelle positi(v[eio]?|f)s?\b confirm infe[ck] besmet contagi smitt tapau "
    r"przypad zakaz nakaz vaka kasus случа 感染 陽性 确诊 확진",
    "id": r"code codi kod \bcod\b \b(id|nr|key|ags|insee|uid|iso)\b fips",
    "rate": r"\brate\b inciden inziden \btaux \btas(a|so)\b \btaxa\b capita\b",
    "moving": r"rolling moving \b(7|14|seven|sieben).?(d|tag|j|g)",
    # Numbers that are neither people, nor travellers, nor cases.
    "other": r"death dece[sad] \bdied tode overled obit muert fallec \bmort zgon umrt avlid hospit \bicu\b recover "
    r"geheilt genesen guarit gueri (?<!in)a[ck]tiv attual \btests\b vaccin margin \bmoe\b densi dichte \bkm "
    r"dista[nz] minut ^(age|year|lat|long?|lng)\W*$ (lat|long)itud (east|north)ing \bchange\b",
}
# Words that leave a count whole. Any other may make it a part or another thing, as in `severe cases`.
_FILLER = (
    r"new|ne[uw]\w{0,2}|nieuwe|nuov.|n(ue|o)v[oa]s|nouveaux|daily|a?[ck]+umul\w*|cum|sum(me)?|tot(aa?le?)?|gesamt|all|"
    r"n|nb|num(ber|ero)?|nombre|anz(ahl)?|aa?ntal|liczba|pocet|count|of|d[ei]|by|covid|19|(19|20)\d\d|census|mid|"
    r"reported|specimen|publish|date|"
)

RESERVED = ("id", "name", "population", "lon", "lat", "open", "closed", "")
DIVISION_NAMES = {
    "provincienaam": "province",
    "vrnaam": "security_region",
    "vrname": "security_region",
    "securityregionname": "security_region",
}

_TOTAL = re.compile(
    r"(grand|sub)?(totals?|totaal|totalt|totale|totaux|summa|summe|sum|gesamt|insgesamt|all|alle|t001038|menandwomen|"
    r"zusammen|ialt|yhteensa|razem|ogołem|celkem|spolu|osszesen|ukupno|toplam|итого|всего|合計|総数|合计|总计)"
    r"(areas|regions|origins|destinations|ages|sexes|general|nederland|country)?"
)


_NOWHERE = {
    "",
    *_names("na nan null none missing unknown unassigned unallocated notstated notknown notreported"),
    *_names("onbekend unbekannt inconnu desconocido okand"),
}


def _words(column: str) -> list[str]:
    return [fold(word) for word in re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z\d])", unicodedata.normalize("NFC", column))]


@cache
def _stems(meaning: str) -> str:
    letters = unicodedata.normalize("NFKD", _HINTS[meaning].replace(" ", "|"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def hints(meaning: str, column: str) -> bool:
    """Whether a word of the header points to `meaning`, which is a key of `_HINTS`."""
    return bool(re.search(_stems(meaning), " ".join(_words(column))))


def says_only(meaning: str, column: str) -> bool:
    """Whether the header says `meaning` and no more, as `AnzahlFälle` does, and `Sterbefälle` does not."""
    word = re.compile(rf"({_FILLER})(({_stems(meaning)})\w*)?")
    return hints(meaning, column) and all(map(word.fullmatch, _words(column)))


def is_plainly(kind: str, role: str, column: str) -> bool:
    """Whether a header is one that offices give to a table's only measure, such as `value` or its year."""
    name = fold(column)
    if (kind, role) == ("cases", "count"):
        is_count = not hints("rate", column) and not hints("moving", column) and not people_per(column)
        return is_count and bool(re.match(r"(new|cum|daily)\w*case|value$", name))
    return role in ("population", "count") and bool(re.fullmatch(r"(19|20)\d\d|(obs)?value", name))


def in_thousands(column: str) -> bool:
    """CBS's jobs are, although their header does not say so."""
    pattern = r"^banenvanwerknemers1$|(x|in)1000$|(?<!per)(?<!\d)(thousands?|milliers|intausend)$"
    return bool(re.search(pattern, fold(column)))


def people_per(text: str) -> int | None:
    """The number in `per 100,000`, `/100k` or `pro Million`."""
    thousand = r"[ ,._']?000(?![ ,._']?\d)|\s?k\b|k_| ?(mil|thousand)\b"
    if found := re.search(rf"(?<![\d.,])(10{{0,2}})(?:{thousand})", text, re.IGNORECASE):
        return 1000 * int(found[1])
    return 10**6 if re.search(r"mill?ion|(?<!\d)1([ ,.]?000){2}", text, re.IGNORECASE) else None


def is_code(column: str) -> bool:
    """Whether a column's name says that its numbers identify something."""
    return hints("id", column) or fold(column) in map(fold, _CODES)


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
