"""A quick key under which the value of a closed colour graph is remembered.

`closed.py` meets thousands of small graphs, and asks of each only whether it has met it
before. The canonical form would answer that, but it must break every tie by a search. A fingerprint
breaks ties arbitrarily. It describes the whole graph, so equal fingerprints mean equal graphs; but
now and then equal graphs get different ones, which only repeats some work. With the canonical form
in its place, the graphs of 14 vertices in the benchmarks take 1.2 to 1.8 times as long.

Vertices get colours from their types and neighbours. They are numbered breadth first from the
least colour, and the key lists, for each in turn, its type and where its lines go. In
f(a,b,c)*tr(T(a),T(b),T(c)) the three T have one colour, so they are numbered as they were written.
That graph therefore has two keys: one for each direction in which the numbers run round the loop.
"""

import itertools
from collections.abc import Hashable, Sequence
from functools import lru_cache

from ...core.diagram import Diagram
from ...core.symmetry import parity
from ...core.vertex import Vertex
from .vertices import SymmetrizedProduct, is_f

_GLUON, _ROW, _COLUMN = range(3)
_CODES = 11  # more than any line's code
_ROUNDS, _PRIME = 3, 1_000_003

Lines = Sequence[Sequence[tuple[int, int]]]
"""For each port of each vertex: a code for the roles of its line's two ends, and the far vertex."""


@lru_cache(maxsize=256)
def _roles(vertex: Vertex, reverse: bool) -> tuple[int, ...]:
    """Of its ports. Those with the same role can be exchanged, at the price of a sign in an f."""
    if vertex.matrix_ports or isinstance(vertex, SymmetrizedProduct):
        ends = (_COLUMN, _ROW) if vertex.matrix_ports and reverse else (_ROW, _COLUMN)
        return (_GLUON,) * (len(vertex.ports) - 2) + ends
    return (_GLUON,) * len(vertex.ports)


def _lines(diagram: Diagram, reverse: bool) -> Lines:
    roles = [role for vertex in diagram.vertices for role in _roles(vertex, reverse)]
    owners = diagram.owners
    by_end = [
        (3 * roles[end] + roles[far] + 2, owners[far][0]) for end, far in enumerate(diagram.wiring)
    ]
    return [by_end[start:stop] for start, stop in itertools.pairwise(diagram.offsets)]


def _colours(types: Sequence[str], lines: Lines) -> list[int]:
    """A hash of each vertex's surroundings, which does not depend on how the graph is numbered."""
    colours = [len(ports) * 7 + sum(map(ord, name[-5:])) for name, ports in zip(types, lines)]
    for _ in range(_ROUNDS):
        colours = [
            (colour + sum([code * colours[far] for code, far in ports])) ** 2 % _PRIME
            for colour, ports in zip(colours, lines)
        ]
    return colours


def fingerprint(diagram: Diagram, reverse: bool = False) -> tuple[int, Hashable]:
    """A sign and a key: the graph is the sign times the one that the key describes. With `reverse`,
    that holds for the graph with its quark lines reversed.

    The graph is connected, and has no bubble of two f. So an f with two lines to the same place has
    them on symmetric ports, and the sign is 0."""
    types, lines = [vertex.key for vertex in diagram.vertices], _lines(diagram, reverse)
    colours = _colours(types, lines)
    order = [colours.index(min(colours))]
    numbers, sign, key = {order[0]: 0}, 1, []
    for vertex in order:
        new = [(code, colours[far], far) for code, far in lines[vertex] if far not in numbers]
        for _, _, far in sorted(new):
            if far not in numbers:
                numbers[far] = len(order)
                order.append(far)
        targets = [_CODES * numbers[far] + code for code, far in lines[vertex]]
        if is_f(diagram.vertices[vertex]):
            sign *= parity(targets) if len(set(targets)) == 3 else 0
        key.append((types[vertex], *sorted(targets)))
    return sign, tuple(key)
