"""Recognise the groups by which statistics split a count: totals, sexes, ages, periods."""

import itertools
import math
import re
from collections.abc import Iterable

import numpy as np

from regions.io.inputs.columns import is_total
from regions.io.reading.grid import fold
from regions.network.arrays import Floats

_WHOLE = re.compile(
    r"t|tot|total\w*|\w+total|both(sexes)?|beide|all(persons|people|modes|groups)|ensemble|overall|persons|"
    r"malesandfemales|mannenenvrouwen|zusammen|hombresymujeres"
)
_ALL = re.compile(r"(^|[ _])(all|alle|tous|todos|todas|ambos)($|[ _])", re.IGNORECASE)
_PART = re.compile(
    r"[mfwv]|(fe)?males?|(wo)?m[ae]n|mann(en|lich|er)|vrouw(en)?|weiblich|frauen|kvinnor|hommes?|femmes?|hombres?|"
    r"mujer(es)?|young|youth|child(ren)?|adults?|middle|mid|old|elderly|seniors?|workingage|car|bus|train|rail|bike|walk"
)
_AGE = re.compile(r"(?P<word>\D*?)(?P<low>\d{1,3})(?:\D{1,5}(?P<high>\d{1,3}))?(?P<rest>\D*)")
_BELOW = re.compile(r"<|under|unter|below|less|jonger|lt_?$", re.IGNORECASE)
_ABOVE = re.compile(r"\+|>|≥|over|plus|older|more|mehr|ouder|ge_?$", re.IGNORECASE)
_AGE_WORD = re.compile(r"age|year|yr|jaar|jahr|ans|anos|år|^[aymf]_?\d|^(\d+\s*[-–_]\s*|[<>])\d+$|\d(\+|plus)$", re.I)


def is_whole(label: str) -> bool:
    """Whether a group stands for all the others together."""
    return is_total(label) or bool(_WHOLE.fullmatch(fold(label)) or _ALL.search(label)) or label in ("0+", "00+")


def is_part(label: str) -> bool:
    """Whether a group is a sex, an age band or the like."""
    words = [fold(label), *re.findall(r"[a-z]{3,}", label.casefold())]
    return not is_whole(label) and (any(map(_PART.fullmatch, words)) or bool(_band(label) and _AGE_WORD.search(label)))


def _band(label: str) -> tuple[str, float, float] | None:
    """The word before the ages, such as a sex, and the first and last age."""
    if not (found := _AGE.fullmatch(label)):
        return None
    low, words = int(found["low"]), found["word"] + found["rest"]
    group = re.sub(r"aged?|^[ay]$", "", fold(_ABOVE.sub("", _BELOW.sub("", found["word"]))))
    if found["high"]:
        return group, low, int(found["high"])
    if _BELOW.search(words):
        return group, 0, low - 1
    return group, low, math.inf if _ABOVE.search(words) else low


def overlapping(labels: Iterable[str]) -> tuple[str, str] | None:
    """Two age bands that share people, such as 65+ and 80+."""
    bands = sorted((band, label) for label in labels if is_part(label) and (band := _band(label)))
    for ((group, _, high), first), ((other, low, _), second) in itertools.pairwise(bands):
        if group == other and high > low:
            return first, second
    return None


def sum_among(counts: Floats) -> list[int]:
    """A column of `counts` that is the sum of some others, and then those; empty if there is none.

    A total may also hold a few people whose group is not known, but never fewer than its parts.
    """
    from scipy.optimize import nnls

    sizes = counts.sum(axis=0)
    for total in np.argsort(-sizes, kind="stable")[:12].tolist():
        smaller, own = np.flatnonzero((sizes < sizes[total]) & (sizes > 0)), counts[:, total]
        if len(smaller) < 2 or np.count_nonzero(own) < 3:
            break
        # SciPy 1.13 has an absolute tolerance, which large counts never meet.
        scale = np.linalg.norm(own)
        weights, _ = nnls(counts[:, smaller] / scale, own / scale, maxiter=100 * len(smaller))
        for parts in (smaller, smaller[weights > 0.5]):
            rows = (own != 0) | counts[:, parts].any(axis=1)
            rest = (own - counts[:, parts].sum(axis=1))[rows]
            is_exact = (np.abs(rest) <= 0.005 * own[rows]).mean() > 0.9
            # Women outnumber men by a little nearly everywhere, so one part must not be nearly all of it.
            is_near = len(rest) >= 20 and (rest >= 0).mean() > 0.98 and rest.sum() <= 0.03 * sizes[total]
            if len(parts) > 1 and (is_exact or (is_near and sizes[parts].max() < 0.9 * sizes[total])):
                return [total, *parts.tolist()]
    return []
