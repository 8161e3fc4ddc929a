"""Multiplying out a diagram vertex by vertex, at a cost set by its width and not by its size.

Bars, and the colour vertices of classical groups, are sums of ways to pair plain strands; a gluon is
two strands. Writing all of them out at once gives exponentially many terms. Instead, the vertices are
taken one at a time. All that matters of those already taken is how they pair the strands that are
still open, so terms with the same pairing are added up after each vertex. Such a pairing, with its
coefficient, is a state (`states.py`). A strand that closes is a factor N. This is the transfer
matrix of statistical mechanics, on the double lines of Cvitanović's book Group Theory.

Take sym(a,b; c,e)*sym(c,e; a,b) in SO(d). The first bar leaves two states, (ac)(be) and (ae)(bc),
each with 1/2. The second bar has the same two terms. Equal pairings close two loops and unequal
ones close one, so the four products merge into one empty state, with (d² + d)/2.

A strand is named (index, n), where `index` is that of its line, and n is 0, or 0 and 1 for a gluon.
Both vertices of a line use the same names, which is how they are joined: a name that is met for the
second time is closed. A strand between two pieces of one vertex is named (vertex, label).
"""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from ..core.diagram import Diagram, Factor, Index, line_of
from ..core.limits import require
from ..core.progress import report
from ..core.scalar import ONE, ZERO, Scalar
from ..core.sums import Product, Sum, product_of
from ..core.vertex import COLUMN, ROW, Kind, Twist, Vertex
from .ordering import narrow_order
from .pieces import IntegerTerm, in_loops, integer_pieces
from .signs import Pair, relative_sign, traced


def sweepable(vertex: Vertex) -> bool:
    return integer_pieces(vertex) is not None


def sweep(diagram: Diagram) -> Sum:
    """The diagram with each sweepable vertex multiplied out, and the others left in place."""
    by_kind: dict[Kind, list[int]] = {}
    for n, vertex in enumerate(diagram.vertices):
        if pieces := integer_pieces(vertex):
            by_kind.setdefault(pieces.kind, []).append(n)
    kept = diagram.without({n for vertices in by_kind.values() for n in vertices})
    sums = [list(Sweep(diagram, kind, vertices).products()) for kind, vertices in by_kind.items()]
    require("terms", math.prod(map(len, sums)), "the number of terms")
    products = (product_of([(ONE, kept), *choice]) for choice in itertools.product(*sums))
    return Sum.of(products, diagram.legs)


class Swept(NamedTuple):
    """The vertices are the factor times the sum of the states."""

    factor: Scalar
    states: Any  # `States`, whose module loads NumPy
    reference: list[Pair]  # in Sp(N), each state also has the sign of its order relative to this


class _Border(NamedTuple):
    """Where strands leave the swept vertices, for legs or for other vertices."""

    indices: dict[Hashable, Index]  # of each open strand
    rows: set[Hashable]  # those that are rows
    splitters: list[Factor]  # a generator for each open gluon, which joins its two strands to it
    factor: Scalar  # of the splitters


