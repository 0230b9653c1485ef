"""Read administrative divisions from the further columns of a table, and which areas are neighbours."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, listing
from regions.io.inputs.columns import DIVISION_NAMES, RESERVED, is_code
from regions.io.inputs.divisions.placing import Placer, lie_together
from regions.io.inputs.divisions.unassigned import BLANKS, unassigned
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.locate import Locator
from regions.io.inputs.source import Source
from regions.io.reading import dates
from regions.io.reading.grid import fold
from regions.io.reading.numbers import is_number
from regions.io.table import Table
from regions.network.arrays import Floats
from regions.network.division import Division
from regions.network.geography.adjacency import Adjacency
from regions.network.intake.ids import plain_spelling
from regions.wording import counted, option

_REGION = re.compile(
    r"provin|regio|state(?!ment)|district|zone|count(y|ies)|canton|depart|prefect|oblast|shire|kreis|bezirk|nuts|"
    r"land$|^lan$|adm|cluster|group|division|communit"
)
_MEASURE = re.compile(
    r"^new|case|beds|count$|^number|total|death|year|pop|^age$|rate$|aantal|anzahl|icu|hospitals|score|rank|size|km2?$"
)
_DESCRIPTION = re.compile(
    r"type?$|class|categor|status|source|note|remark|comment|^unit$|colou?r|url$|level$|urban$|rural|"
    r"^sex$|^bez$|^bem$|lsad|funcstat|geograph"
)
_ANSWERS = {"true", "false", "yes", "no", "y", "n", "ja", "nee", "nein", "oui", "non", "0", "1"}
# The share of the areas that may lack a region in a column that the user did not name.
_GAPS = 0.2


def divisions_in(
    table: Table,
    ids: Sequence[str],
    used: Collection[str | None],
    findings: Findings,
    named: Mapping[str, str],
    choosy: bool,
    placer: Placer,
) -> dict[str, Division]:
    """`table` has a row for each of `ids`. `named` maps names to columns that are divisions whatever they hold.

    With `choosy`, for a table that was not made for this, a column must group the areas in a way that no other does.
    """
    found: dict[str, Division] = {}
    forced = {column: name for name, wanted in named.items() if (column := table.find(wanted)) is not None}
    wary = choosy or table.dialect.flags
    # Of a code and a name for the same regions, the name comes first and stays.
    for column in sorted(set(table.columns).difference(used), key=lambda c: (_has_digits(table, c), c)):
        texts = table.texts(table.column(column) if column else column)
        if table.dialect.flags:
            texts = ["" if text in BLANKS else text for text in texts]
        blank = [row for row, text in enumerate(texts) if not text]
        place = table.place(blank[0]) if blank else table.path
        missing = f"{place}: {column} is missing for {counted(len(placer.ids) - len(ids) + len(blank), 'area')}"
        if column not in forced and not _is_division(column, texts, wary):
            continue
        if column not in forced and wary and (reason := _against(texts, ids, placer.centres(ids))):
            naming = option("division", [column])
            findings.note("unused-columns", f"{table.path}: {column!r} {reason}. If it is a division, give {naming}.")
        elif len(blank) == len(ids):
            raise RegionsError(f"{missing}; give every area a region.")
        elif len(blank) > _GAPS * len(ids) and column not in forced and not placer.fill:
            findings.warning("missing-regions", f"{column} has gaps", f"{missing}, so it is not used as a division.")
        else:
            said = Findings()
            if placer.join_spellings:
                texts = _in_one_spelling(texts, f"{table.path}: {column}", said)
            regions = {area: text for area, text in zip(ids, texts, strict=True) if text}
            check_spellings([*regions.values()], f"{table.path}: {column}", said, table.dialect.flags)
            division = Division.from_mapping(placer.filled(regions, column, missing, said))
            if not choosy or column in forced or division not in found.values():
                findings.items.extend(said.items)
                found[forced.get(column, DIVISION_NAMES.get(fold(column), column) if choosy else column)] = division
    order = {forced.get(column, column): k for k, column in enumerate(table.columns)}
    return dict(sorted(found.items(), key=lambda item: order.get(item[0], -1)))


def _alike(texts: Sequence[str]) -> list[list[str]]:
    """The groups of names that differ only in case, accents, spaces, punctuation or leading zeros."""
    groups = defaultdict(list)
    for text in sorted(set(texts) - unassigned(texts)):
        parts = re.split(r"(\d+)", text)
        key = tuple(part.lstrip("0") if part.isdigit() else plain_spelling(part) for part in parts)
        if any(key):
            groups[key].append(text)
    return [group for group in groups.values() if len(group) > 1]


def _in_one_spelling(texts: list[str], subject: str, findings: Findings) -> list[str]:
    """Names that are alike, each in the commonest spelling among them."""
    counts = Counter(texts)
    usual = {text: max(group, key=lambda t: (counts[t], t.istitle())) for group in _alike(texts) for text in group}
    if changed := [f"{text!r} as {spelling!r}" for text, spelling in usual.items() if text != spelling]:
        findings.note("region-spellings", f"{subject}: read {listing(changed)}.")
    return [usual.get(text, text) for text in texts]


def check_spellings(texts: Sequence[str], subject: str, findings: Findings, importing: bool = False) -> None:
    """Each name is a region of its own. Those that may be slips are named."""
    if which := listing((" and ".join(map(repr, group)) for group in _alike(texts)), 3):
        remedy = f"spell them alike, or give {option('join_spellings', True)}" if importing else "spell them alike"
        message = f"{subject} has {which}, which were read as different regions. If they are one, {remedy}."
        findings.warning("region-spellings", f"{which} read as different regions", message)
    for text in sorted(unassigned(texts)):
        said = f"{text!r} read as one region of {counted(texts.count(text), 'area')}"
        message = f"{subject}: {said}. If it means that they have none, give each its region."
        findings.warning("unassigned-areas", said, message)


def _has_digits(table: Table, column: str) -> bool:
    return all(re.search(r"\d", label) for label in table.labels(column)[0] if label)


def _is_division(column: str, texts: list[str], wary: bool) -> bool:
    """In a data set's own table every column of text is one. With `wary`, it has to look like regions too."""
    labels, name = set(texts) - {""}, fold(column)
    if name in RESERVED or not labels or dates.readings(column):
        return False
    called_so = bool(_REGION.search(name)) and not _MEASURE.search(name) and not _DESCRIPTION.search(name)
    numbers = set(filter(is_number, labels))
    if numbers == labels:
        if not are_codes(labels, len(texts)) or not (
            called_so or is_code(column) or _run_like_codes(name, labels, wary)
        ):
            return False
    elif 2 * sum(text in numbers for text in texts) > len(texts) and not called_so and not is_code(column):
        return False  # a measure with some odd cells
    if not wary:
        return True
    filled = len(texts) - texts.count("")
    if not 1 < len(labels) < len(texts) or all(len(text) > 5 and dates.readings(text) for text in labels):
        return False
    # Names with a few repeats, unless there are too few areas to tell.
    if len(labels) > 0.8 * filled and (filled >= 10 or not called_so):
        return False
    # A remark is a sentence, and the name of a region has capitals.
    remarks = [text for text in labels if 3 * sum(map(str.islower, text.split())) >= 2 * max(len(text.split()), 3)]
    if 2 * len(remarks) >= len(labels) and not called_so:
        return False
    return called_so or not (_DESCRIPTION.search(name) or set(map(str.casefold, labels)) <= _ANSWERS)


