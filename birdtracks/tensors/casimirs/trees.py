"""Trees of f that are left when no loop is: invariance relates them, and elimination solves that.

A symmetrized trace or an f is invariant: a gluon that is attached to each of its lines in turn gives
zero. Each f beside such a vertex is one term of such a relation, whose other terms are other trees,
or graphs with a new loop. All trees that are reached are collected, and the relations are solved for
as many as possible, in terms of graphs with loops, which other rules take further. See van Ritbergen,
Schellekens and Vermaseren, hep-ph/9802376.

>>> import birdtracks as bt
>>> bt.run("colour G; f(e,a,x)*dF(x,b,c) + f(e,b,x)*dF(a,x,c) + f(e,c,x)*dF(a,b,x) == 0").holds
True
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

from ...algebra.linear import Echelon
from ...core.canonical import canonical
from ...core.diagram import Diagram
from ...core.limits import require
from ...core.scalar import ONE, ZERO, Scalar
from ...core.sums import Product, Sum, Term
from ...rewrite.lines import fresh
from ...rewrite.rule import Rule, Site, Stage, rule
from ...rewrite.strategy import first_match
from ..colour.rules import quark_bubble, traceless
from ..colour.vertices import ThreeGluons
from .loops import absorb_generator, commute_anywhere, symmetrize, trace_casimir
from .orders import ordered_choices
from .shrinking import casimir, dsym_as_trace, self_energy, triangle
from .vertices import SymmetrizedTrace, is_f

SHRINKING: Sequence[Rule] = (traceless, quark_bubble, casimir, triangle, dsym_as_trace)
ON_LOOPS: Sequence[Rule] = (
    self_energy,
    absorb_generator,
    commute_anywhere,
    trace_casimir,
    symmetrize,
)
_TERMS_A_TREE = 100  # what one costs, against the limit on terms
_TREES_KEPT = 20_000
_SOLVED: dict[Diagram, Echelon[Diagram]] = {}  # one elimination serves all trees that it met


@lru_cache(maxsize=_TREES_KEPT)
def has_a_loop(diagram: Diagram) -> bool:
    """Or anything else that the rules before `invariance` take away."""
    return first_match(diagram, (*SHRINKING, *ON_LOOPS)) is not None


@lru_cache(maxsize=1024)
def invariance_relations(diagram: Diagram) -> Sequence[Mapping[Diagram, Scalar]]:
    """An f puts a gluon on a line of its neighbour. On all its lines in turn, that adds up to zero."""
    rows = []
    for n, vertex in enumerate(diagram.vertices):
        for port in range(3) if is_f(vertex) else ():
            other = diagram.neighbour(n, port)[0]
            held = diagram.vertices[other] if other not in (-1, n) else None
            # Two f give the same relation, Jacobi's, from either side.
            if not held or not (other > n if is_f(held) else isinstance(held, SymmetrizedTrace)):
                continue
            joint, *outer = (diagram.indices(n)[(port + k) % 3] for k in range(3))
            for sign in (1,) if is_f(held) else (1, -1):
                (gluon, line), (new,) = outer[::sign], fresh(1)
                lines = [line if i == joint else i for i in diagram.indices(other)]
                kept = diagram.without((n, other))
                ports = (k for k, index in enumerate(diagram.indices(other)) if index != joint)
                products: list[Product] = [
                    (
                        Scalar.of(weight),
                        [
                            *kept,
                            (held, [*lines[:k], new, *lines[k + 1 :]]),
                            (vertex, (gluon, lines[k], new)),
                        ],
                    )
                    for weight, (k,) in ordered_choices(diagram, other, ports, 1)
                ]
                terms = (Term(Scalar.of(sign), diagram), *Sum.of(products, diagram.legs).terms)
                rows.append({d: c for c, d in Sum(diagram.legs, terms).collected().terms})
    return rows


def _solved(start: Diagram) -> Mapping[Diagram, Scalar]:
    """In the diagrams that other rules reduce, and the first of those that none does."""
    if (known := _SOLVED.get(start)) is not None:
        return known.reduced({start: ONE})
    reducible = {start: False}

    def order(diagram: Diagram) -> Any:
        return not reducible[diagram], [vertex.key for vertex in diagram.vertices], diagram.wiring

    rows: list[Mapping[Diagram, Scalar]] = []
    trees = [start]
    for tree in trees:
        require("terms", _TERMS_A_TREE * len(trees), "the work to relate trees of f")
        rows += (new := invariance_relations(tree))
        # Not a set: the order decides which of two equal results is printed.
        for diagram in (diagram for row in new for diagram in row if diagram not in reducible):
            reducible[diagram] = has_a_loop(diagram)
            trees += [] if reducible[diagram] else [diagram]
    echelon: Echelon[Diagram] = Echelon(order)
    for row in rows:
        if not all(map(reducible.__getitem__, echelon.reduced(row))):
            echelon.add(row)
    if len(_SOLVED) > _TREES_KEPT:
        _SOLVED.clear()
    _SOLVED.update(dict.fromkeys(trees, echelon))
    return echelon.reduced({start: ONE})


@rule(
    "invariance",
    "A gluon that meets each line of an f or a symmetrized trace in turn gives zero. "
    "These relations are solved for a tree of f.",
    "colour G; dF(a,b,x)*dF(a,c,y)*f(b,c,e)",
    Stage.EVALUATE,
    ThreeGluons,
)
def invariance(diagram: Diagram) -> Iterator[Site]:
    for part in diagram.components():
        if any(is_f(vertex := diagram.vertices[n]) and vertex.kind.group.is_simple for n in part):
            sign, form, _ = canonical(Diagram.build(diagram.factors[n] for n in part))
            if sign and has_a_loop(form):
                continue
            if (solution := _solved(form) if sign else {}).get(form, ZERO) != ONE:
                terms = tuple(Term(value * sign, tree) for tree, value in solution.items())
                yield Site(tuple(part), Sum(form.legs, terms).products)
