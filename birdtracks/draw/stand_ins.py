"""Vertices that are drawn as something else: by their definition, or as one labelled mark."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..core.diagram import Diagram
from ..core.scalar import ONE
from ..core.sums import Bracket, Sum, Term, product_of
from ..core.vertex import Glyph, Port, Vertex
from ..notation.declarations import DEFAULT
from ..notation.printer import LatexPrinter
from ..notation.value import COLUMN_LEG, ROW_LEG
from ..tensors.dirac import SPINOR, Gamma, Gamma5
from ..tensors.irreps import Clebsch, Irrep
from ..tensors.lines import Vector
from ..tensors.projectors import Projector

_LONGEST_LABEL = 70  # characters of LaTeX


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


def _short_sum(vertex: Vertex) -> Sum | None:
    if type(vertex) is not Bracket or len(vertex.ports) != 2 or not vertex.matrix_ports:
        return None
    plain = all(
        sum(isinstance(own, Gamma) for own in diagram.vertices) == len(diagram.find(Vector)) <= 1
        and all(isinstance(own, Gamma | Gamma5 | Vector) for own in diagram.vertices)
        and len(diagram.chains) <= 1
        and not diagram.loops
        for _, diagram in vertex.inner.terms
    )
    if not plain or vertex.ports[0].kind != SPINOR or len(vertex.inner.terms) > 4:
        return None
    ends = [str(port) for port in vertex.matrix_ports]
    formula = LatexPrinter(DEFAULT).sum(
        vertex.inner.renamed(dict(zip(ends, (ROW_LEG, COLUMN_LEG))))
    )
    formula = formula.replace(r"\!\!\!/\,", r"\!\!/")  # the slash sits further left than in TeX
    return Sum.vertex(_ShortSum(formula), ends) if len(formula) <= _LONGEST_LABEL else None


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
    if vertex.glyph.shape == "definition" and (definition := vertex.definition()):
        return definition.substituted(lambda inner: _picture_of(inner, False))
    return _short_sum(vertex)


def pictured_term(term: Term) -> tuple[Term, list[int]]:
    """Also, for each of the new vertices, the number of the one that it stands for."""
    coefficient, diagram = term
    pictures = [_picture_of(vertex, len(diagram.vertices) == 1) for vertex in diagram.vertices]
    if not any(pictures):
        return term, list(range(len(pictures)))
    if len(pictures) == 1 and pictures[0] and len(pictures[0].terms) > 2:
        # Closed lines go into a long bracket, so that a line of the page can break between terms.
        whole = Sum(diagram.legs, (Term(ONE, diagram),)).substituted(lambda _: pictures[0])
        return Term(coefficient, Diagram.build(whole.as_product()[1], diagram.legs)), [0]
    parts, sources = [(coefficient, diagram.factors[len(pictures) :])], []
    for n, picture in enumerate(pictures):
        own = picture or Sum.vertex(diagram.vertices[n])
        parts.append(own.as_product(dict(zip(own.names, diagram.indices(n)))))  # type: ignore[arg-type]
        sources += [n] * (len(own.terms[0].diagram.vertices) if len(own.terms) == 1 else 1)
    coefficient, factors = product_of(parts)
    return Term(coefficient, Diagram.build(factors, diagram.legs)), sources
