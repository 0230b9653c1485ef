"""Recognise an area however a file spells it."""

import numbers
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from regions.errors import RegionsError, listing, suggestion
from regions.network.arrays import Ints

_CODE = re.compile(r"([a-z]{0,6})[ _]?0*(\d+?)(?:[.,]0+)?", re.ASCII)
_ACCENTS = re.compile("[\u0300-\u036f]")
_CODE_FIRST = re.compile(r"(?P<code>[A-Za-z]{0,6}\d+)(?:\s*[-–:])?\s+(?P<name>.*[^\W\d].*)")
_CODE_LAST = re.compile(r"(?P<name>.+?)\s+\((?P<code>[A-Za-z]{0,6}\d+)\)")


def as_text(value: Any) -> str:
    """An id or a name from Python as a file would hold it: 3.0 is `3`, padding goes, and a missing value is empty."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, tuple | set | frozenset):
        return _spelt(value)
    if value is None or str(value) in ("nan", "<NA>", "NaT"):
        return ""
    fractional = isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral)
    return str(int(value)) if fractional and float(value).is_integer() else str(value)


def _spelt(value: Any) -> str:
    """As `repr`, but alike for equal values: a set's members are sorted, and NumPy's scalars are Python's."""
    if isinstance(value, set | frozenset):
        return "{" + ", ".join(sorted(map(_spelt, value))) + "}"
    if isinstance(value, tuple):
        return "(" + ", ".join(map(_spelt, value)) + (",)" if len(value) == 1 else ")")
    return repr(value.item() if isinstance(value, np.generic) else value)


def as_ids(values: Iterable[Any]) -> tuple[str, ...]:
    """`values` as text, if each is a different id."""
    ids = tuple(map(as_text, values))
    if "" in ids:
        raise RegionsError(f"The id at position {ids.index('')} is missing; give every area an id.")
    if len(set(ids)) < len(ids):
        twice = listing(area for area, count in Counter(ids).items() if count > 1)
        raise RegionsError(f"Areas appear twice: {twice}. Give each area its own id.")
    return ids


def code_and_name(label: str) -> tuple[str, str] | None:
    """The parts of `01 Stockholm` or `Uden (GM0856)`."""
    found = _CODE_FIRST.fullmatch(label) or _CODE_LAST.fullmatch(label)
    return (found["code"], found["name"]) if found else None


def plain_spelling(text: str) -> str:
    """Without case, accents, spaces and punctuation. Signs such as + and the vowel marks of other scripts stay."""
    letters = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return "".join(letter for letter in letters if not unicodedata.category(letter).startswith(("P", "Z", "C", "Sk")))


def _loose(text: str) -> str:
    """Without case and, unless digits make them matter, without accents and punctuation."""
    text = " ".join(unicodedata.normalize("NFKD", text).casefold().split())
    return text if any(map(str.isdigit, text)) else plain_spelling(text) or text


def _code(label: str) -> tuple[str, str]:
    """`GM0003` gives ('gm', '3'), and what is no code ('', '')."""
    found = _CODE.fullmatch(label.casefold())
    return (found[1], found[2]) if found else ("", "")


def _positions(keys: Sequence[str]) -> dict[str, list[int]]:
    positions = defaultdict(list)
    for position, key in enumerate(keys):
        positions[key].append(position)
    return dict(positions)


