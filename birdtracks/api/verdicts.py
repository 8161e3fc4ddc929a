"""Verdicts, with what is left of an undecided claim put into words."""

from ..algebra.decide import is_zero
from ..algebra.scope import Scope
from ..core.errors import UndecidedError
from ..core.sums import Sum
from ..notation.write.printer import TextPrinter

_LONGEST_REMAINDER = 2_000  # characters


def decided(difference: Sum, scope: Scope) -> bool:
    """Whether it is zero."""
    try:
        return is_zero(difference, scope)
    except UndecidedError as error:
        rest = difference if error._remainder is None else error._remainder
        text = TextPrinter(scope).sum(rest)
        shown = text if len(text) <= _LONGEST_REMAINDER else f"{text[:_LONGEST_REMAINDER]} ..."
        raise UndecidedError(f"{error.cause}; what is left of left - right is {shown}") from None
