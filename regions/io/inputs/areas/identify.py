"""Choose the areas' column of ids by what the other files call them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from regions.errors import RegionsError
from regions.io.inputs.columns import COLUMNS, PLACES, is_code
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.table_or_map import table_of
from regions.io.inputs.source import Source
from regions.io.reading.grid import as_text, fold
from regions.io.reading.numbers import is_number
from regions.io.table import Table
from regions.network.intake.ids import Matcher

_SAMPLE = 2000
# The share of another file's labels by which a column must do better than the one that its name suggests.
_BETTER = 0.4


def id_column(source: Source, table: Table, others: Sequence[Source], taken: Sequence[str]) -> str:
    """`others` are the files that refer to the areas, and `taken` the columns that hold something else."""
    if "id" in source.columns:
        return source.need(table, "id")
    usual = _by_name(source, table)
    if source.foreign:
        sizes = {c: len(table.labels(c)[0]) for c in table.columns if c not in taken and table.columns.count(c) == 1}
        rivals = [c for c, size in sizes.items() if size >= 0.9 * sizes.get(usual or "", 0) and size > 1 and c != usual]
        if rivals and (found := _by_matches(source, table, usual, rivals, others)) is not None:
            return found
        distinct = [c for c in rivals if sizes[c] == max(sizes.values())]
        if usual is None and len(codes := [c for c in distinct if is_code(c)] or distinct) == 1:
            return codes[0]
    return table.column("id", flag=source.flag("id")) if usual is None else usual


def _by_name(source: Source, table: Table) -> str | None:
    if "id" in table.columns or (not source.foreign and table.find("id")):
        return table.column("id")
    if table.find("Periods") and (regions := table.find("Regions")):  # CBS in English, whose ID numbers the rows
        return regions
    found = source.find(table, "id")
    if table.columns[0] == "" and (found is None or (source.frame is not None and _is_name(found) and _is_text(table))):
        return ""  # a data frame's index
    return found


def _is_name(column: str) -> bool:
    return fold(column) in map(fold, COLUMNS["areas"]["name"] + PLACES)


def _is_text(table: Table) -> bool:
    """An index of numbers may be what filtering left of the row numbers."""
    return not all((label.isdigit() and label[0] != "0") or label == "0" for label in table.labels("")[0])


def _by_matches(
    source: Source, table: Table, usual: str | None, rivals: list[str], others: Sequence[Source]
) -> str | None:
    # A file that chooses its own column can only show that a name is not the id.
    files = [o for o in others if o.kind in ("flows", "cases") or usual is None or _is_name(usual)]
    evidence = [(other.kind, lists) for other in files if (lists := list(labels_in(other)))]
    name = source.find(table, "name")

    def areas(column: str) -> list[list[list[int]]]:
        """For each file, the rows that its labels may mean."""
        rows = dict(zip(table.texts(column), table.texts(column if name is None else name), strict=True))
        matcher = Matcher(list(rows), list(rows.values()))
        # Any two files can be joined on their row numbers.
        counter = sorted(rows, key=lambda text: (len(text), text)) in (
            [str(k + n) for k in range(len(rows))] for n in (0, 1)
        )
        return [
            max(map(matcher.match, lists), key=_share) if kind in ("flows", "cases") or not counter else []
            for kind, lists in evidence
        ]

    least = sum(map(_share, areas(usual))) + _BETTER if usual is not None else _BETTER
    if least > len(evidence):
        return None
    found = {column: areas(column) for column in rivals}
    scores = {column: sum(map(_share, matches)) for column, matches in found.items()}
    best = [column for column in rivals if scores[column] == max(scores.values()) >= least]
    for rival in best[1:]:
        if found[rival] != found[best[0]]:
            raise RegionsError(
                f"{source.path}: both {best[0]!r} and {rival!r} could hold the areas' ids. "
                f"Choose with {source.flag('id')}."
            )
    return min(best, key=lambda column: not is_code(column), default=None)


def _share(matches: list[list[int]]) -> float:
    return sum(len(fits) == 1 for fits in matches) / max(len(matches), 1)


def labels_in(source: Source, most: int | None = _SAMPLE) -> Iterator[list[str]]:
    """Lists of labels, one of which names the areas. A fault in the file is reported when its turn comes."""
    with suppress(RegionsError):
        if source.kind not in ("flows", "cases"):
            table = table_of(source, Findings())
            given = source.columns.get("id") and [source.need(table, "id")]
            yield from (table.labels(c)[0][:most] for c in given or dict.fromkeys(table.columns))
            return
        sheet = source.sheet(keep=True)
        table = source.table(Findings(), sheet)
        ends = [
            c
            for role in ("origin", "destination", "id")
            if role in COLUMNS[source.kind]
            if (c := source.find(table, role))
        ]
        if ends:
            yield table.shared_labels(*ends)[0][:most]
        # The header of a matrix without labels is a row of counts.
        side = {as_text(cell) for cell in table.distinct(table.grid.codes[:, :2])[0]}
        header = [column for column in table.columns[1:] if column]
        mirrored = len(set(header)) == len(header) and 2 * len(side.intersection(header)) > len(header)
        if source.kind == "cases" or (not ends and (mirrored or not all(map(is_number, header)))):
            yield header[:most]
        if source.kind == "cases" and not ends:
            yield table.labels(table.columns[0])[0][:most]
