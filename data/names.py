"""Invented place names."""

# ruff: noqa: SIM905
from numpy.random import Generator

STARTS = """Al Ar Bel Bran Cal Cor Dar Dun El Esk Fal Fen Gal Glen Hal Hev Il Jor Kel Kir Lan Lor Mar Mel Nar Nor Ol Or
Pel Quen Ral Ros Sal Sel Tar Tor Ul Val Ver Wen Yar Zel""".split()
MIDDLES = ["", "", "a", "e", "i", "o", "an", "en", "in", "ar", "er", "el", "is", "os", "um", "av", "ev", "ith", "und"]
TOWNS = """by wick holm stead mere ford haven dal berg mouth ness brook field gate moor vik thorpe lund burn cote
fell garth hythe low minster port rith sund ton wold""".split()
LANDS = ["mark", "land", "shire", "ria", "gau", "vale"]


def invent(count: int, endings: list[str], rng: Generator) -> list[str]:
    """`count` different names, with more syllables when many are needed."""
    names: dict[str, None] = {}
    syllables = 1 if count < 3000 else 2
    while len(names) < count:
        parts = [rng.choice(choices, count) for choices in (STARTS, *[MIDDLES] * syllables, endings)]
        names.update(dict.fromkeys(map("".join, zip(*parts, strict=True))))
    return list(names)[:count]
