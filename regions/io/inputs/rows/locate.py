"""Match a file's labels to the areas, and account for those that match none."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, listing, suggestion
from regions.io.inputs.columns import COLUMNS, is_code, is_level, is_nowhere, is_subtotal, is_total
from regions.io.inputs.findings import Findings
from regions.io.inputs.source import Source, report_totals
from regions.io.reading.profile import Profile, profiles
from regions.io.reading.remedies import InputError, Remedy
from regions.io.table import Table
from regions.network.arrays import Floats, Ints
from regions.network.intake.ids import Matcher, code_and_name
from regions.wording import counted, option

UNKNOWN, AMBIGUOUS, TOTAL, NOWHERE = -1, -2, -3, -4
_MUCH = 0.2  # of a file's counts
_SUMS = " On every date they add up to the other rows, so they are totals."
_CODE_AND_NAME = re.compile(r"(?P<code>[A-Za-z]*\d[^\W_]*)[\W_]+(?P<name>[^\W\d].*)")
_NAME_AND_CODE = re.compile(r"(?P<name>[^\W\d].*?)\s*[-–:,|/(\[<]\s*(?P<code>[A-Za-z]*\d\w*)[)\]>]?")


class Finder(Matcher):
    """Also knows the areas by `aliases`, which are further codes or names, and by either half of `0101: Ashby`."""

    def __init__(self, ids: Sequence[str], names: Sequence[str] = (), aliases: Sequence[Sequence[str]] = ()) -> None:
        super().__init__(ids, names)
        own_names = [(code_and_name(area) or (area, area))[1] for area in ids if not names]
        self.aliases = [Matcher(labels) for labels in (*aliases, own_names) if labels and list(labels) != list(ids)]

    def match(self, labels: Sequence[str], codes_only: bool = False) -> list[list[int]]:
        """With `codes_only`, the name in a label that also has a code does not count."""
        found = self._whole(labels)
        if all(found):
            return found
        parts = (_CODE_AND_NAME.fullmatch(label) or _NAME_AND_CODE.fullmatch(label) for label in labels)
        halves = {k: both for k, both in enumerate(parts) if both}
        # A province may share a town's name, so the names count only if they do better in the file as a whole.
        codes, names = (self._whole([both[half] for both in halves.values()]) for half in ("code", "name"))
        by_name = not codes_only and sum(map(bool, names)) > 2 * sum(map(bool, codes))
        for k, fits in zip(halves, names if by_name else codes, strict=True):
            found[k] = found[k] or fits
        return found

    def _whole(self, labels: Sequence[str]) -> list[list[int]]:
        found = super().match(labels)
        for alias in self.aliases:
            found = [fits or more for fits, more in zip(found, alias.match(labels), strict=True)]
        return found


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

    def residents(self, source: Source, people: Floats, units: Ints) -> Floats:
        """The population of each of `units`; NaN for what is no area."""
        used = self.spread[np.unique(self.units[self.units >= 0])]
        if len(np.unique(used.indices)) < used.nnz:
            raise RegionsError(
                f"{source.path}: shares and rates need the population of each of its areas, and the crosswalk joins "
                f"some. Import the file with its own areas and {option('merge')}, or give numbers of people."
            )
        return np.where(units >= 0, ((self.spread > 0) @ people)[units.clip(0)], np.nan)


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

    def areas_in(self, table: Table, column: str) -> Ints:
        """What `matches` gives for each row."""
        labels, index = table.labels(column)
        return self.matches(labels)[index]

    def areas_by_column(
        self, table: Table, taken: Collection[str] = (), named: Collection[str] = ()
    ) -> dict[str, Ints]:
        """`areas_in` each column that is not `taken`, and is `named` or could hold labels."""
        columns = [column.name for column in profiles(table, taken) if column.name in named or column.may_be_labels]
        return {column: self.areas_in(table, column) for column in columns}

    def id_column(self, source: Source, table: Table, taken: Collection[str] = ()) -> str:
        """The column that names the most areas; among equals, the one with the best header."""
        if "id" in source.columns:
            return source.need(table, "id")
        known = [*dict.fromkeys(c for name in ("id", *COLUMNS[source.kind]["id"]) if (c := table.find(name)))]
        if not source.foreign and table.find("id"):
            return known[0]
        found = self.areas_by_column(table, taken, known)
        fit = {name: float(len(np.unique(units[units >= 0]))) for name, units in found.items()}
        for column in (Profile(table, name) for name in fit):
            # Some counts and row numbers are the ids of areas too, but most are not.
            is_number = column.is_row_number if is_code(column.name) else column.is_numeric
            if is_number and 2 * fit[column.name] <= column.size:
                fit[column.name] /= 2
        order = [*(name for name in known if name in fit), *sorted(fit, key=lambda name: (not name, not is_code(name)))]
        best = max(order, key=fit.__getitem__, default=None)
        if best is None or not fit[best]:
            return known[0] if known else table.column("id", flag=source.flag("id"))
        equals = [name for name in fit if name and fit[name] == fit[best] and (name in known) == (best in known)]
        for rival in equals:
            if ((found[rival] != found[best]) & (found[rival] >= 0) & (found[best] >= 0)).any():
                readings = [source.remedy(f"If it is {name!r}", column=[f"id={name}"]) for name in (best, rival)]
                raise InputError(
                    f"{table.path}: both {best!r} and {rival!r} could hold the areas' ids.", readings, True
                )
        return best

    def unknown(self, labels: Sequence[str]) -> str:
        """`2 unknown areas: ... Did you mean ...?`"""
        return f"{counted(len(labels), 'unknown area')}: {listing(map(repr, labels))}.{self._hint(labels[0])}"

    def _hint(self, label: str) -> str:
        if self.unpopulated and Matcher(self.unpopulated).find(label):
            return f" The population of {label!r} is missing."
        return suggestion(label, [*self.areas.ids, *self.areas.names])

    def _about_unknown(self, source: Source, located: Located, size: str) -> tuple[str, list[Remedy], bool]:
        """The likely cause, the remedy, and whether that is in doubt. Only places elsewhere may be left out."""
        other = f"give {option('crosswalk')} a table that relates the codes" if source.foreign else "add the areas"
        if not (located.units >= 0).any():
            name = f", name the areas' column that has them with {option('column', ['areas.id=NAME'])}"
            ours = listing(map(repr, self.areas.ids), 3)
            return (
                f"None is among the areas ({ours}). Correct the ids{name if source.foreign else ''}, or {other}.",
                [],
                True,
            )
        absent = np.setdiff1d(np.arange(len(self)), located.spread[located.units[located.units >= 0]].indices)
        if "" in located.labels and source.kind == "flows":
            cause = "If an empty cell stands for the label above it, fill it in."
        elif len(absent):
            cause = f"The file has nothing for {listing(map(self.areas.label, absent), 3)}. "
            cause += f"If it means those, correct the ids or {other}."
        else:
            cause = "Correct the ids, or add the areas."
        return cause, [source.remedy(f"To leave out {size}", drop_unknown=True)], len(absent) > 0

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
        dropped, kept = lost[ends].any(axis=1) & ~total, np.asarray((units >= 0).all(axis=1))
        if not dropped.any():
            return kept
        used = ends[dropped].ravel()
        labels = [located.labels[k] for k in dict.fromkeys(used[lost[used]].tolist())]
        amount, whole = np.nansum(counts[dropped]), np.nansum(counts[~total])
        size = f"{counted(dropped.sum(), 'row')} with {amount:,.0f} {unit} ({amount / (whole or 1):.1%})"
        level = _level_of(table, units, dropped)
        problem = f"{table.place(dropped.argmax())}: {self.unknown(labels)}"
        cause, remedies, doubtful = self._about_unknown(source, located, size)
        slip = self._mismatch(units, counts, dropped, len(labels)) if 2 * amount > whole and not level else ""
        if source.foreign and slip:
            problem += f" Leaving them out would lose most of the file: {size}. {slip} {cause}"
            rules = [f"{c}!={text}" for c in table.columns for text in labels[:4] if text in table.labels(c)[0]]
            remedies = [source.remedy("If they really are elsewhere", where=rules)] if 0 < len(rules) < 4 else []
            self.findings.error("most-dropped", problem, remedies, undecided=True)
        elif source.drop_unknown:
            said = f"dropped {size}, for {counted(len(labels), 'unknown area')}: {listing(map(repr, labels))}"
            # The rows of a coarser level only repeat the others.
            share = None if level or sums else amount / (whole or 1)
            subject = "cases" if source.kind == "cases" else "travel"
            hint = _SUMS if sums else self._hint(labels[0])
            self.findings.loss("unknown-areas", subject, source.path, said, share, hint, f"dropped {size}")
        elif level:
            remedy = source.remedy("To keep the areas' own", where=[level])
            self.findings.error("unknown-areas", f"{problem} They are of another level.", [remedy])
        elif sums:
            remedy = source.remedy("To leave them out", drop_unknown=True)
            self.findings.error("unknown-areas", problem + _SUMS, [remedy])
        else:
            self.findings.error("unknown-areas", f"{problem} {cause}", remedies, doubtful or amount > _MUCH * whole)
        return kept

    def _mismatch(self, units: Ints, counts: Floats, dropped: np.ndarray, unknown: int) -> str:
        """Why the `dropped` rows, of so many `unknown` places, are not the rest of a larger country; else empty."""
        kept = units[(units >= 0).all(axis=1)]
        if not len(kept):
            return "No row would be left."
        # The rest of a country has travel of its own. Or else no area is lacking, and the other places are either
        # many, or few rows such as those of totals and of people without a workplace.
        has_travel = np.nansum(counts[dropped & (units < 0).all(axis=1)]) > 0.1 * np.nansum(counts[dropped])
        is_complete = all(len(np.unique(end)) >= 0.9 * len(self) for end in kept.T)
        if has_travel or (is_complete and (unknown > len(self) or 2 * dropped.sum() < len(kept))):
            return ""
        sizes = np.nansum(counts[dropped, None] * (units[dropped] < 0), axis=0)
        return f"They are mostly {'homes' if sizes[0] > sizes[-1] else 'destinations'}, which may have other codes."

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
