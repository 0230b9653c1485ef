"""Divisions that have a name (open, closed, administrative ones and isolations), and names for regions."""

import os
from collections import Counter
from collections.abc import Mapping
from typing import cast

import numpy as np

from regions.errors import RegionsError, listing, suggestion
from regions.network.arrays import Floats, Ints, largest
from regions.network.division import Division, numbered, with_names
from regions.network.intake.ids import Matcher

REST = "The rest of the country"
ZONES = "zones"
AREAS = "areas"  # what single areas are called where they are the blocks or the units
FEW_REGIONS = 3  # a division of so few regions is seldom the one that a government would close
STAND_IN_TRAVEL = 0.8  # takes the place of the existing division's share of travel, where there is none


def main_column(divisions: Mapping[str, Division]) -> str | None:
    """The coarsest division with more than three regions or, failing that, the finest that has a border."""
    sizes = {name: len(division) for name, division in divisions.items() if 1 < len(division) < len(division.ids)}
    if large := [name for name, size in sizes.items() if size > FEW_REGIONS]:
        return min(large, key=lambda name: sizes[name])
    return max(sizes, key=lambda name: sizes[name], default=None)


def means_zones(divisions: Mapping[str, Division], given: object) -> bool:
    """Whether `given` names the commuting zones. A column or a file of that name comes first."""
    if not isinstance(given, str) or given.strip().casefold() != ZONES:
        return False
    return not _column(divisions, given) and not os.path.isfile(given)


def means_file(divisions: Mapping[str, Division], text: str) -> bool:
    """Whether `text` is a path rather than a name. A missing file counts, so that its reader says what is wrong."""
    if text in ("open", "closed", *divisions):
        return False
    if os.path.isfile(text):
        return True
    if _column(divisions, text) or text.strip().casefold().startswith("isolate:"):
        return False
    return bool(os.path.dirname(text) or os.path.splitext(text)[1])


def is_name(divisions: Mapping[str, Division], text: str) -> bool:
    """Whether `text` names a division or a file, rather than a region."""
    folded = text.strip().casefold()
    is_built_in = folded in ("open", "closed", ZONES) or folded.startswith("isolate:")
    return is_built_in or _column(divisions, text) is not None or os.path.isfile(text)


def named_division(areas: Matcher, divisions: Mapping[str, Division], name: str) -> Division:
    ids = cast(tuple[str, ...], areas.ids)
    folded = name.strip().casefold()
    if folded == "open":
        return numbered(ids, np.zeros(len(ids), int))
    if folded == "closed":
        return numbered(ids, np.arange(len(ids)))
    if column := _column(divisions, name):
        return divisions[column]
    if folded.startswith("isolate:"):
        inside = areas_in(areas, divisions, name.partition(":")[2].strip())
        return with_names(ids, np.where(inside, "isolated", "rest").tolist())
    known = ["open", "closed", *divisions, ZONES]
    raise RegionsError(
        f"Unknown division {name!r}.{suggestion(name, known)} Give {listing(known, 12)}, isolate:AREA_OR_REGION "
        "or an existing file with columns id and region."
    )


def _column(divisions: Mapping[str, Division], name: str) -> str | None:
    if name in divisions:
        return name
    return next((column for column in divisions if column.casefold() == name.strip().casefold()), None)


def areas_in(areas: Matcher, divisions: Mapping[str, Division], target: str, argument: str = "") -> np.ndarray:
    """The areas meant by `AREA`, `REGION`, `COLUMN=REGION` or `COLUMN=AREA` (the region that holds the area).

    Errors name the `argument` that gave the target, or else speak of `isolate:`.
    """
    prefix, _, rest = target.partition("=")
    if rest and (column := _column(divisions, prefix)):
        division = divisions[column]
        region = _region(division, rest.strip())
        return division.labels == (division.labels[areas.index(rest.strip())] if region is None else region)
    meanings = {areas.ids[area]: np.arange(len(areas.ids)) == area for area in areas.find(target)}
    if target in meanings:
        return meanings[target]
    for column, division in divisions.items():
        if (region := _region(division, target)) is not None:
            meanings[f"{column}={division.names[region]}"] = division.labels == region
    if not meanings:
        known = [*areas.names, *(name for division in divisions.values() for name in division.names)]
        failure = f"{argument} names" if argument else "Cannot isolate"
        raise RegionsError(f"{failure} {target!r}: no area or region has that name.{suggestion(target, known)}")
    if len({inside.tobytes() for inside in meanings.values()}) > 1:
        form = f"{argument} " if argument else "isolate:"
        raise RegionsError(f"{form}{target} is ambiguous; give one of {listing(form + m for m in meanings)}.")
    return next(iter(meanings.values()))


def _region(division: Division, name: str) -> int | None:
    if name in division.names:
        return division.names.index(name)
    return next((label for label, text in enumerate(division.names) if text.casefold() == name.casefold()), None)


def rest_of_the_country(labels: Ints, population: Floats) -> int | None:
    """The region that holds over half of the areas or, failing that, the most areas and over half of the people."""
    areas, people = np.bincount(labels), np.bincount(labels, population)
    if 2 * areas.max() > areas.sum():
        return int(areas.argmax())
    if 2 * people.max() > people.sum() and (areas >= areas[people.argmax()]).sum() == 1:
        return int(people.argmax())
    return None


def merely_numbered(division: Division) -> list[int]:
    """The regions whose name is only a number. Leading zeros or large numbers make official codes, which are names."""
    numbers = {k: name for k, name in enumerate(division.names) if name.isascii() and name.isdigit()}
    if any(name != str(int(name)) or int(name) > len(division.ids) for name in numbers.values()):
        return []
    return list(numbers)


def official_names(division: Division, official: Mapping[str, Division]) -> dict[int, str]:
    """The name of each region that is exactly one region of an `official` division, and has several areas."""
    sizes = np.bincount(division.labels)
    first = np.unique(division.labels, return_index=True)[1]
    found: dict[int, str] = {}
    for other in official.values():
        theirs = other.labels[first]
        shared = np.bincount(division.labels, other.labels == theirs[division.labels])
        is_same = (shared == sizes) & (np.bincount(other.labels)[theirs] == sizes) & (sizes > 1)
        is_named = np.isin(theirs, merely_numbered(other), invert=True)
        found = {int(k): other.names[theirs[k]] for k in np.flatnonzero(is_same & is_named)} | found
    return found


def region_names(
    areas: Matcher, population: Floats, division: Division, official: Mapping[str, Division]
) -> tuple[str, ...]:
    """The division's names, with each mere number replaced by the region's official name or its most populous area's.

    A region that holds most of the country is `REST` instead: the name of one town would mislead.
    """
    unnamed = merely_numbered(division)
    if not unnamed:
        return division.names
    if len(division) == 1 < len(areas.ids):
        return ("All areas",)
    towns, names = largest(division.labels, population), list(division.names)
    for k in unnamed:
        names[k] = areas.names[towns[k]]
    rest = rest_of_the_country(division.labels, population)
    if rest in unnamed and len(division) > 1 and REST not in names:
        names[rest] = REST
    known = {k: name for k, name in official_names(division, official).items() if k in unnamed}
    for k, name in known.items():
        names[k] = name
    uses = Counter(names)
    # Of a town and an official region with one name, the town gives way.
    for k in sorted(unnamed, key=known.__contains__):
        is_shared = names.count(names[k]) > 1 if k in known else uses[names[k]] > 1
        if is_shared:
            names[k] = areas.label(towns[k])
            while uses[names[k]]:
                names[k] += " area"
            uses[names[k]] += 1
    return tuple(names)
