"""Find and read the files in a data set's `snapshots/`."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from regions.errors import RegionsError, listing, warn
from regions.io.inputs.cases.case_table import read_cases
from regions.io.inputs.findings import Findings, warnings_in_brief
from regions.io.inputs.rows.locate import Locator
from regions.io.inputs.source import Source
from regions.iso_dates import iso_time
from regions.network.arrays import Floats
from regions.network.cases import Cases
from regions.network.reporting.snapshots import Snapshots

_NAME = re.compile(r"(\d{4}-\d\d-\d\d)\.csv(\.gz)?", re.IGNORECASE)


def snapshot_files(folder: Path, findings: Findings) -> dict[datetime.date, Path]:
    """By the date in each file's name."""
    found: dict[datetime.date, Path] = {}
    unread = []
    for path in sorted(folder.glob("snapshots/[!.]*")):
        if (date := _date_of(path)) is None:
            unread.append(path.name)
        elif date in found:
            raise RegionsError(f"{path.parent} has {found[date].name} and {path.name}; keep one of them.")
        else:
            found[date] = path
    if unread:
        said = f"{listing(unread, 3)} not read"
        findings.warning("unused-files", said, f"{folder / 'snapshots'}: {said}. Name a snapshot YYYY-MM-DD.csv.")
    return found


def _date_of(path: Path) -> datetime.date | None:
    found = _NAME.fullmatch(path.name)
    moment = iso_time(found[1]) if found else None
    return moment.date() if moment else None


def read_snapshots(
    sources: Mapping[datetime.date, Source], locator: Locator, people: Floats, kind: str | None
) -> Snapshots:
    """Each file is read when it is first used, as `read_cases` reads it."""
    return Snapshots({date: partial(_read, date, source, locator, people, kind) for date, source in sources.items()})


def _read(date: datetime.date, source: Source, locator: Locator, people: Floats, kind: str | None) -> Cases:
    findings = Findings()
    cases = read_cases(source, replace(locator, findings=findings), people, kind)
    if cases is None:
        raise RegionsError(f"{source.path} has no cases for any area; fill it in or remove it.")
    if cases.last > date:
        raise RegionsError(
            f"{source.path} has reports up to {cases.last}, which nobody knew on {date}. Name the file after its last "
            "day, or remove the later rows."
        )
    if briefs := warnings_in_brief(findings.items):
        warn(f"{source.path}: {briefs}.")
    return cases
