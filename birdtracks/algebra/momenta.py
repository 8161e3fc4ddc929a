"""Momenta, which are combinations of declared vectors, and the shells that they are on."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..core.diagram import Index
from ..core.errors import BirdtracksError
from ..core.names import natural_key
from ..core.scalar import ZERO, Scalar
from ..core.sums import Product, Sum
from ..core.typeset import TEXT, Spelling, signed_sum
from ..core.vertex import Kind
from .vectors import Vector, scalar_product


class Momentum(tuple[tuple[str, Scalar], ...]):
    """Declared vectors, each with its coefficient."""

    @staticmethod
    def of(vector: Sum) -> Momentum:
        parts = []
        for factor, diagram in vector.distributed().collected().terms:
            if len(diagram.vertices) != 1 or not isinstance(diagram.vertices[0], Vector):
                raise BirdtracksError("a momentum is a linear combination of declared vectors")
            parts.append((diagram.vertices[0].symbol, factor))
        return Momentum(sorted(parts, key=lambda part: natural_key(part[0])))

    @staticmethod
    def total(parts: Iterable[tuple[Scalar, Momentum]]) -> Momentum:
        """Of multiples of momenta."""
        totals: dict[str, Scalar] = {}
        for factor, momentum in parts:
            for name, share in momentum:
                totals[name] = totals.get(name, ZERO) + factor * share
        names = sorted(totals, key=natural_key)
        return Momentum((name, totals[name]) for name in names if totals[name])

    @property
    def names(self) -> set[str]:
        """Of its vectors, and of the symbols in their coefficients."""
        return {name for vector, factor in self for name in (vector, *factor.symbols)}

    def spelt(self, spelling: Spelling = TEXT) -> str:
        return signed_sum([spelling.term(factor, spelling.name(name)) for name, factor in self])

    def tensor(self, kind: Kind, leg: str = "0") -> Sum:
        return Sum.of((factor, [(Vector(name, kind), [leg])]) for name, factor in self)

    def at(self, kind: Kind, index: Index) -> Product:
        return self.tensor(kind).as_product({"0": index})

    def dot(self, other: Momentum) -> Scalar:
        return Scalar.total(
            a * b * Scalar.symbol(scalar_product(p, q)) for p, a in self for q, b in other
        )


class Shell(NamedTuple):
    momentum: Momentum
    mass: Scalar
    needed: bool = True  # False if only a finished result had it, so that it yields to others