def _against(texts: list[str], ids: Sequence[str], centres: Floats | None) -> str:
    """Why a column that groups the areas is no division after all; empty if it is one."""
    # The start of a code is the province, but its end only numbers the areas within that.
    ends = [text.isdigit() and area.endswith(text) and area != text for area, text in zip(ids, texts, strict=True)]
    if all(ends) and not all(map(str.startswith, ids, texts)):
        return "is only the end of each area's code"
    return "" if centres is None or lie_together(texts, centres) else "is scattered over the map"


def are_codes(labels: Collection[str], areas: int) -> bool:
    """Whether a column with these different numbers could hold the codes of regions."""
    return all(map(str.isdigit, labels)) and 2 * len(labels) <= areas


def _run_like_codes(name: str, labels: Collection[str], wary: bool) -> bool:
    """Codes are padded, or of one length, or count up. A small count has gaps and zeros, and a large one is round."""
    if any(re.match(r"0\d", label) for label in labels):
        return True
    values = sorted(map(int, labels))
    if _MEASURE.search(name) or (wary and values in ([0], [0, 1])):
        return False
    if not wary and values[0] > 0:
        return True
    one_length = len(set(map(len, labels))) == 1 and values[0] >= 10 and any(value % 5 for value in values)
    return one_length or values[-1] == len(values) - 1 or (values[0] > 0 and len(values) >= 0.6 * values[-1])


def read_neighbours(source: Source, locator: Locator) -> sparse.csr_array:
    """A symmetric 0/1 matrix from pairs, each given in one direction or both."""
    table = source.table(locator.findings)
    columns = source.need(table, "id"), source.need(table, "neighbour")
    labels, ends = table.shared_labels(*columns)
    units = locator.positions(labels)
    locator.refuse_ambiguous(source, labels, units)
    # An island may be listed with an empty cell for its neighbour.
    alone = table.codes(columns[1])[:, 0] == 0
    ends[alone, 1] = ends[alone, 0]
    if (wrong := units[ends] < 0).any():
        unknown = [labels[k] for k in dict.fromkeys(ends[wrong].tolist())]
        raise RegionsError(f"{table.place(wrong.any(axis=1).argmax())}: {locator.unknown(unknown)} Correct the ids.")
    matrix = Adjacency.from_pairs(len(locator), *units[ends].T).matrix
    if len(locator) > 1 and len(lonely := np.flatnonzero(np.diff(matrix.indptr) == 0)):
        count, which = counted(len(lonely), "area"), listing(map(locator.areas.label, lonely.tolist()))
        message = f"{source.path} gives no neighbour for {which}; in contiguous regions, each stands alone."
        locator.findings.warning("no-neighbours", f"{count} without neighbours", message)
    return matrix
