"""The named groups. In each, quarks carry the defining representation, and tr(T T) is 1/2."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from ...algebra.group import free_ports, named_group
from ...core.diagram import Diagram
from ...core.errors import BirdtracksError
from ...core.scalar import Scalar
from ...core.vertex import Port, Vertex
from . import matrices
from .group import Adjoint, ColourGroup, Fundamental


@dataclass(frozen=True, repr=False)
class Unitary(ColourGroup):
    is_simple = False

    @property
    def name(self) -> str:
        return f"U({self.size_text})"

    @property
    def generators(self) -> Scalar:
        return self.dimension**2

    def matrices(self, size: int) -> Any:
        return matrices.with_the_unit(size)

    def sizes_to_try(self, vertices: Collection[Vertex]) -> Sequence[int]:
        return 3, 2, 4, 5

    def stable_size(self, diagram: Diagram, vectors: int) -> int | None:
        """An identity of U(n) is a black bar on n + 1 quark lines, and a gluon holds one."""
        kinds = (port.kind for vertex, _ in diagram.factors for port in vertex.ports)
        if any(kind.embedding(0) for kind in kinds):
            return None
        rows = Fundamental(self).ends[0], Port(Adjoint(self))
        return sum(port in rows for port in free_ports(diagram))


@dataclass(frozen=True, repr=False)
class SpecialUnitary(Unitary):
    is_simple = True

    @property
    def name(self) -> str:
        return f"SU({self.size_text})"

    @property
    def generators(self) -> Scalar:
        return self.dimension**2 - 1

    def matrices(self, size: int) -> Any:
        return matrices.gell_mann(size)


@dataclass(frozen=True, repr=False)
class Rotations(ColourGroup):
    form_sign = 1

    @property
    def name(self) -> str:
        return f"SO({self.size_text})"

    @property
    def generators(self) -> Scalar:
        return self.dimension * (self.dimension - 1) / 2

    def matrices(self, size: int) -> Any:
        return matrices.rotations(size)

    def sizes_to_try(self, vertices: Collection[Vertex]) -> Sequence[int]:
        return 5, 3, 4, 6, 7


@dataclass(frozen=True, repr=False)
class Symplectic(ColourGroup):
    form_sign = -1

    def __post_init__(self) -> None:
        self._require_even(self.size or 0)

    def _require_even(self, size: int) -> None:
        if size % 2:
            raise BirdtracksError(f"Sp(N) has N×N matrices, so N is even, and not {size}")

    @property
    def name(self) -> str:
        return f"Sp({self.size_text})"

    @property
    def generators(self) -> Scalar:
        return self.dimension * (self.dimension + 1) / 2

    def matrices(self, size: int) -> Any:
        self._require_even(size)
        return matrices.symplectic(size)

    def sizes_to_try(self, vertices: Collection[Vertex]) -> Sequence[int]:
        return 4, 2, 6


@dataclass(frozen=True, repr=False)
class G2(ColourGroup):
    size: int | None = 7
    name = "G2"
    is_classical = False
    form_sign = 1
    has_three_form = True

    @property
    def generators(self) -> Scalar:
        return Scalar.of(len(matrices.keeping_the_three_form()))

    def matrices(self, size: int) -> Any:
        return matrices.keeping_the_three_form()


_SERIES: dict[str, type[ColourGroup]] = {
    "SU": SpecialUnitary,
    "U": Unitary,
    "SO": Rotations,
    "SP": Symplectic,
}


def group_called(keyword: str, name: str, sizes: Sequence[Scalar]) -> ColourGroup | None:
    """After `group`, SO is the group of vector lines."""
    if (name, list(sizes)) in (("G2", []), ("G", [2])):
        return G2()
    if name not in _SERIES or (keyword, name) == ("group", "SO"):
        return None
    return named_group(_SERIES[name], sizes, 1 if name == "U" else 2)
