"""The columns of a long table of flows: two that name areas and are not always the same, and a count."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from regions.io.inputs.columns import hints
from regions.io.inputs.roles.choice import chosen, confirmed, measures, undecided, without_rates
from regions.io.inputs.rows.locate import Locator
from regions.io.inputs.source import Source
from regions.io.reading.profile import Profile
from regions.io.reading.remedies import InputError
from regions.io.table import Table
from regions.network.arrays import Ints

ENDS = "origin", "destination"


def flow_ends(source: Source, table: Table, locator: Locator) -> list[str]:
    """The columns of the homes and of the destinations."""
    origin, destination = (_by_header(source, table, role, locator) for role in ENDS)
    known = [column for column in (origin, destination) if column is not None]
    if len(known) == 2 and (source.is_settled("destination") or np.diff(table.codes(*known)).any()):
        return known
    # Of two known headers that are always the same place, the destination gives way.
    destination = None if len(known) == 2 else destination
    leanings = {}
    for homes, others in permutations(_places(table, locator, known[:1]), 2):
        if origin in (None, homes[0]) and destination in (None, others[0]):
            leanings[homes[0], others[0]] = _lean(homes) - _lean(others)
    pairs = [pair for pair in leanings if leanings[pair] == max(leanings.values())]
    if not pairs and len(known) == 2:
        return known
    if not pairs:
        role = "origin" if origin is None else "destination"
        raise undecided(source, table, role, f"areas such as {locator.areas.ids[0]!r}", [])
    home, other = pairs[0]
    # A `source` is the home, unless the other end is called so.
    if not source.columns.keys() & ENDS and (_lean([home]) < 0 or _lean([other]) > 0) and known:
        pairs.append((other, home))
    if len(pairs) == 1 and source.foreign and (known or leanings[pairs[0]] == 2):
        return list(pairs[0])
    readings = []
    for home, other in pairs[:6]:
        naming = [f"origin={home}", f"destination={other}"]
        readings.append(source.remedy(f"If people live in {home!r} and go to {other!r}", column=naming))
    raise InputError(f"{source.path}: the headers do not say which column has the homes.", readings, len(pairs) > 1)


def _by_header(source: Source, table: Table, role: str, locator: Locator) -> str | None:
    """`source` may also say who made the file, and `from` and `to` which years it covers."""
    column = source.find(table, role)
    if column is None or source.is_settled(role) or len(table.columns) < 4:
        return column
    own = Profile(table, column)
    return None if (own.size == 1 or own.is_period) and (locator.matches(own.labels) < 0).all() else column


def _places(table: Table, locator: Locator, named: Sequence[str]) -> list[list[str]]:
    """The columns that name areas. Those that always name the same area are a group, with the best one first."""
    areas = locator.areas_by_column(table, named=named)
    fit = {}
    for name, units in areas.items():
        share = (units >= 0).sum() / max(int(np.count_nonzero(table.codes(name))), 1)
        fit[name] = share * len(np.unique(units[units >= 0]))
    groups: list[list[str]] = []
    for name in sorted(fit, key=lambda name: (name not in named, -fit[name], not hints("id", name))):
        # Counts and row numbers match some codes by chance, but not as well as the real ends do.
        least = 0.8 * fit[groups[1][0]] if len(groups) > 1 else 0
        if same := [group for group in groups if _same_places(areas[name], areas[group[0]])]:
            same[0].append(name)
        elif name in named or fit[name] > least:
            groups.append([name])
    return sorted(groups, key=lambda group: table.columns.index(group[0]))


def _same_places(first: Ints, second: Ints) -> bool:
    both = (first >= 0) & (second >= 0)
    return bool(both.any() and (first == second)[both].mean() > 0.995)


def _lean(columns: Sequence[str]) -> int:
    """1 if the headers speak of homes, -1 if of destinations, and 0 if of both or neither."""
    origin, destination = (any(hints(role, column) for column in columns) for role in ENDS)
    return origin - destination


def flow_count(source: Source, table: Table, ends: Sequence[str], date: str | None, usual: Sequence[str]) -> str:
    """`usual` has the column that a known header gives, if any."""
    keys = [Profile(table, column) for column in ends]
    every = measures(table, [*ends, date])
    # The code or the size of one end says nothing about the pair.
    every = [column for column in every if not any(column.follows(key.codes) for key in keys)] or every
    if usual:
        return confirmed(source, "count", usual[0], every, keys)
    return chosen(source, table, "count", without_rates(every, keys[0].codes))
