"""Irrep lines and Clebsch–Gordan vertices."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from ..core.diagram import Diagram, Index, line_of
from ..core.scalar import ONE, I, Scalar
from ..core.sums import Product, Sum
from ..core.symmetry import Symmetry
from ..core.vertex import Components, Glyph, Kind, Line, Port, Setting, Vertex, indexed
from ..rewrite.rule import Site, Stage, becomes, rule
from .bars import Bar
from .family import Call, Family, Syntax
from .kinds import VectorKind
from .lines import Cut, cut_open, fresh, pairs_of_cuts, unfolding, unfoldings
from .projectors import (
    IRREPS,
    Projector,
    check_irrep,
    factor_lines,
    irrep_dimension,
    irrep_latex,
    projector,
    side_symmetry,
)


@dataclass(frozen=True, eq=False, repr=False)
class Irrep(Kind):
    product: str
    irrep: str
    vector: VectorKind
    name = "irrep"
    stroke = "thick"
    index_letter = "z"

    @property
    def dimension(self) -> Scalar:
        return irrep_dimension(self.product, self.irrep, self.vector)

    @property
    def label(self) -> str:
        return irrep_latex(self.irrep)

    @property
    def description(self) -> str:
        return f"irrep {self.product},{self.irrep}"

    def text(self, first: str, second: str) -> str:
        return f"line({self.product},{self.irrep}; {first},{second})"

    def latex(self, first: str, second: str) -> str:
        return f"g^{{({self.label})}}_{{{first} {second}}}"

    def basis(self, setting: Setting) -> list[tuple[Any, int]]:
        """Orthogonal integer tensors that span the irrep, with their norms: Gram–Schmidt."""
        import numpy as np

        lines = sum(factor_lines(self.product))
        metric = np.ones(1, object)
        for _ in range(lines):
            metric = np.kron(
                metric, np.array([int(w) for w in self.vector.weights(setting)], object)
            )
        columns = setting.integers(projector(self.product, self.irrep, self.vector))
        found: list[tuple[Any, int]] = []
        wanted = setting.integer(self.dimension)
        for column in columns.reshape(len(metric), -1):
            if len(found) == wanted:
                break
            column = column.astype(object)
            for other, norm in found:
                if overlap := (column * metric) @ other:
                    column = column * abs(norm) - other * (overlap * abs(norm) // norm)
            if column.any():
                column //= math.gcd(*column)
                found.append((column, (column * metric) @ column))
        return found

    def weights(self, setting: Setting) -> Sequence[Fraction]:
        return [Fraction(1, norm) for _, norm in self.basis(setting)]


@dataclass(frozen=True, eq=False, repr=False)
class Clebsch(Vertex):
    """The vector lines of a product, then the line of one of its irreps."""

    kind: Irrep
    name = "clebsch"

    @cached_property
    def size(self) -> int:
        return sum(factor_lines(self.kind.product))

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (*[Port(self.kind.vector)] * self.size, Port(self.kind))

    @cached_property
    def symmetry(self) -> Symmetry:
        sets, generators = side_symmetry(self.kind.product, self.kind.irrep)
        moves = tuple(((*order, self.size), sign) for order, sign in generators)
        return Symmetry(self.size + 1, tuple(sets), moves)

    @property
    def glyph(self) -> Glyph:
        label = "" if self.size != 3 else self.kind.product.replace("x", r"\times ")
        return Glyph("dot", label, tuple(range(self.size)), (self.size,))

    def text(self, indices: Sequence[str]) -> str:
        return f"clebsch({self.kind.product},{self.kind.irrep}; {','.join(indices[:-1])}; {indices[-1]})"

    def latex(self, indices: Sequence[str]) -> str:
        return indexed(f"(C_{{{self.kind.label}}})", indices[:-1], indices[-1:])

    def components(self, setting: Setting) -> Components:
        import numpy as np

        columns = np.array([column for column, _ in self.kind.basis(setting)], int)
        return [(ONE, columns.T.reshape([setting.size(port.kind) for port in self.ports]))]


@dataclass(frozen=True, eq=False, repr=False)
class Rotation(Vertex):
    """The generator in the vector representation: its adjoint line, then two vector lines."""

    kind: VectorKind
    name = "generator"

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return Port(Irrep("4x4", "6", self.kind)), Port(self.kind), Port(self.kind)

    @cached_property
    def symmetry(self) -> Symmetry:
        return Symmetry(3, (((1, 2), -1),))

    @property
    def glyph(self) -> Glyph:
        return Glyph("ring")

    def text(self, indices: Sequence[str]) -> str:
        return f"generator({indices[0]}; {indices[1]},{indices[2]})"

    def latex(self, indices: Sequence[str]) -> str:
        return indexed(f"(T_{{{indices[0]}}})", indices[1:])

    def conjugate(self) -> tuple[Scalar, Vertex, Sequence[int]]:
        return -ONE, self, range(3)

    def definition(self) -> Sum:
        vertex = Clebsch(Irrep("4x4", "6", self.kind))
        return Sum.of([(I * Scalar.sqrt(2), [(vertex, ["1", "2", "0"])])])


def _sides(
    diagram: Diagram,
) -> Iterator[tuple[int, tuple[str, str], Sequence[Index], Sequence[Index]]]:
    """Each bundle of lines on which a vertex projects: (vertex, irrep, these indices, the others)."""
    for n, vertex in enumerate(diagram.vertices):
        own = diagram.indices(n)
        if isinstance(vertex, Projector):
            left, right = own[: vertex.size], own[vertex.size :]
            yield n, (vertex.product, vertex.irrep), left, right
            yield n, (vertex.product, vertex.irrep), right, left
        elif isinstance(vertex, Clebsch):
            yield n, (vertex.kind.product, vertex.kind.irrep), own[:-1], own[-1:]


def _meetings(diagram: Diagram) -> Iterator[tuple[int, int, int, Sequence[Index], Sequence[Index]]]:
    """Two vertices joined on a whole bundle: the sign, 0 for different irreps, and the far indices."""
    seen: dict[frozenset[Index], Any] = {}
    for n, (product, irrep), lines, far in _sides(diagram):
        first = seen.setdefault(frozenset(lines), (n, product, irrep, lines, far))
        if first[0] == n or first[1] != product or len(set(lines)) < len(lines):
            continue
        order = [lines.index(index) for index in first[3]]
        for label in (irrep, first[2]):
            sets, generators = side_symmetry(product, label)
            if sign := Symmetry(len(lines), tuple(sets), tuple(generators)).sign(order):
                yield first[0], n, sign * (irrep == first[2]), first[4], far
                break


@rule(
    "project_twice",
    "A projector is absorbed by a projector or vertex of its irrep, and gives zero on another.",
    "proj(4x4,9; a,b; x,y)*proj(4x4,9; x,y; c,d)",
    Stage.SHRINK,
    Projector,
)
def project_twice(diagram: Diagram) -> Iterator[Site]:
    for first, second, sign, first_far, second_far in _meetings(diagram):
        for kept, other, near, far in (
            (first, second, first_far, second_far),
            (second, first, second_far, first_far),
        ):
            if isinstance(diagram.vertices[other], Projector):
                vertex = diagram.vertices[kept]
                yield becomes([first, second], (Scalar.of(sign), [(vertex, (*far, *near))]))
                break


@rule(
    "theta",
    "Two Clebsch–Gordan vertices joined on all their lines, the 3j, are the irrep's dimension.",
    "clebsch(4x6,16; a,b,c; x)*clebsch(4x6,16; a,b,c; x)",
    Stage.SHRINK,
    Clebsch,
)
def theta(diagram: Diagram) -> Iterator[Site]:
    found = dict(diagram.find(Clebsch))
    for first, second, sign, first_far, second_far in _meetings(diagram):
        if first in found and first_far == second_far:
            yield becomes([first, second], (found[first].kind.dimension * sign, []))


@rule(
    "bubble",
    "A bubble of two Clebsch–Gordan vertices is the irrep's line, or zero between different irreps.",
    "clebsch(4x4,9; a,b; x)*clebsch(4x4,9; a,b; y)",
    Stage.SHRINK,
    Clebsch,
)
def bubble(diagram: Diagram) -> Iterator[Site]:
    found = dict(diagram.find(Clebsch))
    for first, second, sign, (one, *_), (other, *_) in _meetings(diagram):
        if first in found and second in found:
            line = (line_of(found[first].kind), (one, other))
            yield becomes([first, second], (Scalar.of(sign), [line]))


@rule(
    "make_projector",
    "Two Clebsch–Gordan vertices joined on their irrep line are the projector.",
    "clebsch(4x4,9; a,b; x)*clebsch(4x4,9; c,d; x)",
    Stage.SHRINK,
    Clebsch,
)
def make_projector(diagram: Diagram) -> Iterator[Site]:
    found = dict(diagram.find(Clebsch))
    for n, vertex in found.items():
        other = diagram.neighbour(n, vertex.size)[0]
        if other > n and other in found:
            made = Projector(vertex.kind.product, vertex.kind.irrep, vertex.kind.vector)
            legs = (*diagram.indices(n)[:-1], *diagram.indices(other)[:-1])
            yield becomes([n, other], (ONE, [(made, legs)]))


@rule(
    "schur",
    "Schur's lemma: an invariant map of an irrep to itself is its trace over the dimension.",
    "clebsch(4x6,16; a,b,c; x)*clebsch(4x6,16; b,a,c; y)",
    Stage.EXPAND,
    Clebsch,
)
def schur(diagram: Diagram) -> Iterator[Site]:
    for (first, vertex), (second, other) in itertools.combinations(diagram.find(Clebsch), 2):
        (*left, one), (*right, another) = diagram.indices(first), diagram.indices(second)
        kind = vertex.kind
        if vertex == other and len({*left, *right}) == vertex.size and kind.dimension:
            closed = (Projector(kind.product, kind.irrep, kind.vector), (*left, *right))
            line = (line_of(kind), (one, another))
            yield becomes([first, second], (1 / kind.dimension, [closed, line]))


@rule(
    "unfold_projector",
    "A projector is written in bars and lines.",
    "proj(4x6,16; a,b,c; d,e,f)",
    Stage.UNFOLD,
    Projector,
)
def unfold_projector(diagram: Diagram) -> Iterator[Site]:
    for n, _ in diagram.find(Projector):
        yield unfolding(diagram, n, not all(isinstance(i, str) for i in diagram.indices(n)))


unfold_generator = rule(
    "unfold_generator",
    "The generator is i√2 times the Clebsch–Gordan vertex of the antisymmetric pair.",
    "generator(x; a,b)",
    Stage.UNFOLD,
    Rotation,
)(unfoldings(Rotation))


def _completeness(
    product: str, kind: VectorKind, gaps: Sequence[tuple[Index, Index]]
) -> list[Product]:
    left, right = zip(*gaps)
    return [
        (ONE, [(vertex, (*left, line)), (vertex, (*right, line))])
        for vertex, line in zip(
            (Clebsch(Irrep(product, a, kind)) for a in IRREPS[product]), fresh(6)
        )
    ]


@rule(
    "insert_irreps",
    "Two vector lines or black pairs are the sum over the irreps of their product.",
    "g(a,c)*g(b,d)",
    Stage.MANUAL,
)
def insert_irreps(diagram: Diagram) -> Iterator[Site]:
    kinds = (port.kind for vertex, _ in diagram.factors for port in vertex.ports)
    kind = next((kind for kind in kinds if isinstance(kind, VectorKind)), None)
    if kind is None:
        return

    def site(product: str, cuts: Sequence[Cut]) -> Site:
        removed, kept, gaps = cut_open(diagram, cuts)
        return becomes(
            removed, *((c, [*kept, *new]) for c, new in _completeness(product, kind, gaps))
        )

    black = [n for n, v in diagram.find(Bar) if (v.sign, v.size, v.kind) == (-1, 2, kind)]
    pairs = [[Cut(n, 0), Cut(n, 1)] for n in black]
    if kind.dimension != 2:
        yield from (site("6x6", one + other) for one, other in itertools.combinations(pairs, 2))
    for pair, cut in itertools.product(pairs, Cut.everywhere(diagram, kind)):
        if diagram.indices(cut.factor)[cut.port] not in diagram.indices(pair[0].factor):
            yield site("4x6", [cut, *pair])
    yield from (site("4x4", cuts) for cuts in pairs_of_cuts(diagram, kind))


def named_irrep(call: Call) -> Irrep:
    if len(call.head) != 2:
        call.expect(head=2)
    product, irrep = (word.text() for word in call.head)
    check_irrep(product, irrep, call.context.vector)
    return Irrep(product, irrep, call.context.vector)


def proj(call: Call) -> Vertex:
    kind = named_irrep(call)
    vertex = Projector(kind.product, kind.irrep, kind.vector)
    call.expect(vertex.size, vertex.size, head=2)
    return vertex


def clebsch(call: Call) -> Vertex:
    vertex = Clebsch(named_irrep(call))
    call.expect(vertex.size, 1, head=2)
    return vertex


def line(call: Call) -> Line:
    kind = named_irrep(call)
    call.expect(2, head=2)
    return line_of(kind)


def _generator(call: Call) -> Vertex:
    call.expect(1, 2)
    return Rotation(call.context.vector)


FAMILY = Family(
    "Projectors and irreps",
    (Syntax("generator", "generator(x; a,b)", _generator),),
    (
        project_twice,
        theta,
        bubble,
        make_projector,
        unfold_projector,
        unfold_generator,
        schur,
        insert_irreps,
    ),
)
