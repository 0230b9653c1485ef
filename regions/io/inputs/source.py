"""An input file, with all that the user said about reading it."""

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from regions.io.inputs.columns import COLUMNS, is_plainly, is_total
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.blocks import filled_down
from regions.io.reading.content import read_bytes
from regions.io.reading.dialect import Dialect
from regions.io.reading.grid import fold
from regions.io.reading.remedies import Remedy
from regions.io.reading.sheet import Sheet, read_sheet
from regions.io.reading.shelf import Shelf
from regions.io.reading.typed import frame_grid
from regions.io.table import Table, with_header
from regions.wording import counted, option


@dataclass(frozen=True)
class Filter:
    """Keep the rows in which `column` is `value`, or is not. Unless `required`, a file may lack the column."""

    column: str
    value: str
    equal: bool = True
    required: bool = False


@dataclass(frozen=True)
class Source:
    """`kind` is a key of `COLUMNS`, and `columns` maps roles to the names that the user gave.

    With a `frame` in place of a file, `path` is only its name in messages.
    """

    kind: str
    path: Path
    dialect: Dialect = field(default_factory=Dialect)
    columns: Mapping[str, str] = field(default_factory=dict)
    filters: Sequence[Filter] = ()
    drop_unknown: bool = False
    sum_duplicates: bool = False
    missing_as_zero: bool = False
    suppressed_as: float | None = None
    keep_dates: bool = False
    frame: Any = None
    shelf: Shelf = field(default_factory=Shelf)
    applied: set[str] = field(default_factory=set)

    @property
    def foreign(self) -> bool:
        """Whether the file is being imported, and so need not follow the conventions of a data set."""
        return self.dialect.flags

    @property
    def expected(self) -> set[str]:
        known = [name for names in COLUMNS.get(self.kind, {}).values() for name in names]
        return set(map(fold, [*known, *self.columns.values()]))

    def remedy(self, purpose: str, **arguments: Any) -> Remedy:
        """The texts of `column` and `where`, such as `origin=Home` and `year=2020`, are about this file."""
        for name in arguments.keys() & {"column", "where"}:
            arguments[name] = [f"{self.kind}.{text}" for text in arguments[name]]
        given = {name: value for name, value in arguments.items() if value not in (None, [])}
        given |= {name: int(value) for name, value in given.items() if isinstance(value, float) and value.is_integer()}
        return Remedy(purpose, given, None if self.foreign else self.path)

    def content(self) -> bytes:
        return self.shelf.fetch(self.path, lambda: read_bytes(self.path))

    @property
    def key(self) -> tuple[object, ...]:
        """All that the cells depend on."""
        return self.kind, self.path, id(self.frame), self.dialect.encoding, self.dialect.sheet, self.dialect.crs

    def _read(self) -> Sheet:
        if self.frame is not None:
            return Sheet(self.path, self.dialect, frame_grid(self.frame))
        return read_sheet(self.path, self.dialect, self.expected, self.content())

    def sheet(self) -> Sheet:
        return replace(self.shelf.fetch(self.key, self._read), dialect=self.dialect)

    def table(self, findings: Findings, sheet: Sheet | None = None, keys: Sequence[str] = ()) -> Table:
        """`keys` are the columns that say whose a row is, if their headers do not."""
        table = with_header(self.sheet() if sheet is None else sheet, self.expected)
        for role in ("id", "origin", "destination"):
            if "+" in (name := self.columns.get(role, "")) and name not in table.columns:
                parts = [table.column(part.strip(), flag=self.flag(role)) for part in name.split("+")]
                table = table.joined(name, parts)
        if self.kind in ("areas", "population", "flows", "cases") and not table.grid.codes.all():
            roles = [role for role in ("id", "origin", "destination", "date") if role in COLUMNS[self.kind]]
            exact = set(table.columns).difference(self.columns)
            keys = keys or [column for role in roles if (column := role if role in exact else self.find(table, role))]
            selecting = [column for rule in self.filters if (column := table.find(rule.column))]
            table = filled_down(table, keys, selecting, findings)
        return self.filtered(table, findings)

    def keyed(self, table: Table, keys: Sequence[str], findings: Findings) -> Table:
        """`table` again, now that its `keys` are chosen and their labels can be filled down."""
        return self.table(findings, keys=keys) if self.foreign and not table.codes(*keys).all() else table

    def filtered(self, table: Table, findings: Findings) -> Table:
        rows, wanted, unwanted = len(table), defaultdict(list), []
        for rule in self.filters:
            if (column := table.column(rule.column) if rule.required else table.find(rule.column)) is not None:
                self.applied.add(rule.column)
                if rule.equal:
                    wanted[column].append(rule.value)
                else:
                    unwanted.append(table.fits(column, rule.value))
        table = table.take(~np.any(unwanted, axis=0)) if unwanted else table
        for column, values in wanted.items():
            table = table.where(column, *values)
        if wanted or unwanted:
            findings.note("filter", f"{self.path}: {option('where')} kept {len(table):,} of {counted(rows, 'row')}.")
        return table

    def find(self, table: Table, role: str) -> str | None:
        """The column that the user names for `role`, or else the one whose header leaves no doubt."""
        if role in self.columns:
            return table.column(self.columns[role], flag=self.flag(role)) if self.columns[role] else None
        plain = [column for column in table.columns if is_plainly(self.kind, role, column)]
        return table.find(*COLUMNS[self.kind][role]) or (plain[0] if len(plain) == 1 else None)

    def is_settled(self, role: str) -> bool:
        """Whether what `find` gives stands without a look at the cells: the user named it, or we wrote the file."""
        return role in self.columns or not self.foreign

    def need(self, table: Table, role: str) -> str:
        """As `find`, but the column must exist."""
        found = self.find(table, role)
        return table.column(COLUMNS[self.kind][role][0], flag=self.flag(role)) if found is None else found

    def flag(self, role: str) -> str:
        return option("column", [f"{self.kind}.{role}=NAME"]) if self.foreign else ""


@dataclass(frozen=True)
class Inputs:
    """`named_divisions` maps a division's name to its column; the rest are as the arguments of `import_dataset`."""

    areas: Source
    flows: Source | None = None
    cases: Source | None = None
    boundaries: Source | None = None
    adjacency: Source | None = None
    population: Source | None = None
    crosswalk: Source | None = None
    divisions: Sequence[Source] = ()
    named_divisions: Mapping[str, str] = field(default_factory=dict)
    crosswalk_for: Sequence[str] = ()
    transpose: bool = False
    scale: float | None = None
    case_counts: str | None = None
    flow_shares: bool = False
    flows_per: float | None = None
    cases_per: float | str | None = None
    drop_subtotals: bool = False
    merge: Sequence[Sequence[str]] = ()
    fill_divisions: str | None = None
    join_spellings: bool = False
    snapshots: Mapping[datetime.date, Source] = field(default_factory=dict)


def table_totals(table: Table, column: str) -> np.ndarray:
    """The rows in which `column` says `Total` or the like."""
    labels, index = table.labels(column)
    return np.array(list(map(is_total, labels)), bool)[index]


def report_totals(table: Table, total: np.ndarray, findings: Findings) -> None:
    if total.any():
        rows = counted(total.sum(), "total row")
        findings.warning("total-rows", f"{rows} left out", f"{table.place(total.argmax())}: left out {rows}.")


def without_totals(table: Table, total: np.ndarray, findings: Findings) -> Table:
    report_totals(table, total, findings)
    return table.take(~total)
