"""Match a file's labels to the areas, and account for those that match none."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, listing, suggestion
from regions.io.inputs.columns import COLUMNS, is_code, is_level, is_nowhere, is_subtotal, is_total
from regions.io.inputs.findings import Findings
from regions.io.inputs.source import Source, report_totals
from regions.io.table import Table
from regions.network.arrays import Floats, Ints
from regions.network.intake.ids import Matcher
from regions.wording import counted, option

UNKNOWN, AMBIGUOUS, TOTAL, NOWHERE = -1, -2, -3, -4
_MUCH = 0.2  # of a file's counts
_SUMS = " On every date they add up to the other rows, so they are totals."


@dataclass(frozen=True, eq=False)
class Crosswalk:
    """`shares[code, area]` is the part of another code's counts that goes to an area; each row adds up to 1."""

    codes: Matcher
    shares: sparse.csr_array
    kinds: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Located:
    """`units[label]` is an area, a code of the crosswalk numbered on from the areas, or one of the reasons above."""

    labels: Sequence[str]
    units: Ints
    spread: sparse.csr_array


@dataclass(frozen=True, eq=False)
class Locator:
    """`listed` are the ids in the order of the areas file, and `unpopulated` those that it gives no population.

    `totals` are the ids and names of its rows that were left out as sums of others.
    """

    areas: Matcher
    findings: Findings
    listed: Sequence[str] = ()
    crosswalk: Crosswalk | None = None
    unpopulated: Sequence[str] = ()
    totals: Matcher | None = None

    def __len__(self) -> int:
        return len(self.areas.ids)

    def positions(self, labels: Sequence[str], matcher: Matcher | None = None) -> Ints:
        def position(label: str, fits: list[int]) -> int:
            if fits and label in (found.ids[fits[0]], found.names[fits[0]]):
                return fits[0] if len(fits) == 1 else AMBIGUOUS
            if is_subtotal(label) or label in sums or (not fits and self.totals and self.totals.find(label)):
                return TOTAL
            if fits:
                return fits[0] if len(fits) == 1 else AMBIGUOUS
            return TOTAL if is_total(label) else NOWHERE if is_nowhere(label) else UNKNOWN

        found, sums = matcher or self.areas, set(self.totals.ids if self.totals else ())
        return np.array(list(map(position, labels, found.match(labels))), np.int64)

    def matches(self, labels: Sequence[str]) -> Ints:
        """As `positions`, with the codes of the crosswalk numbered on from the areas."""
        units = self.positions(labels)
        if self.crosswalk is None:
            return units
        others = self.positions(labels, self.crosswalk.codes)
        return np.where((units < 0) & (others >= 0), len(self) + others, units)

    def locate(self, source: Source, labels: Sequence[str]) -> Located:
        """For labels of counts, which the crosswalk moves if they are in its other codes."""
        units, spread = self.positions(labels), sparse.eye_array(len(self), format="csr")
        if (crosswalk := self.crosswalk) is None:
            return Located(labels, units, spread)
        codes = self.positions(labels, crosswalk.codes)
        only_theirs = ((codes >= 0) & (units < 0)).any()
        only_ours = np.isin(units[codes < 0], crosswalk.shares.indices).any()
        # A merged area may keep a code of one of its parts; then only the absence of the other parts shows it.
        shared = (codes >= 0).any() and not only_ours
        if not (source.kind in crosswalk.kinds if crosswalk.kinds else only_theirs or shared):
            return Located(labels, units, spread)
        self.findings.note(
            "crosswalk", f"{source.path}: the crosswalk moved the counts of {counted((codes >= 0).sum(), 'code')}."
        )
        if only_theirs and only_ours and not crosswalk.kinds:
            message = f"{source.path} has codes of both sides of the crosswalk; those that both share were moved."
            self.findings.warning("crosswalk", f"{source.path.name} mixes codes", message)
        units = np.where(codes >= 0, len(self) + codes, units)
        return Located(labels, units, sparse.vstack([spread, crosswalk.shares], format="csr"))

    def id_column(self, source: Source, table: Table, any_column: bool = True, taken: Collection[str] = ()) -> str:
        """The column that names the most areas. Without `any_column`, one of a known name goes first."""
        if "id" in source.columns:
            return source.need(table, "id")
        known = dict.fromkeys(c for name in ("id", *COLUMNS[source.kind]["id"]) if (c := table.find(name)) is not None)
        if "id" in known and not source.foreign:
            return "id"
        found: dict[str, Ints] = {}
        most: dict[str, int] = {}
        for column in known | dict.fromkeys(c for c in table.columns if c not in taken):
            strict = column not in known and not any_column
            if strict and any(most[name] for name in known) and not is_code(column):
                continue
            labels, index = table.labels(column)
            units = self.matches(labels)
            found[column], most[column] = units[index], len(set(units[units >= 0].tolist()))
            # Some small counts and row numbers are the ids of areas too.
            if strict and 2 * most[column] <= len(labels):
                most[column] = 0
        best = max(most, key=most.__getitem__, default=None)
        if best is None or not most[best]:
            return next(iter(known)) if known else table.column("id", flag=source.flag("id"))
        if best == "":  # an index of numbers, which may fit by chance
            best = next((column for column in found if column and most[column] == most[best]), best)
        for rival in found:
            disagree = ((found[rival] != found[best]) & (found[rival] >= 0) & (found[best] >= 0)).any()
            if most[rival] == most[best] and disagree and rival and (rival in known) == (best in known):
                remedy = f"Choose with {source.flag('id')}" if source.foreign else "Call the right one id"
                raise RegionsError(f"{table.path}: both {best!r} and {rival!r} could hold the areas' ids. {remedy}.")
        return best

    def better_id(self, source: Source, table: Table, column: str) -> str:
        """Advice, if another column names the areas that `column` names and more."""
        labels, index = table.labels(column)
        units = self.matches(labels)[index]
        for other in dict.fromkeys(table.columns):
            if other != column and len((found := table.labels(other))[0]) <= 2 * len(self) + 100:
                more = self.matches(found[0])[found[1]]
                if (more == units)[units >= 0].all() and (more[units < 0] >= 0).any() and (units >= 0).any():
                    return f" The column {other!r} names the areas of some: {source.naming('id', other)}."
        return ""

    def unknown(self, labels: Sequence[str]) -> str:
        """`2 unknown areas: ... Did you mean ...?`"""
        return f"{counted(len(labels), 'unknown area')}: {listing(map(repr, labels))}.{self._hint(labels[0])}"

    def _hint(self, label: str) -> str:
        if self.unpopulated and Matcher(self.unpopulated).find(label):
            return f" The population of {label!r} is missing."
        return suggestion(label, [*self.areas.ids, *self.areas.names])

    def _about_unknown(self, source: Source, located: Located, size: str) -> str:
        """Leaving rows out is right only for places that are none of the areas."""
        other = f"give {option('crosswalk')} a table that relates the codes" if source.foreign else "add the areas"
        if not (located.units >= 0).any():
            name = f", name the areas' column that has them with {option('column', ['areas.id=NAME'])}"
            ours = listing(map(repr, self.areas.ids), 3)
            return f"None is among the areas ({ours}). Correct the ids{name * source.foreign}, or {other}."
        drop = f"to leave out {size}, {source.switch('drop_unknown')}"
        if "" in located.labels and source.kind == "flows":
            return f"If an empty cell stands for the label above it, fill it in. If the place is not known, {drop}."
        if len(absent := self._absent(located)):
            return (
                f"The file has nothing for {listing(map(self.areas.label, absent), 3)}. If it means those, correct "
                f"the ids or {other}. Otherwise, {drop}."
            )
        return f"Correct the ids, add the areas or, {drop}."

    def _absent(self, located: Located) -> Ints:
        """The areas for which a file has nothing."""
        return np.setdiff1d(np.arange(len(self)), located.spread[located.units[located.units >= 0]].indices)

    def refuse_ambiguous(self, source: Source, labels: Sequence[str], units: Ints) -> None:
        for k in np.flatnonzero(units == AMBIGUOUS)[:1]:
            fits = listing(map(self.areas.label, self.areas.find(labels[k])))
            self.findings.error(
                "ambiguous-areas", f"{source.path}: {labels[k]!r} fits several areas: {fits}. Write the id in full."
            )

    def screen(
        self, source: Source, table: Table, located: Located, ends: Ints, counts: Floats, unit: str, sums: bool = False
    ) -> np.ndarray:
        """Which rows to keep; the others are reported. `ends[row]` are its labels, and `counts` what it stands for.

        With `sums`, the unknown rows are known to add up the others.
        """
        units = located.units[ends]
        self.refuse_ambiguous(source, located.labels, located.units)
        total = (units == TOTAL).any(axis=1)
        report_totals(table, total, self.findings)
        lost = np.isin(located.units, (UNKNOWN,) if source.kind == "cases" else (UNKNOWN, NOWHERE))
        if (dropped := lost[ends].any(axis=1) & ~total).any():
            used = ends[dropped].ravel()
            labels = [located.labels[k] for k in dict.fromkeys(used[lost[used]].tolist())]
            amount, whole = np.nansum(counts[dropped]), np.nansum(counts[~total])
            size = f"{counted(dropped.sum(), 'row')} with {amount:,.0f} {unit} ({amount / (whole or 1):.1%})"
            level = _level_of(table, units, dropped)
            if source.drop_unknown:
                said = f"dropped {size}, for {counted(len(labels), 'unknown area')}: {listing(map(repr, labels))}"
                # The rows of a coarser level only repeat the others.
                share = None if level or sums else amount / (whole or 1)
                subject = "cases" if source.kind == "cases" else "travel"
                hint = _SUMS if sums else self._hint(labels[0])
                self.findings.loss("unknown-areas", subject, source.path, said, share, hint, f"dropped {size}")
            else:
                remedy = f"They are of another level: {source.selection([level])}." if level else ""
                remedy = remedy or (f"{_SUMS.strip()} To leave them out, {source.switch('drop_unknown')}." * sums)
                remedy = remedy or self._about_unknown(source, located, size)
                doubtful = amount > _MUCH * whole or len(self._absent(located)) > 0
                message = f"{table.place(dropped.argmax())}: {self.unknown(labels)} {remedy}"
                self.findings.error("unknown-areas", message, undecided=doubtful and not (level or sums))
        return np.asarray((units >= 0).all(axis=1))

    def rows_of(
        self,
        source: Source,
        table: Table,
        column: str,
        extra_allowed: bool,
        units: Ints | None = None,
        whole: bool = True,
    ) -> tuple[Table, Ints]:
        """The rows of a table about the areas, and the area of each. If `whole`, every area must have one.

        `units` are the areas of the column's labels, if they are not those that the labels name.
        """
        labels, index = table.labels(column)
        units = self.positions(labels) if units is None else units
        self.refuse_ambiguous(source, labels, units)
        report_totals(table, units[index] == TOTAL, self.findings)
        extra = np.isin(units, (UNKNOWN, NOWHERE))
        what = self.unknown([labels[k] for k in np.flatnonzero(extra)]) if extra.any() else ""
        missing = np.setdiff1d(np.arange(len(self)), units)
        if what and not extra_allowed:
            raise RegionsError(f"{table.place(extra[index].argmax())}: {what} Correct or remove such rows.")
        if len(missing) and whole:
            recode = what and source.foreign and source.kind == "boundaries"
            other = f", or give {option('crosswalk')} a table that relates the codes" if recode else ""
            raise RegionsError(
                f"{source.path} lacks {counted(len(missing), 'area')}: {listing(map(self.areas.label, missing))}. "
                f"{'It has ' + what + ' ' if what else ''}Give every area, by its id in {column!r}{other}."
            )
        if what:
            brief = f"{counted(extra.sum(), 'unknown area')} in {source.path.name} left out"
            self.findings.warning("unknown-areas", brief, f"{source.path}: left out {what}")
        return table.take(units[index] >= 0), units[index][units[index] >= 0]


def _level_of(table: Table, units: Ints, dropped: np.ndarray) -> str:
    """`level=town`, if the rows with that value have all the areas that the table has, and no unknown ones."""
    reached = len(np.unique(units[units >= 0]))
    for column in filter(is_level, table.columns):
        labels, index = table.labels(column)
        for k in np.setdiff1d(index, index[dropped])[:20]:
            if len(np.unique((own := units[index == k])[own >= 0])) == reached:
                return f"{column}={labels[k]}"
    return ""
