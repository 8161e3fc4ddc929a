"""Splitting lines of one group into irreps, one line after another.

Gluon exchange between the new line and the earlier ones splits most of a projector. What is left
is split by other Hermitian operators, until a random one is a multiple of it.
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Sequence
from functools import cache, cached_property, lru_cache, partial, reduce
from typing import NamedTuple

from ...core.errors import BirdtracksError
from ...core.limits import require
from ...core.progress import report
from ...core.radicals import square_root
from ...core.scalar import ONE, Scalar
from ...core.sums import Sum, numbers
from ..colour.group import ColourGroup
from .algebra import Algebra, Element, Operator
from .explicit import ExplicitAlgebra
from .lines import Lines
from .spectra import eigenvalues, in_a_large_dimension


class Part(NamedTuple):
    """A Hermitian projector, and multiplication by it."""

    element: Element
    times: Operator
    dimension: Scalar


def _composed(*operators: Operator) -> Operator:
    return lambda element: reduce(lambda own, operator: operator(own), operators[::-1], element)


class Splitting:
    def __init__(self, lines: Lines) -> None:
        explicit = isinstance(lines.group, ColourGroup) and not lines.group.is_classical
        self.lines, self.algebra = lines, (ExplicitAlgebra if explicit else Algebra)(lines)
        self._chance = random.Random(0)
        unit = self.algebra.element(lines.unit)
        self.parts = [Part(unit, self.algebra.operator(lines.unit), self.algebra.trace(unit))]
        for line in range(len(lines.names)):
            self.parts = list(self._with_line(line))
        self.tensor = cache(self._tensor)
        self._from_the_first: dict[int, tuple[Element, Scalar]] = {}

    def _simple_operators(self, legs: Sequence[int]) -> list[Sum]:
        """Those that link some legs to each other and to earlier ones."""
        pairs = (self.lines.on_two_legs(other, leg) for leg in legs for other in range(leg))
        return [*itertools.chain(*map(self.lines.on_one_leg, legs), *pairs)]

    def _random(self, tensors: Sequence[Sum]) -> Operator:
        terms = (tensor.scaled(Scalar.of(self._chance.randrange(1, 1000))) for tensor in tensors)
        return self.algebra.operator(sum(terms, Sum()))

    def _with_line(self, line: int) -> Iterator[Part]:
        algebra, lines, legs = self.algebra, self.lines, self.lines.legs[line]
        earlier, simple = range(legs[0]), self._simple_operators(legs)
        exchange = algebra.operator(lines.exchange(earlier, legs))
        one, other = self._random(simple), self._random(simple)

        def test(element: Element) -> Element:
            return algebra.combination([(ONE, one(element)), (ONE, other(other(element)))])

        # A gluon that an irrep takes in and gives out again singles out one copy of that irrep.
        absorbing = []
        if lines.names[line] in ("adjoint", "bivector") and line:
            absorbing = [
                [
                    algebra.operator(lines.absorbing(line, *own))
                    for own in ((some, earlier), (earlier, some))
                ]
                for some in (earlier, *([leg] for leg in earlier))
            ]
        others = list(map(algebra.operator, simple))
        for done, whole in enumerate(self.parts):
            report(f"adding line {line + 1}", done, len(self.parts))
            copies = [_composed(out, whole.times, back) for out, back in absorbing]
            for part in self._split(whole, exchange, commutes=True) or [whole]:
                yield from self._irreducible(part, test, [*copies, *others])

    def _irreducible(
        self, part: Part, test: Operator, splitters: Sequence[Operator]
    ) -> Iterator[Part]:
        trace, image = self.algebra.trace, test(part.element)
        if trace(test(part.times(image))) * part.dimension == trace(image) ** 2:
            yield part
            return
        for operator in splitters:
            if pieces := self._split(part, operator):
                for piece in pieces:
                    yield from self._irreducible(piece, test, splitters)
                return
        raise BirdtracksError(f"no rational projectors were found for all irreps in {self.lines}")

    def _split(self, part: Part, operator: Operator, commutes: bool = False) -> list[Part]:
        """By the eigenvalues of an operator within it; nothing if that gives no new projectors."""
        algebra, within = self.algebra, operator if commutes else _composed(part.times, operator)

        def traces() -> Iterator[Scalar]:
            yield part.dimension
            power = part.element
            while True:
                yield algebra.trace(power := operator(power))
                power = power if commutes else part.times(power)

        def projected(value: Scalar, element: Element) -> Element:
            for root in (root for root in roots if root != value):
                scale = 1 / (value - root)
                element = algebra.combination([(scale, within(element)), (-root * scale, element)])
            return element

        roots, pieces = eigenvalues(traces()) or [], []
        for value in roots if roots[1:] else ():
            element = projected(value, part.element)
            times = _composed(partial(projected, value), part.times)
            pieces.append(Part(element, times, algebra.trace(element)))
        return pieces

    @cached_property
    def casimirs(self) -> list[Scalar]:
        legs = range(len(self.lines.ports))
        casimir = self.algebra.operator(self.lines.exchange(legs, legs))
        return [self.algebra.trace(casimir(part.element)) / part.dimension for part in self.parts]

    def is_real(self, n: int) -> bool:
        if any(port.flow for port in self.lines.ports):
            return False
        element = self.parts[n].element
        return not self.algebra.combination(
            [(ONE, element), (-ONE, self.algebra.transposed(element))]
        ).above

    @cached_property
    def _mixers(self) -> list[Operator]:
        """Their product leads from any irrep to each of its copies."""
        tensors = [self.lines.unit, *self._simple_operators(range(len(self.lines.ports)))]
        return [self._random(tensors)] * (len(self.lines.ports) + 1)

    @cached_property
    def firsts(self) -> list[int]:
        """For each irrep, the first that is equivalent to it."""
        firsts, mixed = list[int](), dict[int, Element]()
        kinds = [(part.dimension, casimir) for part, casimir in zip(self.parts, self.casimirs)]
        for n, part in enumerate(self.parts):
            report("finding equivalent irreps", n, len(self.parts))
            for first in (own for own in dict.fromkeys(firsts) if kinds[own] == kinds[n]):
                if first not in mixed:
                    mixed[first] = _composed(*self._mixers)(self.parts[first].element)
                transition = part.times(mixed[first])
                if norm := self.algebra.trace(_composed(*self._mixers[::-1])(transition)):
                    leading = self.algebra.tensor(transition).terms[0].coefficient
                    sign = -1 if in_a_large_dimension(leading) < 0 else 1
                    ratio = norm / part.dimension
                    large = dict.fromkeys(ratio.symbols, 1_000)
                    self._from_the_first[n] = transition, square_root(ratio, large) * sign
                    firsts.append(first)
                    break
            else:
                firsts.append(n)
        return firsts

    def _tensor(self, left: int, right: int) -> Sum:
        """The projector; or the transition between two equivalent irreps, which keeps norms."""
        if left == right:
            return self.algebra.tensor(self.parts[left].element)
        if left < right:
            legs = numbers(2 * self.algebra.size)
            mirror = dict(zip(legs, legs[self.algebra.size :] + legs[: self.algebra.size]))
            return self.tensor(right, left).conjugate().renamed(mirror)
        first = self.firsts[left]
        element, scale = self._from_the_first[left]
        if right != first:
            other, other_scale = self._from_the_first[right]
            element = _composed(self.parts[left].times, *self._mixers, self.algebra.adjoint)(other)
            scale *= other_scale
        return self.algebra.tensor(element).scaled(1 / scale)


_splitting = lru_cache(maxsize=16)(Splitting)


def splitting(lines: Lines) -> Splitting:
    require("basis", lines.number_of_tensors, f"an estimate of the number of tensors on {lines}")
    return _splitting(lines)
