"""The independent entries of unknown tensors, and equations written out in them.

A tensor's symmetry ties its entries together in orbits, and each orbit that it does not force to zero
is one variable. An antisymmetric F in three dimensions has three: F01, F02 and F12, with F10 = −F01
and F00 = 0. To write a diagram in these variables, its unknowns are taken out, and the rest is
contracted to an array with an axis for each slot that they leave open.
"""

import itertools
import math
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...core.diagram import Diagram, Factor, Index, line_of
from ...core.errors import LimitError
from ...core.limits import require
from ...core.scalar import ONE, Scalar
from ...core.symmetry import Symmetry
from ...core.vertex import Port, Vertex
from ...evaluate.network import Network

Position = tuple[int, ...]
_MOST_PRODUCTS = 600_000


class Orbits(NamedTuple):
    """Each entry is its sign, which may be 0, times the independent entry of its number."""

    numbers: Any
    signs: Any
    places: list[Position]  # of the independent entries

    def array(self, values: Sequence[Any]) -> Any:
        return np.asarray(np.array([*values, 0], object)[self.numbers] * self.signs, object)


@lru_cache(maxsize=64)
def _orbits(symmetry: Symmetry, shape: Position) -> Orbits:
    require("components", 20 * math.prod(shape), "the work on an unknown tensor")
    moves = list(symmetry.generators)
    for ports, sign in symmetry.sets:
        for a, b in itertools.pairwise(ports):
            moves.append((tuple({a: b, b: a}.get(n, n) for n in range(len(shape))), sign))
    numbers, signs, places = np.full(shape, -1, np.intp), np.zeros(shape, object), list[Position]()
    seen: set[Position] = set()
    for start in itertools.product(*map(range, shape)):
        if start in seen:
            continue
        orbit, members, vanishes = {start: 1}, [start], False
        for place in members:
            for order, sign in moves:
                image = tuple([place[n] for n in order])
                if image not in orbit:
                    members.append(image)
                vanishes |= orbit.setdefault(image, orbit[place] * sign) != orbit[place] * sign
        seen.update(members)
        if not vanishes:
            for place, sign in orbit.items():
                numbers[place], signs[place] = len(places), sign
            places.append(start)
    return Orbits(numbers, signs, places)


def orbits_of(vertex: Vertex, network: Network) -> Orbits:
    return _orbits(vertex.symmetry, tuple(network.size(port.kind) for port in vertex.ports))


def _connected(factors: Sequence[Factor]) -> list[list[Factor]]:
    parts: list[list[Factor]] = []
    for factor in factors:
        touching = [p for p in parts if any(set(indices) & set(factor[1]) for _, indices in p)]
        parts = [p for p in parts if p not in touching] + [[*itertools.chain(*touching), factor]]
    return parts


def written_out(
    diagram: Diagram,
    unknown: Collection[Vertex],
    network: Network,
    number: Callable[[Scalar], Any],
) -> Iterator[tuple[Position, list[tuple[Vertex, int]], Any]]:
    """The products that a diagram's entries are sums of: the values of the legs, the independent
    entries of the vertices in `unknown`, and what all else gives, converted by `number`."""
    factors: list[Factor] = []
    slots: dict[Index, Port] = {}
    taken = [n for n, vertex in enumerate(diagram.vertices) if vertex in unknown]
    for n in taken:
        for k, (index, port) in enumerate(zip(diagram.indices(n), diagram.vertices[n].ports)):
            factors.append((line_of(port.kind), (index, (n, k))))
            slots[n, k] = port
    outputs = [*(leg.name for leg in diagram.legs), *slots]
    order: list[Index] = []
    parts = []
    for part in _connected([*factors, *diagram.without(taken)]):
        open_indices = [index for index in outputs if any(index in indices for _, indices in part)]
        array = network.contract(part, open_indices)
        for axis, index in enumerate(open_indices):
            if index in slots:
                array = array.weighted(axis, network.weights(slots[index].kind))
        entries: dict[Position, Any] = {}
        for unit, integers in array.terms(ONE):
            scale = number(unit)
            for place in map(tuple, np.argwhere(integers).tolist()):
                entries[place] = entries.get(place, 0) + scale * int(integers[place])
        parts.append(list(entries.items()))
        order += open_indices
    if math.prod(map(len, parts)) > _MOST_PRODUCTS:
        raise LimitError("a relation has too many entries to be written out")
    legs = [order.index(leg.name) for leg in diagram.legs]
    vertices = [
        (
            vertex,
            orbits_of(vertex, network),
            [order.index((n, k)) for k in range(len(vertex.ports))],
        )
        for n in taken
        for vertex in [diagram.vertices[n]]
    ]
    for choice in itertools.product(*parts):
        values = [value for place, _ in choice for value in place]
        places = [tuple([values[n] for n in axes]) for _, _, axes in vertices]
        if sign := math.prod([o.signs[place] for (_, o, _), place in zip(vertices, places)]):
            chosen = [(v, int(o.numbers[place])) for (v, o, _), place in zip(vertices, places)]
            yield (
                tuple([values[n] for n in legs]),
                chosen,
                math.prod([v for _, v in choice], start=sign),
            )
