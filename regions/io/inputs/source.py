"""An input file, with all that the user said about reading it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from regions.errors import RegionsError, listing
from regions.io.inputs.columns import COLUMNS, holds_values, is_total
from regions.io.inputs.findings import Findings
from regions.io.reading.dialect import Dialect
from regions.io.reading.grid import fold
from regions.io.reading.sheet import Sheet, read_sheet
from regions.io.table import Table, with_header
from regions.network.arrays import Ints
from regions.wording import counted


@dataclass(frozen=True)
class Filter:
    """Keep the rows in which `column` is `value`, or is not. Unless `required`, a file may lack the column."""

    column: str
    value: str
    equal: bool = True
    required: bool = False


@dataclass(frozen=True)
class Source:
    """`kind` is a key of `COLUMNS`, and `columns` maps roles to the names that the user gave."""

    kind: str
    path: Path
    dialect: Dialect = field(default_factory=Dialect)
    columns: Mapping[str, str] = field(default_factory=dict)
    filters: Sequence[Filter] = ()
    drop_unknown: bool = False
    sum_duplicates: bool = False
    missing_as_zero: bool = False
    applied: set[str] = field(default_factory=set)

    @property
    def foreign(self) -> bool:
        """Whether the file is being imported, and so need not follow the conventions of a data set."""
        return self.dialect.flags

    @property
    def expected(self) -> set[str]:
        known = [name for names in COLUMNS.get(self.kind, {}).values() for name in names]
        return set(map(fold, [*known, *self.columns.values()]))

    def switch(self, name: str) -> str:
        """How the user turns on one of the switches above."""
        if self.foreign:
            return f"give --{name.replace('_', '-')}"
        return f'put {{"{name}": true}} in {self.path.with_name("dataset.json")}'

    def sheet(self) -> Sheet:
        return read_sheet(self.path, self.dialect, self.expected)

    def table(self, findings: Findings) -> Table:
        return self.filtered(with_header(self.sheet(), self.expected), findings)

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
            findings.note("filter", f"{self.path}: --where kept {len(table):,} of {counted(rows, 'row')}.")
        return table

    def find(self, table: Table, role: str) -> str | None:
        if role not in self.columns:
            return table.find(*COLUMNS[self.kind][role])
        return table.column(self.columns[role], flag=self.flag(role)) if self.columns[role] else None

    def need(self, table: Table, role: str) -> str:
        found = self.find(table, role)
        return table.column(COLUMNS[self.kind][role][0], flag=self.flag(role)) if found is None else found

    def measure(self, table: Table, role: str) -> str | None:
        """As `find`, but the only column that is named after a year will do too."""
        years = [column for column in table.columns if holds_values(column)]
        found = self.find(table, role)
        return years[0] if found is None and len(years) == 1 else found

    def flag(self, role: str) -> str:
        return f"--column {self.kind}.{role}=NAME" if self.foreign else ""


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


def repeats(keys: Ints) -> tuple[Ints, Ints]:
    """The rows whose key an earlier row has, and for each the first row with that key."""
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    later = np.flatnonzero(first[inverse] != np.arange(len(keys)))
    return later, first[inverse[later]]


def why_repeated(source: Source, table: Table, first: int, later: int, used: Sequence[str | None]) -> str:
    """The column that tells two rows for the same thing apart, such as a year, as a sentence for a message."""
    others = [c for c in table.columns if c and c not in used and table.cell(first, c) != table.cell(later, c)]
    if not others:
        return ""
    column = min(others, key=lambda name: len(table.labels(name)[0]))
    values = sorted(table.labels(column)[0])
    example = next(filter(is_total, values), values[-1])
    how = f"--where '{source.kind}.{column}={example}'" if source.foreign else "`regions import --where`"
    return f" They differ in {column} ({listing(values)}): choose one with {how}."


def check_repeats(
    source: Source, table: Table, keys: Ints, what: str, used: Sequence[str | None], findings: Findings
) -> None:
    """Rows of counts with the same key are an error, unless the user asked for their sum."""
    later, first = repeats(keys)
    if not len(later):
        return
    reason = why_repeated(source, table, first[0], later[0], used)
    about = ", ".join(table.cell(later[0], column) for column in used[1:] if column is not None)
    start = (
        f"{table.place(later[0])} repeats the {what} of line {table.grid.lines[first[0]]} ({about}); "
        f"{counted(len(later), 'duplicate row')} in all.{reason}"
    )
    if not source.sum_duplicates:
        remedy = "Or, to add them up," if reason else "Remove them or, to add them up,"
        findings.error("duplicate-rows", f"{start} {remedy} {source.switch('sum_duplicates')}.")
        return
    for column in set(table.columns).difference(used):
        labels = table.labels(column)[0]
        if len(labels) > 1 and (total := next(filter(is_total, sorted(labels)), None)):
            raise RegionsError(f"{start} Adding them up would count people twice, since {column} has {total!r} too.")
    count = counted(len(later), "duplicate row")
    findings.warning("duplicate-rows", f"{count} added up", f"{source.path}: added up {count} for the same {what}.")
