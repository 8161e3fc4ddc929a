"""Components from arrays of Gaussian integers."""

from typing import Any

from ..core.scalar import ONE, I, Scalar
from ..core.vertex import Components


def gaussian(entries: Any, factor: Scalar = ONE) -> Components:
    """Components from a complex array whose entries are Gaussian integers."""
    return [
        (factor, entries.real.round().astype(int)),
        (factor * I, entries.imag.round().astype(int)),
    ]
