"""Match a file's labels to the areas, and account for those that match none."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, listing, suggestion
from regions.io.inputs.columns import COLUMNS, is_nowhere, is_total
from regions.io.inputs.findings import Findings
from regions.io.inputs.source import Source, report_totals
from regions.io.table import Table
from regions.network.arrays import Floats, Ints
from regions.network.ids import Matcher
from regions.wording import counted

UNKNOWN, AMBIGUOUS, TOTAL, NOWHERE = -1, -2, -3, -4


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
    """`listed` are the ids in the order of the areas file, and `unpopulated` those that it gives no population."""

    areas: Matcher
    findings: Findings
    listed: Sequence[str] = ()
    crosswalk: Crosswalk | None = None
    unpopulated: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.areas.ids)

    def positions(self, labels: Sequence[str], matcher: Matcher | None = None) -> Ints:
        def position(label: str, fits: list[int]) -> int:
            if fits:
                return fits[0] if len(fits) == 1 else AMBIGUOUS
            return TOTAL if is_total(label) else NOWHERE if is_nowhere(label) else UNKNOWN

        return np.array(list(map(position, labels, (matcher or self.areas).match(labels))), np.int64)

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

    def id_column(self, source: Source, table: Table, any_column: bool = True) -> str:
        """The column that names the most areas."""
        if "id" in source.columns:
            return source.need(table, "id")
        known = dict.fromkeys(c for name in ("id", *COLUMNS[source.kind]["id"]) if (c := table.find(name)) is not None)
        if "id" in known and not source.foreign:
            return "id"
        found, most = {}, {}
        for column in known | dict.fromkeys(table.columns if any_column else ()):
            labels, index = table.labels(column)
            units = self.positions(labels)
            if self.crosswalk is not None:
                units = np.where(units < 0, self.positions(labels, self.crosswalk.codes), units)
            found[column], most[column] = units[index], len(set(units[units >= 0].tolist()))
        best = max(most, key=most.__getitem__, default=None)
        if best is None or not most[best]:
            return next(iter(known)) if known else table.column("id", flag=source.flag("id"))
        for rival in found:
            disagree = ((found[rival] != found[best]) & (found[rival] >= 0) & (found[best] >= 0)).any()
            if most[rival] == most[best] and disagree and (rival in known) == (best in known):
                remedy = f"Choose with {source.flag('id')}" if source.foreign else "Call the right one id"
                raise RegionsError(f"{table.path}: both {best!r} and {rival!r} could hold the areas' ids. {remedy}.")
        return best

    def unknown(self, labels: Sequence[str]) -> str:
        """`2 unknown areas: ... Did you mean ...?`"""
        first = labels[0]
        if self.unpopulated and Matcher(self.unpopulated).find(first):
            hint = f" The population of {first!r} is missing."
        else:
            hint = suggestion(first, [*self.areas.ids, *self.areas.names])
        return f"{counted(len(labels), 'unknown area')}: {listing(map(repr, labels))}.{hint}"

    def refuse_ambiguous(self, source: Source, labels: Sequence[str], units: Ints) -> None:
        for k in np.flatnonzero(units == AMBIGUOUS)[:1]:
            fits = listing(map(self.areas.label, self.areas.find(labels[k])))
            self.findings.error(
                "ambiguous-areas", f"{source.path}: {labels[k]!r} fits several areas: {fits}. Write the id in full."
            )

    def screen(
        self, source: Source, table: Table, located: Located, ends: Ints, counts: Floats, unit: str
    ) -> np.ndarray:
        """Which rows to keep; the others are reported. `ends[row]` are its labels, and `counts` what it stands for."""
        units = located.units[ends]
        self.refuse_ambiguous(source, located.labels, located.units)
        total = (units == TOTAL).any(axis=1)
        report_totals(table, total, self.findings)
        lost = np.isin(located.units, (UNKNOWN,) if source.kind == "cases" else (UNKNOWN, NOWHERE))
        if (dropped := lost[ends].any(axis=1) & ~total).any():
            used = ends[dropped].ravel()
            what = self.unknown([located.labels[k] for k in dict.fromkeys(used[lost[used]].tolist())])
            amount, whole = np.nansum(counts[dropped]), np.nansum(counts[~total])
            size = f"{counted(dropped.sum(), 'row')} with {amount:,.0f} {unit} ({amount / (whole or 1):.1%})"
            if source.drop_unknown:
                self.findings.warning("unknown-areas", f"dropped {size}", f"{source.path}: dropped {size}, for {what}")
            else:
                self.findings.error(
                    "unknown-areas",
                    f"{table.place(dropped.argmax())}: {what} Correct the ids, add the areas or, to leave out "
                    f"{size}, {source.switch('drop_unknown')}.",
                )
        return np.asarray((units >= 0).all(axis=1))

    def rows_of(self, source: Source, table: Table, column: str, extra_allowed: bool) -> tuple[Table, Ints]:
        """The rows of a table about the areas, and the area of each. Every area must have one."""
        labels, index = table.labels(column)
        units = self.positions(labels)
        self.refuse_ambiguous(source, labels, units)
        report_totals(table, units[index] == TOTAL, self.findings)
        extra = np.isin(units, (UNKNOWN, NOWHERE))
        what = self.unknown([labels[k] for k in np.flatnonzero(extra)]) if extra.any() else ""
        missing = np.setdiff1d(np.arange(len(self)), units)
        if what and not extra_allowed:
            raise RegionsError(f"{table.place(extra[index].argmax())}: {what} Correct or remove such rows.")
        if len(missing):
            raise RegionsError(
                f"{source.path} lacks {counted(len(missing), 'area')}: {listing(map(self.areas.label, missing))}. "
                f"{'It has ' + what + ' ' if what else ''}Give every area, by its id in {column!r}."
            )
        if what:
            brief = f"{counted(extra.sum(), 'unknown area')} in {source.path.name} left out"
            self.findings.warning("unknown-areas", brief, f"{source.path}: left out {what}")
        return table.take(units[index] >= 0), units[index][units[index] >= 0]
