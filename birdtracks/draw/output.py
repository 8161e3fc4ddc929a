"""One scene, written in the format that a file's ending names."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..core.errors import BirdtracksError
from ..core.files import write_atomically
from .backends import plot, svg, tikz
from .backends.paint import Painting, paint
from .style import Style
from .typeset.page import Equation, Prose, page

FORMATS = ("svg", "pdf", "png", "tex", "tikz")


def format_of(path: str | os.PathLike[str]) -> str:
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in FORMATS:
        raise BirdtracksError(
            f"cannot draw to {os.fspath(path)}: the ending must be one of .{', .'.join(FORMATS)}"
        )
    return ending


def painting_of(entries: Sequence[Prose | Equation], style: Style) -> Painting:
    return paint(page(entries, style), style)


def render(entries: Sequence[Prose | Equation], kind: str, style: Style) -> str | bytes:
    painting = painting_of(entries, style)
    writers = {"svg": svg.svg, "tex": tikz.document, "tikz": tikz.snippet}
    return writers[kind](painting) if kind in writers else plot.as_bytes(painting, kind, style.dpi)


def save(entries: Sequence[Prose | Equation], path: str | os.PathLike[str], style: Style) -> None:
    write_atomically(path, render(entries, format_of(path), style))
