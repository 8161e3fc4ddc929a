"""SU(N): the generator T with tr(T T) = 1/2, and the invariants f and dsym."""

import itertools
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from ..core.canonical import canonical
from ..core.diagram import Diagram, Factor, Index, line_of
from ..core.limits import require
from ..core.scalar import ONE, I, Scalar
from ..core.sums import Product, Sum
from ..core.symmetry import Symmetry
from ..core.vertex import Components, Glyph, Piece, Port, Setting, Vertex, indexed
from ..evaluate.sweep import sweep
from ..rewrite.rule import Rule, Site, Stage, becomes, rule, vanishing
from ..rewrite.strategy import exhaust
from .dirac import gaussian
from .family import Call, Family, Syntax
from .kinds import Adjoint
from .lines import fresh, joins, line_syntax, loop, unfoldings

Strands = tuple[Hashable, Hashable]


def gell_mann(size: int) -> Any:
    """Gell-Mann's matrices for any N, each scaled to Gaussian integers."""
    import numpy as np

    require("components", size**4, "the number of components")
    matrices = []
    for last in range(1, size):
        for first, entry in itertools.product(range(last), (1, -1j)):
            matrices.append(np.zeros((size, size), complex))
            matrices[-1][first, last], matrices[-1][last, first] = entry, entry.conjugate()
        matrices.append(np.diag([1] * last + [-last] + [0] * (size - last - 1)))
    return np.array(matrices, complex).reshape(-1, size, size)


@dataclass(frozen=True, eq=False, repr=False)
class ColourVertex(Vertex):
    kind: Adjoint

    def _traceless(self, factor: Scalar, port: int, inner: Strands) -> Piece:
        """A gluon port's two strands, led on to `inner` less their trace."""
        outer = (port, 0), (port, 1)
        through, trace = list[Strands](zip(outer, inner)), list[Strands]([outer, inner])
        return Piece(self.kind.strands[0], [(factor, through), (-factor / self.kind.rank, trace)])


@dataclass(frozen=True, eq=False, repr=False)
class Generator(ColourVertex):
    name = "T"

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (Port(self.kind), *self.kind.strands[0].ends)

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

    def pieces(self) -> Sequence[Piece]:
        return [self._traceless(1 / Scalar.sqrt(2), 0, ((2, 0), (1, 0)))]

    def components(self, setting: Setting) -> Components:
        return gaussian(gell_mann(setting.integer(self.kind.rank)))


@dataclass(frozen=True, eq=False, repr=False)
class ThreeGluons(ColourVertex):
    """f (sign −1) or dsym (sign +1)."""

    sign: int
    name = "three gluons"

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (Port(self.kind),) * 3

    @cached_property
    def symmetry(self) -> Symmetry:
        return Symmetry(3, (((0, 1, 2), self.sign),))

    @property
    def glyph(self) -> Glyph:
        return Glyph("ring" if self.sign > 0 else "dot")

    @property
    def factor(self) -> Scalar:
        return Scalar.of(2) if self.sign > 0 else I * -2

    def text(self, indices: Sequence[str]) -> str:
        return f"{'dsym' if self.sign > 0 else 'f'}({','.join(indices)})"

    def latex(self, indices: Sequence[str]) -> str:
        return indexed("d" if self.sign > 0 else "f", indices)

    def definition(self) -> Sum:
        orders = ((1, "012"), (self.sign, "021"))
        return Sum.of((self.factor * sign, quark_loop(self.kind, order)) for sign, order in orders)

    def pieces(self) -> Sequence[Piece]:
        factor = self.factor / Scalar.sqrt(8)
        # The trace parts cancel in f by themselves.
        ends: list[Strands] = [
            ((n, 0), (n, 1)) if self.sign < 0 else (f"{n}+", f"{n}-") for n in range(3)
        ]
        rings = [
            (factor * sign, [(ends[(n + turn) % 3][1], ends[n][0]) for n in range(3)])
            for sign, turn in ((1, 1), (self.sign, 2))
        ]
        outer = [self._traceless(ONE, n, ends[n]) for n in range(3) if self.sign > 0]
        return [Piece(self.kind.strands[0], rings), *outer]


def quark_loop(kind: Adjoint, gluons: Sequence[Index]) -> list[Factor]:
    joints = fresh(len(gluons))
    return [(Generator(kind), (a, joints[n - 1], joints[n])) for n, a in enumerate(gluons)]


def _quark_loops(
    diagram: Diagram, length: int
) -> Iterator[tuple[Sequence[int], Adjoint, list[Index]]]:
    found = dict(diagram.find(Generator))
    for vertices, row, column, _ in diagram.chains:
        if row == column and len(vertices) == length and all(n in found for n in vertices):
            yield vertices, found[vertices[0]].kind, [diagram.indices(n)[0] for n in vertices]


@rule("traceless", "The trace of a generator is zero.", "tr(T(a))", Stage.VANISH, Generator)
def traceless(diagram: Diagram) -> Iterator[Site]:
    return (vanishing(*vertices) for vertices, _, _ in _quark_loops(diagram, 1))


