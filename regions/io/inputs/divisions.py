"""Read administrative divisions from the further columns of a table, and which areas are neighbours."""

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, listing
from regions.io.inputs.columns import DIVISION_NAMES, RESERVED
from regions.io.inputs.findings import Findings
from regions.io.inputs.locate import Locator
from regions.io.inputs.source import Source
from regions.io.reading import dates
from regions.io.reading.grid import fold
from regions.io.reading.numbers import is_number
from regions.io.table import Table
from regions.network.adjacency import Adjacency
from regions.network.division import Division
from regions.wording import counted


def divisions_in(
    table: Table,
    ids: Sequence[str],
    used: Collection[str | None],
    findings: Findings,
    named: Mapping[str, str],
    choosy: bool,
    quantities: Collection[str] = (),
) -> dict[str, Division]:
    """`table` has a row for each of `ids`. `named` maps names to columns that are divisions whatever they hold.

    With `choosy`, for a table that was not made for this, a column must group the areas in a way that no other does.
    """
    found: dict[str, Division] = {}
    forced = {column: name for name, wanted in named.items() if (column := table.find(wanted)) is not None}
    skipped = []
    # Of a code and a name for the same regions, the name comes first and stays.
    for column in sorted(set(table.columns).difference(used), key=lambda c: (_has_digits(table, c), c)):
        labels = table.labels(table.column(column) if column else column)[0]
        if column not in forced and not _is_division(column, labels, len(ids), choosy):
            skipped.append(column)
        elif "" in labels:
            blank = table.take(table.codes(column)[:, 0] == 0)
            message = f"{blank.place(0)}: {column} is missing for {counted(len(blank), 'area')}"
            if column in forced:
                raise RegionsError(f"{message}; give every area a region.")
            findings.warning("missing-regions", f"{column} has gaps", f"{message}, so it is not used as a division.")
        else:
            division = Division.from_mapping(dict(zip(ids, table.texts(column), strict=True)))
            if choosy and column not in forced and division in found.values():
                skipped.append(column)
            else:
                found[forced.get(column, DIVISION_NAMES.get(fold(column), column) if choosy else column)] = division
    if skipped := [column for column in table.columns if column and column in skipped and column not in quantities]:
        findings.note("unused-columns", f"{table.path}: not used: {listing(map(repr, skipped), 8)}.")
    order = {forced.get(column, column): k for k, column in enumerate(table.columns)}
    return dict(sorted(found.items(), key=lambda item: order.get(item[0], -1)))


def _has_digits(table: Table, column: str) -> bool:
    return all(re.search(r"\d", label) for label in table.labels(column)[0])


def _is_division(column: str, labels: list[str], areas: int, choosy: bool) -> bool:
    labels = [label for label in labels if label]
    if fold(column) in RESERVED or not labels:
        return False
    if choosy and (not 1 < len(labels) < areas or all(len(text) > 5 and dates.readings(text) for text in labels)):
        return False
    # Numbers are a measure of some kind, unless they are codes that many areas share.
    return not all(map(is_number, labels)) or are_codes(labels, areas)


def are_codes(labels: Collection[str], areas: int) -> bool:
    """Whether a column with these different numbers looks like the codes of regions."""
    return all(map(str.isdigit, labels)) and 2 * len(labels) <= areas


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
