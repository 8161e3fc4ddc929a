"""Deciding whether a tensor is zero. The answer is exact, or an error that says why there is none."""

import itertools
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ..core.canonical import canonical
from ..core.diagram import Diagram
from ..core.errors import BirdtracksError, LimitError, UndecidedError
from ..core.limits import limit, limits
from ..core.progress import report
from ..core.sums import Sum, Term, multiply
from ..core.vertex import Kind, Vertex
from ..rewrite.rule import Stage
from ..rewrite.strategy import exhaust
from ..tensors.bars.vertices import Bar
from ..tensors.colour.group import Adjoint, ColourVertex, Fundamental
from ..tensors.dirac.matrices import SPINOR, DiracMatrix
from ..tensors.dirac.projection import vectors_in
from ..tensors.irreps.projectors import Projector
from ..tensors.irreps.vertices import Clebsch, Irrep
from ..tensors.labels.family import LABELS
from ..tensors.labels.vertices import Labelled, LabelSum, assignments, free_labels, instantiate
from ..tensors.orthogonal.epsilon import Epsilon
from .normal_form import normal_form
from .reduce import reduced, with_values
from .scope import Scope
from .vectors import Vector, dot_vectors

_QUICK_COMPONENTS = 300_000  # past this, algebra is tried before the random test
_WITNESS_DIMENSIONS = ((4, 3), (3, 2), (5, 4))  # (d, N)
_FOR_ALL_LABELS = [rule for rule in LABELS.rules if rule.stage is Stage.SHRINK]
_FAMILIAR = (Vector, Epsilon, DiracMatrix, ColourVertex, Clebsch)


def _symbolic(kind: Kind) -> bool:
    return not isinstance(kind, Labelled) and bool(kind.dimension and kind.dimension.symbols)


def _has_numbers(tensor: Sum, scope: Scope) -> bool:
    """Whether every line has a given dimension."""
    if scope.vector.dimension.symbols and (SPINOR in tensor.all_kinds or vectors_in(tensor)):
        return False
    return not any(map(_symbolic, tensor.all_kinds))


def _probe(tensor: Sum, scope: Scope, **dimensions: int) -> bool:
    from .probe import probe_vanishes

    return probe_vanishes(tensor, scope, dimensions)


def _for_all_labels(tensor: Sum) -> Sum:
    """The rules for labelled lines spare most of the work for each of the many values."""

    def inside(vertex: Vertex) -> Sum | None:
        if not isinstance(vertex, LabelSum):
            return None
        return Sum.vertex(replace(vertex, inner=_for_all_labels(vertex.inner)))

    if not any(isinstance(kind, Labelled) for kind in tensor.all_kinds):
        return tensor
    return exhaust(tensor.distributed().substituted(inside), _FOR_ALL_LABELS)


def is_zero(tensor: Sum, scope: Scope) -> bool:
    tensor = _for_all_labels(tensor)
    if labels := free_labels(tensor):
        every = assignments(labels, {})
        for done, values in enumerate(every):
            report("trying labels", done, len(every))
            if not is_zero(instantiate(tensor, values), scope):
                return False
        return True
    if any(rule.patterns for rule in scope.own_rules):
        tensor = reduced(tensor, scope)
    if not tensor.terms:
        return True
    if _plainly_not_zero(tensor, scope):
        return False
    if _without_rules(tensor, scope):
        return True
    return _by_users_rules(tensor, scope)


def _plainly_not_zero(tensor: Sum, scope: Scope) -> bool:
    """Identities keep the number of points, so one small term among plain ones cannot cancel."""
    if scope.kinematics or not all(isinstance(v, Vector | Epsilon) for v in tensor.all_vertices):
        return False
    if tensor.all_kinds - {scope.vector} or any(map(dot_vectors, tensor.all_symbols)):
        return False
    size = scope.vector.dimension.integer
    tensor = with_values(tensor, scope).collected()
    if any(
        d.loops or d.find(Epsilon) or d.components() != [[n] for n in range(len(d.vertices))]
        for _, d in tensor.terms
    ):
        return False
    return any(size is None or len(d.wiring) < 2 * size + 2 for _, d in tensor.terms)


