"""The values of a plan's nodes, as FLINT's polynomials in masses, scalar products and d."""

import bisect
import itertools
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ....core.limits import require
from ....core.packed import NamedRing, ring_of, sum_of
from ....core.progress import report
from ....core.scalar import ONE, Scalar
from ....core.symmetry import parity
from ...orthogonal.monomials import FIRST_VECTOR, Pair
from .plan import Node
from .words import MOST_CHORDS

_LINE = 30  # a point at a line's end holds the line's number above so many bits
_LONG = 20_000  # terms, from which a polynomial is worth reporting

Blade = tuple[int, ...]
"""The points of the antisymmetrized products at all ends, sorted."""

Structures = dict[tuple[tuple[Pair, ...], Blade], Any]
"""Polynomials, by the pairs that hold a leg and by the blade."""


def at_end(line: int, point: int) -> int:
    return line << _LINE | point


def by_line(blade: Blade, line: int) -> tuple[int, ...]:
    return tuple([entry & (1 << _LINE) - 1 for entry in blade if entry >> _LINE == line])


def link_point(number: int) -> int:
    """The point of an index that is summed between two ends."""
    return FIRST_VECTOR - 1 - number


def wedged(blade: Blade, entry: int) -> tuple[int, Blade]:
    """With one more on the right. The sign is 0 if it is there already."""
    place = bisect.bisect_left(blade, entry)
    if blade[place : place + 1] == (entry,):
        return 0, blade
    return -1 if (len(blade) - place) % 2 else 1, (*blade[:place], entry, *blade[place:])


class Polynomials:
    """A ring for some scalars, which are given with their values. One with a root or a denominator
    is a variable of its own until the end."""

    def __init__(self, scalars: Mapping[Scalar, Scalar], more: Iterable[str]) -> None:
        self._values = scalars
        self._stand_ins: dict[Scalar, str] = {}
        symbols = set(more)
        for value in scalars.values():
            if value.denominator == ONE and set(value.roots) <= {1}:
                symbols.update(value.symbols)
            else:
                symbols.add(self._stand_ins.setdefault(value, f"~{len(self._stand_ins)}"))
        self.ring = ring_of(symbols)
        self._known: dict[Scalar, Any] = {}

    def of(self, scalar: Scalar) -> Any:
        if scalar not in self._known:
            if (value := self._values.get(scalar, scalar)) in self._stand_ins:
                self._known[scalar] = self.ring.generators[self._stand_ins[value]]
            else:
                self._known[scalar] = self.ring.fraction(value)[0].get(1, self.ring.zero)
        return self._known[scalar]

    def scalar(self, polynomial: Any) -> Scalar:
        values = {name: scalar for scalar, name in self._stand_ins.items()}
        return self.ring.scalar({1: polynomial}).substitute(values)


