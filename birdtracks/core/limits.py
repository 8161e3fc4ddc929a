"""Limits on the size of work, so that a hopeless request is refused at once."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import BirdtracksError, LimitError

DEFAULTS = {
    "input": 20_000_000,  # characters of one source text
    "nesting": 100,  # depth of brackets
    "exponent": 10_000,
    "digits": 100_000,  # of one number
    "terms": 1_000_000,  # of one sum, intermediate ones included
    "states": 3_000_000,  # held at once by a sweep
    "components": 20_000_000,  # entries of one array
    "basis": 1_000,  # invariant tensors on a product of lines that is split into irreps
    "picture": 300,  # vertices and open legs of one drawn diagram
    "steps": 200,  # uses of users' rules that lead to one term, beyond one for each vertex
}

_SHALLOW, _FRAMES_A_LEVEL = 10, 30

_raised: ContextVar[dict[str, int] | None] = ContextVar("limits", default=None)


def limit(name: str) -> int:
    return (_raised.get() or DEFAULTS)[name]


def require(name: str, amount: int, what: str) -> None:
    """Refuse `what` if its `amount` is past the limit called `name`."""
    if amount > limit(name):
        size = f"{amount:,}" if amount < 10**15 else f"about 10^{amount.bit_length() * 3 // 10}"
        raise LimitError(
            f"{what} ({size}) is past the limit '{name}' of {limit(name):,}; raise it with "
            f"--limit {name}=NUMBER, or in Python with birdtracks.limits({name}=NUMBER)"
        )


def require_depth(depth: int) -> None:
    """Refuse brackets that nest too deeply, and make room on Python's stack for the others."""
    require("nesting", depth, "the depth of brackets")
    if depth > _SHALLOW:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1_000 + _FRAMES_A_LEVEL * depth))


@contextmanager
def limits(**changes: int) -> Iterator[None]:
    """Change limits inside a `with` block; docs/command-line.md lists them.

    >>> import birdtracks as bt
    >>> with bt.limits(exponent=10**5):
    ...     print(bt.parse("x^20000"))
    x^20000
    """
    for name, amount in changes.items():
        if name not in DEFAULTS:
            raise BirdtracksError(f"no limit is called '{name}'; there are {', '.join(DEFAULTS)}")
        if not isinstance(amount, int) or amount < 1:
            raise BirdtracksError(f"the limit '{name}' must be a positive whole number")
    token = _raised.set({**(_raised.get() or DEFAULTS), **changes})
    try:
        yield
    finally:
        _raised.reset(token)
