"""Warnings about input that is allowed, but is probably a slip."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import Place

Listener = Callable[[str], None]

_listener: ContextVar[Listener | None] = ContextVar("notices", default=None)
_place: ContextVar[Place | None] = ContextVar("place", default=None)


def warn(cause: str, place: Place | None = None) -> None:
    """Tell the listener, or else Python's own warnings."""
    place = place or _place.get()
    text = place.describe(cause) if place else cause
    if listener := _listener.get():
        listener(text)
    else:
        warnings.warn(text, stacklevel=2)


@contextmanager
def warnings_to(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def warnings_at(place: Place) -> Iterator[None]:
    """The place of those that know none."""
    token = _place.set(place)
    try:
        yield
    finally:
        _place.reset(token)
