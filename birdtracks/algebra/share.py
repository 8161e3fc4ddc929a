"""The coefficient of a diagram in a sum.

That has a meaning only beside a basis. A diagram that is one term of the normal form has the rest
of that basis beside it. Any other has the terms of the sum as they stand; and a projector has the
projectors that are orthogonal to it. So the coefficient of the white bar is 2 in 2*sym + 3*asym, and
also once that is multiplied out. Where these readings differ, there is no answer.
"""

from collections import Counter
from collections.abc import Callable, Iterable

from ..core.canonical import canonical
from ..core.diagram import EMPTY, Diagram
from ..core.errors import BirdtracksError
from ..core.notices import warn
from ..core.scalar import ONE, ZERO, Scalar
from ..core.sums import Sum, Term, multiply
from ..core.typeset import TEXT
from ..core.vertex import Vertex
from .decide import is_zero
from .parts import powers_in
from .reduce import expanded, reduced, with_values
from .relations.relation import Unknown, unknowns_in
from .scope import Scope, Sides
from .simplify import normal_form, simplify
from .solve import express

_USE_A_BASIS = "'express' takes a whole basis"
_MARK = "~mark"


def _as_typed(tensor: Sum, scope: Scope) -> Sum:
    return tensor.distributed().collected()


_FORMS: tuple[Callable[[Sum, Scope], Sum], ...] = (_as_typed, reduced, expanded, simplify)
"""In which a diagram may stand as a term."""


def _as_a_term(tensor: Sum, term: Term) -> Scalar:
    found = (value for value, diagram in tensor.terms if diagram == term.diagram)
    return next(found, ZERO) / term.coefficient


def _in_the_normal_form(tensor: Sum, diagram: Sum, scope: Scope) -> Scalar:
    """They are put into it together, since it writes `eps` and `epst` as whichever it is given."""
    both = normal_form(tensor + diagram.scaled(Scalar.symbol(_MARK)), scope)
    alone = both.mapped(lambda value: value.substitute({_MARK: ZERO}))
    marked = both.mapped(lambda value: value.substitute({_MARK: ONE})) - alone
    return _as_a_term(alone, marked.collected().terms[0])


def _as_written(tensor: Sum, diagram: Sum, scope: Scope) -> Scalar:
    """In the first form in which the diagram is one of the terms. If no rule changes it, other terms
    may still turn into it."""
    stays = reduced(diagram, scope) == _as_typed(diagram, scope)
    for form in _FORMS[stays:]:
        terms = with_values(form(diagram, scope), scope).terms
        if len(terms) == 1 and (
            value := _as_a_term(with_values(form(tensor, scope), scope), terms[0])
        ):
            return value
    return ZERO


def _eigenvalue(tensor: Sum, diagram: Sum, sides: Sides, scope: Scope) -> Scalar | None:
    """If the diagram is a projector, on whose image the tensor is a number."""
    ports, joints = dict(diagram.legs), [f"~{n}" for n in range(len(sides.left))]
    left, right = [ports[name] for name in sides.left], [ports[name].mate for name in sides.right]
    if not left or left != right or 2 * len(left) != len(ports):
        return None

    def times(other: Sum) -> Sum:
        first = diagram.renamed(dict(zip(sides.right, joints)))
        return multiply(first, other.renamed(dict(zip(sides.left, joints))))

    if not is_zero(times(diagram) - diagram, scope):
        return None
    found = express(times(tensor), [diagram], scope) if tensor.terms else [ZERO]
    return found and found[0]  # type: ignore[return-value]


