"""Every error that birdtracks raises on purpose."""

from dataclasses import dataclass
from typing import Any

_EXCERPT_RADIUS = 60


@dataclass(frozen=True)
class Place:
    """A position in a source text."""

    source: str
    offset: int
    filename: str = ""

    @property
    def line(self) -> int:
        return self.source.count("\n", 0, self.offset) + 1

    @property
    def column(self) -> int:
        return self.offset - self.source.rfind("\n", 0, self.offset)

    def describe(self, cause: str) -> str:
        start = self.offset - self.column + 1
        end = self.source.find("\n", self.offset)
        end = len(self.source) if end < 0 else end
        first = max(start, self.offset - _EXCERPT_RADIUS)
        last = min(end, self.offset + _EXCERPT_RADIUS)
        lead = "..." if first > start else ""
        shown = "".join(c if c.isprintable() else " " for c in self.source[first:last])
        excerpt = lead + shown + ("..." if last < end else "")
        caret = " " * (len(lead) + self.offset - first) + "^"
        where = f"{self.filename}, " if self.filename else ""
        return f"{where}line {self.line}, column {self.column}: {cause}\n  {excerpt}\n  {caret}"


class BirdtracksError(Exception):
    """Bad input. `cause` says what is wrong; `line` and `column` say where, if known.

    >>> import birdtracks as bt
    >>> try:
    ...     bt.parse("g(a,b) + 1")
    ... except bt.BirdtracksError as error:
    ...     print(error.column, error.cause)
    10 the terms have different open legs: (a, b) and none
    """

    def __init__(self, cause: str, place: Place | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.place = place

    @property
    def line(self) -> int | None:
        """Of the text, from 1; None if there is no text.

        >>> import birdtracks as bt
        >>> print(bt.BirdtracksError("no text").line)
        None
        """
        return self.place.line if self.place else None

    @property
    def column(self) -> int | None:
        """In the line, from 1; None if there is no text.

        >>> import birdtracks as bt
        >>> print(bt.BirdtracksError("no text").column)
        None
        """
        return self.place.column if self.place else None

    def at(self, place: Place) -> "BirdtracksError":
        """This error, at `place` unless it already has a more exact one."""
        self.place = self.place or place
        return self

    def __str__(self) -> str:
        return self.place.describe(self.cause) if self.place else self.cause


class DivisionError(BirdtracksError):
    """A denominator is zero."""


class LimitError(BirdtracksError):
    """The work would pass one of the limits, which `limits` can raise.

    >>> import birdtracks as bt
    >>> try:
    ...     bt.parse("x^20000")
    ... except bt.LimitError as error:
    ...     print(error.cause.partition(";")[0])
    the exponent (20,000) is past the limit 'exponent' of 10,000
    """


class UndecidedError(BirdtracksError):
    """Equality can be neither shown nor refuted. The message shows what is left.

    >>> import birdtracks as bt
    >>> space = bt.Context(vectors="p q").with_dot("p", "p", 1).with_dot("q", "q", 1)
    >>> space = space.with_dot("p", "q", 1)
    >>> try:
    ...     space.parse("p(a)").equals(space.parse("q(a)"))
    ... except bt.UndecidedError:
    ...     print("undecided")
    undecided
    """

    _remainder: Any = None  # the sum that is left of the difference, until it is put into words
