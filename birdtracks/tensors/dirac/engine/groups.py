"""The value of a group of words that chords join."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ....core.limits import require
from ....core.packed import sum_of
from ...orthogonal.monomials import FIRST_VECTOR, Pair, Tensor, contract
from .plan import AXIAL, CLOSED, OPEN, Planner, Shape
from .values import Polynomials, Structures, Values, by_line, link_point
from .words import Alphabet, Chirality, Word

_SWEPT_FROM, _SWEPT_UP_TO_VECTORS = 13, 8
_LINKS_A_GROUP = 64
_FIRST_LINK = link_point(_LINKS_A_GROUP - 1)


class Structure(NamedTuple):
    """A product of ε, metrics, vectors and open lines, on points. Its ε is that of `monomials`."""

    epsilons: tuple[tuple[int, ...], ...] = ()
    pairs: tuple[Pair, ...] = ()
    lines: tuple[tuple[tuple[str, str], tuple[int, ...], bool], ...] = ()  # ends, points, γ5 behind


Total = dict[Structure, Any]


def add_to(total: dict[Any, Any], key: Any, value: Any) -> None:
    total[key] = total[key] + value if key in total else value


class Groups:
    def __init__(
        self, alphabet: Alphabet, values: Values, polynomials: Polynomials, size: int | None
    ) -> None:
        self.alphabet, self.values, self.polynomials, self.size = (
            alphabet,
            values,
            polynomials,
            size,
        )
        self._planner = Planner()
        self._known: dict[tuple[Word, ...], Total] = {}
        self._one = values.ring.one

    def value(self, group: tuple[Word, ...]) -> Total:
        if group not in self._known:
            total: Total = {}
            loops = 4 ** sum(not word.ends for word in group)
            for axial, structures in self._by_chirality(group):
                for (pairs, blade), value in structures.items():
                    parts = [(w.ends, by_line(blade, n), axial[n]) for n, w in enumerate(group)]
                    epsilons = tuple(points for ends, points, odd in parts if odd and not ends)
                    lines = tuple((ends, points, odd) for ends, points, odd in parts if ends)
                    add_to(total, Structure(epsilons, pairs, lines), value * loops)
            self._known[group] = with_one_epsilon(total, self.values)
        return self._known[group]

    def _chirality(self, symbol: int) -> Chirality | None:
        entry = self.alphabet.entries[symbol] if symbol >= 0 else None
        return entry if isinstance(entry, Chirality) else None

    def _with_gamma5_behind(self, word: Word, bits: Iterator[int]) -> dict[tuple[bool, int], Any]:
        """The coefficient for each choice of γ5 and of the letters present. A mass and a slashed
        vector let γ5 pass with different signs, so a word that holds it is parted by its masses."""
        parted = any(map(self._chirality, word.symbols))
        states = {(False, 0): self._one}
        for symbol in word.symbols:
            new: dict[tuple[bool, int], Any] = {}
            if chirality := self._chirality(symbol):
                plain, axial = map(self.polynomials.of, chirality)
                for (odd, mask), value in states.items():
                    add_to(new, (odd, mask), value * plain)
                    add_to(new, (not odd, mask), value * axial)
            else:
                bit, mass = (next(bits), self.values.masses[symbol]) if symbol >= 0 else (0, None)
                for (odd, mask), value in states.items():
                    new[odd, mask | bit] = -value if odd else value
                    if parted and mass:
                        new[odd, mask] = value * mass
            states = {key: value for key, value in new.items() if value}
            require("states", 20 * len(states), "the work to move γ5 past the masses of a line")
        return states

    def _by_chirality(self, group: Sequence[Word]) -> Iterator[tuple[tuple[bool, ...], Structures]]:
        letters, chords, position = [], dict[int, list[int]](), 0
        for line, word in enumerate(group):
            parted = any(map(self._chirality, word.symbols))
            for symbol in word.symbols:
                if symbol < 0:
                    chords.setdefault(symbol, []).extend((position, line))
                elif not self._chirality(symbol):
                    letters.append(
                        (position, line, bool(self.values.masses[symbol]) and not parted, symbol)
                    )
                position += 1
        # Legs go first, so that all below them is scalar; and the longest products are by short sums.
        order = sorted(letters, key=lambda own: self._cost(own[3]))
        bits = iter([1 << order.index(letter) for letter in letters])
        choices = [self._with_gamma5_behind(word, bits).items() for word in group]
        require("states", 20 * math.prod(map(len, choices)), "the work to move γ5 past masses")
        roots: dict[tuple[bool, ...], dict[int, Any]] = {}
        for chosen in itertools.product(*choices):
            axial, mask = tuple(odd for (odd, _), _ in chosen), sum(mask for (_, mask), _ in chosen)
            roots.setdefault(axial, {})[mask] = math.prod(
                (value for _, value in chosen), start=self._one
            )
        spans = tuple((a, b, 1 << one ^ 1 << other) for a, one, b, other in chords.values())
        for axial, masks in roots.items():
            ends = tuple(
                OPEN if w.ends else AXIAL if odd else CLOSED for w, odd in zip(group, axial)
            )
            shape = Shape(tuple(own[:3] for own in order), spans, ends, self.size)
            yield axial, self._total(shape, [own[3] for own in order], masks)

    def _cost(self, letter: int) -> int:
        vector = self.values.vectors[letter]
        return len(vector) if not vector or vector[0][0] >= FIRST_VECTOR else 0

    def _total(self, shape: Shape, letters: Sequence[int], masks: Mapping[int, Any]) -> Structures:
        parts: dict[Any, list[Any]] = {}
        for factor, structures in zip(
            masks.values(), self._structures(shape, letters, tuple(masks))
        ):
            for key, value in structures[1].items():
                parts.setdefault(key, []).append(value * (factor * structures[0]))
        return {key: sum_of(summands) for key, summands in parts.items()}

    def _structures(
        self, shape: Shape, letters: Sequence[int], masks: tuple[int, ...]
    ) -> Iterator[tuple[int, Structures]]:
        points = {point for letter in letters for point, _ in self.values.vectors[letter]}
        few = len(points) <= _SWEPT_UP_TO_VECTORS and min(points, default=0) >= FIRST_VECTOR
        if few and not shape.chords and len(letters) >= _SWEPT_FROM:
            ranks = {CLOSED: (0, 0), AXIAL: (4, 4), OPEN: (0, self.size or len(points))}[
                shape.ends[0]
            ]
            for mask in masks:
                present = sorted(
                    n for k, n in enumerate(zip(shape.letters, letters)) if mask >> k & 1
                )
                word = [(letter, massive) for (_, _, massive), letter in present]
                yield 1, self.values.product(word, *ranks)
            return
        for mask, (number, node) in zip(masks, self._planner.plan(shape, masks)):
            letters_left = tuple([letter for n, letter in enumerate(letters) if mask >> n & 1])
            yield number, self.values.structures(node, letters_left) if number and node else {}


def with_one_epsilon(total: Total, values: Values) -> Total:
    """Two ε are a determinant of metrics. Beside open lines that is left to the rules."""
    result: Total = {}
    for structure, value in total.items():
        if len(structure.epsilons) < 2 or structure.lines:
            add_to(result, structure, value)
            continue
        product: Tensor = {(structure.epsilons[0], structure.pairs): 1}
        for points in structure.epsilons[1:]:
            product = contract(product, {(points, ()): 1}, 4)
        factors: Total = {}
        for (points, pairs), number in product.items():
            dots = [values.dots[pair] for pair in pairs if pair[0] >= FIRST_VECTOR]
            new = Structure((points,) if points else (), pairs[: len(pairs) - len(dots)])
            add_to(factors, new, math.prod(dots, start=values.ring.one * number))
        for new, factor in factors.items():
            add_to(result, new, value * factor)
    return {structure: value for structure, value in result.items() if value}


def times(first: Total, second: Total, values: Values, number: int) -> Total:
    """The product. `number` tells the indices summed within the second from all others."""

    def apart(points: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(
            [p - number * _LINKS_A_GROUP if _FIRST_LINK <= p < FIRST_VECTOR else p for p in points]
        )

    require("terms", len(first) * len(second), "the number of terms")
    total: Total = {}
    for (epsilons, pairs, lines), other in second.items():
        epsilons = tuple(map(apart, epsilons))
        lines = tuple((ends, apart(points), odd) for ends, points, odd in lines)
        for old, value in first.items():
            new = Structure(
                old.epsilons + epsilons, tuple(sorted(old.pairs + pairs)), old.lines + lines
            )
            require(
                "terms", len(value) * len(other) // 2_000, "a low estimate of a product's terms"
            )
            add_to(total, new, value * other)
    return with_one_epsilon(total, values)
