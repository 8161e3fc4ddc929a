"""How pictures look."""

import re
from dataclasses import dataclass, fields, replace
from typing import Any

from ..core.errors import BirdtracksError

COLOURS = ("ink", "background", "note", "muted", "highlight", "blob", "particle", "antiparticle")


@dataclass(frozen=True, kw_only=True)
class Style:
    """How pictures look. Sizes are in points, and colours are written #rrggbb.

    `unit` is the distance between parallel lines, and equations break to fit `width`. `labels`
    shows or hides index names; by default they show where a picture needs them.

    >>> import birdtracks as bt
    >>> bt.asym("a b", "c d").draw("bar.png", bt.Style(unit=20, dpi=100, labels=True))
    """

    unit: float = 13.0  # the distance between parallel lines
    font_size: float = 12.0
    line_width: float = 0.9
    width: float = 480.0  # equations break to fit it
    dpi: int = 200  # of a PNG
    max_terms: int = 200  # of one sum; the rest is counted
    labels: bool | None = None  # index names; None shows them where a picture needs them
    transparent: bool = False
    ink: str = "#000000"
    background: str = "#ffffff"
    note: str = "#4a90d9"
    muted: str = "#5a5a5a"
    highlight: str = "#ffe08a"
    blob: str = "#dcdcdc"
    particle: str = "#2f6cc0"
    antiparticle: str = "#c8e1ff"

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name in COLOURS:
                if not isinstance(value, str) or not re.fullmatch("#[0-9a-fA-F]{6}", value):
                    raise BirdtracksError(
                        f"the style's {field.name} must be a colour such as #4a90d9"
                    )
            elif field.type in (int, float) and not (
                isinstance(value, int | float) and 0 < value <= 1e6
            ):
                raise BirdtracksError(
                    f"the style's {field.name} must be a number between 0 and 10^6"
                )
        if not 0.2 <= self.font_size / self.unit <= 1.25:
            raise BirdtracksError("the style's font_size must be from 0.2 to 1.25 times its unit")

    @staticmethod
    def black_and_white(**changes: Any) -> "Style":
        """For print, in greys. Keywords change any field.

        >>> import birdtracks as bt
        >>> bt.Style.black_and_white(width=240).note
        '#000000'
        """
        greys = Style(
            note="#000000",
            muted="#000000",
            highlight="#d0d0d0",
            particle="#555555",
            antiparticle="#ffffff",
        )
        return replace(greys, **changes)

    @staticmethod
    def dark(**changes: Any) -> "Style":
        """Light ink on a dark background. Keywords change any field.

        >>> import birdtracks as bt
        >>> bt.Style.dark(transparent=True).ink
        '#f0f0f0'
        """
        night = Style(
            ink="#f0f0f0",
            background="#16181d",
            note="#7db8f5",
            muted="#aaaaaa",
            highlight="#6b5514",
            blob="#4a4e57",
        )
        return replace(night, **changes)


def em_of(style: Style) -> float:
    """The font size in units."""
    return style.font_size / style.unit
