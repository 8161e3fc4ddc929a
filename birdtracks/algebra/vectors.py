"""Declared vectors, and their scalar products."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..core.diagram import Diagram
from ..core.names import name_latex, natural_key
from ..core.scalar import Scalar
from ..core.vertex import Components, Glyph, Port, Setting, Vertex
from ..rewrite.rule import Site, Stage, becomes, rule
from ..tensors.orthogonal.group import VectorKind


@dataclass(frozen=True, eq=False, repr=False)
class Vector(Vertex):
    symbol: str
    kind: VectorKind
    name = "vector"
    invariant = False

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (Port(self.kind),)

    @property
    def glyph(self) -> Glyph:
        return Glyph("vector", name_latex(self.symbol))

    def text(self, indices: Sequence[str]) -> str:
        return f"{self.symbol}({indices[0]})"

    def components(self, setting: Setting) -> Components:
        return setting.entries(self)


def dot_name(first: str, second: str) -> str:
    return "dot({},{})".format(*sorted((first, second), key=natural_key))


def dot_vectors(symbol: str) -> list[str]:
    """The two vectors of a symbol that is a scalar product; none for any other."""
    return symbol[4:-1].split(",") if symbol.startswith("dot(") else []


def attached_vector(diagram: Diagram, vertex: int, port: int) -> tuple[int, str] | None:
    """The number and name of the vector at the other end of a port's line."""
    other = diagram.neighbour(vertex, port)[0]
    found = diagram.vertices[other] if other >= 0 else None
    return (other, found.symbol) if isinstance(found, Vector) else None


@rule(
    "dot",
    "Two joined vectors are their scalar product.",
    "vectors p, q; p(a)*q(a)",
    Stage.SHRINK,
    Vector,
)
def dot(diagram: Diagram) -> Iterator[Site]:
    for n, vector in diagram.find(Vector):
        if (other := attached_vector(diagram, n, 0)) and n < other[0]:
            yield becomes([n, other[0]], (Scalar.symbol(dot_name(vector.symbol, other[1])), []))