def _without_rules(tensor: Sum, scope: Scope) -> bool:
    if _has_numbers(tensor, scope):
        quick = limits(components=min(_QUICK_COMPONENTS, limit("components")))
        # Whatever stops the quick test, the algebra below either overcomes or reports.
        with suppress(BirdtracksError), quick:
            return _probe(tensor, scope)
    tensor = reduced(tensor, scope)
    if not with_values(tensor, scope).terms:
        return True
    try:
        form = normal_form(tensor, scope, thorough=False)
    except LimitError:
        if not _has_a_norm(tensor):
            raise
        return not with_values(reduced(multiply(tensor.conjugate(), tensor), scope), scope).terms
    if not form.terms:
        return True
    if _is_basis(form, tensor, scope):
        return False
    if _has_numbers(tensor, scope):
        return _probe(tensor, scope)
    with suppress(BirdtracksError):
        if all(_has_numbers(part, scope) for part in _by_colour(form)):
            return all(_probe(part, scope) for part in _by_colour(form))
    for size, colours in _WITNESS_DIMENSIONS:
        dimensions = {n: v for n, v in (("d", size), ("N", colours)) if n not in scope.values}
        with suppress(BirdtracksError):
            if not _probe(tensor, scope, **dimensions):
                return False
    raise UndecidedError(
        "this cannot be decided: the difference does not simplify to zero, and yet no explicit "
        "components were found for which it is not zero"
    )


def _has_a_norm(tensor: Sum) -> bool:
    """With bars and colour alone, a tensor is zero only if its square is."""
    plain = all(isinstance(v, Bar | ColourVertex | Projector) for v in tensor.all_vertices)
    return plain and not any(map(dot_vectors, tensor.all_symbols))


def _is_basis(form: Sum, tensor: Sum, scope: Scope) -> bool:
    """Whether the terms of a normal form are known to be independent."""
    given = scope.vector.dimension.integer is not None
    if given and scope.kinematics and vectors_in(tensor):
        return False
    if not given and sum(leg.port == SPINOR.ends[0] for leg in form.legs) > 4:
        return False
    for _, diagram in form.terms:
        for n, vertex in enumerate(diagram.vertices):
            if isinstance(vertex, Clebsch) and diagram.neighbour(n, vertex.size)[0] >= 0:
                return False
            if not isinstance(vertex, _FAMILIAR):
                kinds = [port.kind for port in vertex.ports]
                if vertex.invariant or not all(
                    _symbolic(k) and not isinstance(k, Irrep) for k in kinds
                ):
                    return False
    return True


def _by_colour(form: Sum) -> Iterator[Sum]:
    """What multiplies each colour structure, which for a symbolic N are independent."""
    groups: dict[Diagram, list[Term]] = {}
    for coefficient, diagram in form.terms:
        colour = [
            n
            for n, (vertex, _) in enumerate(diagram.factors)
            if vertex.invariant
            and any(isinstance(p.kind, Adjoint | Fundamental) for p in vertex.ports)
        ]
        factors = [diagram.factors[n] for n in colour]
        if any(
            not isinstance(i, str) and c == 1
            for i, c in Counter(itertools.chain(*(o for _, o in factors))).items()
        ):
            raise UndecidedError("an opaque tensor carries colour")
        sign, structure, _ = canonical(Diagram.build(factors))
        groups.setdefault(structure, []).append(
            Term(coefficient * sign, Diagram.build(diagram.without(colour)))
        )
    return (Sum(terms[0].diagram.legs, tuple(terms)) for terms in groups.values())


def _by_users_rules(tensor: Sum, scope: Scope) -> bool:
    """For a tensor that is not zero when its opaque tensors are arbitrary."""
    patterns = [
        Counter(vertex for vertex in pattern.vertices if not vertex.invariant)
        for rule in scope.own_rules
        for pattern in rule.patterns
    ]

    def within_reach(own: Sum) -> bool:
        hidden = {
            v for symbol in (*own.all_symbols, *scope.kinematics) for v in dot_vectors(symbol)
        }
        in_dots = Counter[Vertex](2 * [Vector(name, scope.vector) for name in hidden])
        counts = [Counter(diagram.vertices) + in_dots for _, diagram in own.terms]
        return any(pattern and pattern <= count for pattern in patterns for count in counts)

    if not within_reach(tensor):
        return False
    # Bars and brackets can hide a match; writing them out and rewriting again uncovers it.
    for _ in range(limit("steps")):
        new = with_values(reduced(normal_form(tensor, scope, thorough=False), scope), scope)
        if new == tensor:
            break
        tensor = new
    if _without_rules(tensor, scope):
        return True
    # One term with a plain factor is taken at its word: the rules would have to make it vanish.
    sizes = [len(c.top) if c.symbols else 1 for c, _ in tensor.terms]
    if sum(sizes) > 1 and within_reach(tensor):
        raise UndecidedError(
            "this cannot be decided: the rules do not take the difference to zero, but it still "
            "holds the tensors that they speak of, and rules are applied only from left to right"
        )
    return False
