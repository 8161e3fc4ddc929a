"""Multiplying out the vertices that are sums of plain strands, at a cost set by the graph's width."""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from ..core.diagram import Diagram, Factor, line_of
from ..core.errors import BirdtracksError
from ..core.limits import require
from ..core.progress import report
from ..core.scalar import ONE, Scalar
from ..core.sums import Product, Sum, product_of
from ..core.vertex import ROW, Kind, Piece, Vertex
from .ordering import narrow_order


@lru_cache(maxsize=1024)
def _integer_pieces(vertex: Vertex) -> tuple[Scalar, Kind, list[list[Any]]] | None:
    """A common factor, the kind of the strands, and each piece's terms in integers."""
    pieces = vertex.pieces()
    if not pieces:
        return None
    converted = [_in_integers(piece) for piece in pieces]
    factor = math.prod((scale for scale, _ in converted), start=ONE)
    return factor, pieces[0].kind, [terms for _, terms in converted]


def _in_integers(piece: Piece) -> tuple[Scalar, list[Any]]:
    unit, loop = piece.terms[0][0], piece.kind.dimension
    assert loop is not None
    found = []
    for coefficient, pairs in piece.terms:
        for power in (0, -1, 1, -2, 2):
            if (ratio := (coefficient / unit / loop**power).rational) is not None:
                found.append((ratio, power, pairs))
                break
        else:
            raise BirdtracksError("a piece's terms must differ by numbers and powers of the loop")
    common = math.lcm(*(ratio.denominator for ratio, _, _ in found))
    return unit / common, [(int(ratio * common), power, pairs) for ratio, power, pairs in found]


def sweepable(vertex: Vertex) -> bool:
    return _integer_pieces(vertex) is not None


def sweep(diagram: Diagram) -> Sum:
    """The diagram with each sweepable vertex multiplied out, and the others left in place."""
    groups: dict[Kind, list[int]] = {}
    for n, vertex in enumerate(diagram.vertices):
        if pieces := _integer_pieces(vertex):
            groups.setdefault(pieces[1], []).append(n)
    kept = diagram.without({n for group in groups.values() for n in group})
    choices = [list(_Sweep(diagram, kind, group).products()) for kind, group in groups.items()]
    require("terms", math.prod(map(len, choices)), "the number of terms")
    products = (product_of([(ONE, kept), *choice]) for choice in itertools.product(*choices))
    return Sum.of(products, diagram.legs)


class _Sweep:
    """One kind of strand. A strand is named (index, number); number 0 runs with the lower end."""

    def __init__(self, diagram: Diagram, kind: Kind, vertices: Sequence[int]) -> None:
        self.diagram = diagram
        self.kind = kind
        self.place = {vertex: n for n, vertex in enumerate(vertices)}
        graph: list[Counter[int]] = [Counter() for _ in vertices]
        for vertex, near in zip(vertices, graph):
            for port, (own_kind, _) in enumerate(diagram.vertices[vertex].ports):
                other = diagram.neighbour(vertex, port)[0]
                if other != vertex:
                    near[self.place.get(other, -1)] += len(own_kind.strands)
        self.order = [vertices[n] for n in narrow_order(graph)]

    def _strand(self, vertex: int, port: int, number: int) -> Hashable:
        end = self.diagram.offsets[vertex] + port
        count = len(self.diagram.vertices[vertex].ports[port].kind.strands)
        forward = end < self.diagram.wiring[end]
        return self.diagram.indices(vertex)[port], number if forward else count - 1 - number

    def _port_order(self, vertex: int, done: Collection[int]) -> list[int]:
        """Within symmetric sets, lines already reached go last: a vertex's pieces end them first."""
        symmetry = self.diagram.vertices[vertex].symmetry

        def reached(port: int) -> tuple[bool, int]:
            other = self.diagram.neighbour(vertex, port)[0]
            return other in done, other

        order = list(range(symmetry.size))
        for ports, _ in symmetry.sets:
            for port, source in zip(ports, sorted(ports, key=reached)):
                order[port] = source
        return order

    def products(self) -> Iterator[Product]:
        from .states import States

        states, factor, done = States(), ONE, set[int]()
        for vertex in self.order:
            report("sweeping", len(done), len(self.order))
            scale, _, pieces = _integer_pieces(self.diagram.vertices[vertex]) or (ONE, None, [])
            order = self._port_order(vertex, done)
            factor *= scale * (self.diagram.vertices[vertex].symmetry.sign(order) or 0)
            done.add(vertex)
            names, closing = self._names(vertex, order)
            steps = [
                [
                    (
                        n,
                        power,
                        [(names.get(a, (vertex, a)), names.get(b, (vertex, b))) for a, b in p],
                    )
                    for n, power, p in terms
                ]
                for terms in pieces
            ] + [[(1, 0, closing)]] * bool(closing)
            for terms in steps:
                null = self._null_pairs(states.strands, terms[0][2]) if terms is steps[-1] else []
                states.multiply(terms, [null])
                if not len(states):
                    return
        require("terms", len(states), "the number of terms")
        scale, ends, splitters = self._ends()
        loop, line = self.kind.dimension or ONE, line_of(self.kind)
        values: dict[tuple[int, ...], Scalar] = {}
        for numbers, pairs in states:
            key = tuple(numbers)
            if key not in values:
                terms_ = (loop ** (states.lowest + n) * c for n, c in enumerate(numbers) if c)
                values[key] = Scalar.total(terms_) * factor * scale
            lines = [
                (line, (ends[a][0], ends[b][0]) if ends[a][1] else (ends[b][0], ends[a][0]))
                for a, b in pairs
            ]
            yield values[key], [*splitters, *lines]

    def _names(self, vertex: int, order: list[int]) -> tuple[dict[Hashable, Hashable], list[Any]]:
        """The name of each strand of a vertex's pieces, and the pairs that close its own loops."""
        names: dict[Hashable, Hashable] = {}
        closing, seen = [], set()
        for port, source in enumerate(order):
            for number in range(len(self.diagram.vertices[vertex].ports[port].kind.strands)):
                strand = self._strand(vertex, source, number)
                if strand in seen:
                    closing.append((strand, strand := (strand, "again")))
                seen.add(strand)
                names[port, number] = strand
        return names, closing

    def _null_pairs(self, strands: Sequence[Any], pairs: Sequence[Any]) -> list[Any]:
        """The two strands of each open double line: joined, they give zero, as it is traceless."""
        still_open = set(strands).symmetric_difference(s for pair in pairs for s in pair)
        return [((index, 0), (index, 1)) for index, number in still_open if number == 1]

    def _ends(self) -> tuple[Scalar, dict[Hashable, tuple[Hashable, bool]], list[Factor]]:
        """For each strand left open, its index and whether it is a row; and the splitters."""
        scale, splitters = ONE, list[Factor]()
        ends: dict[Hashable, tuple[Hashable, bool]] = {}
        for vertex in self.order:
            for port, (kind, flow) in enumerate(self.diagram.vertices[vertex].ports):
                if self.diagram.neighbour(vertex, port)[0] in self.place:
                    continue
                index = self.diagram.indices(vertex)[port]
                if len(kind.strands) == 1:
                    ends[self._strand(vertex, port, 0)] = index, flow == ROW
                    continue
                row, column = object(), object()
                ends[self._strand(vertex, port, 0)] = row, True
                ends[self._strand(vertex, port, 1)] = column, False
                factor, splitter = kind.splitter()
                scale *= factor
                splitters.append((splitter, (index, column, row)))
        return scale, ends, splitters
