"""Symmetrized products and traces of generators, of quarks (F) or of gluons (A)."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeGuard

from ...core.diagram import Factor, Index, line_of
from ...core.limits import require
from ...core.scalar import ONE, ZERO, I, Scalar
from ...core.sums import Defined, Product, Sum, numbers, product_of
from ...core.symmetry import Symmetry
from ...core.vertex import Glyph, Port, Vertex, indexed
from ...rewrite.lines import fresh
from ..colour.group import Adjoint, ColourVertex, Generator
from ..colour.vertices import ThreeGluons

QUARK, GLUON = "F", "A"


@dataclass(frozen=True, eq=False, repr=False)
class Symmetrized(ColourVertex, Defined):
    """The first `count` ports are symmetric; it is the average over their orders."""

    irrep: str
    count: int

    @property
    def elementary(self) -> bool:
        return not self.kind.group.is_classical

    @property
    def expanded_terms(self) -> int:
        return math.factorial(self.count)

    def in_order(self, gluons: Sequence[Index], ends: Sequence[Index]) -> Product:
        row, column = ends or fresh(1) * 2
        joints = [row, *fresh(self.count - 1), column]
        return product_of(
            product(self.kind, self.irrep, [a], *joints[n : n + 2]) for n, a in enumerate(gluons)
        )

    def definition(self) -> Sum:
        legs, fixed = numbers(len(self.ports)), len(self.ports) == self.count
        orders = math.factorial(self.count - fixed)
        require("terms", orders, "the number of orders of a symmetrized product")
        words = (
            self.in_order([*legs[:fixed], *order], legs[self.count :])
            for order in itertools.permutations(legs[fixed : self.count])
        )
        return Sum.of((factor / orders, factors) for factor, factors in words)


@dataclass(frozen=True, eq=False, repr=False)
class SymmetrizedTrace(Symmetrized):
    name = "symmetrized trace"

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (Port(self.kind),) * self.count

    @cached_property
    def symmetry(self) -> Symmetry:
        return Symmetry(self.count, ((tuple(range(self.count)), 1),))

    @property
    def glyph(self) -> Glyph:
        return Glyph("ring", f"d_{self.irrep}")

    def text(self, indices: Sequence[str]) -> str:
        return f"d{self.irrep}({','.join(indices)})"


@dataclass(frozen=True, eq=False, repr=False)
class SymmetrizedProduct(Symmetrized):
    """Its last two ports are the row and the column."""

    name = "symmetrized product"

    @property
    def matrix_only(self) -> bool:  # type: ignore[override]
        return self.irrep == QUARK

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        line = self.kind.quark if self.irrep == QUARK else self.kind
        return (Port(self.kind),) * self.count + line.ends

    @cached_property
    def symmetry(self) -> Symmetry:
        sets = [(tuple(range(self.count)), 1), ((self.count, self.count + 1), (-1) ** self.count)]
        return Symmetry(self.count + 2, tuple(sets[: 1 if self.irrep == QUARK else 2]))

    @property
    def matrix_ports(self) -> tuple[int, int] | None:
        return (self.count, self.count + 1) if self.irrep == QUARK else None

    @property
    def glyph(self) -> Glyph:
        return Glyph("ring", "S") if self.irrep == QUARK else Glyph("blob", "S_A")

    def text(self, indices: Sequence[str]) -> str:
        if self.irrep == QUARK:
            return f"symT({','.join(indices)})"
        return f"symf({','.join(indices[:-2])}; {','.join(indices[-2:])})"

    def latex(self, indices: Sequence[str]) -> str:
        letter = "T" if self.irrep == QUARK else "F"
        return indexed(letter, ["(", *indices[: self.count], ")"], indices[self.count :])

    def conjugate(self) -> tuple[Scalar, Vertex, Sequence[int]]:
        return ONE, self, (*range(self.count), self.count + 1, self.count)


@lru_cache(maxsize=256)
def _matrix(kind: Adjoint, irrep: str, count: int) -> tuple[Scalar, Vertex]:
    if count > 1:
        return ONE, SymmetrizedProduct(kind, irrep, count)
    if not count:
        return ONE, line_of(kind.quark if irrep == QUARK else kind)
    return (ONE, Generator(kind)) if irrep == QUARK else (-I, ThreeGluons(kind, -1))


def product(
    kind: Adjoint, irrep: str, gluons: Sequence[Index], row: Index, column: Index
) -> Product:
    """Of any number of generators, symmetrized. Those of gluons are −i f."""
    factor, vertex = _matrix(kind, irrep, len(gluons))
    return factor, [(vertex, (*gluons, row, column))]


_trace = lru_cache(maxsize=64)(SymmetrizedTrace)


def trace(kind: Adjoint, irrep: str, gluons: Sequence[Index]) -> Product:
    """Of three or more generators, symmetrized."""
    if irrep == GLUON and len(gluons) % 2:
        return ZERO, []
    return ONE, [(_trace(kind, irrep, len(gluons)), gluons)]


def structure_constant(kind: Adjoint, indices: Sequence[Index]) -> Factor:
    return _matrix(kind, GLUON, 1)[1], indices


def is_f(vertex: Vertex) -> TypeGuard[ThreeGluons]:
    return type(vertex) is ThreeGluons and vertex.sign < 0
