"""Vertices that are drawn as something else: by their definition, or as one labelled mark."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ...algebra.vectors import Vector
from ...core.diagram import Diagram
from ...core.scalar import ONE
from ...core.sums import Bracket, Sum, Term, definition_of, product_of
from ...core.vertex import Glyph, Port, Vertex
from ...fierz.basis import Basis
from ...notation.default import DEFAULT
from ...notation.legs import COLUMN_LEG, ROW_LEG, VECTOR_LEG
from ...notation.write.printer import LatexPrinter
from ...tensors.dirac.matrices import Gamma, Gamma5
from ...tensors.irreps.projectors import Projector
from ...tensors.irreps.vertices import Clebsch, Irrep
from ...tensors.orthogonal.group import SPINOR

_MOST_TERMS = 5
_LONGEST_LABEL = 90  # characters of LaTeX


@dataclass(frozen=True, eq=False, repr=False)
class _ShortSum(Vertex):
    """A short sum on a spinor line, such as a chiral projector, with its formula beside it."""

    formula: str
    name = "matrix"

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return SPINOR.ends

    @property
    def matrix_ports(self) -> tuple[int, int]:
        return 0, 1

    @property
    def glyph(self) -> Glyph:
        return Glyph("square", self.formula)


@dataclass(frozen=True, eq=False, repr=False)
class _VectorSum(Vertex):
    formula: str
    port: Port
    name = "vector"
    invariant = False

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (self.port,)

    @property
    def glyph(self) -> Glyph:
        return Glyph("vector", self.formula)


def _is_plain_matrix(diagram: Diagram) -> bool:
    """One slashed vector at most, and perhaps γ5."""
    return (
        len(diagram.find(Gamma)) == len(diagram.find(Vector)) <= 1
        and all(isinstance(own, Gamma | Gamma5 | Vector) for own in diagram.vertices)
        and len(diagram.chains) <= 1
        and not diagram.loops
    )


def _short_sum(vertex: Vertex) -> Sum | None:
    if type(vertex) is not Bracket or vertex.inner.distributed_size > _MOST_TERMS:
        return None
    inner, printer = vertex.inner.distributed(), LatexPrinter(DEFAULT)
    diagrams = [diagram for _, diagram in inner.terms]
    if len(vertex.ports) == 1 and all(len(d.find(Vector)) == len(d.factors) for d in diagrams):
        formula = printer.sum(inner.renamed({"0": VECTOR_LEG}))
        mark = Sum.vertex(_VectorSum(formula, vertex.ports[0]))
    elif set(vertex.ports) == set(SPINOR.ends) and len(vertex.ports) == 2 and vertex.matrix_ports:
        if not all(map(_is_plain_matrix, diagrams)):
            return None
        ends = [str(port) for port in vertex.matrix_ports]
        formula = printer.sum(inner.renamed(dict(zip(ends, (ROW_LEG, COLUMN_LEG)))))
        # Matplotlib sets the slash further left than TeX does.
        formula = formula.replace(r"\!\!\!/\,", r"\!\!\!\!\;/")
        mark = Sum.vertex(_ShortSum(formula), ends)
    else:
        return None
    return mark if len(formula) <= _LONGEST_LABEL else None


def pictured(tensor: Sum) -> Sum:
    """With each vertex that is drawn by its definition replaced by it."""
    return Sum(tensor.legs, tuple(pictured_term(term)[0] for term in tensor.terms))


def _picture_of(vertex: Vertex, alone: bool) -> Sum | None:
    """A projector shows its bars when it stands alone, and else its two Clebsch–Gordan vertices."""
    if isinstance(vertex, Projector) and not alone:
        half = Clebsch(Irrep(vertex.product, vertex.irrep, vertex.kind))
        legs = [str(port) for port in range(len(vertex.ports))]
        return Sum.of(
            [(ONE, [(half, [*legs[: vertex.size], 0]), (half, [*legs[vertex.size :], 0])])]
        )
    if vertex.glyph.shape == "definition" and (definition := definition_of(vertex)):
        return definition.substituted(lambda inner: _picture_of(inner, False))
    return _short_sum(vertex)


def pictured_term(term: Term) -> tuple[Term, list[int]]:
    """Also, for each of the new vertices, the number of the one that it stands for."""
    coefficient, diagram = term
    pictures = [_picture_of(vertex, len(diagram.vertices) == 1) for vertex in diagram.vertices]
    if not any(pictures):
        return term, list(range(len(pictures)))
    long_projector = len(pictures) == 1 and pictures[0] and len(pictures[0].terms) > 2
    if long_projector or {Basis, Bracket} <= set(map(type, diagram.vertices)):
        # All goes into one bracket, so that kets keep their shape and the page can break it.
        known = dict(zip(diagram.vertices, pictures))
        whole = Sum(diagram.legs, (Term(ONE, diagram),)).substituted(known.get).distributed()
        factor, factors = whole.as_product()
        new = Diagram.build(factors, diagram.legs)
        return Term(coefficient * factor, new), [0] * len(new.vertices)
    parts, sources = [(coefficient, diagram.factors[len(pictures) :])], []
    for n, picture in enumerate(pictures):
        own = picture or Sum.vertex(diagram.vertices[n])
        parts.append(own.as_product(dict(zip(own.names, diagram.indices(n)))))  # type: ignore[arg-type]
        sources += [n] * (len(own.terms[0].diagram.vertices) if len(own.terms) == 1 else 1)
    coefficient, factors = product_of(parts)
    return Term(coefficient, Diagram.build(factors, diagram.legs)), sources
