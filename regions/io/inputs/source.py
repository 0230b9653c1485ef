"""An input file, with all that the user said about reading it."""

import datetime
import json
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from regions.io.inputs.columns import COLUMNS, holds_values, is_total
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.blocks import filled_down
from regions.io.reading.dialect import Dialect
from regions.io.reading.grid import fold
from regions.io.reading.sheet import Sheet, read_sheet
from regions.io.reading.typed import frame_grid
from regions.io.table import Table, with_header
from regions.wording import counted, option

_MEANINGS = {"origin": "the travellers' homes are in", "destination": "the places that they visit are in"}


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
    applied: set[str] = field(default_factory=set)
    _kept: list[Callable[[], Sheet]] = field(default_factory=list)  # gives a sheet that is read, or being read

    @property
    def foreign(self) -> bool:
        """Whether the file is being imported, and so need not follow the conventions of a data set."""
        return self.dialect.flags

    @property
    def expected(self) -> set[str]:
        known = [name for names in COLUMNS.get(self.kind, {}).values() for name in names]
        return set(map(fold, [*known, *self.columns.values()]))

    def switch(self, name: str, value: object = True) -> str:
        """How the user sets one of the switches above."""
        value = int(value) if isinstance(value, float) and value.is_integer() else value
        if self.foreign:
            return f"give {option(name, value)}"
        return f"put {json.dumps({name: value})} in {self.path.with_name('dataset.json')}"

    def selection(self, rules: Sequence[str]) -> str:
        """How the user keeps the rows that fit `rules`, such as `year=2020`."""
        where = option("where", [f"{self.kind}.{rule}" for rule in rules])
        return f"give {where}" if self.foreign else f"import the file with {where}"

    def naming(self, role: str, column: str) -> str:
        """How the user says that `column` has `role`."""
        if not self.foreign:
            return f"call the column {column!r} {role}"
        return f"give {option('column', [f'{self.kind}.{role}={column}'])}"

    def read_ahead(self) -> None:
        """Begin to split the file into cells on another thread. Any error waits for the call of `sheet`."""
        if self.frame is None and not self._kept:
            pool = ThreadPoolExecutor(1)
            self._kept.append(pool.submit(read_sheet, self.path, self.dialect, self.expected).result)
            pool.shutdown(wait=False)

    def sheet(self, keep: bool = False) -> Sheet:
        """With `keep`, the next call need not read the file again."""
        if self._kept:
            take = self._kept.pop()
            sheet = take()
        elif self.frame is None:
            sheet = read_sheet(self.path, self.dialect, self.expected)
        else:
            sheet = Sheet(self.path, self.dialect, frame_grid(self.frame))
        if keep:
            self._kept.append(lambda: sheet)
        return sheet

    def table(self, findings: Findings, sheet: Sheet | None = None) -> Table:
        table = with_header(self.sheet() if sheet is None else sheet, self.expected)
        for role in ("id", "origin", "destination"):
            if "+" in (name := self.columns.get(role, "")) and name not in table.columns:
                table = table.joined(
                    name, [table.column(part.strip(), flag=self.flag(role)) for part in name.split("+")]
                )
        if self.kind in ("areas", "population", "flows", "cases") and not table.grid.codes.all():
            roles = [role for role in ("id", "origin", "destination", "date") if role in COLUMNS[self.kind]]
            exact = set(table.columns).difference(self.columns)
            keys = [column for role in roles if (column := role if role in exact else self.find(table, role))]
            selecting = [column for rule in self.filters if (column := table.find(rule.column))]
            table = filled_down(table, keys, selecting, findings)
        return self.filtered(table, findings)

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
        if role not in self.columns:
            return table.find(*COLUMNS[self.kind][role])
        return table.column(self.columns[role], flag=self.flag(role)) if self.columns[role] else None

    def need(self, table: Table, role: str, guess: str | None = None) -> str:
        """As `find`, but the column must exist. The error proposes the `guess`."""
        if (found := self.find(table, role)) is not None:
            return found
        flag = self.flag(role)
        if flag and guess:
            flag += f". If {_MEANINGS.get(role, 'it is')} {guess!r}, {self.naming(role, guess)}"
        return table.column(COLUMNS[self.kind][role][0], flag=flag)

    def measure(self, table: Table, role: str) -> str | None:
        """As `find`, but the only column that is named after a year will do too."""
        years = [column for column in table.columns if holds_values(column)]
        found = self.find(table, role)
        return years[0] if found is None and len(years) == 1 else found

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
