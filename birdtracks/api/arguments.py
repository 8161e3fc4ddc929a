"""Index names as Python callers give them."""

import numbers
import re
from collections.abc import Iterable
from typing import Any

from ..core.errors import BirdtracksError
from ..notation.read.lexer import is_name
from ..notation.read.tree import Name


def listed(slots: Any) -> list[Any]:
    """One string may hold several names, parted by commas or spaces."""
    if not isinstance(slots, Iterable):
        raise BirdtracksError(f"expected a list of indices, not {slots!r}")
    return re.findall(r"[^\s,]+", slots) if isinstance(slots, str) else list(slots)


def index_node(name: Any) -> Name:
    if not isinstance(name, str) or not (is_name(name) or (name.isascii() and name.isdigit())):
        raise BirdtracksError(f"{name!r} is not a name, such as a or mu1")
    return Name(0, name)


def whole(number: Any) -> int:
    if not isinstance(number, numbers.Integral):
        raise BirdtracksError(f"a power is a whole number, not {number!r}")
    return int(number)
