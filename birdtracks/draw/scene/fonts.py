"""Sizes and outlines of text, from Matplotlib's own fonts, so that no TeX is needed."""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import numpy as np

from ...core.names import SLASH
from .geometry import Box

PROSE_FONT = "DejaVu Serif"
_SCALE = 100
_DIGIT_WIDTH = 0.5
_SLASHED = re.compile(r"(\{\\\w+\}|\\mathrm\{[^{}]*\}|.)" + re.escape(SLASH))


@contextmanager
def _default_settings() -> Iterator[None]:
    """A user's Matplotlib settings must not change a picture, nor a missing glyph be noisy."""
    import matplotlib

    log = logging.getLogger("matplotlib")
    level = log.level
    settings: Any = {key: own for key, own in matplotlib.rcParamsDefault.items() if "text." in key}
    with warnings.catch_warnings(action="ignore"), matplotlib.rc_context(settings):
        log.setLevel(logging.ERROR)
        try:
            yield
        finally:
            log.setLevel(level)


def _struck(letter: str) -> str:
    """With a stroke through its middle. Matplotlib's negative spaces are not those of TeX."""
    plain, spaced = (extent(letter + rest, True) for rest in ("/", r"\hspace{1}/"))
    back = plain.right - extent("/", True).width / 2 - extent(letter, True).centre.real
    return rf"{letter}\hspace{{{-back / (spaced.right - plain.right):.3f}}}/"


def _with_flatter_strokes(points: Any, codes: Any) -> tuple[Any, Any]:
    """A plain slash would lie along the stem of an italic k or l."""
    points, slash = points.copy(), outline("/", True)[0][:-1]
    for start in np.flatnonzero(codes == 1):
        own = points[start : start + len(slash)]
        if len(own) == len(slash) and np.abs(own - own[0] - slash + slash[0]).max() < 1e-3:
            offsets = own - Box.of(own).centre
            own += 0.2 * offsets.imag - 0.15j * offsets.imag
    return points, codes


@lru_cache(maxsize=4096)
def outline(text: str, math: bool) -> tuple[Any, Any]:
    """The points, at size 1, and Matplotlib's path codes."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(
        family=PROSE_FONT, style="normal", weight="normal", size=_SCALE, math_fontfamily="cm"
    )
    if not text.strip():
        return np.zeros(0, complex), np.zeros(0, np.uint8)
    if math and len(text) > 1 and text.isascii() and text.isdigit():  # far quicker than typesetting
        digits = [outline(digit, True) for digit in text]
        moved = [own + n * _DIGIT_WIDTH for n, (own, _) in enumerate(digits)]
        return np.concatenate(moved), np.concatenate([codes for _, codes in digits])
    if math and SLASH in text:
        return _with_flatter_strokes(*outline(_SLASHED.sub(lambda m: _struck(m[1]), text), True))
    with _default_settings():
        points, codes = text_to_path.get_text_path(font, f"${text}$" if math else text, ismath=math)
    points, codes = np.array(points, float).reshape(-1, 2) / _SCALE, np.array(codes, np.uint8)
    return points[:, 0] + 1j * points[:, 1], codes


@lru_cache(maxsize=4096)
def extent(text: str, math: bool) -> Box:
    """The ink at size 1, about the start of the baseline."""
    points, codes = outline(text, math)
    inked = points[codes != 79]  # a closing point has no position
    box = Box.of(inked) if len(inked) else Box(0, 0, 0.3, 0)
    return box if math else Box(0, min(box.bottom, -0.22), box.right, max(box.top, 0.76))


def axis_height() -> float:
    """Of the equals sign above the baseline."""
    return extent("=", True).centre.imag
