"""Tiers as users give them: a file, a rule or a mapping. Each becomes the share of contacts that every area cuts."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from regions.epidemic.outbreak import Outbreak
from regions.epidemic.recent import incidence, recent_cases
from regions.errors import RegionsError, check_number, listing, suggestion, warn
from regions.network.arrays import Floats, Ints
from regions.network.intake.ids import Matcher, as_text
from regions.network.network import Network
from regions.wording import counted

TiersLike = Any
"""A path, a rule such as `state:50=30%`, a mapping or a Series from areas or regions to cuts, or a `Tiers`."""

_RULE = re.compile(r"(?:(?P<division>.+):)?(?P<steps>[^:]*=[^:]*)")


class Entry(NamedTuple):
    """An area or a region, its cut as it was written, and the `place` where that stands, for messages."""

    name: str
    cut: Any
    place: str


def area_cuts(network: Network, outbreak: Outbreak, given: TiersLike) -> Floats:
    """The share of its residents' contacts that each area cuts."""
    if isinstance(cuts := getattr(given, "cuts", given), np.ndarray) and cuts.shape == (len(network),):
        if hasattr(given, "problem") and given.problem.network.ids != network.ids:
            raise RegionsError("These tiers were made for other areas; give tiers of this network.")
        if not ((cuts >= 0) & (cuts <= 1)).all():
            raise RegionsError("Each area's cut must be a share from 0 to 1.")
        return cuts.astype(float)
    if isinstance(given, str) and not os.path.exists(given) and (rule := _RULE.fullmatch(given.strip())):
        return _from_rule(network, outbreak, rule["division"], rule["steps"])
    if isinstance(given, str | os.PathLike):
        return _from_file(network, os.fspath(given))
    if hasattr(given, "items") and getattr(given, "ndim", 1) == 1:
        entries = [Entry(as_text(name), cut, "The tiers") for name, cut in given.items()]
        return _from_entries(network, entries, None, "The tiers")
    raise RegionsError(
        f"The tiers are of type {type(given).__name__}; give a file with the columns id and cut, a rule such as "
        "'50=30%', or a mapping from areas or regions to their cuts."
    )


def as_argument(network: Network, given: TiersLike | None) -> Any:
    """`given` as a summary.json can hold it."""
    cuts = getattr(given, "cuts", given)
    if isinstance(cuts, np.ndarray):
        return dict(zip(network.ids, cuts.tolist(), strict=True))
    return dict(given.items()) if given is not None and hasattr(given, "items") else given


