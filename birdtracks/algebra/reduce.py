"""Rewriting with a scope's rules, with closed parts handed to the sweep."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ..core.diagram import Diagram
from ..core.scalar import ONE
from ..core.sums import Product, Sum, Term
from ..core.vertex import Vertex
from ..evaluate.sweep import sweep, sweepable
from ..rewrite.rule import Rule, Site, Stage
from ..rewrite.strategy import LARGE, exhaust, shrunk
from ..tensors.bars.family import BARS
from ..tensors.bars.rules import absorb, expand_bar
from ..tensors.bars.vertices import Bar
from ..tensors.colour.group import Generator
from ..tensors.orthogonal.epsilon import Epsilon
from ..tensors.orthogonal.family import EPSILON, LINES
from .scope import Scope

_DISTRIBUTE_AT_ONCE = 2_000
_BY_HAND = 64  # a derivation expands a closed part step by step up to so many terms
_BEFORE_A_SWEEP = [
    rule for family in (BARS, EPSILON, LINES) for rule in family.rules if rule.stage <= Stage.SHRINK
]


def _closed_parts(diagram: Diagram) -> Iterator[list[int]]:
    """The connected parts that are plain numbers."""
    for part in diagram.components():
        invariant = all(diagram.vertices[n].invariant for n in part)
        if invariant and not any(isinstance(i, str) for n in part for i in diagram.indices(n)):
            yield part


def _expanded_size(vertex: Vertex) -> int:
    return math.factorial(vertex.size) if isinstance(vertex, Bar) else 2


def _sweeps(diagram: Diagram, mixed: bool, least: int) -> Iterator[Site]:
    def replacement(part: list[int]) -> list[Product]:
        return sweep(diagram.extract(part)[0]).at([])

    for part in _closed_parts(diagram):
        own = [diagram.vertices[n] for n in part if sweepable(diagram.vertices[n])]
        wanted = any(isinstance(v, Bar) for v in own) if mixed else len(own) == len(part)
        if wanted and math.prod(map(_expanded_size, own)) > least:
            yield Site(tuple(part), partial(replacement, part))


SWEEP = Rule(
    "sweep",
    "A closed part is multiplied out vertex by vertex, with equal states merged after each.",
    "group SO(d); sym(a,b; c,e)*asym(c,h; j,k)*sym(j,e; a,b)*g(h,k)",
    Stage.UNFOLD,
    partial(_sweeps, mixed=False, least=0),
)


def _on_closed_parts(rule: Rule) -> Rule:
    def find(diagram: Diagram) -> Iterator[Site]:
        closed = {n for part in _closed_parts(diagram) for n in part}
        return (site for site in rule.find(diagram) if closed.issuperset(site.removed))

    return replace(rule, find=find)


def automatic_rules(scope: Scope, by_hand: bool = False) -> list[Rule]:
    least = _BY_HAND if by_hand else 0
    return [
        *scope.rules_until(Stage.UNFOLD),
        replace(SWEEP, find=partial(_sweeps, mixed=False, least=least)),
        *(rule for rule in scope.rules if rule.stage is Stage.EXPAND),
        replace(
            SWEEP, find=partial(_sweeps, mixed=True, least=least), stage=Stage.EVALUATE, needs=Bar
        ),
        *(_on_closed_parts(rule) for rule in scope.rules if rule.stage is Stage.EVALUATE),
    ]


def opened(tensor: Sum) -> Sum:
    """Without brackets, unless there would be so many terms that rules should act in between."""
    small = tensor.distributed_size <= max(_DISTRIBUTE_AT_ONCE, 8 * len(tensor.terms))
    return tensor.distributed() if small else tensor


def _without_large_numbers(term: Term) -> Sequence[Term]:
    """Evaluate large closed parts before anything asks for their canonical form."""
    coefficient, diagram = term
    if len(diagram.vertices) < LARGE // 2:
        return [term]
    evaluated: set[int] = set()
    for part in _closed_parts(diagram):
        if all(sweepable(v := diagram.vertices[n]) or isinstance(v, Epsilon) for n in part):
            small = shrunk(diagram.extract(part)[0], _BEFORE_A_SWEEP)
            value = small and exhaust(sweep(small.diagram), _BEFORE_A_SWEEP).value
            if not small or not value:
                return []
            coefficient *= small.coefficient * value
            evaluated.update(part)
    return [Term(coefficient, Diagram.build(diagram.without(evaluated), diagram.legs))]


def reduced(tensor: Sum, scope: Scope) -> Sum:
    """The result of all automatic rules. Symbols and scalar products get no values."""
    terms = tuple(new for term in opened(tensor).terms for new in _without_large_numbers(term))
    return exhaust(Sum(tensor.legs, terms), automatic_rules(scope))


def unfolded(tensor: Sum) -> Sum:
    """With every definition written out, but for the vertices that the sweep takes whole."""

    def definition(vertex: Vertex) -> Sum | None:
        inner = None if sweepable(vertex) else vertex.definition()
        return None if inner is None else unfolded(inner)

    return tensor.substituted(definition)


def _needs_sweep(diagram: Diagram) -> bool:
    return any(sweepable(v) and not isinstance(v, Generator) for v in diagram.vertices)


def swept(tensor: Sum) -> Sum:
    """With no bar, f or dsym left."""
    terms = [
        Term(coefficient * factor, new)
        for coefficient, diagram in tensor.terms
        for factor, new in (sweep(diagram).terms if _needs_sweep(diagram) else [(ONE, diagram)])
    ]
    result = Sum(tensor.legs, tuple(terms))
    if any(isinstance(vertex, Bar) for vertex in result.all_vertices):
        return exhaust(result, [absorb, expand_bar])
    return result


def expanded(tensor: Sum, scope: Scope) -> Sum:
    """In lines, vectors, one ε, γ on open lines, T on open gluons, and opaque tensors."""
    scope = replace(scope, own_rules=())
    tensor = reduced(tensor, scope)
    while any(
        isinstance(v, Bar) or (not isinstance(v, Generator) and (sweepable(v) or v.definition()))
        for v in tensor.all_vertices
    ):
        tensor = reduced(swept(unfolded(tensor).collected()), scope)
    return tensor


def with_values(tensor: Sum, scope: Scope) -> Sum:
    """With the given dimensions and the kinematics put in."""
    if tensor.all_symbols.isdisjoint(scope.values):
        return tensor
    return tensor.mapped(lambda coefficient: coefficient.substitute(scope.values))
