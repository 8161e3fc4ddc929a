"""What a colour group declares; its quark and gluon lines, its generator T and its forms."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, cast

from ...algebra.group import Group, GroupKind
from ...algebra.scope import Scope
from ...core.scalar import ONE, Scalar
from ...core.symmetry import Symmetry
from ...core.vertex import (
    COLUMN,
    ROW,
    Components,
    Glyph,
    Kind,
    Piece,
    Port,
    Setting,
    Twist,
    Vertex,
    indexed,
)
from ...evaluate.entries import gaussian, levi_civita
from .matrices import symplectic_form, three_form

Strands = tuple[Hashable, Hashable]


@dataclass(frozen=True, repr=False)
class ColourGroup(Group):
    role = "colour"
    letter = "N"
    is_classical: ClassVar[bool] = True  # a gluon is two strands, so its graphs are swept
    is_simple: ClassVar[bool] = True
    form_sign: ClassVar[int] = 0
    has_three_form: ClassVar[bool] = False

    @property
    def kinds(self) -> Sequence[Kind]:
        return Fundamental(self), Adjoint(self)

    @property
    def index(self) -> Scalar:
        """TF, with which tr(T T) is a multiple of the gluon line."""
        return Scalar.of(1, 2)

    @property
    def generators(self) -> Scalar:
        """Their number."""
        raise NotImplementedError

    def matrices(self, size: int) -> Any:
        raise NotImplementedError

    def index_at(self, size: int) -> Fraction:
        return self.index.rational or Fraction()


@dataclass(frozen=True, eq=False, repr=False)
class Fundamental(GroupKind):
    group: ColourGroup
    name = "fundamental"
    directed = True
    index_letter = "j"

    @property
    def form_sign(self) -> int:
        return self.group.form_sign

    def form(self, flow: int) -> Vertex:
        return Form(self, 2, flow)

    def text(self, first: str, second: str) -> str:
        return f"delta({first},{second})"


@dataclass(frozen=True, eq=False, repr=False)
class Adjoint(GroupKind):
    group: ColourGroup
    name = "adjoint"
    stroke = "curly"
    index_letter = "c"

    @cached_property
    def dimension(self) -> Scalar:
        return self.group.generators

    @cached_property
    def quark(self) -> Fundamental:
        return Fundamental(self.group)

    @cached_property
    def strands(self) -> tuple[Kind, ...]:
        return (self.quark,) * 2 if self.group.is_classical else (self,)

    @property
    def traceless(self) -> bool:
        return self.group.is_simple

    def splitter(self) -> tuple[Scalar, Vertex]:
        return Scalar.sqrt(2), Generator(self)

    def text(self, first: str, second: str) -> str:
        return f"delta_adj({first},{second})"

    def latex(self, first: str, second: str) -> str:
        return rf"\delta^{{{first} {second}}}"

    def weights(self, setting: Setting) -> Sequence[Fraction]:
        size = setting.integer(self.group.dimension)
        index = self.group.index_at(size)
        return [
            index / round((matrix @ matrix).trace().real) for matrix in self.group.matrices(size)
        ]


@dataclass(frozen=True, eq=False, repr=False)
class ColourVertex(Vertex):
    kind: Adjoint
    definite = True

    def _projected(self, factor: Scalar, port: int, inner: Strands) -> Piece:
        """A gluon port's two strands, led on to a column and a row as far as they are a generator."""
        (row, column), group = ((port, 0), (port, 1)), self.kind.group
        terms: list[tuple[Scalar, Sequence[Strands]]] = [
            (factor, [(row, inner[0]), (inner[1], column)])
        ]
        if group.form_sign:
            twisted = [Twist(inner[1], row), Twist(inner[0], column)]
            terms = [(factor / 2, terms[0][1]), (-factor / 2, twisted)]
        elif group.is_simple:
            terms.append((-factor / group.dimension, [(row, column), inner]))
        return Piece(self.kind.quark, terms)


@dataclass(frozen=True, eq=False, repr=False)
class Generator(ColourVertex):
    name = "T"
    elementary = True

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (Port(self.kind), *self.kind.quark.ends)

    @property
    def matrix_ports(self) -> tuple[int, int]:
        return 1, 2

    @property
    def glyph(self) -> Glyph:
        return Glyph("dot")

    def latex(self, indices: Sequence[str]) -> str:
        return indexed("T", indices[:1], indices[1:])

    def conjugate(self) -> tuple[Scalar, Vertex, Sequence[int]]:
        return ONE, self, (0, 2, 1)

    def pieces(self) -> Sequence[Piece] | None:
        if not self.kind.group.is_classical:
            return None
        return [self._projected(1 / Scalar.sqrt(2), 0, ((2, 0), (1, 0)))]

    def components(self, setting: Setting) -> Components:
        return gaussian(self.kind.group.matrices(setting.integer(self.kind.group.dimension)))


@dataclass(frozen=True, eq=False, repr=False)
class Form(Vertex):
    """An invariant on quark rows, or its conjugate on columns: the form of SO(N), Sp(N) or G2 on
    two, G2's on three, or the ε of SU(n)."""

    kind: Fundamental
    size: int
    flow: int = ROW
    name = "form"
    elementary = definite = True

    @property
    def is_epsilon(self) -> bool:
        return not self.kind.form_sign

    @property
    def sign(self) -> int:
        return -1 if self.is_epsilon or self.size > 2 else self.kind.form_sign

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (Port(self.kind, self.flow),) * self.size

    @cached_property
    def symmetry(self) -> Symmetry:
        return Symmetry(self.size, ((tuple(range(self.size)), self.sign),))

    @property
    def _letter(self) -> str:
        return r"\varepsilon" if self.is_epsilon else r"\omega" if self.size == 2 else r"\varphi"

    @property
    def glyph(self) -> Glyph:
        return Glyph("half bar" if self.sign < 0 and self.size != 3 else "dot", self._letter)

    def text(self, indices: Sequence[str]) -> str:
        text = f"{'eps_fund' if self.is_epsilon else 'form'}({','.join(indices)})"
        return text if self.flow == ROW else f"conj({text})"

    def latex(self, indices: Sequence[str]) -> str:
        return indexed(self._letter, *((indices, ()) if self.flow == COLUMN else ((), indices)))

    def conjugate(self) -> tuple[Scalar, Vertex, Sequence[int]]:
        return ONE, replace(self, flow=-self.flow), range(self.size)

    def pieces(self) -> Sequence[Piece] | None:
        if self.is_epsilon or not self.kind.group.is_classical:
            return None
        return [Piece(self.kind, [(ONE, [Twist((0, 0), (1, 0))])])]

    def components(self, setting: Setting) -> Components:
        import numpy as np

        size = setting.size(self.kind)
        if self.is_epsilon:
            return [(ONE, levi_civita(size))]
        if self.size == 3:
            return [(ONE, three_form())]
        return [(ONE, np.eye(size, dtype=np.int64) if self.sign > 0 else symplectic_form(size))]


def colour_group(scope: Scope) -> ColourGroup:
    return cast(ColourGroup, scope.groups[ColourGroup.role])


def gluon_kind(scope: Scope) -> Adjoint:
    return Adjoint(colour_group(scope))
