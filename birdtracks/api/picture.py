"""What everything that can be drawn has in common."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..core.errors import BirdtracksError
from ..draw.style import Style

if TYPE_CHECKING:
    from ..draw.typeset.page import Equation, Prose


class Drawable:
    __slots__ = ()

    def _entries(self) -> Sequence[Prose | Equation]:
        raise NotImplementedError

    def draw(self, target: str | os.PathLike[str] | Any, style: Style | None = None) -> None:
        """Draw to a file (.svg, .pdf, .png, .tex or .tikz), or onto a Matplotlib Axes."""
        from ..draw import output
        from ..draw.backends import plot

        if isinstance(target, str | os.PathLike):
            output.save(self._entries(), target, _checked(style))
        elif hasattr(target, "add_artist") and hasattr(target, "set_axis_off"):
            plot.on_axes(output.painting_of(self._entries(), _checked(style)), target)
        else:
            raise BirdtracksError("draw takes a file name or a Matplotlib Axes")

    def render(self, format: str = "svg", style: Style | None = None) -> str | bytes:
        """The picture: text for 'svg', 'tex' and 'tikz', bytes for 'pdf' and 'png'."""
        from ..draw import output

        if format not in output.FORMATS:
            raise BirdtracksError(f"the format of a picture is one of {', '.join(output.FORMATS)}")
        return output.render(self._entries(), format, _checked(style))

    def _repr_svg_(self) -> str | None:
        try:
            return str(self.render())
        except BirdtracksError:
            return None  # Jupyter then shows the text


def _checked(style: Style | None) -> Style:
    if style is not None and not isinstance(style, Style):
        raise BirdtracksError("a style is a birdtracks.Style, such as Style.dark()")
    return style or Style()
