"""Plain lines: joining and cutting them, and the rules that hold for any kind of vertex."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from ..core.diagram import Diagram, Factor, Index, line_of
from ..core.sums import Bracket, Product, definition_of
from ..core.vertex import ROW, Kind, Line, Vertex
from ..rewrite.rule import Site, Stage, becomes, rule


def joins(kind: Kind, firsts: Sequence[Index], seconds: Sequence[Index]) -> list[Factor]:
    return [(line_of(kind), pair) for pair in zip(firsts, seconds)]


def fresh(count: int) -> list[Index]:
    return [object() for _ in range(count)]


@dataclass(frozen=True)
class Cut:
    """A line cut open at one port of one factor, so that something can be put into it."""

    factor: int
    port: int

    @staticmethod
    def everywhere(diagram: Diagram, kind: Kind) -> list["Cut"]:
        """One cut for each line of a kind; on a directed line, at a row port if it has one."""
        cuts: dict[Index, Cut] = {}
        for n, (vertex, indices) in enumerate(diagram.factors):
            for port, (slot, index) in enumerate(zip(vertex.ports, indices)):
                if slot.kind == kind and not (port and isinstance(vertex, Line)):
                    if slot.flow == ROW:
                        cuts[index] = Cut(n, port)
                    cuts.setdefault(index, Cut(n, port))
        return list(cuts.values())


def cut_open(
    diagram: Diagram, cuts: Sequence[Cut]
) -> tuple[tuple[int, ...], list[Factor], list[tuple[Index, Index]]]:
    """The factors to remove, those that come back, and (row, column) of each missing line."""
    changed = {cut.factor: list(diagram.indices(cut.factor)) for cut in cuts}
    gaps = []
    for cut in cuts:
        outer, inner = changed[cut.factor][cut.port], object()
        changed[cut.factor][cut.port] = inner
        backwards = diagram.factors[cut.factor][0].ports[cut.port].flow < 0
        gaps.append((inner, outer) if backwards else (outer, inner))
    return (
        tuple(changed),
        [(diagram.factors[n][0], indices) for n, indices in changed.items()],
        gaps,
    )


def pairs_of_cuts(diagram: Diagram, kind: Kind) -> Iterator[tuple[Cut, Cut]]:
    return itertools.combinations(Cut.everywhere(diagram, kind), 2)


@rule("loop", "A closed line is its dimension.", "group SO(d); g(a,a)", Stage.SHRINK)
def loop(diagram: Diagram) -> Iterator[Site]:
    for n, kind in enumerate(diagram.loops):
        if kind.dimension is not None:
            yield becomes([len(diagram.factors) - len(diagram.loops) + n], (kind.dimension, []))


def unfolding(diagram: Diagram, vertex: int, automatic: bool = True) -> Site:
    """The site at which a vertex gives way to its definition."""

    def replacement() -> list[Product]:
        definition = definition_of(diagram.vertices[vertex])
        assert definition is not None
        return definition.at(diagram.indices(vertex))

    return Site((vertex,), replacement, automatic)


def unfoldings(wanted: type[Vertex]) -> partial[Iterator[Site]]:
    def find(wanted: type[Vertex], diagram: Diagram) -> Iterator[Site]:
        return (unfolding(diagram, n) for n, _ in diagram.find(wanted))

    return partial(find, wanted)


@rule(
    "distribute",
    "A product with a bracket is the sum of the products with its terms.",
    "(sym(a,b; x,y) - g(a,b)*g(x,y)/4)*sym(x,y; c,d)",
    Stage.UNFOLD,
    Bracket,
)
def distribute(diagram: Diagram) -> Iterator[Site]:
    return (unfolding(diagram, n) for n, v in diagram.find(Bracket) if type(v) is Bracket)
