"""What a picture is made of. Nothing in a scene refers back to the algebra."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from . import fonts
from .geometry import Box, Path, polyline, shifted

COIL = 0.24  # how far a curly line strays from its path


@dataclass(frozen=True)
class Wire:
    path: Path
    stroke: str
    arrow: float | None = None  # where the arrow is, as a fraction of the way; it points onward
    marked: bool = False

    @cached_property
    def box(self) -> Box:
        return Box.of(polyline(self.path)[0]).grown(
            COIL if self.stroke == "curly" else 0.16 * bool(self.arrow)
        )

    def moved(self, by: complex) -> Wire:
        return replace(self, path=shifted(self.path, by))


@dataclass(frozen=True)
class Node:
    """A vertex's shape; also a bracket, or the bar of a fraction."""

    shape: str
    centre: complex
    half: complex  # half the width, and half the height
    marked: bool = False
    outline: tuple[complex, ...] = ()

    @property
    def box(self) -> Box:
        return Box.about(self.centre, self.half)

    def moved(self, by: complex) -> Node:
        return replace(self, centre=self.centre + by)


@dataclass(frozen=True)
class Text:
    """LaTeX, or for a caption or a rule's name plain text. `at` is the start of the baseline."""

    role: str  # vertex, line, leg, port, factor, numerator, denominator, sign, note, rule, ...
    text: str
    size: float
    at: complex = 0

    @property
    def math(self) -> bool:
        return self.role not in ("caption", "title", "rule", "more")

    @property
    def box(self) -> Box:
        return Box(*(edge * self.size for edge in fonts.extent(self.text, self.math))).moved(
            self.at
        )

    def moved(self, by: complex) -> Text:
        return Text(self.role, self.text, self.size, self.at + by)

    def centred(self, point: complex) -> Text:
        return self.moved(point - self.box.centre)

    def on_axis(self) -> Text:
        return self.moved(-1j * (self.at.imag + fonts.axis_height() * self.size))


@dataclass(frozen=True)
class Group:
    role: str  # page, line, term, diagram, bracket, ...
    items: tuple[Item, ...]
    offset: complex = 0

    @cached_property
    def box(self) -> Box:
        return Box.around(item.box for item in self.items).moved(self.offset)

    def moved(self, by: complex) -> Group:
        moved = Group(self.role, self.items, self.offset + by)
        moved.__dict__["box"] = self.box.moved(by)
        return moved

    def children(self) -> list[Item]:
        """The items, at their places in this group's own frame of reference."""
        return [item.moved(self.offset) for item in self.items] if self.offset else list(self.items)

    def leaves(self) -> Iterator[Wire | Node | Text]:
        for item in self.children():
            yield from item.leaves() if isinstance(item, Group) else [item]


Item = Wire | Node | Text | Group


def in_a_row(role: str, items: Iterable[Item], gap: float) -> Group:
    """Side by side from x = 0, each at its own height."""
    placed, x = [], 0.0
    for item in items:
        placed.append(item.moved(x - item.box.left))
        x += item.box.width + gap
    return Group(role, tuple(placed))
