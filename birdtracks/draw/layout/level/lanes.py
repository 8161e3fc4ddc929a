"""Any diagram in columns, with its loops round and its rungs upright where it has such."""

from functools import lru_cache

from ..columns.engine import columns
from ..request import Request
from ..round.loops import loops_in_columns
from ..sketch import Proposal
from .rungs import rungs


@lru_cache(maxsize=512)
def in_lanes(request: Request) -> Proposal:
    """Remembered, since many terms of a sum have the same part."""
    engines = (loops_in_columns, rungs, columns)
    return lru_cache(next(proposal for engine in engines for proposal in engine(request)))
