"""The value of a large closed graph: the same rules, with the value of each graph remembered."""

import itertools
from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import lru_cache

from ...core.diagram import Diagram
from ...core.limits import require
from ...core.progress import report
from ...core.scalar import ONE, ZERO, Scalar
from ...core.sums import Product, Sum, Term
from ...core.symmetry import parity
from ...core.vertex import Vertex
from ...rewrite.rule import Site, Stage, rule
from ...rewrite.strategy import first_match, shrunk
from ..colour.group import Adjoint, ColourGroup, ColourVertex, Form, Fundamental
from .invariants import closed_value, name_invariant
from .loops import absorb_generator, commute_anywhere, symmetrize, trace_casimir
from .reducible import in_simplest_names
from .shortcuts import (
    boxes,
    chords,
    crossed_rungs,
    odd_loops,
    odd_traces,
    quark_boxes,
    reversal_sign,
    symmetric_already,
)
from .shrinking import self_energy
from .trees import SHRINKING, invariance
from .vertices import Symmetrized, SymmetrizedProduct, is_f

_BY_HAND = 8  # vertices
_TERMS_A_GRAPH = 10  # what one costs, against the limit on terms


_RULES = (
    odd_traces,
    boxes,
    quark_boxes,
    self_energy,
    symmetric_already,
    absorb_generator,
    chords,
    commute_anywhere,
    trace_casimir,
    crossed_rungs,
    odd_loops,
    symmetrize,
    invariance,
    name_invariant,
)


class _Unnamed(Exception):
    """What is left of a graph has no name."""


@lru_cache(maxsize=256)
def _roles(vertex: Vertex, reverse: bool) -> tuple[int, ...]:
    """Ports that are alike, up to the sign of an f, have the same one."""
    if vertex.matrix_ports and reverse:
        return (*[0] * (len(vertex.ports) - 2), 2, 1)
    if vertex.matrix_ports or isinstance(vertex, SymmetrizedProduct):
        return (*[0] * (len(vertex.ports) - 2), 1, 2)
    return (0,) * len(vertex.ports)


def _key(diagram: Diagram, reverse: bool = False) -> tuple[int, Hashable]:
    """A sign and a key that only equal graphs share. Most equal ones do, at a tenth of the cost
    of the canonical form. With `reverse`, it is that of the graph with its quark lines reversed."""
    vertices, owners, offsets = diagram.vertices, diagram.owners, diagram.offsets
    roles = [role for vertex in vertices for role in _roles(vertex, reverse)]
    far = [
        (3 * roles[end] + roles[other] + 2, owners[other][0])
        for end, other in enumerate(diagram.wiring)
    ]
    near = [far[start:stop] for start, stop in itertools.pairwise(offsets)]
    names = [vertex.key for vertex in vertices]
    colours = [len(lines) * 7 + sum(map(ord, name[-5:])) for name, lines in zip(names, near)]
    for _ in range(3):
        colours = [
            (colour + sum([role * colours[n] for role, n in lines])) ** 2 % 1_000_003
            for colour, lines in zip(colours, near)
        ]
    order = [colours.index(min(colours))]
    number, sign, key = {order[0]: 0}, 1, []
    for vertex in order:
        for _, _, n in sorted(
            [(role, colours[n], n) for role, n in near[vertex] if n not in number]
        ):
            if n not in number:
                number[n] = len(order)
                order.append(n)
        lines = [11 * number[n] + role for role, n in near[vertex]]
        if is_f(vertices[vertex]):
            sign *= parity(lines) if len(set(lines)) == 3 else 0
        key.append((names[vertex], *sorted(lines)))
    return sign, tuple(key)


def _has_a_short_cycle(diagram: Diagram) -> bool:
    """Or a dsym. If not, no rule that shrinks needs to be asked."""
    far, offsets = [diagram.owners[end][0] for end in diagram.wiring], diagram.offsets
    near = {
        n: {*far[offsets[n] : offsets[n + 1]]}
        for n, vertex in enumerate(diagram.vertices)
        if not isinstance(vertex, Symmetrized)
    }
    return any(
        len(others) < 3
        or not (diagram.vertices[n].matrix_ports or is_f(diagram.vertices[n]))
        or any(m > n and m in near and not others.isdisjoint(near[m]) for m in others)
        for n, others in near.items()
    )


class _Values:
    def __init__(self) -> None:
        self._known: dict[Hashable, Scalar] = {}

    def of(self, diagram: Diagram) -> Scalar:
        if not (
            small := shrunk(diagram, SHRINKING) if _has_a_short_cycle(diagram) else (ONE, diagram)
        ):
            return ZERO
        value, diagram = small
        for kind in diagram.loops:
            value *= kind.dimension or ONE
        parts = diagram.components()
        whole = len(parts) == 1 and not diagram.loops
        for part in parts:
            value = value and value * self._connected(
                diagram if whole else diagram.extract(part)[0]
            )
        return value

    def _connected(self, diagram: Diagram) -> Scalar:
        sign, key = _key(diagram)
        if sign and key not in self._known:
            report("reducing colour", len(self._known))
            require(
                "terms", _TERMS_A_GRAPH * len(self._known), "the work to reduce a colour factor"
            )
            if not (match := first_match(diagram, _RULES)):
                raise _Unnamed
            terms = [factor * self.of(new) for factor, new in match[1].apply(diagram)]
            value = Scalar.total(terms)
            if diagram.chains:
                other_sign, other = _key(diagram, reverse=True)
                self._known[other] = value * (other_sign * reversal_sign(diagram))
            self._known[key] = value * sign
        return self._known[key] * sign if sign else ZERO


@lru_cache(maxsize=256)
def _value(diagram: Diagram, group: ColourGroup) -> Scalar | None:
    if not group.is_generic:
        return closed_value(Sum((), (Term(ONE, diagram),)), group)
    with suppress(_Unnamed):
        values = _Values()
        return in_simplest_names(values.of(diagram), Adjoint(group), values.of)
    return None


def with_invariants_reduced(scalar: Scalar, group: ColourGroup) -> Scalar:
    with suppress(_Unnamed):
        return in_simplest_names(scalar, Adjoint(group), _Values().of)
    return scalar


@rule(
    "colour_factor",
    "A closed graph is evaluated at once: in G by the rules above, and in G2 by its matrices.",
    "colour G; tr(T(a),T(b),T(c),T(a),T(b),T(c))",
    Stage.UNFOLD,
)
def colour_factor(diagram: Diagram) -> Iterator[Site]:
    for part in diagram.components():
        vertices = [diagram.vertices[n] for n in part]
        if not all(isinstance(vertex, ColourVertex | Form) for vertex in vertices):
            continue
        kind = vertices[0].ports[0].kind
        assert isinstance(kind, Adjoint | Fundamental)
        if kind.group.is_classical or (closed := diagram.extract(part)[0]).legs:
            continue
        automatic = not kind.group.is_generic or len(closed.wiring) > 3 * _BY_HAND
        if (value := _value(closed, kind.group)) is not None:
            products: list[Product] = [(value, [])]
            yield Site(tuple(part), products.copy, automatic)
