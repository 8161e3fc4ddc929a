"""One spin state of a particle that is on shell."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from ...algebra.momenta import Momentum, Shell
from ...algebra.relations.relation import Relation, Unknown
from ...core.names import name_latex
from ...core.scalar import ONE, ZERO, Scalar
from ...core.sums import Bracket, Sum, definition_of, multiply
from ...core.typeset import LATEX, TEXT
from ...core.vertex import COLUMN, ROW, Components, Glyph, Port, Setting, Vertex
from ..dirac.matrices import Gamma, State
from ..orthogonal.group import SPINOR, VectorKind


@dataclass(frozen=True, eq=False, repr=False)
class External(Unknown):
    kind: VectorKind
    momentum: Momentum
    starred: bool
    is_parametrized = True

    @property
    def shell(self) -> Shell:
        return Shell(self.momentum, ZERO)

    @property
    def plain(self) -> Self:
        return replace(self, starred=False)

    @property
    def mirrored(self) -> Self:
        return replace(self, starred=not self.starred)

    @property
    def argument(self) -> str:
        """How it is written in a slot, or at the end of a chain."""
        raise NotImplementedError

    def changed(self, values: Mapping[str, Scalar], vectors: Mapping[str, Momentum]) -> Self:
        return replace(self, momentum=self.momentum.changed(values, vectors))

    def conjugate(self) -> tuple[Scalar, Vertex, Sequence[int]]:
        return ONE, self.mirrored, (0,)

    def components(self, setting: Setting) -> Components:
        return setting.entries(self)


@dataclass(frozen=True, eq=False, repr=False)
class ExternalSpinor(External):
    """u or v; starred, their bars."""

    mass: Scalar
    anti: bool
    name = "spinor"

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (Port(SPINOR, COLUMN if self.starred else ROW),)

    @property
    def shell(self) -> Shell:
        return Shell(self.momentum, self.mass)

    @property
    def eigenvalue(self) -> Scalar:
        """Of its slashed momentum."""
        return -self.mass if self.anti else self.mass

    @property
    def spin_sum(self) -> State:
        return State(self.kind, tuple(self.momentum), self.mass, self.anti)

    @property
    def symbol(self) -> str:  # type: ignore[override]
        return self.plain.argument

    @property
    def argument(self) -> str:
        name = ("v" if self.anti else "u") + ("bar" if self.starred else "")
        return f"{name}({self.momentum.spelt()},{TEXT.scalar(self.mass)})"

    @property
    def glyph(self) -> Glyph:
        letter = "v" if self.anti else "u"
        letter = rf"\bar{{{letter}}}" if self.starred else letter
        return Glyph(
            "light box" if self.anti else "dark box", f"{letter}({self.momentum.spelt(LATEX)})"
        )

    def text(self, indices: Sequence[str]) -> str:
        return f"chain({','.join([indices[0], self.argument][:: -1 if self.starred else 1])})"

    def latex(self, indices: Sequence[str]) -> str:
        return f"{self.glyph.label}_{{{indices[0]}}}"

    def changed(self, values: Mapping[str, Scalar], vectors: Mapping[str, Momentum]) -> Self:
        return replace(super().changed(values, vectors), mass=self.mass.substitute(values))

    def relations(self) -> Sequence[Relation]:
        column, row, gamma = self.plain, self.plain.mirrored, Gamma(self.kind)
        slashed = multiply(Sum.vertex(gamma, "ars"), self.momentum.tensor(self.kind, "a"))
        dirac = multiply(slashed, Sum.vertex(column, "s")) - Sum.vertex(column, "r").scaled(
            self.eigenvalue
        )
        if self.mass:
            norm = Sum.of([(ONE, [(row, [0]), (column, [0])]), (self.eigenvalue * -2, [])])
        else:
            current = Sum.of([(ONE, [(row, [0]), (gamma, ("a", 0, 1)), (column, [1])])])
            norm = current - self.momentum.tensor(self.kind, "a").scaled(Scalar.of(2))
        zeros = dirac.distributed(), dirac.distributed().conjugate()
        return [
            *(Relation("dirac_equation", zero) for zero in zeros),
            Relation("spinor_norm", norm),
        ]


@dataclass(frozen=True, eq=False, repr=False)
class Polarization(External):
    """A complex vector of norm −1, transverse to its null momentum and to any reference vector."""

    symbol: str
    reference: Momentum
    name = "polarization"

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (Port(self.kind),)

    @property
    def normals(self) -> list[Momentum]:
        return [own for own in (self.momentum, self.reference) if own]

    @property
    def argument(self) -> str:
        return f"conj({self.symbol})" if self.starred else self.symbol

    @property
    def glyph(self) -> Glyph:
        label = name_latex(self.symbol)
        return Glyph("vector", f"{{{label}}}^{{*}}" if self.starred else label)

    def text(self, indices: Sequence[str]) -> str:
        text = f"{self.symbol}({indices[0]})"
        return f"conj({text})" if self.starred else text

    def changed(self, values: Mapping[str, Scalar], vectors: Mapping[str, Momentum]) -> Self:
        return replace(
            super().changed(values, vectors), reference=self.reference.changed(values, vectors)
        )

    def relations(self) -> Sequence[Relation]:
        both = Sum.vertex(self.plain), Sum.vertex(self.plain.mirrored)
        zeros = (
            multiply(own, k.tensor(self.kind)).distributed() for own in both for k in self.normals
        )
        norm = Relation("polarization_norm", multiply(*both) + Sum.scalar(ONE))
        return [*(Relation("transverse", zero) for zero in zeros), norm]


def externals_in(*tensors: Sum) -> list[External]:
    """Each once, without its star."""
    vertices = (v for tensor in tensors for v in tensor.all_vertices if isinstance(v, External))
    return sorted({vertex.plain for vertex in vertices}, key=repr)


def with_states_in_sight(tensor: Sum) -> Sum:
    """Without the brackets that hold external states."""

    def inside(vertex: Vertex) -> Sum | None:
        held = (
            definition_of(vertex)
            if isinstance(vertex, Bracket) and externals_in(vertex.inner)
            else None
        )
        return held and with_states_in_sight(held)

    return tensor.substituted(inside)
