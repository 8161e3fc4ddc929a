"""Multiplying out the vertices that are sums of plain strands, at a cost set by the graph's width."""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any

from ..core.diagram import Diagram, Factor, line_of
from ..core.errors import BirdtracksError
from ..core.limits import require
from ..core.progress import report
from ..core.scalar import ONE, ZERO, Scalar
from ..core.sums import Product, Sum, product_of
from ..core.vertex import COLUMN, ROW, Kind, Piece, Twist, Vertex
from .ordering import narrow_order
from .signs import Pair, relative_sign, traced


@lru_cache(maxsize=1024)
def _integer_pieces(vertex: Vertex) -> tuple[Scalar, Kind, list[list[Any]]] | None:
    """A common factor, the kind of the strands, and each piece's terms in integers."""
    pieces = vertex.pieces()
    if not pieces:
        return None
    converted = [_in_integers(piece) for piece in pieces]
    factor = math.prod((scale for scale, _ in converted), start=ONE)
    return factor, pieces[0].kind, [terms for _, terms in converted]


def _loop(kind: Kind) -> Scalar:
    assert kind.dimension is not None
    return -kind.dimension if kind.form_sign < 0 else kind.dimension


@lru_cache(maxsize=1024)
def _loops(kind: Kind, count: int) -> Scalar:
    return _loop(kind) ** count


def in_loops(numbers: Sequence[int], lowest: int, kind: Kind) -> Scalar:
    """The value of a state's polynomial."""
    return Scalar.total(
        _loops(kind, n) * number for n, number in enumerate(numbers, lowest) if number
    )


def _in_integers(piece: Piece) -> tuple[Scalar, list[Any]]:
    (unit, first), loop = piece.terms[0], _loop(piece.kind)
    found = []
    for coefficient, pairs in piece.terms:
        if piece.kind.form_sign < 0:
            coefficient *= relative_sign(pairs, first)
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
    choices = [list(Sweep(diagram, kind, group).products()) for kind, group in groups.items()]
    require("terms", math.prod(map(len, choices)), "the number of terms")
    products = (product_of([(ONE, kept), *choice]) for choice in itertools.product(*choices))
    return Sum.of(products, diagram.legs)


class Sweep:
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
        ports = (port for vertex in vertices for port in diagram.vertices[vertex].ports)
        self.traceless = all(kind.traceless for kind, _ in (*ports, *dict(diagram.legs).values()))
        self.order = [vertices[n] for n in narrow_order(graph)] if graph else []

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

    def _steps(self, vertex: int, order: list[int]) -> list[list[Any]]:
        """The pieces of a vertex, on the strands of the diagram."""
        names, closing = self._names(vertex, order)

        def named(pair: Pair) -> Pair:
            first, second = (names.get(strand, (vertex, strand)) for strand in pair)
            return Twist(first, second) if isinstance(pair, Twist) else (first, second)

        _, _, pieces = _integer_pieces(self.diagram.vertices[vertex]) or (ONE, None, [])
        steps = [[(n, power, list(map(named, p))) for n, power, p in terms] for terms in pieces]
        return [*steps, [(1, 0, closing)]] if closing else steps

    def run(self, start: Any = None) -> tuple[Scalar, Any, list[Pair]]:
        """A common factor and the last states. In Sp(N) also one pairing of the open strands, from
        whose order each state takes a sign."""
        from .states import States

        factor, done, first_terms = ONE, set[int](), list[Pair]()
        states = States() if start is None else start
        for vertex in self.order:
            report("sweeping", len(done), len(self.order))
            own, order = self.diagram.vertices[vertex], self._port_order(vertex, done)
            factor *= (_integer_pieces(own) or (ONE,))[0] * (own.symmetry.sign(order) or 0)
            done.add(vertex)
            for terms in (steps := self._steps(vertex, order)):
                null = self._null_pairs(states.strands, terms[0][2]) if terms is steps[-1] else []
                states.multiply(terms, [null])
                first_terms += terms[0][2]
                if not len(states):
                    return ZERO, states, []
        require("terms", len(states), "the number of terms")
        sign, reference = traced(first_terms) if self.kind.form_sign < 0 else (1, [])
        return factor * sign, states, [self._ordered(*pair) for pair in reference]

    def _ordered(self, a: Hashable, b: Hashable) -> Pair:
        """Two open strands as a line with its row first, or as a twist."""
        ends = self._ends[1]
        if self.kind.directed and ends[a][1] == ends[b][1]:
            return Twist(a, b)
        return (a, b) if ends[a][1] else (b, a)

    def products(self) -> Iterator[Product]:
        factor, states, reference = self.run()
        scale, ends, splitters = self._ends
        kind, line = self.kind, line_of(self.kind)

        def joining(pair: Pair) -> Factor:
            (first, is_row), (second, _) = ends[pair[0]], ends[pair[1]]
            twisted = isinstance(pair, Twist)
            return kind.form(ROW if is_row else COLUMN) if twisted else line, (first, second)

        values: dict[tuple[int, ...], Scalar] = {}
        for numbers, pairs in states:
            key, pairs = tuple(numbers), [self._ordered(*pair) for pair in pairs]
            if key not in values:
                values[key] = in_loops(numbers, states.lowest, kind) * factor * scale
            value = values[key] * relative_sign(pairs, reference) if reference else values[key]
            yield value, [*splitters, *map(joining, pairs)]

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
        if not self.traceless:
            return []
        still_open = set(strands).symmetric_difference(s for pair in pairs for s in pair)
        return [((index, 0), (index, 1)) for index, number in still_open if number == 1]

    @cached_property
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
