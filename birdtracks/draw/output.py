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


def source_of(entries: Sequence[Prose | Equation]) -> str:
    """Statements that give the same picture."""
    lines, declared = list[str](), tuple[str, ...]()
    for entry in (entry for entry in entries if entry.source):
        if isinstance(entry, Equation):
            now = tuple(entry.declarations)
            lines += now[len(declared) :] if now[: len(declared)] == declared else now
            declared = now
        lines.append(entry.source)
    return "\n".join(lines)


def render(entries: Sequence[Prose | Equation], kind: str, style: Style) -> str | bytes:
    scene = page(entries, style)
    if kind in ("tex", "tikz"):
        return (tikz.document if kind == "tex" else tikz.snippet)(scene, style, source_of(entries))
    painting = paint(scene, style)
    return (
        svg.svg(painting, source_of(entries))
        if kind == "svg"
        else plot.as_bytes(painting, kind, style.dpi)
    )


def save(entries: Sequence[Prose | Equation], path: str | os.PathLike[str], style: Style) -> None:
    write_atomically(path, render(entries, format_of(path), style))
