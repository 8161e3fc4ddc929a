"""The identities among four gluons, found from the normal form of the group in use."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

from ...algebra.relations.matching import relation_rule
from ...algebra.scope import Scope
from ...algebra.solve import vanishing_combinations
from ...core.diagram import Factor
from ...core.scalar import ONE
from ...core.sums import Sum
from ...core.vertex import Port, Vertex
from ...rewrite.lines import joins
from ...rewrite.rule import Rule
from .forms import eps_fund_schouten, through_form
from .group import Adjoint, Form, Generator, colour_group, gluon_kind
from .named import SpecialUnitary
from .rules import jacobi
from .vertices import ThreeGluons

_LEGS = "0", "1", "2", "3"
_CHANNELS = (0, 1, 2, 3), (0, 2, 3, 1), (0, 3, 1, 2)


def _in_each_channel(kind: Adjoint, sign: int) -> list[Sum]:
    """Two f, two dsym or, with no sign, two lines."""
    tensors = []
    for order in _CHANNELS:
        a, b, c, e = (_LEGS[n] for n in order)
        vertex = ThreeGluons(kind, sign)
        pair: list[Factor] = [(vertex, (a, b, 0)), (vertex, (c, e, 0))]
        tensors.append(Sum.of([(ONE, pair if sign else joins(kind, [a, c], [b, e]))]))
    return tensors


@lru_cache(maxsize=16)
def _four_gluons(scope: Scope) -> Sequence[Rule]:
    lines, ff, dd = (_in_each_channel(gluon_kind(scope), sign) for sign in (0, -1, 1))
    rules = []
    # Alone, f f and dsym dsym show the identities of small groups; together, that of all.
    for tensors in (lines + ff[:1], lines + dd, lines + dd + ff[:1]):
        for row in vanishing_combinations(tensors, scope):
            zero = sum((tensor.scaled(c) for c, tensor in zip(row, tensors)), Sum())
            rules.append(relation_rule("four_gluons", zero, Sum(zero.legs), "", ""))
    return rules


def colour_identities(tensor: Sum, scope: Scope) -> Sequence[Rule]:
    most = max((len(diagram.find(ThreeGluons)) for _, diagram in tensor.terms), default=0)
    group = colour_group(scope)
    if Form in map(type, tensor.all_vertices) and len(tensor.terms) > 1:
        return [through_form, eps_fund_schouten, jacobi]
    if not most or (len(tensor.terms) == 1 and group.size != 2):
        return ()
    special = most > 1 and isinstance(group, SpecialUnitary)
    return [jacobi, *(_four_gluons(scope.bare) if special else ())]


def generators_on(port: Port, vertices: Collection[Vertex], scope: Scope) -> Iterator[Sum]:
    """Completeness takes a gluon line between two generators away."""
    if isinstance(port.kind, Adjoint):
        yield Sum.vertex(Generator(port.kind))
