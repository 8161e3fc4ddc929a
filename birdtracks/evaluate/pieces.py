"""A vertex's pieces in the form that the sweep multiplies: integers and powers of a loop.

A vertex declares itself as a product of short sums of pairings (`Vertex.pieces`). The coefficients
in one sum may differ only by numbers and by powers of the loop, so one factor is taken out of each.
In SU(N), T is the sum of two pairings with 1/√2 and −1/(√2 N). That is 1/√2 times the terms
(1, loop^0) and (−1, loop^−1).
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ..core.errors import BirdtracksError
from ..core.scalar import ONE, Scalar
from ..core.vertex import Kind, Piece, Vertex
from .signs import Pair, relative_sign

_POWERS = (0, -1, 1, -2, 2)


class IntegerTerm(NamedTuple):
    number: int
    power: int  # of the loop
    pairs: Sequence[Pair]


class IntegerPieces(NamedTuple):
    """A vertex is the factor times the product of the sums."""

    factor: Scalar
    kind: Kind  # of its strands
    sums: list[list[IntegerTerm]]


@lru_cache(maxsize=1024)
def _loops(kind: Kind, count: int) -> Scalar:
    """The value of so many closed strands. In Sp(N) each is −N."""
    assert kind.dimension is not None
    return (-kind.dimension if kind.form_sign < 0 else kind.dimension) ** count


def in_loops(numbers: Sequence[int], lowest: int, kind: Kind) -> Scalar:
    """The value of a polynomial in the loop, whose first number goes with the lowest power."""
    terms = (_loops(kind, power) * n for power, n in enumerate(numbers, lowest) if n)
    return Scalar.total(terms)


def _in_integers(piece: Piece) -> tuple[Scalar, list[IntegerTerm]]:
    unit, first_pairs = piece.terms[0]
    found = []
    for coefficient, pairs in piece.terms:
        if piece.kind.form_sign < 0:
            coefficient *= relative_sign(pairs, first_pairs)
        for power in _POWERS:
            if (ratio := (coefficient / unit / _loops(piece.kind, power)).rational) is not None:
                found.append((ratio, power, pairs))
                break
        else:
            raise BirdtracksError("a piece's terms must differ by numbers and powers of the loop")
    common = math.lcm(*(ratio.denominator for ratio, _, _ in found))
    terms = [IntegerTerm(int(ratio * common), power, pairs) for ratio, power, pairs in found]
    return unit / common, terms


@lru_cache(maxsize=1024)
def integer_pieces(vertex: Vertex) -> IntegerPieces | None:
    """None for a vertex that has no pieces."""
    pieces = vertex.pieces()
    if not pieces:
        return None
    factors, sums = zip(*map(_in_integers, pieces))
    return IntegerPieces(math.prod(factors, start=ONE), pieces[0].kind, list(sums))
