"""What everything that can be drawn has in common."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..algebra.scope import Scope, Sides
from ..core.errors import BirdtracksError
from ..core.sums import Sum
from ..draw.style import Style
from ..notation.write.printer import TextPrinter

if TYPE_CHECKING:
    from ..draw.typeset.page import Equation, Prose

_MOST_TERMS_IN_A_SOURCE = 1_000


class Drawable:
    __slots__ = ()

    def _entries(self) -> Sequence[Prose | Equation]:
        raise NotImplementedError

    def draw(self, target: str | os.PathLike[str] | Any, style: Style | None = None) -> None:
        """Draw to a file (.svg, .pdf, .png, .tex or .tikz), or onto a Matplotlib Axes.

        >>> import birdtracks as bt
        >>> bt.asym("a b", "c d").draw("bar.svg", bt.Style.dark())
        """
        from ..draw import output
        from ..draw.backends import plot

        if isinstance(target, str | os.PathLike):
            output.save(self._entries(), target, _checked(style))
        elif hasattr(target, "add_artist") and hasattr(target, "set_axis_off"):
            plot.on_axes(output.painting_of(self._entries(), _checked(style)), target)
        else:
            raise BirdtracksError("draw takes a file name or a Matplotlib Axes")

    def render(self, format: str = "svg", style: Style | None = None) -> str | bytes:
        """The picture: text for 'svg', 'tex' and 'tikz', bytes for 'pdf' and 'png'.

        >>> import birdtracks as bt
        >>> bt.asym("a b", "c d").render("svg")[:4]
        '<svg'
        """
        from ..draw import output

        if format not in output.FORMATS:
            raise BirdtracksError(f"the format of a picture is one of {', '.join(output.FORMATS)}")
        return output.render(self._entries(), format, _checked(style))

    def _repr_svg_(self) -> str | None:
        try:
            return str(self.render())
        except BirdtracksError:
            return None  # Jupyter then shows the text


def written(parts: Sequence[Sum], scope: Scope, sides: Sides, any_length: bool = False) -> str:
    """The statement that shows equal sums; none if they are very long."""
    if sum(len(part.terms) for part in parts) > _MOST_TERMS_IN_A_SOURCE and not any_length:
        return ""
    legs = f"@legs {','.join(sides.left)} | {','.join(sides.right)}\n" if sides.chosen else ""
    return legs + "show " + " == ".join(map(TextPrinter(scope).sum, parts))


def _checked(style: Style | None) -> Style:
    if style is not None and not isinstance(style, Style):
        raise BirdtracksError("a style is a birdtracks.Style, such as Style.dark()")
    return style or Style()
