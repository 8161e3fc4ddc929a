"""Sizes and outlines of text, from Matplotlib's own fonts, so that no TeX is needed."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import numpy as np

from ...core.errors import BirdtracksError
from ...core.names import SLASH
from .geometry import Box

PROSE_FONT = "DejaVu Serif"
_MATH_FALLBACK = "STIXGeneral"
_PROSE_FONTS = [PROSE_FONT, "DejaVu Sans", _MATH_FALLBACK]
_MATPLOTLIB = threading.RLock()
_SCALE = 100
_DIGIT_WIDTH = 0.5
_SLASHED = re.compile(r"(\{\\\w+\}|\\\w+\{(?:[^{}]|\{[^{}]*\})*\}|.)" + re.escape(SLASH))


@contextmanager
def default_settings() -> Iterator[None]:
    """A user's Matplotlib settings must not change a picture. They are the whole process's, as are
    Matplotlib's fonts and its parser, so one thread at a time uses them."""
    import matplotlib

    settings: Any = {
        key: default for key, default in matplotlib.rcParamsDefault.items() if "text." in key
    }
    with _MATPLOTLIB, matplotlib.rc_context(settings):
        yield


@lru_cache(maxsize=4)
def _characters(family: str) -> frozenset[str]:
    from matplotlib.font_manager import FontProperties, findfont, get_font

    with default_settings():
        font = get_font(findfont(FontProperties(family=family, style="normal", weight="normal")))
        return frozenset(map(chr, font.get_charmap()))


def lacking(text: str, math: bool) -> list[str]:
    """The characters that no font of ours has."""
    families = [_MATH_FALLBACK] if math else _PROSE_FONTS
    odd = (character for character in text if not " " <= character <= "~")
    return [
        character
        for character in odd
        if not any(character in _characters(family) for family in families)
    ]


def _struck(letter: str) -> str:
    """With a stroke through its middle. Matplotlib's negative spaces are not those of TeX."""
    plain, spaced = (extent(letter + rest, True) for rest in ("/", r"\hspace{1}/"))
    back = plain.right - extent("/", True).width / 2 - extent(letter, True).centre.real
    return rf"{letter}\hspace{{{-back / (spaced.right - plain.right):.3f}}}/"


def _with_flatter_strokes(points: Any, codes: Any) -> tuple[Any, Any]:
    """A plain slash would lie along the stem of an italic k or l."""
    points, slash = points.copy(), outline("/", True)[0][:-1]
    for start in np.flatnonzero(codes == 1):
        stroke = points[start : start + len(slash)]
        if len(stroke) == len(slash) and np.abs(stroke - stroke[0] - slash + slash[0]).max() < 1e-3:
            offsets = stroke - Box.of(stroke).centre
            stroke += 0.2 * offsets.imag - 0.15j * offsets.imag
    return points, codes


@lru_cache(maxsize=4096)
def outline(text: str, math: bool) -> tuple[Any, Any]:
    """The points, at size 1, and Matplotlib's path codes."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    if missing := lacking(text, math):
        shown = f"'{missing[0]}' " * missing[0].isprintable() + f"(U+{ord(missing[0]):04X})"
        advice = "use another name" if math else "an SVG leaves captions to the viewer's fonts"
        raise BirdtracksError(f"no font of the picture has {shown}; {advice}")
    if not text.strip():
        return np.zeros(0, complex), np.zeros(0, np.uint8)
    if math and len(text) > 1 and text.isascii() and text.isdigit():  # far quicker than typesetting
        digits = [outline(digit, True) for digit in text]
        moved = [digit_points + n * _DIGIT_WIDTH for n, (digit_points, _) in enumerate(digits)]
        return np.concatenate(moved), np.concatenate([codes for _, codes in digits])
    if math and SLASH in text:
        return _with_flatter_strokes(*outline(_SLASHED.sub(lambda m: _struck(m[1]), text), True))
    with default_settings():
        font = FontProperties(
            family=_PROSE_FONTS, style="normal", weight="normal", size=_SCALE, math_fontfamily="cm"
        )
        source = "$" + text.replace(r"\&", "&") + "$" if math else text
        points, codes = text_to_path.get_text_path(font, source, ismath=math)
    points, codes = np.array(points, float).reshape(-1, 2) / _SCALE, np.array(codes, np.uint8)
    return points[:, 0] + 1j * points[:, 1], codes


@lru_cache(maxsize=4096)
def extent(text: str, math: bool) -> Box:
    """The ink at size 1, about the start of the baseline."""
    # A viewer may have what we lack, and such letters are often wide.
    wide = {} if math else dict.fromkeys(map(ord, lacking(text, math)), "M")
    points, codes = outline(text.translate(wide), math)
    inked = points[codes != 79]  # a closing point has no position
    box = Box.of(inked) if len(inked) else Box(0, 0, 0.3, 0)
    return box if math else Box(0, min(box.bottom, -0.22), box.right, max(box.top, 0.76))


def axis_height() -> float:
    """Of the equals sign above the baseline."""
    return extent("=", True).centre.imag
