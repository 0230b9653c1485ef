"""Figures as pixels and as PNG, quickly. With matplotlib's own ways, letters and compression take most of the time."""

import struct
import threading
import zlib
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.ft2font import FT2Font, Kerning, LoadFlags
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from PIL.Image import Image

from regions.network.arrays import Floats

# Letters that simply follow each other. Text with any other is left to matplotlib, which knows how scripts join.
_PLAIN = frozenset(map(chr, [*range(0x20, 0x7F), *range(0xA1, 0xAD), *range(0xAE, 0x180)])) | set("γ−–…↘")
_EM = 100
_lock = threading.Lock()


@cache
def _font(file: str) -> FT2Font:
    font = FT2Font(file)
    font.set_size(_EM, 72)
    return font


@cache
def _glyph(file: str, letter: str) -> tuple[Floats, Any, float]:
    """A letter's vertices, path codes and advance, at size `_EM`."""
    with _lock:
        advance = _font(file).load_char(ord(letter), LoadFlags.NO_HINTING).linearHoriAdvance / 65536
        vertices, codes = _font(file).get_path()
    # The vertex of a code that closes an outline means nothing, and must not count in the height.
    return np.where((codes == Path.CLOSEPOLY)[:, None], vertices[:1], vertices), codes, advance


@cache
def _kerning(file: str, pair: str) -> float:
    with _lock:
        first, second = (_font(file).get_char_index(ord(letter)) for letter in pair)
        return _font(file).get_kerning(first, second, Kerning.UNFITTED) / 64


@lru_cache(1024)
def _line(file: str, text: str) -> tuple[Path, float]:
    """The outline of a line of text, and its width."""
    vertices, codes, advances = zip(*(_glyph(file, letter) for letter in text), strict=True)
    ends = np.cumsum([0, *(advance + _kerning(file, text[k : k + 2].ljust(2)) for k, advance in enumerate(advances))])
    joined = np.concatenate(vertices)
    joined[:, 0] += np.repeat(ends[:-1], [len(part) for part in codes])
    return Path(joined, np.concatenate(codes)), float(ends[-1])


def _plain_line(text: str, prop: FontProperties, ismath: Any) -> tuple[Path, float] | None:
    if ismath or not text.strip() or not _PLAIN.issuperset(text) or "DejaVuSans" not in (file := str(findfont(prop))):
        return None
    return _line(file, text)


class _Renderer(RendererAgg):
    """Draws plain text from outlines that it keeps, where matplotlib hints and renders each letter anew."""

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        if (line := _plain_line(s, prop, ismath)) is None:
            return super().get_text_width_height_descent(s, prop, ismath)
        heights, scale = np.asarray(line[0].vertices)[:, 1], prop.get_size_in_points() * self.dpi / 72 / _EM
        return line[1] * scale, np.ptp(heights) * scale, -heights.min() * scale

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, ismath: Any = False, mtext: Any = None
    ) -> None:
        if (line := _plain_line(s, prop, ismath)) is None:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        gc.set_linewidth(0)
        gc.set_snap(False)
        scale = prop.get_size_in_points() * self.dpi / 72 / _EM
        place = Affine2D().scale(scale).rotate_deg(angle).translate(x, round(self.height - y))
        self.draw_path(gc, line[0], place, gc.get_rgb())


class QuickCanvas(FigureCanvasAgg):
    _size: tuple[float, ...] = ()

    def get_renderer(self) -> RendererAgg:
        if self._size != (size := (*self.get_width_height(physical=True), self.figure.dpi)):
            self.renderer, self._size = _Renderer(*size), size
        return self.renderer


def png(image: Image, dpi: float) -> bytes:
    """An RGB image as a PNG file. Flat colours pack best without the filters that Pillow tries on every row."""
    width, height = image.size
    rows = np.zeros((height, 1 + 3 * width), np.uint8)
    rows[:, 1:] = np.frombuffer(image.tobytes(), np.uint8).reshape(height, -1)
    chunks = [
        b"IHDR" + struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0),
        b"pHYs" + struct.pack(">2IB", *2 * [round(dpi / 0.0254)], 1),
        b"IDAT" + zlib.compress(rows.data, 2),
        b"IEND",
    ]
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