class Values:
    """Letters are numbers here, and a word is those that a node has left."""

    def __init__(
        self,
        vectors: Mapping[int, Sequence[tuple[int, Any]]],
        masses: Mapping[int, Any],
        dots: Mapping[Pair, Any],
        ring: NamedRing,
        dimension: Any,
    ) -> None:
        self.vectors, self.masses, self.dots, self.ring = vectors, masses, dots, ring
        self._legs = {n for n, own in vectors.items() if own and own[0][0] < FIRST_VECTOR}
        self._binomials = [ring.one]
        for k in range(MOST_CHORDS):
            self._binomials.append(self._binomials[-1] * (dimension - k) / (k + 1))
        self._factors: dict[tuple[int, int | None, int], Any] = {}
        self._scalars: dict[tuple[Node, tuple[int, ...]], Any] = {}
        self._structures: dict[tuple[Node, tuple[int, ...]], Structures] = {}
        self.done = 0

    def dot(self, first: Iterable[tuple[int, Any]], second: Sequence[tuple[int, Any]]) -> Any:
        terms = (a * b * self.dots[min(p, q), max(p, q)] for p, a in first for q, b in second)
        return sum(terms, self.ring.zero)

    def _factor(self, first: int, other: int | None, number: int) -> Any:
        """A number times a letter's mass, or times its scalar product with another."""
        if (key := (first, other, number)) not in self._factors:
            if number != 1:
                value = self._factor(first, other, 1) * number
            elif other is None:
                value = self.masses[first]
            else:
                value = self.dot(self.vectors[first], self.vectors[other])
            self._factors[key] = value
        return self._factors[key]

    def _in_d(self, numbers: Sequence[int]) -> Any:
        return sum((b * n for b, n in zip(self._binomials, numbers) if n), self.ring.zero)

    def scalar(self, node: Node, word: tuple[int, ...]) -> Any:
        """For a word with no leg, and a node with no end."""
        known, factors = self._scalars, self._factors
        if not node.edges:
            total = self._in_d(node.values[0][1])
        else:
            first, total = word[0], None
            for choice, number, child in node.edges:
                other = word[choice] if choice else None
                factor = factors.get((first, other, number))
                if factor is None:
                    factor = self._factor(first, other, number)
                if factor:
                    rest = word[1:choice] + word[choice + 1 :]
                    value = known.get((child, rest))
                    term = factor * (self.scalar(child, rest) if value is None else value)
                    total = term if total is None else total + term
                    if len(total) > _LONG:
                        self._check(len(total))
        known[node, word] = total = self.ring.zero if total is None else total
        return total

    def _check(self, terms: int) -> None:
        self.done += 1
        report("multiplying polynomials", self.done)
        require("terms", terms, "the number of terms of a polynomial")

    def structures(self, node: Node, word: tuple[int, ...]) -> Structures:
        if (node, word) not in self._structures:
            if node.is_scalar and self._legs.isdisjoint(word):
                value = self._scalars.get((node, word))
                total: Structures = {((), ()): self.scalar(node, word) if value is None else value}
            else:
                total = self._sum(node, word) if node.edges else self._leaf(node)
            self._structures[node, word] = {key: value for key, value in total.items() if value}
        return self._structures[node, word]

    def _leaf(self, node: Node) -> Structures:
        total: Structures = {}
        for links, numbers in node.values:
            entries = [at_end(line, link_point(n)) for n, pair in enumerate(links) for line in pair]
            orders = math.prod(map(math.factorial, Counter(links).values()))
            total[(), tuple(sorted(entries))] = self._in_d(numbers) * parity(entries) / orders
        return total

    def _sum(self, node: Node, word: tuple[int, ...]) -> Structures:
        first, total = word[0], dict[Any, Any]()

        def add(key: Any, value: Any) -> None:
            total[key] = total[key] + value if key in total else value

        for choice, number, child in node.edges:
            other = word[choice] if choice > 0 else None
            rest = word[1:] if other is None else word[1:choice] + word[choice + 1 :]
            below = self.structures(child, rest).items()
            if choice < 0:
                for point, coefficient in self.vectors[first]:
                    entry, factors = (
                        at_end(-1 - choice, point),
                        (None, coefficient * number, coefficient * -number),
                    )
                    for (pairs, blade), value in below:
                        sign, blade = wedged(blade, entry)
                        if sign:
                            add((pairs, blade), factors[sign] * value)
            elif other is not None and (first in self._legs or other in self._legs):
                for (p, a), (q, b) in itertools.product(self.vectors[first], self.vectors[other]):
                    pair, factor = (min(p, q), max(p, q)), a * b * number
                    for (pairs, blade), value in below:
                        add((tuple(sorted((pair, *pairs))), blade), factor * value)
            elif factor := self._factor(first, other, number):
                for key, value in below:
                    add(key, factor * value)
        if len(total) > 100 or sum(map(len, total.values())) > _LONG:
            self._check(sum(map(len, total.values())))
        return total

    def product(self, word: Sequence[tuple[int, bool]], lowest: int, highest: int) -> Structures:
        """The parts of some ranks of a word of vectors, found letter by letter. For a long word in
        few vectors this is shorter than any plan. Each letter says whether its mass counts."""
        state: dict[Blade, Any] = {(): self.ring.one}
        for done, (letter, massive) in enumerate(word, 1):
            vector, new = self.vectors[letter], dict[Blade, list[Any]]()
            dots = {
                p: self.dot([(p, self.ring.one)], vector) for p in {p for b in state for p in b}
            }
            for blade, value in state.items():
                if massive:
                    new.setdefault(blade, []).append(value * self.masses[letter])
                for n, point in enumerate(blade):
                    term = value * dots[point] * (-1) ** (len(blade) - 1 - n)
                    new.setdefault(blade[:n] + blade[n + 1 :], []).append(term)
                for point, coefficient in vector:
                    sign, longer = wedged(blade, point)
                    new.setdefault(longer, []).append(value * (coefficient * sign))
            left = len(word) - done
            wanted = (
                item for item in new.items() if lowest - left <= len(item[0]) <= highest + left
            )
            state = {blade: total for blade, parts in wanted if (total := sum_of(parts))}
            self._check(sum(map(len, state.values())))
        return {((), blade): value for blade, value in state.items()}
