"""Read a table that relates other codes, of merged or split areas, to the areas."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, listing
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.locate import UNKNOWN, Crosswalk, Locator
from regions.io.inputs.rows.repeats import repeats
from regions.io.inputs.source import Inputs, Source, table_totals, without_totals
from regions.io.table import Table
from regions.network.arrays import Floats, Ints
from regions.network.intake.ids import Matcher
from regions.wording import counted


def read_crosswalk(source: Source, locator: Locator, population: Floats | None, kinds: Sequence[str] = ()) -> Crosswalk:
    """It works in either direction: the column that holds the areas is where the counts go."""
    table = source.table(locator.findings)
    weight = source.find(table, "weight")
    theirs, ours = _columns(source, table, weight)

    table = without_totals(table, table_totals(table, theirs) & (table.codes(ours)[:, 0] == 0), locator.findings)

    def fit(column: str) -> tuple[int, int]:
        """A merged area may keep an old code, so that both columns hold only areas; then the fuller one is ours."""
        known = (found := locator.areas_in(table, column))[found >= 0]
        return len(known), len(set(known.tolist()))

    named = source.find(table, "to") is not None
    if backwards := "to" not in source.columns and fit(theirs) > fit(ours):
        theirs, ours = ours, theirs
    areas, (codes, index) = locator.areas_in(table, ours), table.labels(theirs)
    if (areas < 0).any():
        unknown = list(dict.fromkeys(table.take(areas < 0).texts(ours)))
        others = [f"{ours}!={label}" for label in (unknown if len(unknown) < 6 else ["VALUE"])]
        leaving = source.remedy("", where=others).action()
        raise RegionsError(
            f"{table.place((areas < 0).argmax())}: {ours} has {locator.unknown(unknown)} One column of a crosswalk "
            f"must hold only the areas; correct it or, for places elsewhere, {leaving}."
        )
    if "" in codes:
        raise RegionsError(f"{table.place((index == codes.index('')).argmax())}: {theirs} is missing; give a code.")
    for row in repeats(index.astype(np.int64) * len(locator) + areas)[0][:1]:
        raise RegionsError(
            f"{table.place(row)} repeats the pair {codes[index[row]]}, {table.cell(row, ours)}; keep one."
        )
    weights = np.ones(len(table)) if weight is None else table.numbers(weight, doubt="fraction", about=[theirs, ours])
    # A weight from old to new says which part of the old area went there, so the way back goes by its people.
    split = np.bincount(index)[index] > 1
    if split.any() and (weight is None or (backwards and named)):
        if population is None:
            raise RegionsError(
                f"{source.path} splits {codes[index[split.argmax()]]}; add a column weight to divide it."
            )
        weights = np.where(split, weights * population[areas], 1)
    totals = np.bincount(index, weights)
    for k in np.flatnonzero(totals == 0)[:1]:
        raise RegionsError(f"{source.path}: the weights or populations for {codes[k]} are all 0; give it one above 0.")
    how = (
        f"; {counted(len(set(index[split].tolist())), 'code')} split by {weight or 'population'}" if split.any() else ""
    )
    locator.findings.note("crosswalk-columns", f"{source.path}: a crosswalk from {theirs!r} to {ours!r}{how}.")
    shares = sparse.csr_array((weights / totals[index], (index, areas)), shape=(len(codes), len(locator)))
    return Crosswalk(Matcher(codes), shares, kinds)


def areas_on_map(inputs: Inputs, labels: Sequence[str], locator: Locator) -> Ints:
    """The area of each label of the boundaries. The crosswalk renames and joins polygons, but cannot divide one."""
    units = locator.positions(labels)
    forced = "boundaries" in inputs.crosswalk_for
    complete = np.isin(np.arange(len(locator)), units).all()
    if inputs.crosswalk is None or inputs.boundaries is None:
        return units
    if not forced and (inputs.crosswalk_for or not (units == UNKNOWN).any()):
        return units
    try:
        # Only its pairs count here. It is read again, with the populations, for the files of counts.
        crosswalk = read_crosswalk(inputs.crosswalk, replace(locator, findings=Findings()), np.ones(len(locator)))
    except RegionsError:
        if complete and not forced:  # it may go by names that only the map has
            return units
        raise
    codes, shares = locator.positions(labels, crosswalk.codes), crosswalk.shares
    listed = codes >= 0
    divided = np.isin(codes, np.flatnonzero(np.diff(shares.indptr) > 1))
    theirs = listed & (units == UNKNOWN)
    in_other_codes = forced or (theirs.any() and not complete)
    # A map in the areas' own codes may still draw some parts of merged areas apart.
    moved = listed if in_other_codes else theirs & ~divided
    for k in np.flatnonzero(moved & divided)[:1]:
        parts = listing(map(locator.areas.label, shares[[codes[k]]].indices))
        raise RegionsError(
            f"{inputs.boundaries.path}: the crosswalk divides {labels[k]} over {parts}, but a polygon cannot be "
            "divided. Give a map that has these areas apart."
        )
    if moved.any():
        units[moved] = shares.indices[shares.indptr[codes[moved]]]
        said = f"the crosswalk moved the polygons of {counted(moved.sum(), 'code')}"
        locator.findings.note("crosswalk", f"{inputs.boundaries.path}: {said}.")
    return units


def _columns(source: Source, table: Table, weight: str | None) -> tuple[str, str]:
    theirs, ours = source.find(table, "from"), source.find(table, "to")
    rest = [column for column in table.columns if column not in ("", weight, theirs, ours)]
    if len(rest) != (theirs is None) + (ours is None) and None in (theirs, ours):
        raise RegionsError(
            f"{source.path} has the columns {listing(map(repr, table.columns), 12)}. Name the two that hold codes "
            f"with {source.flag('from')} and {source.flag('to')}."
        )
    return theirs or rest[0], ours or rest[-1]