@rule(
    "quark_bubble",
    "A quark loop with two gluons is half a gluon line.",
    "tr(T(a),T(b))",
    Stage.SHRINK,
    Generator,
)
def quark_bubble(diagram: Diagram) -> Iterator[Site]:
    for vertices, kind, gluons in _quark_loops(diagram, 2):
        yield becomes(vertices, (Scalar.of(1, 2), [(line_of(kind), gluons)]))


@rule(
    "quark_triangle",
    "A quark loop with three gluons is (dsym + i f)/4.",
    "tr(T(a),T(b),T(c))",
    Stage.MANUAL,
    Generator,
)
def quark_triangle(diagram: Diagram) -> Iterator[Site]:
    for vertices, kind, gluons in _quark_loops(diagram, 3):
        both = (ThreeGluons(kind, sign) for sign in (1, -1))
        yield becomes(vertices, *((1 / (v.factor * 2), [(v, gluons)]) for v in both))


TIDYING: Sequence[Rule] = (traceless, loop, quark_bubble, quark_triangle)


@lru_cache(maxsize=512)
def _cycle_value(cycle: Diagram) -> Sum:
    return exhaust(sweep(cycle), TIDYING)


@rule(
    "colour_cycle",
    "A bubble or a triangle of colour vertices is a multiple of a line or of one vertex.",
    "f(a,c,e)*f(b,c,e)",
    Stage.SHRINK,
    ColourVertex,
)
def colour_cycle(diagram: Diagram) -> Iterator[Site]:
    found = dict(diagram.find(ColourVertex))
    near = {n: [diagram.neighbour(n, port)[0] for port in range(3)] for n in found}
    later = {n: sorted({other for other in near[n] if other > n and other in found}) for n in found}
    cycles: list[tuple[int, ...]] = [(n,) for n in found if n in near[n]]
    cycles += [(n, m) for n in found for m in later[n] if near[n].count(m) > 1]
    cycles += [(n, m, k) for n in found for m in later[n] for k in later[m] if k in later[n]]
    for cycle in cycles:
        part, indices = diagram.extract(cycle)
        sign, form, _ = canonical(part)
        value = _cycle_value(form).scaled(Scalar.of(sign))
        yield becomes(cycle, *value.at(indices), automatic=len(value.terms) < 2)


@rule(
    "colour_completeness",
    "A gluon between two quark lines is half their exchange, less 1/N times no exchange.",
    "T(a,i,j)*T(a,k,l)",
    Stage.EXPAND,
    Generator,
)
def colour_completeness(diagram: Diagram) -> Iterator[Site]:
    found = dict(diagram.find(Generator))
    for n, vertex in found.items():
        other = diagram.neighbour(n, 0)[0]
        if other > n and other in found:
            (_, i, j), (_, k, l) = diagram.indices(n), diagram.indices(other)
            quark, half = vertex.kind.strands[0], Scalar.of(1, 2)
            exchanged: Product = (half, joins(quark, [i, k], [l, j]))
            yield becomes(
                [n, other], exchanged, (-half / vertex.kind.rank, joins(quark, [i, k], [j, l]))
            )


@rule(
    "generator_product",
    "Two generators in a row are a gluon line over 2N, plus (dsym + i f)/2 times one generator.",
    "T(a,i,k)*T(b,k,j)",
    Stage.MANUAL,
    Generator,
)
def generator_product(diagram: Diagram) -> Iterator[Site]:
    found = dict(diagram.find(Generator))
    for chain in diagram.chains:
        for first, second in itertools.pairwise(chain.vertices):
            if first in found and second in found:
                (a, i, _), (b, _, j) = diagram.indices(first), diagram.indices(second)
                kind, (c,) = found[first].kind, fresh(1)
                lines = joins(kind, [a], [b]) + joins(kind.strands[0], [i], [j])
                three: list[Product] = [
                    (1 / vertex.factor, [(vertex, (a, b, c)), (found[first], (c, i, j))])
                    for vertex in (ThreeGluons(kind, 1), ThreeGluons(kind, -1))
                ]
                yield becomes([first, second], (1 / (kind.rank * 2), lines), *three)


gluons_to_quarks = rule(
    "gluons_to_quarks",
    "f and dsym are the difference and the sum of a quark loop and its reverse.",
    "f(a,b,c)",
    Stage.EVALUATE,
    ThreeGluons,
)(unfoldings(ThreeGluons))


def _generator(call: Call) -> Vertex:
    call.expect(1 if call.shape == (1,) else 3)
    return Generator(Adjoint(call.context.unitary))


def _three_gluons(sign: int) -> Callable[[Call], Vertex]:
    def build(call: Call) -> Vertex:
        call.expect(3)
        return ThreeGluons(Adjoint(call.context.unitary), sign)

    return build


FAMILY = Family(
    "Colour",
    (
        Syntax("T", "T(a,i,j), or T(a) inside tr(...)", _generator),
        Syntax("f", "f(a,b,c)", _three_gluons(-1)),
        Syntax("dsym", "dsym(a,b,c)", _three_gluons(1)),
        line_syntax("delta", "delta(i,j)", "fundamental"),
        line_syntax("delta_adj", "delta_adj(a,b)", "adjoint"),
    ),
    (
        traceless,
        quark_bubble,
        colour_cycle,
        colour_completeness,
        gluons_to_quarks,
        quark_triangle,
        generator_product,
    ),
)
