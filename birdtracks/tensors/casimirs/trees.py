"""Trees of f that are left when no loop is: invariance relates them, and elimination solves that."""

from collections.abc import Iterator, Mapping, Sequence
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


def invariance_relations(diagram: Diagram) -> Iterator[dict[Diagram, Scalar]]:
    """An f puts a gluon on a line of its neighbour. On all its lines in turn, that adds up to zero."""
    for n, vertex in enumerate(diagram.vertices):
        for port in range(3) if is_f(vertex) else ():
            other = diagram.neighbour(n, port)[0]
            held = diagram.vertices[other] if other not in (-1, n) else None
            if not held or not (is_f(held) or isinstance(held, SymmetrizedTrace)):
                continue
            joint, *outer = (diagram.indices(n)[(port + k) % 3] for k in range(3))
            for gluon, line in (outer, outer[::-1])[: 1 if is_f(held) else 2]:
                own, (new,) = [line if i == joint else i for i in diagram.indices(other)], fresh(1)
                kept = diagram.without((n, other))
                products: list[Product] = [
                    (
                        ONE,
                        [
                            *kept,
                            (held, [*own[:k], new, *own[k + 1 :]]),
                            (vertex, (gluon, index, new)),
                        ],
                    )
                    for k, index in enumerate(own)
                ]
                yield {d: c for c, d in Sum.of(products, diagram.legs).collected().terms}


def _solved(start: Diagram) -> Mapping[Diagram, Scalar]:
    """In the diagrams that other rules reduce, and the first of those that none does."""
    if (known := _SOLVED.get(start)) is not None:
        return known.reduced({start: ONE})
    reducible = {start: False}

    def order(diagram: Diagram) -> Any:
        return not reducible[diagram], [vertex.key for vertex in diagram.vertices], diagram.wiring

    rows, trees = [], [start]
    for tree in trees:
        require("terms", _TERMS_A_TREE * len(trees), "the work to relate trees of f")
        rows += (new := list(invariance_relations(tree)))
        # Not a set: the order decides which of two equal results is printed.
        for diagram in (diagram for row in new for diagram in row if diagram not in reducible):
            reducible[diagram] = first_match(diagram, (*SHRINKING, *ON_LOOPS)) is not None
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
            if sign and first_match(form, (*SHRINKING, *ON_LOOPS)):
                continue
            if (solution := _solved(form) if sign else {}).get(form, ZERO) != ONE:
                terms = tuple(Term(value * sign, own) for own, value in solution.items())
                yield Site(tuple(part), Sum(form.legs, terms).products)
