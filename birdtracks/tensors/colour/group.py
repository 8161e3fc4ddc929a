"""SU(N): its quark and gluon lines, and the generator T with tr(T T) = 1/2."""

import itertools
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from ...algebra.group import Group, GroupKind, free_ports, named_group
from ...algebra.scope import Scope
from ...core.diagram import Diagram
from ...core.limits import require
from ...core.scalar import ONE, Scalar
from ...core.vertex import Components, Glyph, Kind, Piece, Port, Setting, Vertex, indexed
from ...evaluate.entries import gaussian


@dataclass(frozen=True, repr=False)
class Unitary(Group):
    role = "colour"
    symbol = "N"

    @property
    def name(self) -> str:
        return f"SU({self.size or self.symbol})"

    @property
    def kinds(self) -> Sequence[Kind]:
        return Fundamental(self), Adjoint(self)

    def sizes_to_try(self, vertices: Collection[Vertex]) -> Sequence[int]:
        return 3, 2, 4, 5

    def stable_size(self, diagram: Diagram, vectors: int) -> int | None:
        """An identity of SU(n) is a black bar on n + 1 quark lines, and a gluon holds one."""
        rows = Fundamental(self).ends[0], Port(Adjoint(self))
        return sum(port in rows for port in free_ports(diagram))


@dataclass(frozen=True, eq=False, repr=False)
class Fundamental(GroupKind):
    name = "fundamental"
    directed = True
    index_letter = "j"

    def text(self, first: str, second: str) -> str:
        return f"delta({first},{second})"


@dataclass(frozen=True, eq=False, repr=False)
class Adjoint(GroupKind):
    name = "adjoint"
    stroke = "curly"
    index_letter = "c"

    @cached_property
    def dimension(self) -> Scalar:
        return self.group.dimension**2 - 1

    @cached_property
    def strands(self) -> tuple[Kind, ...]:
        return (Fundamental(self.group),) * 2

    def splitter(self) -> tuple[Scalar, Vertex]:
        return Scalar.sqrt(2), Generator(self)

    def text(self, first: str, second: str) -> str:
        return f"delta_adj({first},{second})"

    def latex(self, first: str, second: str) -> str:
        return rf"\delta^{{{first} {second}}}"

    def weights(self, setting: Setting) -> Sequence[Fraction]:
        matrices = gell_mann(setting.integer(self.group.dimension))
        return [Fraction(1, 2 * round((matrix @ matrix).trace().real)) for matrix in matrices]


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
    definite = True

    def _traceless(self, factor: Scalar, port: int, inner: Strands) -> Piece:
        """A gluon port's two strands, led on to `inner` less their trace."""
        outer = (port, 0), (port, 1)
        through, trace = list[Strands](zip(outer, inner)), list[Strands]([outer, inner])
        return Piece(
            self.kind.strands[0], [(factor, through), (-factor / self.kind.group.dimension, trace)]
        )


@dataclass(frozen=True, eq=False, repr=False)
class Generator(ColourVertex):
    name = "T"
    elementary = True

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
        return gaussian(gell_mann(setting.integer(self.kind.group.dimension)))


def gluon_kind(scope: Scope) -> Adjoint:
    return Adjoint(scope.groups[Unitary.role])


def unitary_group(name: str, sizes: Sequence[str]) -> Unitary | None:
    return named_group(Unitary, sizes) if name == "SU" else None
