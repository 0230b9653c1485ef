"""Which names in a division may mean that an area has no region."""

import math
import re
from collections.abc import Iterable

from regions.io.inputs.columns import is_nowhere
from regions.io.reading.numbers import Readings

# In these spellings only: Nan is a province of Thailand.
BLANKS = {"-", "–", "?", ".", "n/a", "N/A", "#N/A", "null", "NULL", "nan", "NaN"}


def unassigned(texts: Iterable[str]) -> set[str]:
    """The names that say so in words, and the numbers that fall outside the way in which the others are numbered.

    >>> sorted(unassigned(["1.0", "2.0", "-7.0", "999.0", "Not known"]))
    ['-7.0', '999.0', 'Not known']
    >>> unassigned(["-62422", "-62782"]), unassigned(["97", "99"]), unassigned(["NA", "RM", "MI"])
    (set(), set(), set())
    """
    names = sorted(set(texts) - {""})
    readings = Readings.of(names)
    numbers = {}
    for name, point, comma in zip(names, readings.point.tolist(), readings.comma.tolist(), strict=True):
        if not math.isnan(value := comma if math.isnan(point) else point):
            numbers[name] = value
    words = {name for name in names if name not in numbers and _says_none(name, names)}
    return words | _negative(numbers, len(names)) | _nines(numbers)


def _says_none(name: str, names: list[str]) -> bool:
    if name == "NA":  # among other codes of two letters, it is Naples or Namibia
        return not all(re.fullmatch("[A-Z]{2}", other) for other in names)
    if name == "Nan" or not any(map(str.isalpha, name)):
        return name in BLANKS
    return is_nowhere(name)


def _negative(numbers: dict[str, float], regions: int) -> set[str]:
    """Unless all regions are numbered so, as OpenStreetMap's are."""
    found = {name for name, value in numbers.items() if value < 0}
    return set() if len(found) == regions > 1 else found


def _nines(numbers: dict[str, float]) -> set[str]:
    """99, 999 and so on, if no other number comes near. Where one does, the count has simply got that far."""
    nines = {name for name, value in numbers.items() if re.fullmatch(r"99+\.0", str(value))}
    highest = max((value for name, value in numbers.items() if name not in nines), default=0)
    return {name for name in nines if numbers[name] > 2 * highest}
