"""The reports as they were known on earlier dates."""

import datetime
from collections.abc import Callable, Iterator, Mapping
from functools import partial

from regions.network.cases import Cases


class Snapshots(Mapping[datetime.date, Cases]):
    """Cases by date, in the order of the dates. Each is read on first use, since a data set may have hundreds."""

    def __init__(self, readers: Mapping[datetime.date, Callable[[], Cases]]) -> None:
        self._readers = dict(sorted(readers.items()))
        self._read: dict[datetime.date, Cases] = {}

    def __getitem__(self, date: datetime.date) -> Cases:
        if date not in self._read:
            self._read[date] = self._readers[date]()
        return self._read[date]

    def __contains__(self, date: object) -> bool:
        return date in self._readers

    def __iter__(self) -> Iterator[datetime.date]:
        return iter(self._readers)

    def __len__(self) -> int:
        return len(self._readers)


def changed(snapshots: Mapping[datetime.date, Cases], change: Callable[[Cases], Cases]) -> Snapshots:
    """The snapshots with `change` applied to each, when it is first used."""
    return Snapshots({date: partial(_changed, snapshots, date, change) for date in snapshots})


def _changed(snapshots: Mapping[datetime.date, Cases], date: datetime.date, change: Callable[[Cases], Cases]) -> Cases:
    return change(snapshots[date])
