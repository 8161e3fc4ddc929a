"""The matrices on spinor lines. Each has its vector ports first, then its row and its column."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..core.diagram import Factor, Index, line_of
from ..core.errors import BirdtracksError
from ..core.scalar import ONE, I, Scalar
from ..core.sums import Product, Sum, numbers
from ..core.symmetry import Symmetry, parity
from ..core.typeset import LATEX, TEXT, signed_sum
from ..core.vertex import Components, Glyph, Port, Setting, Vertex, indexed
from .family import Call, Syntax
from .kinds import Spinor, VectorKind
from .lines import Vector, fresh
from .monomials import permutations_of

SPINOR = Spinor()
BILINEAR_LEGS = (0, 1, 2, 1, 0)
Matrix = tuple[Vertex, Sequence[Index]]
"""A matrix with its indices other than row and column."""


def sigma(bilinear: int) -> int:
    return 1 if bilinear <= 2 else -1


def strung(row: Index, matrices: Sequence[Matrix], column: Index) -> list[Factor]:
    """The product of matrices between a row and a column index."""
    if not matrices:
        return [(line_of(SPINOR), (row, column))]
    joints = [row, *fresh(len(matrices) - 1), column]
    return [(m, (*own, *joints[n : n + 2])) for n, (m, own) in enumerate(matrices)]


@dataclass(frozen=True, eq=False, repr=False)
class DiracMatrix(Vertex):
    kind: VectorKind
    matrix_only = True

    @property
    def legs(self) -> int:
        return 0

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (Port(self.kind),) * self.legs + SPINOR.ends

    @cached_property
    def symmetry(self) -> Symmetry:
        return Symmetry(len(self.ports), ((tuple(range(self.legs)), -1),) * (self.legs > 1))

    @property
    def matrix_ports(self) -> tuple[int, int]:
        return len(self.ports) - 2, len(self.ports) - 1

    def barred(self) -> tuple[int, Vertex]:
        """γ0 M† γ0, as a sign and a matrix."""
        return 1, self

    def conjugate(self) -> tuple[Scalar, Vertex, Sequence[int]]:
        (sign, image), (row, column) = self.barred(), self.matrix_ports
        return Scalar.of(sign), image, (*range(row), column, row)

    def _as(self, words: Sequence[tuple[Scalar, Sequence[Matrix]]]) -> Sum:
        row, column = map(str, self.matrix_ports)
        return Sum.of((factor, strung(row, word, column)) for factor, word in words)


def _matrices(kind: VectorKind, setting: Setting) -> Any:
    """The Dirac representation, with upper indices; Hermitian matrices in SO(d)."""
    import numpy as np

    size = setting.size(kind)
    if size > 4:
        raise BirdtracksError("4×4 γ matrices have explicit components only for d up to 4")
    pauli = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
    space = [np.kron([[0, 1], [-1, 0]], p) * (1 if kind.lorentzian else 1j) for p in pauli]
    return np.array([np.kron(pauli[2], np.eye(2)), *space][:size])


def gaussian(entries: Any, factor: Scalar = ONE) -> Components:
    """Components from a complex array whose entries are Gaussian integers."""
    return [
        (factor, entries.real.round().astype(int)),
        (factor * I, entries.imag.round().astype(int)),
    ]


@dataclass(frozen=True, eq=False, repr=False)
class Gamma(DiracMatrix):
    name = "gamma"

    @property
    def legs(self) -> int:
        return 1

    @property
    def glyph(self) -> Glyph:
        return Glyph("dot")

    def latex(self, indices: Sequence[str]) -> str:
        return indexed(r"\gamma", indices)

    def components(self, setting: Setting) -> Components:
        return gaussian(_matrices(self.kind, setting))


@dataclass(frozen=True, eq=False, repr=False)
class Gamma5(DiracMatrix):
    name = "gamma5"

    @property
    def glyph(self) -> Glyph:
        return Glyph("ring", r"\gamma_5")

    def text(self, indices: Sequence[str]) -> str:
        return self.name

    def barred(self) -> tuple[int, Vertex]:
        return -1, self

    def components(self, setting: Setting) -> Components:
        g0, g1, g2, g3 = _matrices(self.kind, setting)
        return gaussian(-1j * g0 @ g1 @ g2 @ g3)


@dataclass(frozen=True, eq=False, repr=False)
class AntiGamma(DiracMatrix):
    """The antisymmetrized product of `count` γ matrices."""

    count: int
    name = "agamma"

    @property
    def legs(self) -> int:
        return self.count

    @property
    def glyph(self) -> Glyph:
        return Glyph("dot", rf"\gamma^{{({self.count})}}")

    def latex(self, indices: Sequence[str]) -> str:
        return indexed(r"\gamma", ["[", *indices, "]"])

    def barred(self) -> tuple[int, Vertex]:
        return parity(range(self.count, 0, -1)), self

    def definition(self) -> Sum:
        gamma, scale = Gamma(self.kind), math.factorial(self.count)
        return self._as(
            [
                (Scalar.of(sign, scale), [(gamma, [str(n)]) for n in order])
                for order, sign in permutations_of(self.count)
            ]
        )


@dataclass(frozen=True, eq=False, repr=False)
class Bilinear(DiracMatrix):
    """Γ_i of the paper, or its barred form."""

    number: int
    bar: bool = False
    name = "Gamma"

    @property
    def legs(self) -> int:
        return BILINEAR_LEGS[self.number]

    @property
    def glyph(self) -> Glyph:
        return Glyph("dot", (r"\bar{\Gamma}" if self.bar else r"\Gamma") + f"_{self.number}")

    @property
    def bar_sign(self) -> int:
        return -1 if self.bar and self.number in (2, 4) else 1

    def text(self, indices: Sequence[str]) -> str:
        slots = f"; {','.join(indices)}" if indices else ""
        return f"{'Gammabar' if self.bar else 'Gamma'}({self.number}{slots})"

    def barred(self) -> tuple[int, Vertex]:
        return 1, replace(self, bar=not self.bar)

    def definition(self) -> Sum:
        gammas: list[Matrix] = [(Gamma(self.kind), [leg]) for leg in numbers(self.legs)]
        if self.number == 2:
            factor = Scalar.sqrt(2) * self.bar_sign / 4
            return self._as([(factor, gammas), (-factor, gammas[::-1])])
        axial: list[Matrix] = [(Gamma5(self.kind), [])] * (self.number > 2)
        return self._as([(Scalar.of(self.bar_sign), gammas + axial)])


@dataclass(frozen=True, eq=False, repr=False)
class State(DiracMatrix):
    """The spin sum of an external particle, γ(p) + m, or of an antiparticle, γ(p) − m."""

    momentum: tuple[tuple[str, Scalar], ...]
    mass: Scalar
    anti: bool
    name = "state"
    invariant = False

    def _momentum(self, spelling: Any) -> str:
        return signed_sum([spelling.term(c, spelling.name(name)) for name, c in self.momentum])

    @property
    def glyph(self) -> Glyph:
        label = f"{self._momentum(LATEX)},\\,{LATEX.scalar(self.mass)}"
        return Glyph("light box" if self.anti else "dark box", label)

    def text(self, indices: Sequence[str]) -> str:
        name = "antiparticle" if self.anti else "particle"
        return f"{name}({self._momentum(TEXT)},{TEXT.scalar(self.mass)})"

    def latex(self, indices: Sequence[str]) -> str:
        return rf"\Lambda_{'-' if self.anti else '+'}({self.glyph.label})"

    def barred(self) -> tuple[int, Vertex]:
        momentum = tuple((name, factor.conjugate()) for name, factor in self.momentum)
        return 1, replace(self, momentum=momentum, mass=self.mass.conjugate())

    def definition(self) -> Sum:
        slashed: list[Product] = [
            (factor, [(Vector(name, self.kind), [0]), (Gamma(self.kind), [0, "0", "1"])])
            for name, factor in self.momentum
        ]
        return Sum.of([*slashed, (-self.mass if self.anti else self.mass, strung("0", [], "1"))])


def dirac_kind(call: Call) -> VectorKind:
    kind = call.context.vector
    if not kind.lorentzian and kind.dimension.integer is not None:
        raise BirdtracksError(
            f"γ matrices need SO(3,1) or SO(d): spinor lines here have four components, which "
            f"does not fit {kind.group} in general"
        )
    return kind


def _gamma(call: Call) -> Vertex:
    call.expect(1)
    return Gamma(dirac_kind(call))


def _gamma5(call: Call) -> Vertex:
    call.expect()
    call.context.vector.require_lorentz("gamma5")
    return Gamma5(call.context.vector)


def _anti_gamma(call: Call) -> Vertex:
    call.expect(max(1, sum(call.shape)))
    return AntiGamma(dirac_kind(call), call.shape[0])


def bilinear_number(text: str) -> int:
    if text not in ("0", "1", "2", "3", "4"):
        raise BirdtracksError(
            f"a bilinear is 0, 1, 2, 3 or 4, or a label declared with 'labels'; '{text}' is neither"
        )
    return int(text)


def bilinear(call: Call) -> Vertex:
    number = bilinear_number(call.head[0].text() if call.head else "")
    call.expect(BILINEAR_LEGS[number], head=1)
    if number > 2:
        call.context.vector.require_lorentz(f"{call.syntax.name}({number}) holds gamma5, which")
    return Bilinear(dirac_kind(call), number, call.syntax.name == "Gammabar")


def _state(anti: bool) -> Callable[[Call], Vertex]:
    def build(call: Call) -> Vertex:
        call.expect(head=2)
        momentum = []
        for factor, diagram in call.head[0].vector().distributed().collected().terms:
            if len(diagram.vertices) != 1 or not isinstance(diagram.vertices[0], Vector):
                raise BirdtracksError("a momentum is a linear combination of declared vectors")
            momentum.append((diagram.vertices[0].symbol, factor))
        mass = call.head[1].scalar()
        symbols = itertools.chain(mass.symbols, *(factor.symbols for _, factor in momentum))
        if not set(symbols).isdisjoint(call.context.complex_symbols):
            raise BirdtracksError("an external state has a real mass and momentum")
        return State(dirac_kind(call), tuple(momentum), mass, anti)

    return build


SYNTAX = (
    Syntax("gamma", "gamma(a), inside chain(...) or tr(...)", _gamma),
    Syntax("gamma5", "gamma5", _gamma5, bare=True),
    Syntax("agamma", "agamma(a,b,c)", _anti_gamma),
    Syntax("particle", "particle(p,m)", _state(False), head=True),
    Syntax("antiparticle", "antiparticle(p,m)", _state(True), head=True),
)
