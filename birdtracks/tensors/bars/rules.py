"""The rules of bars.

A bar is the average over all permutations of its lines, with signs if it is black. So it absorbs any
bar within it, and gives zero on a pair of lines with the other symmetry. Sorting the permutations by
where one line goes gives a bar on one line fewer, from which the partial trace follows. See
Cvitanović's book Group Theory, on permutations.

>>> import birdtracks as bt
>>> bt.run("group SO(d); asym(a,b,x; c,e,x) == (d - 2)/3*asym(a,b; c,e)").holds
True
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from ...algebra.vectors import attached_vector
from ...core.diagram import Diagram, Index, line_of
from ...core.scalar import ONE, Scalar
from ...core.sums import Product
from ...rewrite.lines import joins
from ...rewrite.rule import Site, Stage, becomes, rule, vanishing
from .vertices import Bar, bar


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