class Matcher:
    """Finds areas by id, by name, by either in any letter case, and last by the number in their code.

    >>> Matcher(["GM0003", "GM0014"], ["Appingedam", "Groningen"]).match(["3.0", "0014", "groningen", "PV14"])
    [[0], [1], [1], []]
    """

    def __init__(self, ids: Sequence[str], names: Sequence[str] = ()) -> None:
        self.ids, self.names = ids, names or ids

    @cached_property
    def _exact(self) -> dict[str, list[int]]:
        return _positions(self.names) | _positions(self.ids)

    @cached_property
    def _alike(self) -> dict[str, list[int]]:
        return _positions([*map(_loose, self.names)]) | _positions([*map(_loose, self.ids)])

    @cached_property
    def _codes(self) -> list[tuple[str, str]]:
        return [_code((code_and_name(area) or (area,))[0]) for area in self.ids]

    @cached_property
    def _numbers(self) -> dict[str, list[int]]:
        return _positions([number for _, number in self._codes])

    def find(self, label: str) -> list[int]:
        """The positions of the areas that `label` may mean: none, one or, if it is ambiguous, several."""
        if found := self._exact.get(label) or self._alike.get(_loose(label)):
            return found
        if parts := code_and_name(label):
            return self.find(parts[0])
        prefix, number = _code(label)
        fits = self._numbers.get(number, []) if number else []
        same = [k for k in fits if self._codes[k][0] == prefix]
        return (same or [k for k in fits if not self._codes[k][0]]) if prefix else fits

    def index(self, area: object) -> int:
        """The position of the one area that `area` means."""
        found = self.find(area := as_text(area))
        if not found:
            hint = suggestion(str(area), [*self.names, *self.ids])
            raise RegionsError(f"Unknown area {area!r}.{hint} Give an id or a name of the data set's areas.")
        if len(found) > 1:
            raise RegionsError(f"{area!r} fits several areas: {listing(map(self.label, found))}. Give its id.")
        return found[0]

    def match(self, labels: Sequence[str]) -> list[list[int]]:
        """`find` for all labels of one file. Of GM20 and PV20, only the commoner kind of code means area 20."""
        found = [self.find(label) for label in labels]
        if not any(found):
            return self._padded(labels)
        added = {
            k: prefix
            for k, label in enumerate(labels)
            if found[k] and label not in self._exact and _loose(label) not in self._alike
            if (prefix := _code((code_and_name(label) or (label,))[0])[0]) and not self._codes[found[k][0]][0]
        }
        counts = Counter(added.values()).most_common(2)
        usual = counts[0][0] if counts and (len(counts) == 1 or counts[0][1] > counts[1][1]) else None
        return [fits if added.get(k, usual) == usual else [] for k, fits in enumerate(found)]

    def _padded(self, labels: Sequence[str]) -> list[list[int]]:
        """The areas that each label means if `01` is short for `01000`; none unless that fits most labels and areas."""
        width = max((len(label) for label in labels if label.isdigit()), default=0)
        found = [
            self._exact.get(label.zfill(width).ljust(len(self.ids[0]), "0"), []) if label.isdigit() else []
            for label in (labels if width and self.ids else ())
        ]
        hits = sum(map(bool, found))
        return found if hits > 1 and 2 * hits > max(len(labels), len(self.ids)) else [[] for _ in labels]

    def places(self, labels: Iterable[Any], what: str, advice: str = "") -> Ints:
        """The position of the one area that each of `labels` means. `what` has them, for messages."""
        texts = [as_text(label) for label in labels]
        found = self.match(texts)
        if unknown := [text or "a missing id" for text, fits in zip(texts, found, strict=True) if not fits]:
            hint = suggestion(unknown[0], [*self.names, *self.ids])
            raise RegionsError(f"In {what}, there are unknown areas: {listing(unknown)}.{hint} Correct them.{advice}")
        for text, fits in zip(texts, found, strict=True):
            if len(fits) > 1:
                which = listing(map(self.label, fits))
                raise RegionsError(f"In {what}, {text!r} fits several areas: {which}. Give its id.")
        return np.array([fits[0] for fits in found], int)

    def refuse_repeats(self, places: Ints, what: str) -> None:
        if len(twice := np.flatnonzero(np.bincount(places) > 1)):
            raise RegionsError(f"In {what}, areas appear twice: {listing(map(self.label, twice))}. Give each once.")

    def order(self, places: Ints, what: str) -> Ints:
        """For each area, where it stands in `places`, which must hold it once."""
        self.refuse_repeats(places, what)
        if len(missing := np.setdiff1d(np.arange(len(self.ids)), places)):
            which = listing(map(self.label, missing))
            raise RegionsError(f"{re.sub('^the ', 'The ', what)} lacks {which}. Give it for every area.")
        return np.argsort(places)

    def twins(self) -> list[list[int]]:
        """Groups of areas whose ids could be spellings of each other."""
        groups = [group for number, group in self._numbers.items() if number and len(group) > 1]
        groups = [g for g in groups if len({self._codes[k][0] for k in g} - {""}) <= 1]
        return groups + [group for group in _positions([a.casefold() for a in self.ids]).values() if len(group) > 1]

    def label(self, area: Any) -> str:
        return self.ids[area] if self.names[area] == self.ids[area] else f"{self.names[area]} ({self.ids[area]})"
