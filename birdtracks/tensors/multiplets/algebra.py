"""The invariant operators on lines of one group, as vectors on a basis of diagrams that grows as
it is needed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, reduce
from typing import Any, NamedTuple

from ...algebra.reduce import swept
from ...core.diagram import Diagram
from ...core.packed import ring_of
from ...core.progress import report
from ...core.scalar import ONE, ZERO, Scalar
from ...core.sums import Sum, Term, multiply, numbers
from ...evaluate.sweep import sweep
from ...rewrite.lines import loop
from ...rewrite.strategy import exhaust
from ..colour.forms import ORIENTING, form_pair
from ..colour.rules import colour_completeness, quark_bubble, traceless
from .lines import Lines

_TIDYING = (traceless, loop, form_pair, colour_completeness, quark_bubble, *ORIENTING)


class Element(NamedTuple):
    """FLINT's polynomials, by the number of a basis diagram, over one denominator."""

    above: dict[int, Any]
    below: Any


Operator = Callable[[Element], Element]


class Algebra:
    """The basis is that of a large dimension. In a small one, an element is zero if its norm is."""

    def __init__(self, lines: Lines) -> None:
        self.lines, self.size = lines, len(lines.ports)
        self.ring = ring_of(lines.group.dimension.symbols)
        self.basis: list[Term] = []
        self._numbers: dict[Diagram, int] = {}
        self._product = cache(self._product_with)
        self._trace = cache(self._trace_of)
        self.adjoint = self._linear(lambda n: self._mirrored(self._member(n).conjugate()))
        self.transposed = self._linear(lambda n: self._mirrored(self._member(n)))

    def _member(self, n: int) -> Sum:
        return Sum(self.basis[n].diagram.legs, (self.basis[n],))

    def _mirrored(self, tensor: Sum) -> Element:
        legs = numbers(2 * self.size)
        return self.element(tensor.renamed(dict(zip(legs, legs[self.size :] + legs[: self.size]))))

    def _coordinates(self, term: Term) -> Iterable[tuple[Scalar, int]]:
        for factor, diagram in exhaust(swept(Sum(term.diagram.legs, (term,))), _TIDYING).terms:
            if diagram not in self._numbers:
                self._numbers[diagram] = len(self.basis)
                self.basis.append(Term(ONE, diagram))
            yield factor, self._numbers[diagram]

    def _closed_value(self, closed: Sum) -> Scalar:
        return Scalar.total(c * (exhaust(sweep(d), [loop]).value or ZERO) for c, d in closed.terms)

    def element(self, tensor: Sum) -> Element:
        one = self.ring.one
        parts = (own for term in tensor.terms for own in self._coordinates(term))
        return self.combination([(factor, Element({n: one}, one)) for factor, n in parts])

    def tensor(self, element: Element) -> Sum:
        terms = (
            Term(
                self.ring.scalar({1: above}, element.below) * self.basis[n].coefficient,
                self.basis[n].diagram,
            )
            for n, above in element.above.items()
        )
        return Sum(self.lines.unit.legs, tuple(terms)).collected()

    def combination(self, parts: Sequence[tuple[Scalar, Element]]) -> Element:
        fractions = ((self.ring.fraction(factor), own) for factor, own in parts if factor)
        return self._sum(
            [(top[1], Element(own.above, own.below * below)) for (top, below), own in fractions],
            self.ring.one,
        )

    def _sum(self, parts: Sequence[tuple[Any, Element]], below: Any) -> Element:
        common = self.ring.one
        for _, own in parts:
            if own.below != common and not (common % own.below).is_zero():
                common *= own.below / common.gcd(own.below)
        total: dict[int, Any] = {}
        for factor, own in parts:
            factor = factor * (common / own.below)
            for n, entry in own.above.items():
                total[n] = total[n] + factor * entry if n in total else factor * entry
        total = {n: entry for n, entry in total.items() if not entry.is_zero()}
        below *= common
        shared = reduce(lambda a, b: a if a.is_constant() else a.gcd(b), total.values(), below)
        return Element({n: entry / shared for n, entry in total.items()}, below / shared)

    def _linear(self, image: Callable[[int], Element]) -> Operator:
        image = cache(image)
        return lambda own: self._sum(
            [(entry, image(n)) for n, entry in own.above.items()], own.below
        )

    def _product_with(self, first: int, second: int) -> Element:
        report("multiplying operators", len(self.basis))
        legs, joints = numbers(2 * self.size), [f"~{k}" for k in range(self.size)]
        left = self._member(first).renamed(dict(zip(legs[self.size :], joints)))
        return self.element(multiply(left, self._member(second).renamed(dict(zip(legs, joints)))))

    def operator(self, tensor: Sum) -> Operator:
        """It multiplies from the left."""
        left = cache(lambda: self.element(tensor))

        def column(n: int) -> Element:
            products = [(entry, self._product(k, n)) for k, entry in left().above.items()]
            return self._sum(products, left().below)

        return self._linear(column)

    def _trace_of(self, n: int) -> Element:
        legs = numbers(2 * self.size)
        value = self._closed_value(self._member(n).renamed(dict(zip(legs[self.size :], legs))))
        return self.combination([(value, Element({0: self.ring.one}, self.ring.one))])

    def trace(self, element: Element) -> Scalar:
        total = self._sum(
            [(entry, self._trace(n)) for n, entry in element.above.items()], element.below
        )
        return self.ring.scalar({1: total.above.get(0, self.ring.zero)}, total.below)