def _share(tensor: Sum, diagram: Sum, sides: Sides, scope: Scope) -> Scalar:
    if not (terms := normal_form(diagram, scope).terms):
        raise BirdtracksError("this diagram is zero, so it has no coefficient")
    eigenvalue = _eigenvalue(tensor, diagram, sides, scope) if diagram.all_vertices else None
    if len(terms) == 1 and eigenvalue is None:
        return _in_the_normal_form(tensor, diagram, scope)
    written = _as_written(tensor, diagram, scope) if len(terms) > 1 else ZERO
    if eigenvalue is not None:
        if written and written != eigenvalue:
            raise BirdtracksError(
                f"as a term this has the coefficient {TEXT.scalar(written)}, and as a projector "
                f"{TEXT.scalar(eigenvalue)}, since other terms hold it too; {_USE_A_BASIS}"
            )
        return eigenvalue
    if written:
        return written
    if all(len(form(diagram, scope).terms) > 1 for form in _FORMS):
        raise BirdtracksError(f"this is no single diagram; {_USE_A_BASIS}")
    others = [Sum(tensor.legs, (Term(ONE, term),)) for _, term in reduced(tensor, scope).terms]
    if others and express(diagram, others, scope) is not None:
        raise BirdtracksError(
            "this diagram is no term of the sum, but a combination of its terms, so its "
            f"coefficient depends on the others; {_USE_A_BASIS}"
        )
    return ZERO


def _coefficient(tensor: Sum, diagram: Sum, sides: Sides, scope: Scope) -> Scalar:
    """A factor that the diagram is written with is divided out."""
    factor = diagram.terms[0].coefficient if len(diagram.terms) == 1 else ONE
    share = _share(tensor, diagram.scaled(factor.inverse()), sides, scope)
    quotient = share / (factor := factor.substitute(scope.values))
    if left := [name for name in powers_in(factor) or () if name in quotient.symbols]:
        power = f"for the term with that power of {left[0]}, take one coefficient of the other"
        if len((quotient * share.denominator).denominator.symbols) > 0:
            raise BirdtracksError(
                f"{TEXT.scalar(factor)} is no factor of this diagram here; {power}"
            )
        warn(f"{TEXT.scalar(factor)} is divided out, and {left[0]} is left in the result; {power}")
    return quotient


def _unknowns(diagram: Diagram, vertices: Iterable[int]) -> Counter[Vertex]:
    return Counter(v for n in vertices if isinstance(v := diagram.vertices[n], Unknown))


def _spare_vertices(term: Diagram, wanted: Diagram) -> list[int]:
    """Those of the closed factors with states or tensors in them that the diagram does not need."""
    needed, left = (_unknowns(d, range(len(d.vertices))) for d in (wanted, term))
    kept = {canonical(wanted.extract(part)[0]).diagram for part in wanted.components()}
    spare = []
    for part in term.components():
        piece, unknowns = term.extract(part)[0], _unknowns(term, part)
        is_a_number = unknowns and not piece.legs and canonical(piece).diagram not in kept
        if is_a_number and left - unknowns >= needed:
            spare += part
            left -= unknowns
    return spare


def coefficient_of_diagram(tensor: Sum, diagram: Sum, sides: Sides, scope: Scope) -> Sum:
    """Closed factors such as dot(e,p) or ū u are numbers, and go into it. That of 1 has none."""
    if tensor.terms and tensor.legs != diagram.legs:
        raise BirdtracksError("the diagram must have the same open legs as the expression")
    wanted = reduced(diagram, scope).terms if unknowns_in(tensor) and diagram.value is None else ()
    by_factor: dict[Diagram, list[Term]] = {}
    for value, term in reduced(tensor, scope).terms if wanted else ():
        spare = _spare_vertices(term, wanted[0].diagram)
        sign, factor, _ = canonical(term.extract(spare)[0])
        rest = Diagram.build(term.without(spare), term.legs)
        by_factor.setdefault(factor, []).append(Term(value * sign, rest))
    if by_factor.keys() <= {EMPTY}:
        return Sum.scalar(_coefficient(tensor, diagram, sides, scope))
    shares = (
        Term(_coefficient(Sum(tensor.legs, tuple(terms)), diagram, sides, scope), factor)
        for factor, terms in by_factor.items()
    )
    return Sum((), tuple(share for share in shares if share.coefficient)).collected()
