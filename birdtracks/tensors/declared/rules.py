"""The rules that a tensor's declaration brings."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

from ...algebra.scope import Scope
from ...core.diagram import Diagram, Factor, Leg, line_of
from ...core.errors import LimitError
from ...core.scalar import ONE, ZERO, Scalar
from ...core.sums import Bracket, Sum, Term
from ...core.vertex import COLUMN
from ...rewrite.rule import Rule, Site, Stage, becomes, rule, vanishing
from .opaque import Explicit, Opaque

_MOST_LEGS = 4  # of a cluster that is compared with lines


@rule(
    "traceless_tensor",
    "A line from a traceless tensor back to itself gives zero.",
    "tensor S(a,b) symmetric traceless; S(a,a)",
    Stage.VANISH,
    Opaque,
)
def traceless_tensor(diagram: Diagram) -> Iterator[Site]:
    for n, vertex in diagram.find(Opaque):
        if vertex.traceless and len(set(diagram.indices(n))) < len(vertex.ports):
            yield vanishing(n)


@rule(
    "bianchi",
    "A curvature tensor is minus the other two terms of its cyclic sum.",
    "tensor R(a,b,c,e) riemann; R(a,b,c,e)",
    Stage.MANUAL,
    Opaque,
)
def bianchi(diagram: Diagram) -> Iterator[Site]:
    for n, vertex in diagram.find(Opaque):
        if vertex.cyclic:
            a, b, c, e = diagram.indices(n)
            yield becomes([n], (-ONE, [(vertex, (a, c, e, b))]), (-ONE, [(vertex, (a, e, b, c))]))


def _pairings(legs: Sequence[Leg]) -> Iterator[list[Factor]]:
    if not legs:
        yield []
        return
    first, *others = legs
    for other in others:
        if other.port == first.port.mate:
            ends = (
                (other.name, first.name) if first.port.flow == COLUMN else (first.name, other.name)
            )
            for rest in _pairings([leg for leg in others if leg != other]):
                yield [(line_of(first.port.kind), ends), *rest]


def _simpler(cluster: Diagram) -> Iterator[list[Factor]]:
    """Plain lines, and then each single vertex, on the same legs."""
    yield from _pairings(cluster.legs)
    for vertex in dict.fromkeys(cluster.vertices) if len(cluster.vertices) > 1 else ():
        for legs in itertools.permutations(cluster.legs):
            if tuple(leg.port for leg in legs) == vertex.ports:
                yield [(vertex, [leg.name for leg in legs])]


@lru_cache(maxsize=1024)
def _value(cluster: Diagram, scope: Scope) -> Sum | None:
    """A cluster as a multiple of something simpler, if it is one."""
    from ...algebra.components import components

    def entries(tensor: Sum) -> list[Scalar]:
        return list(components(tensor, scope, tensor.names, {}).flat)

    whole = entries(Sum(cluster.legs, (Term(ONE, cluster),)))
    if not any(whole):
        return Sum(cluster.legs)
    for factors in _simpler(cluster):
        candidate = Sum.of([(ONE, factors)], cluster.legs)
        pairs = list(zip(whole, entries(candidate)))
        ratio = next((a / b for a, b in pairs if b), ZERO)
        if all(a == b * ratio for a, b in pairs):
            return candidate.scaled(ratio)
    return None


def from_components(scope: Scope) -> Rule:
    """The rule for vertices that have components, which depend on the scope's groups."""

    def clusters(diagram: Diagram) -> Iterator[Sequence[int]]:
        explicit = dict(diagram.find(Explicit))
        for part in diagram.components():
            vertices = [diagram.vertices[n] for n in part]
            known = all(v.invariant and not isinstance(v, Bracket) for v in vertices)
            if known and not explicit.keys().isdisjoint(part):
                yield part
        for n, vertex in explicit.items():
            near = {diagram.neighbour(n, port)[0] for port in range(len(vertex.ports))}
            yield from (
                sorted({n, other}) for other in sorted(near) if other >= n and other in explicit
            )

    def find(diagram: Diagram) -> Iterator[Site]:
        for chosen in clusters(diagram):
            cluster, indices = diagram.extract(chosen)
            sizes = [port.kind.dimension for vertex in cluster.vertices for port in vertex.ports]
            whole = len(chosen) == 1 and len(indices) == len(sizes)
            if (
                whole
                or len(indices) > _MOST_LEGS
                or not all(size and size.integer for size in sizes)
            ):
                continue
            with suppress(LimitError):
                if (value := _value(cluster, scope)) is not None:
                    yield becomes(chosen, *value.at(indices))

    statement = "Vertices with components are multiplied out, where that gives lines or one vertex."
    return Rule("components", statement, "", Stage.SHRINK, find, Explicit)
