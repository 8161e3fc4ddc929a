"""A picture with the user's corrections, which are kept as the directives of the notation."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..algebra.scope import Scope
from ..core.errors import BirdtracksError
from ..notation.read.script import Script
from .picture import Drawable
from .statements import equation_of

if TYPE_CHECKING:
    from ..draw.typeset.page import Equation


def _number(value: Any) -> str:
    if not isinstance(value, numbers.Real):
        raise BirdtracksError(f"expected a number, not {value!r}")
    return repr(float(value))


def _quoted(text: Any) -> str:
    if not isinstance(text, str):
        raise BirdtracksError(f"expected text, not {text!r}")
    return '"{}"'.format(text.replace('"', '""'))


def _target(target: Any) -> str:
    if not isinstance(target, str | int) or set(str(target)) & set('\n\r"#@'):
        raise BirdtracksError(
            f"a target is an index or a tensor, such as 'x' or 'T(a)', not {target!r}"
        )
    return str(target)


class Picture(Drawable):
    """What `Expression.picture` gives. Each method returns a picture with one more correction.

    A target is an index such as "x", or a vertex such as "F", "f(a,b,x)" or "T(a)[2]"; "x in 2"
    means it in the second term only. `str` gives the same in the notation.

    >>> import birdtracks as bt
    >>> picture = bt.parse("T(a,i,k)*T(a,k,j)").picture().bend("a", -60).colour("a", "red")
    >>> print(picture)
    @bend a by -60.0
    @colour a "red"
    show T(a,i,k)*T(a,k,j)
    """

    def __init__(self, lines: Sequence[str], scope: Scope) -> None:
        self._lines, self._scope = tuple(lines), scope
        *_, self._task = Script(str(self), scope=scope)

    def _with(self, directive: str) -> Picture:
        return Picture([*self._lines[:-1], directive, self._lines[-1]], self._scope)

    def pin(self, target: str, x: float, y: float) -> Picture:
        """Put a vertex, or the end of an open leg, at a point. Parallel lines are 1 apart; y is up.

        >>> import birdtracks as bt
        >>> picture = bt.g("a", "b").picture().pin("a", 0, 0).pin("b", 3, 1)
        >>> picture.draw("line.svg")
        """
        return self._with(f"@pin {_target(target)} at {_number(x)}, {_number(y)}")

    def bend(self, index: str, degrees: float) -> Picture:
        """Make a line an arc that rises by this angle; an upright one bulges to the left.

        >>> import birdtracks as bt
        >>> bt.parse("f(a,b,x)*f(x,c,e)").picture().bend("x", 40).draw("bent.svg")
        """
        return self._with(f"@bend {_target(index)} by {_number(degrees)}")

    def colour(self, target: str, colour: str) -> Picture:
        """Colour a line or a vertex, by a plain name such as "red", or as "#rrggbb".

        >>> import birdtracks as bt
        >>> bt.T("a", "i", "j").picture().colour("a", "red").draw("red.svg")
        """
        return self._with(f"@colour {_target(target)} {_quoted(colour)}")

    def label(self, target: str, text: str) -> Picture:
        """Put text beside a line or a vertex. Names are set as in formulas, so p1 has a subscript.

        >>> import birdtracks as bt
        >>> bt.T("a", "i", "j").picture().label("a", "p1 - k").draw("labelled.svg")
        """
        return self._with(f"@label {_target(target)} {_quoted(text)}")

    def mirror(self, way: str = "horizontal") -> Picture:
        """Exchange left and right; or with "vertical", top and bottom.

        >>> import birdtracks as bt
        >>> bt.T("a", "i", "j").picture().mirror("vertical").draw("mirrored.svg")
        """
        return self._with(f"@mirror {_target(way)}")

    def turn(self, degrees: int) -> Picture:
        """Counter-clockwise, by 90, 180 or 270.

        >>> import birdtracks as bt
        >>> bt.T("a", "i", "j").picture().turn(90).draw("turned.svg")
        """
        return self._with(f"@turn {_target(degrees)}")

    def plain_gluons(self) -> Picture:
        """Draw gluons as plain lines.

        >>> import birdtracks as bt
        >>> bt.f("a", "b", "c").picture().plain_gluons().draw("plain.svg")
        """
        return self._with("@gluons plain")

    def box(self, *names: str) -> Picture:
        """Keep names that `let` has defined as labelled boxes.

        >>> import birdtracks as bt
        >>> e = bt.parse("let P(a,b,c,d) = sym(a,b; c,d); P(a,b,x,y)*P(x,y,c,d)")
        >>> e.picture().box("P").draw("boxes.svg")
        """
        return self._with(f"@box {', '.join(map(_target, names))}")

    def __str__(self) -> str:
        return "\n".join(self._lines)

    def _entries(self) -> Sequence[Equation]:
        return [equation_of(self._task, "show ")]