class Sweep:
    """Of those vertices of a diagram whose strands are of one kind."""

    def __init__(self, diagram: Diagram, kind: Kind, vertices: Sequence[int]) -> None:
        self.diagram, self.kind = diagram, kind
        places = {vertex: n for n, vertex in enumerate(vertices)}
        graph: list[Counter[int]] = [Counter() for _ in vertices]
        for vertex, strands_to in zip(vertices, graph):
            for port, (line, _) in enumerate(diagram.vertices[vertex].ports):
                other = diagram.neighbour(vertex, port)[0]
                if other != vertex:
                    strands_to[places.get(other, -1)] += len(line.strands)
        self.order = [vertices[n] for n in narrow_order(graph)] if graph else []
        ports = [port for vertex in vertices for port in diagram.vertices[vertex].ports]
        ports += [leg.port for leg in diagram.legs]
        self._traceless = all(port.kind.traceless for port in ports)

    def run(self, start: Any = None) -> Swept:
        """From the empty pairing, or from given states, which it changes."""
        from .states import States

        states = States() if start is None else start
        factor, done = ONE, set[int]()
        first_terms: list[Pair] = []  # one term of the whole product, which shows the sign of Sp(N)
        for vertex in self.order:
            report("sweeping", len(done), len(self.order))
            scale, sums = self._pieces(vertex, done)
            factor *= scale
            done.add(vertex)
            for terms in sums:
                # Only between whole vertices is a gluon sure to be traceless.
                null = self._null_pairs(states.strands, terms[0].pairs) if terms is sums[-1] else []
                states.multiply(terms, null)
                first_terms += terms[0].pairs
                if not len(states):
                    return Swept(ZERO, states, [])
        require("terms", len(states), "the number of terms")
        sign, reference = traced(first_terms) if self.kind.form_sign < 0 else (1, [])
        return Swept(factor * sign, states, [self._directed(*pair) for pair in reference])

    def _pieces(self, vertex: int, done: Collection[int]) -> tuple[Scalar, list[list[IntegerTerm]]]:
        """A vertex's factor and its sums, on the strands of the diagram."""
        pieces, order = (
            integer_pieces(self.diagram.vertices[vertex]),
            self._port_order(vertex, done),
        )
        sign = self.diagram.vertices[vertex].symmetry.sign(order)
        assert pieces and sign
        names, closing = self._names(vertex, order)

        def named(pair: Pair) -> Pair:
            first, second = (names.get(strand, (vertex, strand)) for strand in pair)
            return Twist(first, second) if isinstance(pair, Twist) else (first, second)

        sums = [
            [IntegerTerm(number, power, list(map(named, pairs))) for number, power, pairs in terms]
            for terms in pieces.sums
        ]
        return pieces.factor * sign, [*sums, [IntegerTerm(1, 0, closing)]] if closing else sums

    def _port_order(self, vertex: int, done: Collection[int]) -> list[int]:
        """The ports, reordered within their symmetric sets to keep few strands open. A bar's pieces
        finish its last line first, so lines to vertices that are done go last."""
        symmetry = self.diagram.vertices[vertex].symmetry

        def reached(port: int) -> tuple[bool, int]:
            other = self.diagram.neighbour(vertex, port)[0]
            return other in done, other

        order = list(range(symmetry.size))
        for ports, _ in symmetry.sets:
            for port, source in zip(ports, sorted(ports, key=reached)):
                order[port] = source
        return order

    def _strand(self, vertex: int, port: int, number: int) -> Hashable:
        """Its name (index, n). Strand 0 at one end of a gluon is strand 1 at the other, so n is
        counted at the line's earlier end, or at its leg if it is open."""
        end = self.diagram.offsets[vertex] + port
        count = len(self.diagram.vertices[vertex].ports[port].kind.strands)
        is_first = end < self.diagram.wiring[end]
        return self.diagram.indices(vertex)[port], number if is_first else count - 1 - number

    def _names(self, vertex: int, order: list[int]) -> tuple[dict[Hashable, Hashable], list[Pair]]:
        """The name of each (port, number) of a vertex's pieces. A line from the vertex to itself
        gets a second name at its second end, and a pair that joins the two afterwards."""
        names: dict[Hashable, Hashable] = {}
        closing, seen = list[Pair](), set[Hashable]()
        for port, source in enumerate(order):
            for number in range(len(self.diagram.vertices[vertex].ports[port].kind.strands)):
                strand = self._strand(vertex, source, number)
                if strand in seen:
                    closing.append((strand, (strand, "again")))
                    strand = strand, "again"
                seen.add(strand)
                names[port, number] = strand
        return names, closing

    def _null_pairs(self, strands: Sequence[Any], pairs: Sequence[Any]) -> list[Pair]:
        """The two strands of each gluon that is open once these pairs are joined on. A state that
        pairs them is zero, because the vertex at the gluon's other end is traceless."""
        if not self._traceless:
            return []
        still_open = set(strands).symmetric_difference(s for pair in pairs for s in pair)
        return [((index, 0), (index, 1)) for index, number in still_open if number == 1]

    @cached_property
    def _border(self) -> _Border:
        indices, rows, splitters = dict[Hashable, Index](), set[Hashable](), list[Factor]()
        factor, swept = ONE, set(self.order)
        for vertex in self.order:
            for port, (kind, flow) in enumerate(self.diagram.vertices[vertex].ports):
                if self.diagram.neighbour(vertex, port)[0] in swept:
                    continue
                index, first = self.diagram.indices(vertex)[port], self._strand(vertex, port, 0)
                if len(kind.strands) == 1:
                    indices[first] = index
                    rows.update([first] if flow == ROW else [])
                    continue
                row, column = object(), object()
                indices[first], indices[self._strand(vertex, port, 1)] = row, column
                rows.add(first)
                scale, splitter = kind.splitter()
                factor *= scale
                splitters.append((splitter, (index, column, row)))
        return _Border(indices, rows, splitters, factor)

    def _directed(self, a: Hashable, b: Hashable) -> Pair:
        """Two open strands as a line with its row first; or as a twist, if their arrows clash."""
        rows = self._border.rows
        if self.kind.directed and (a in rows) == (b in rows):
            return Twist(a, b)
        return (a, b) if a in rows else (b, a)

    def products(self) -> Iterator[Product]:
        """Each last state as a diagram: lines, forms, and a generator for each open gluon."""
        factor, states, reference = self.run()
        border, line = self._border, line_of(self.kind)

        def joining(pair: Pair) -> Factor:
            flow = ROW if pair[0] in border.rows else COLUMN
            vertex = self.kind.form(flow) if isinstance(pair, Twist) else line
            return vertex, (border.indices[pair[0]], border.indices[pair[1]])

        values: dict[tuple[int, ...], Scalar] = {}
        for numbers, pairs in states:
            key, pairs = tuple(numbers), [self._directed(*pair) for pair in pairs]
            if key not in values:
                values[key] = in_loops(numbers, states.lowest, self.kind) * factor * border.factor
            value = values[key] * relative_sign(pairs, reference) if reference else values[key]
            yield value, [*border.splitters, *map(joining, pairs)]
