"""Spinor lines in the bilinears, or in SO(d) in antisymmetrized products.

In four dimensions a line is a 4×4 matrix, so the sixteen bilinears are a basis, and `projection.py`
finds the coefficients. In SO(d) the antisymmetrized products of every rank are a basis, and rules
bring a line to them: γ^a γ^b = γ^[ab] + g^ab. Either way the coefficients are metrics, vectors and ε,
which `orthogonal/normal_form.py` makes unique.
"""

import itertools
import math
from collections.abc import Collection, Iterator
from typing import Any

from ...algebra.hooks import NormalForm
from ...algebra.identities import vanishes_identically
from ...algebra.reduce import expanded, in_elementary_vertices, ordered
from ...algebra.scope import Scope
from ...core.diagram import Diagram, Index
from ...core.scalar import ONE
from ...core.sums import Sum, Term, numbers
from ...core.vertex import ROW, Kind, Line, Port, Vertex
from ...rewrite.strategy import exhaust
from ..orthogonal.flat import groups_of, products
from ..orthogonal.group import SPINOR, vector_kind
from ..orthogonal.normal_form import in_basis, points_for
from .antisymmetrized import agamma_dual
from .matrices import AntiGamma, DiracMatrix, Gamma, Gamma5, Matrix, antisymmetrized, strung
from .projection import bilinear_factors, bilinear_index, projected

_LINES_KNOWN_INDEPENDENT = 4  # in SO(d); with more, four components bring identities of their own


def in_gamma_words(tensor: Sum, scope: Scope) -> Sum:
    """An expanded tensor of SO(3,1), with no antisymmetrized product."""
    if not any(isinstance(vertex, AntiGamma) for vertex in tensor.all_vertices):
        return tensor
    return in_elementary_vertices(exhaust(tensor, [agamma_dual]), scope)


def in_bilinears(tensor: Sum, scope: Scope, thorough: bool, before: NormalForm) -> Sum:
    kind = vector_kind(scope)
    if SPINOR not in tensor.all_kinds:
        return before(tensor, scope, thorough)
    if not kind.lorentzian:
        tensor = ordered(tensor, scope)
        points = points_for(tensor, scope, thorough)
        groups = in_basis(groups_of(tensor, points), points, scope, thorough)
        return Sum.of(products(groups, points), tensor.legs).collected()
    tensor = in_gamma_words(expanded(tensor, scope), scope)
    lines = sum(port.flow > 0 for _, port in tensor.legs)
    legs = [bilinear_index(line, leg) for line in range(lines) for leg in range(2)]
    points = points_for(tensor, scope, thorough, legs)
    terms = (
        term
        for (ends, numbers), groups in projected(tensor, points).items()
        for term in products(
            in_basis(groups, points, scope, thorough), points, bilinear_factors(kind, ends, numbers)
        )
    )
    return Sum.of(terms, tensor.legs).collected()


def bilinear_basis(form: Sum, scope: Scope) -> Collection[Vertex | Kind]:
    lines = sum(leg.port == SPINOR.ends[0] for leg in form.legs)
    if lines > _LINES_KNOWN_INDEPENDENT and not vector_kind(scope).lorentzian:
        return ()
    return [SPINOR, *(vertex for vertex in form.all_vertices if isinstance(vertex, DiracMatrix))]


def matrices_on(port: Port, vertices: Collection[Vertex], scope: Scope) -> Iterator[Sum]:
    """The antisymmetrized products up to the longest among the vertices, with and without γ5."""
    matrices = [vertex for vertex in vertices if isinstance(vertex, DiracMatrix)]
    if port.kind != SPINOR or not matrices:
        return
    kind = matrices[0].kind
    ends = ("1", "0") if port.flow == ROW else ("0", "1")
    axial: list[list[Matrix]] = [[]]
    if Gamma5(kind) in matrices:
        axial.append([(Gamma5(kind), [])])
    for rank, behind in itertools.product(range(max(m.legs for m in matrices) + 1), axial):
        word = [*antisymmetrized(kind, numbers(rank + 2)[2:]), *behind]
        if word:
            yield Sum.of([(ONE, strung(ends[0], word, ends[1]))])


def _ranks(diagram: Diagram) -> frozenset[tuple[Index, ...]] | None:
    """The ends of each line and the rank between them, if it holds one matrix at most."""
    found = set()
    for vertex, indices in diagram.factors:
        if any(port.kind == SPINOR for port in vertex.ports):
            if not isinstance(vertex, Line | Gamma | AntiGamma):
                return None
            if not all(isinstance(index, str) for index in indices[-2:]):
                return None
            found.add((*indices[-2:], len(indices) - 2))
    return frozenset(found)


def has_a_lone_rank(tensor: Sum, scope: Scope) -> bool:
    """In SO(d) products of different ranks cannot cancel, so the shortest part is enough to test."""
    lines = sum(leg.port == SPINOR.ends[0] for leg in tensor.legs)
    if scope.vector.group.size or not 0 < lines <= _LINES_KNOWN_INDEPENDENT:
        return False
    parts: dict[Any, list[Term]] = {}
    for term in tensor.terms:
        if (ranks := _ranks(term.diagram)) is None:
            return False
        parts.setdefault(ranks, []).append(term)

    def size(terms: list[Term]) -> int:
        plain = ([v for v in d.vertices if not isinstance(v, AntiGamma)] for _, d in terms)
        return sum(math.prod(vertex.expanded_terms for vertex in vertices) for vertices in plain)

    if len(parts) < 2:
        return False
    shortest = min(parts.values(), key=size)
    return not vanishes_identically(Sum(tensor.legs, tuple(shortest)), scope)
