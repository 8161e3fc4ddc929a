"""A product of bars is often a multiple of itself with some left out, as a projector's square is.

Candidates come from leaving out one layer of inner bars and reducing what is left. Both are then
expanded and compared, so a wrong guess costs only time. With S on lines 1 and 2 and A on lines 2
and 3, S A S A S without its middle S is S A S, and the whole is 3/4 of that.
"""

import itertools
from collections.abc import Iterator

from ...algebra.reduce import expanded, reduced
from ...algebra.scope import Scope
from ...core.diagram import Diagram
from ...core.scalar import ONE
from ...core.sums import Sum, Term
from ...rewrite.lines import joins
from .vertices import Bar

_BARS, _MOST_LEGS, _MOST_LEFT_OUT = range(3, 15), 12, 3


def _without_a_layer(diagram: Diagram) -> Iterator[Diagram]:
    """A layer is bars of one colour that lie between the same other bars."""
    bars = dict(diagram.find(Bar))
    near = {
        n: {diagram.neighbour(n, port)[0] for port in range(2 * bars[n].size)} - {-1} for n in bars
    }
    inner = [n for n in bars if len(near[n]) > 1]
    for count in range(1, _MOST_LEFT_OUT + 1):
        for layer in itertools.combinations(inner, count):
            pairs = itertools.combinations(layer, 2)
            if all(bars[a].sign == bars[b].sign and len(near[a] & near[b]) > 1 for a, b in pairs):
                factors = diagram.without(layer)
                for n in layer:
                    indices, size = diagram.indices(n), bars[n].size
                    factors += joins(bars[n].kind, indices[:size], indices[size:])
                yield Diagram.build(factors, diagram.legs)


def with_fewer_bars(tensor: Sum, scope: Scope) -> Sum:
    if len(tensor.terms) != 1 or len(tensor.legs) > _MOST_LEGS:
        return tensor
    diagram = tensor.terms[0].diagram
    if len(diagram.vertices) not in _BARS or len(diagram.find(Bar)) < len(diagram.vertices):
        return tensor
    found = (reduced(Sum(tensor.legs, (Term(ONE, d),)), scope) for d in _without_a_layer(diagram))
    candidates = [shorter for shorter in found if len(shorter.terms) == 1]
    whole = expanded(tensor, scope) if candidates else Sum()
    for candidate in sorted(candidates, key=lambda shorter: len(shorter.terms[0].diagram.vertices)):
        if whole.terms and (part := expanded(candidate, scope)).terms:
            factor = whole.terms[0].coefficient / part.terms[0].coefficient
            if factor.rational and part.scaled(factor) == whole:
                return with_fewer_bars(candidate.scaled(factor), scope)
    return tensor
