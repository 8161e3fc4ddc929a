"""The sum over diagrams: each distinct group of words once, and one polynomial for each structure."""

import itertools
import operator
from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from typing import Any, NamedTuple

from ....algebra.reduce import by_rules
from ....algebra.scope import Scope
from ....algebra.vectors import Vector, scalar_product
from ....core.canonical import Canonical, canonical
from ....core.diagram import Diagram, Factor, Index, Leg, line_of
from ....core.limits import require
from ....core.polynomial import Polynomial
from ....core.progress import report
from ....core.scalar import ONE, Scalar
from ....core.sums import Product, Sum, Term
from ...orthogonal.epsilon import Epsilon
from ...orthogonal.group import vector_kind
from ...orthogonal.monomials import FIRST_VECTOR, Points
from ..matrices import Gamma5, antisymmetrized, strung
from .groups import Groups, Structure, Total, times
from .values import Polynomials, Values
from .words import Alphabet, Combination, Letter, Reading, Word


class _Key(NamedTuple):
    """What stays outside the polynomials."""

    rest: Diagram
    scale: Scalar  # a root over a denominator


def _closed_parts_out(rest: Diagram, scope: Scope) -> tuple[Scalar, Diagram]:
    """The value of the closed parts that have one, such as colour factors, and what is left."""
    factor, valued = ONE, list[int]()
    for part in rest.components():
        closed = not any(isinstance(index, str) for n in part for index in rest.indices(n))
        if closed and (value := _value(canonical(rest.extract(part)[0]), scope)) is not None:
            factor, valued = factor * value, valued + part
    sign, diagram, _ = canonical(Diagram.build(rest.without(valued), rest.legs))
    return factor * sign, diagram


@lru_cache(maxsize=4096)
def _value(form: Canonical, scope: Scope) -> Scalar | None:
    return by_rules(Sum((), (Term(Scalar.of(form.sign), form.diagram),)), scope).value


class Calculation:
    def __init__(
        self,
        terms: Sequence[tuple[Scalar, Reading]],
        alphabet: Alphabet,
        scope: Scope,
        values: bool,
    ) -> None:
        self.kind, self.known = vector_kind(scope), scope.values if values else {}
        self._work: dict[_Key, dict[Any, list[Scalar]]] = {}
        rests: dict[Diagram, tuple[Scalar, Diagram]] = {}
        for coefficient, (factor, dots, groups, factors) in terms:
            if (rest := Diagram.build(factors)) not in rests:
                rests[rest] = _closed_parts_out(rest, scope)
            coefficient = (coefficient * factor * rests[rest][0]).substitute(self.known)
            self._add(coefficient, rests[rest][1], (tuple(dots), tuple(sorted(groups, key=repr))))
        letters = {n: e for n, e in enumerate(alphabet.entries) if isinstance(e, Letter)}
        sums = {
            v for work in self._work.values() for dots, _ in work for pair in dots for v in pair
        }
        sums |= {letter.vector for letter in letters.values()}
        self.points = Points(self.kind, (), (name for vector in sums for name, _ in vector))
        dots_of = {
            (self.points.vector(a), self.points.vector(b)): Scalar.symbol(scalar_product(a, b))
            for a, b in itertools.combinations_with_replacement(self.points.vectors, 2)
        }
        scalars = {*dots_of.values(), *(c for vector in sums for _, c in vector)}
        scalars |= {c for entry in alphabet.entries for c in entry if isinstance(c, Scalar)}
        self._given = {scalar: scalar.substitute(self.known) for scalar in scalars}
        outer = {
            s for work in self._work.values() for cs in work.values() for c in cs for s in c.symbols
        }
        self.polynomials = Polynomials(self._given, outer | {*self.kind.dimension.symbols})
        of = self.polynomials.of
        self.values = Values(
            {
                n: self._on_points(e.vector) or [(self.points.index(e.leg), of(ONE))]
                for n, e in letters.items()
            },
            {n: of(letter.mass) for n, letter in letters.items()},
            {pair: of(dot) for pair, dot in dots_of.items()},
            self.polynomials.ring,
            of(self.kind.dimension),
        )
        self.groups = Groups(alphabet, self.values, self.polynomials, self.kind.group.size)

    def _add(self, coefficient: Scalar, rest: Diagram, job: Any) -> None:
        denominator = coefficient.denominator
        by_root: dict[int, Polynomial] = {}
        for (root, powers), number in (coefficient * denominator).top.items():
            by_root.setdefault(root, {})[1, powers] = number
        for root, top in by_root.items():
            key = _Key(rest, Scalar.sqrt(root) / denominator)
            self._work.setdefault(key, {}).setdefault(job, []).append(Scalar(top))

    def _on_points(self, vector: Combination) -> list[tuple[int, Any]]:
        return [(self.points.vector(name), self.polynomials.of(c)) for name, c in vector]

    def _job(
        self, coefficient: Scalar, dots: Sequence[Any], groups: Sequence[tuple[Word, ...]]
    ) -> Total:
        factor = self.polynomials.ring.fraction(coefficient)[0].get(1, self.values.ring.zero)
        for first, second in dots:
            factor = factor * self.values.dot(self._on_points(first), self._on_points(second))
        total: Total = {Structure(): factor} if factor else {}
        for number, group in enumerate(groups):
            total = total and times(total, self.groups.value(group), self.values, number)
        return total

    def terms(self, legs: tuple[Leg, ...]) -> Iterator[Term]:
        count, done = sum(map(len, self._work.values())), 0
        results: dict[tuple[Diagram, Structure], list[Scalar]] = {}
        for (rest, scale), work in self._work.items():
            parts: dict[Structure, _RunningSum] = {}
            for job, coefficients in work.items():
                report("taking traces", done := done + 1, count)
                for structure, value in self._job(Scalar.total(coefficients), *job).items():
                    parts.setdefault(structure, _RunningSum()).add(value)
            for structure, running in parts.items():
                value = self.polynomials.scalar(running.total()) * scale
                results.setdefault((rest, structure), []).append(value)
        for (rest, structure), scalars in results.items():
            if total := Scalar.total(scalars):
                factor, factors = self._factors(structure)
                yield Term(total * factor, Diagram.build([*factors, *rest.factors], legs))

    def _factors(self, structure: Structure) -> Product:
        factors: list[Factor] = []

        def index(point: int) -> Index:
            if point < len(self.points.indices):
                return self.points.indices[point]
            if point < FIRST_VECTOR:
                return "link", point
            factors.append(
                (Vector(self.points.vectors[point - FIRST_VECTOR], self.kind), [slot := object()])
            )
            return slot

        epsilon = Epsilon(self.kind, False)
        main: list[Factor] = [(epsilon, list(map(index, points))) for points in structure.epsilons]
        main += [(line_of(self.kind), list(map(index, pair))) for pair in structure.pairs]
        for (row, column), points, axial in structure.lines:
            word = antisymmetrized(self.kind, list(map(index, points)))
            main += strung(row, [*word, (Gamma5(self.kind), [])] if axial else word, column)
        count = len(structure.epsilons)
        return epsilon.to_determinant**-count if count else ONE, main + factors


class _RunningSum:
    """Adds polynomials of like length, so that a long sum is not copied for each short one."""

    def __init__(self) -> None:
        self._stack: list[Any] = []

    def add(self, value: Any) -> None:
        while self._stack and len(self._stack[-1]) <= 2 * len(value):
            value = value + self._stack.pop()
        require("terms", len(value), "the number of terms of a polynomial")
        self._stack.append(value)

    def total(self) -> Any:
        return reduce(operator.add, reversed(self._stack))
