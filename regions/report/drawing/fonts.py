"""Letters that matplotlib's own font lacks: another installed font draws them, or a stand-in does."""

from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.artist import Artist
from matplotlib.font_manager import fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from regions.network.network import Network

OWN = "DejaVu Sans"
# Tried before the other installed fonts.
PREFERRED = ("Noto Sans", "Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI", "WenQuanYi")
# Ends a text in which something was replaced, and takes no room.
_REPLACED = "\N{WORD JOINER}"


@cache
def _letters(file: str) -> frozenset[int]:
    try:
        return frozenset(FT2Font(file).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()


@cache
def _family(letter: str) -> str | None:
    """An installed font that has the letter."""
    own = Path(matplotlib.get_data_path())
    if all(ord(letter) in _letters(str(own / f"fonts/ttf/DejaVuSans{cut}.ttf")) for cut in ("", "-Bold")):
        return OWN
    # matplotlib's other fonts hold symbols and placeholders.
    upright = [f for f in fontManager.ttflist if f.style == "normal" and f.weight == 400]
    others = [f for f in upright if f.name != OWN and own not in Path(f.fname).parents]
    others.sort(key=lambda font: (not font.name.startswith(PREFERRED), font.name))
    return next((font.name for font in others if ord(letter) in _letters(font.fname)), None)


def _lacking(text: str) -> set[str]:
    return set() if text.isascii() else {c for c in set(text) if not c.isascii() and _family(c) is None}


def drawable(text: str, network: Network | None = None) -> str:
    """`text` with an area's id for a name that no font can draw, and a box for any other such letter."""
    if not _lacking(text):
        return text
    if network is not None:
        named = [(name, area) for name, area in zip(network.names, network.ids, strict=True) if name in text]
        for name, area in sorted(named, key=lambda pair: -len(pair[0])):
            if _lacking(name) and not _lacking(area):
                text = text.replace(f"{name} ({area})", area).replace(name, area)
    return text.translate({ord(letter): "□" for letter in _lacking(text)}) + _REPLACED


def choose_fonts(artist: Artist) -> bool:
    """Give each text within `artist` the fonts that it needs. True if `drawable` replaced anything in them."""
    replaced = False
    for text in artist.findobj(Text):
        if not (words := text.get_text()).isascii():
            replaced |= _REPLACED in words
            others = sorted({_family(c) or OWN for c in set(words) if not c.isascii()} - {OWN})
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), OWN, *others])))
            if others:
                text.set_fontweight("normal")  # few of them have a bold cut
    return replaced
