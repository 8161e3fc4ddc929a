"""Symmetrizers (white bars) and antisymmetrizers (black bars), normalised as projectors."""

import itertools
import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..core.diagram import Diagram, Factor, Index, line_of
from ..core.errors import BirdtracksError
from ..core.limits import require
from ..core.scalar import ONE, Scalar
from ..core.sums import Product
from ..core.symmetry import Symmetry, parity
from ..core.vertex import Components, Glyph, Kind, Piece, Port, Setting, Vertex, indexed
from ..rewrite.rule import Site, Stage, becomes, rule, vanishing
from .family import Call, Family, Syntax
from .lines import attached_vector, joins


@dataclass(frozen=True, eq=False, repr=False)
class Bar(Vertex):
    """The first `size` ports are on the left, and are the rows on directed lines."""

    sign: int
    size: int
    kind: Kind
    name = "bar"
    any_kind = True

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return tuple(end for end in self.kind.ends for _ in range(self.size))

    @cached_property
    def sides(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        return tuple(range(self.size)), tuple(range(self.size, 2 * self.size))

    @cached_property
    def symmetry(self) -> Symmetry:
        left, right = self.sides
        flip = () if self.kind.directed else ((right + left, 1),)
        return Symmetry(2 * self.size, ((left, self.sign), (right, self.sign)), flip)

    @property
    def glyph(self) -> Glyph:
        return Glyph("white bar" if self.sign > 0 else "black bar", "", *self.sides)

    def text(self, indices: Sequence[str]) -> str:
        left, right = ",".join(indices[: self.size]), ",".join(indices[self.size :])
        return f"{'sym' if self.sign > 0 else 'asym'}({left}; {right})"

    def latex(self, indices: Sequence[str]) -> str:
        return indexed("S" if self.sign > 0 else "A", indices[: self.size], indices[self.size :])

    def conjugate(self) -> tuple[Scalar, Vertex, Sequence[int]]:
        return ONE, self, self.sides[1] + self.sides[0]

    def pieces(self) -> Sequence[Piece] | None:
        """Line k is swapped with each earlier line or with none, and is then finished."""
        if len(self.kind.strands) > 1 or self.kind.dimension is None:
            return None
        if self.size == 1:
            return [Piece(self.kind, [(ONE, [((0, 0), (1, 0))])])]
        require("states", self.size**3, "the work to multiply out a bar")
        pieces = []
        before: list[Hashable] = [(port, 0) for port in range(self.size)]
        for count in range(self.size, 1, -1):
            after: list[Hashable] = [
                (self.size + n, 0) if n == count - 1 or count == 2 else f"{count}.{n}"
                for n in range(count)
            ]
            terms = []
            for other in reversed(range(count)):
                swapped = after.copy()
                swapped[other], swapped[-1] = swapped[-1], swapped[other]
                sign = 1 if other == count - 1 else self.sign
                terms.append((Scalar.of(sign, count), list(zip(before, swapped))))
            pieces.append(Piece(self.kind, terms))
            before = after[:-1]
        return pieces

    def components(self, setting: Setting) -> Components:
        import numpy as np

        inverse = [1 / weight for weight in self.kind.weights(setting)]
        common = math.lcm(*(number.denominator for number in inverse))
        line = np.array([int(number * common) for number in inverse])
        require("components", math.factorial(self.size) * len(line) ** self.size, "a bar's entries")
        total = np.zeros((len(line),) * (2 * self.size), int)
        values = np.indices((len(line),) * self.size).reshape(self.size, -1)
        weights = line[values].prod(axis=0)
        for order in itertools.permutations(range(self.size)):
            total[(*values, *values[list(order)])] += weights * (
                self.sign if parity(order) < 0 else 1
            )
        return [(Scalar.of(1, math.factorial(self.size) * common**self.size), total)]


bar_of = lru_cache(maxsize=512)(Bar)


def bar(sign: int, kind: Kind, left: Sequence[Index], right: Sequence[Index]) -> list[Factor]:
    """A bar as factors; on fewer than two lines it is just the lines."""
    if len(left) < 2:
        return joins(kind, left, right)
    return [(bar_of(sign, len(left), kind), (*left, *right))]


def _without_line(vertex: Bar, indices: Sequence[Index], left: int, right: int) -> Product:
    """The smaller bar that is left when two ports are brought to the top and taken away."""
    rest = [[port for port in side if port not in (left, right)] for side in vertex.sides]
    sign = vertex.symmetry.sign([left, *rest[0], right, *rest[1]]) or 0
    sides = [[indices[port] for port in side] for side in rest]
    return Scalar.of(sign, vertex.size), bar(vertex.sign, vertex.kind, *sides)


def _far_blocks(diagram: Diagram, vertex: int, ports: Sequence[int]) -> Counter[tuple[int, int]]:
    """How many of the ports' lines go to each (vertex, block); open legs do not count."""
    ends = (diagram.neighbour(vertex, port) for port in ports)
    return Counter((n, diagram.vertices[n].symmetry.block_of[port]) for n, port in ends if n >= 0)


@rule(
    "too_many_lines",
    "A black bar on more lines than their dimension is zero.",
    "asym(a,b,c,d,e; f,h,j,m,n)",
    Stage.VANISH,
    Bar,
)
def too_many_lines(diagram: Diagram) -> Iterator[Site]:
    for n, vertex in diagram.find(Bar):
        size = None if vertex.kind.dimension is None else vertex.kind.dimension.integer
        if vertex.sign < 0 and size is not None and vertex.size > size:
            yield vanishing(n)


@rule(
    "sym_on_asym",
    "Two lines from a white bar into anything antisymmetric give zero, and so the other way round.",
    "asym(a,b,c; x,y,f)*sym(x,y; d,e)",
    Stage.VANISH,
    Bar,
)
def sym_on_asym(diagram: Diagram) -> Iterator[Site]:
    for n, vertex in diagram.find(Bar):
        for side in vertex.sides:
            for (other, block), count in _far_blocks(diagram, n, side).items():
                if count > 1 and diagram.vertices[other].symmetry.blocks[block][1] != vertex.sign:
                    yield vanishing(n, other)


@rule(
    "absorb",
    "A bar is absorbed by a bar, or any vertex, that has its symmetry on all its lines.",
    "asym(a,b,c; x,y,z)*asym(x,y; d,e)*g(z,f)",
    Stage.SHRINK,
    Bar,
)
def absorb(diagram: Diagram) -> Iterator[Site]:
    for n, vertex in diagram.find(Bar):
        indices = diagram.indices(n)
        lines = joins(vertex.kind, indices[: vertex.size], indices[vertex.size :])
        if vertex.size == 1:
            yield becomes([n], (ONE, lines))
            continue
        for side in vertex.sides:
            for (other, block), count in _far_blocks(diagram, n, side).items():
                sign = diagram.vertices[other].symmetry.blocks[block][1]
                if count == vertex.size and other != n and sign == vertex.sign:
                    yield becomes([n, other], (ONE, [diagram.factors[other], *lines]))
            vectors = [attached_vector(diagram, n, port) for port in side]
            if vertex.sign > 0 and all(vectors) and len({v[1] for v in vectors if v}) == 1:
                equal = [v[0] for v in vectors if v]
                yield becomes([n, *equal], (ONE, [diagram.factors[v] for v in equal] + lines))


@rule(
    "close_one_line",
    "Closing one of a bar's n lines gives (d ± (n − 1))/n times the bar on the others.",
    "group SO(d); asym(a,b,c; e,f,c)",
    Stage.SHRINK,
    Bar,
)
def close_one_line(diagram: Diagram) -> Iterator[Site]:
    def site(n: int, vertex: Bar, left: int, right: int, dimension: Scalar) -> Site:
        def replacement() -> list[Product]:
            factor, smaller = _without_line(vertex, diagram.indices(n), left, right)
            return [(factor * (dimension + vertex.sign * (vertex.size - 1)), smaller)]

        return Site((n,), replacement)

    for n, vertex in diagram.find(Bar):
        for left in reversed(vertex.sides[0]):
            other, right = diagram.neighbour(n, left)
            if other == n and right >= vertex.size and vertex.kind.dimension is not None:
                yield site(n, vertex, left, right, vertex.kind.dimension)


@rule(
    "expand_bar",
    "A bar on n lines is 1/n times the signed sum over where its first line goes.",
    "asym(a,b,c; d,e,f)",
    Stage.EVALUATE,
    Bar,
)
def expand_bar(diagram: Diagram) -> Iterator[Site]:
    def site(n: int, vertex: Bar) -> Site:
        def replacement() -> Iterator[Product]:
            indices = diagram.indices(n)
            for right in vertex.sides[1]:
                factor, smaller = _without_line(vertex, indices, 0, right)
                yield factor, [(line_of(vertex.kind), (indices[0], indices[right])), *smaller]

        return Site((n,), replacement)

    for n, vertex in sorted(diagram.find(Bar), key=lambda found: found[1].size):
        yield site(n, vertex)


def _syntax(name: str, sign: int) -> Syntax:
    def build(call: Call) -> Vertex:
        if len(call.shape) != 2 or call.shape[0] != call.shape[1] or not call.shape[0]:
            raise BirdtracksError(
                f"wrong number of legs: {name} takes as many indices before its semicolon as "
                f"after it, as in {name}(a,b; c,d)"
            )
        return bar_of(sign, call.shape[0], call.kind)

    return Syntax(name, f"{name}(a,b; c,d)", build, any_kind=True)


FAMILY = Family(
    "Bars",
    (_syntax("sym", 1), _syntax("asym", -1)),
    (too_many_lines, sym_on_asym, absorb, close_one_line, expand_bar),
)
