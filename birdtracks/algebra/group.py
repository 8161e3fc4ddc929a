"""What a group must declare."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, TypeVar

from ..core.diagram import Diagram
from ..core.scalar import Scalar
from ..core.vertex import Kind, Port, Vertex


@dataclass(frozen=True, repr=False)
class Group:
    """A group of matrices. A scope has one group in each role."""

    size: int | None  # of its matrices; None while that is a symbol
    role: ClassVar[str]
    symbol: ClassVar[str]  # what users write for the size

    @property
    def name(self) -> str:
        raise NotImplementedError

    @cached_property
    def dimension(self) -> Scalar:
        return Scalar.symbol(self.symbol) if self.size is None else Scalar.of(self.size)

    @property
    def kinds(self) -> Sequence[Kind]:
        """The lines that it brings."""
        raise NotImplementedError

    def sizes_to_try(self, vertices: Collection[Vertex]) -> Sequence[int]:
        """Where a witness is sought, if the size is a symbol."""
        return ()

    def stable_size(self, diagram: Diagram, vectors: int) -> int | None:
        """A size from which the group has no identity among expanded diagrams like this one,
        beside so many independent vectors; None if none is known."""
        return None

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return repr(self.name)


@dataclass(frozen=True, eq=False, repr=False)
class GroupKind(Kind):
    """A line of a group; by default, of its defining representation."""

    group: Group

    @property
    def dimension(self) -> Scalar:
        return self.group.dimension

    @property
    def description(self) -> str:
        return f"{self.group} {self.name}"


def free_ports(diagram: Diagram) -> list[Port]:
    """The open legs, and the ports of the vertices that are not invariant."""
    ports = [port.mate for _, port in diagram.legs]
    return ports + [port for v in diagram.vertices if not v.invariant for port in v.ports]


G = TypeVar("G", bound=Group)


def named_group(series: type[G], sizes: Sequence[str]) -> G | None:
    """The member of a series that has one size: its symbol, or a number from 2 on."""
    if list(sizes) == [series.symbol]:
        return series(None)
    given = len(sizes) == 1 and sizes[0].isdigit() and len(sizes[0]) < 10 and int(sizes[0]) >= 2
    return series(int(sizes[0])) if given else None