def parse_cut(given: object, what: str) -> float:
    """A cut as a share, from `30%` or `0.3`. `what` names it in an error."""
    text = str(given).strip()
    try:
        share = float(text.removesuffix("%").replace(",", ".")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = -1
    if not 0 <= share <= 1:
        raise RegionsError(f"{what} is {text or 'empty'}; give a share of contacts from 0% to 100%, as 30% or 0.3.")
    return share


def levels_by_threshold(rates: Floats, thresholds: Sequence[float], levels: Sequence[float]) -> Floats:
    """For each of the `rates`, the level of the highest of the rising `thresholds` that it reaches."""
    return np.r_[0.0, levels][np.searchsorted(thresholds, rates * (1 + 1e-12), "right")]


def _from_rule(network: Network, outbreak: Outbreak, division: str | None, steps: str) -> Floats:
    pairs = []
    for step in steps.split(","):
        threshold, _, level = step.partition("=")
        try:
            number = float(threshold)
        except ValueError:
            raise RegionsError(
                f"The rule has the step {step!r}; write cases per 100,000 with the cut that they bring, as in "
                "50=20%,100=40%. A division may go first, as in state:50=30%."
            ) from None
        check_number("A threshold of the rule", number)
        pairs.append((number, parse_cut(level, f"The rule's cut from {number:g} cases")))
    thresholds, levels = np.transpose(sorted(pairs))
    if (np.diff(thresholds) <= 0).any() or (np.diff(levels) <= 0).any():
        raise RegionsError(f"In the rule {steps}, each higher threshold must bring a higher cut; correct it.")
    if (cases := recent_cases(network, outbreak)) is None:
        raise RegionsError("A rule goes by last week's reported cases; choose a start from the cases, or give a file.")
    labels = network.division(division or "closed").labels
    return levels_by_threshold(incidence(network, labels, cases), thresholds, levels)[labels]


def _from_file(network: Network, path: str) -> Floats:
    from regions.io.tier_file import read_tiers

    return _from_entries(network, *read_tiers(path, network), path)


def _from_entries(network: Network, entries: Sequence[Entry], column: str | None, source: str) -> Floats:
    """Each area's cut, from entries that name areas or the regions of one existing division, such as `column`."""
    if not entries:
        raise RegionsError(f"{source} names no area; give each area or region with its cut.")
    values = [parse_cut(entry.cut, f"{entry.place}: the cut of {entry.name}") for entry in entries]
    readings = _readings(network, entries, column)
    results = {kind: _spread(entries, values, *reading) for kind, reading in readings.items()}
    kind, cuts = next(iter(results.items()))
    if any(not np.array_equal(np.nan_to_num(cuts), np.nan_to_num(other)) for other in results.values()):
        meanings = " or ".join(f"regions of {name}" if name else "areas" for name in results)
        raise RegionsError(
            f"In {source}, the names may be {meanings}. Give the areas' ids, or put the division's name in place of "
            "id at the head of the column."
        )
    if left_out := int(np.isnan(cuts).sum()):
        by = f", which goes by {kind}," if kind else ""
        warn(f"{source}{by} leaves out {counted(left_out, 'area')}; they cut no contacts.")
    return np.nan_to_num(cuts)


def _readings(network: Network, entries: Sequence[Entry], column: str | None) -> Mapping[str, tuple[Ints, list[int]]]:
    """Each way to read all names, by its column or by '' for areas: the areas' labels, and the label of each entry."""
    names = [entry.name for entry in entries]
    kinds: dict[str, tuple[Ints, Matcher]] = {"": (np.arange(len(network)), Matcher(network.ids, network.names))}
    if not set(names) <= set(network.ids) or column:
        kinds |= {name: (known.labels, Matcher(known.names)) for name, known in network.divisions.items()}
    matches = {kind: matcher.match(names) for kind, (_, matcher) in kinds.items() if column in (None, kind)}
    whole = {kind: found for kind, found in matches.items() if all(len(fits) == 1 for fits in found)}
    if whole:
        return {kind: (kinds[kind][0], [fits[0] for fits in found]) for kind, found in whole.items()}
    kind = max(matches, key=lambda kind: sum(map(bool, matches[kind])))
    matcher = kinds[kind][1]
    entry, fits = next(pair for pair in zip(entries, matches[kind], strict=True) if len(pair[1]) != 1)
    if fits:
        raise RegionsError(f"{entry.place}: {entry.name!r} fits {listing(map(matcher.label, fits))}. Give its id.")
    what = f"no region of {kind}" if kind else "no area"
    raise RegionsError(
        f"{entry.place}: {entry.name!r} is {what}.{suggestion(entry.name, [*matcher.names, *matcher.ids])} Name only "
        "areas, or only the regions of one existing division."
    )


def _spread(entries: Sequence[Entry], values: Sequence[float], labels: Ints, named: Sequence[int]) -> Floats:
    """Each area's cut; NaN where none is given."""
    cuts = np.full(labels.max() + 1, np.nan)
    for entry, value, label in zip(entries, values, named, strict=True):
        if not np.isnan(cuts[label]) and cuts[label] != value:
            raise RegionsError(f"{entry.place}: {entry.name} has two different cuts; keep one.")
        cuts[label] = value
    return cuts[labels]
