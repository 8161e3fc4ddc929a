"""A diagram's spinor lines as words: a slashed sum of momenta with its mass is one letter."""

import itertools
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple, cast

from ....algebra.vectors import Vector, scalar_product
from ....core.diagram import Diagram, Factor, Index
from ....core.scalar import ONE, ZERO, Scalar
from ....core.sums import Bracket, Sum, definition_of
from ....core.vertex import Line, Vertex
from ...orthogonal.epsilon import Epsilon
from ...orthogonal.group import SPINOR
from ..matrices import Gamma, Gamma5, State

MOST_CHORDS = 11  # of one group; the work grows threefold with each
_LONGEST_LETTER = 200  # terms

Combination = tuple[tuple[str, Scalar], ...]
"""Vectors with their coefficients."""


class Letter(NamedTuple):
    """γ(vector) + mass; or with `leg`, the γ on an index that no other γ has."""

    vector: Combination = ()
    mass: Scalar = ZERO
    leg: str = ""


class Chirality(NamedTuple):
    """plain + axial γ5."""

    plain: Scalar
    axial: Scalar


class Word(NamedTuple):
    symbols: tuple[int, ...]  # the number of a letter or a chirality, or −1 − n for the chord n
    ends: tuple[str, str] | None = None  # the row and the column; None for a loop


def _combination(tensor: Sum) -> Combination | None:
    if not all(len(d.factors) == 1 and d.find(Vector) for _, d in tensor.terms):
        return None
    return tuple((d.find(Vector)[0][1].symbol, c) for c, d in tensor.terms)


def _matrix(tensor: Sum) -> Letter | Chirality | None:
    vector, plain, axial = [], ZERO, ZERO
    for coefficient, diagram in tensor.terms:
        types = Counter(type(vertex) for vertex, _ in diagram.factors)
        if types == {Line: 1}:
            plain = coefficient
        elif types == {Gamma5: 1}:
            axial = coefficient
        elif types == {Gamma: 1, Vector: 1}:
            vector.append((diagram.find(Vector)[0][1].symbol, coefficient))
        else:
            return None
    if vector:
        return None if axial else Letter(tuple(vector), plain)
    return Chirality(plain, axial)


@lru_cache(maxsize=4096)
def vector_sum(vertex: Vertex) -> Combination | None:
    if isinstance(vertex, Vector):
        return ((vertex.symbol, ONE),)
    small = type(vertex) is Bracket and vertex.inner.distributed_size <= _LONGEST_LETTER
    if small and len(vertex.ports) == 1:
        return _combination(cast(Bracket, vertex).inner.distributed().collected())
    return None


@lru_cache(maxsize=4096)
def whole_matrix(vertex: Vertex) -> Letter | Chirality | None:
    """A propagator's numerator or a chiral coupling."""
    if isinstance(vertex, Gamma5):
        return Chirality(ZERO, ONE)
    if type(vertex) in (Bracket, State) and vertex.matrix_ports and len(vertex.ports) == 2:
        inner = definition_of(vertex) or Sum()
        if vertex.ports[0].kind == SPINOR and inner.distributed_size <= _LONGEST_LETTER:
            return _matrix(inner.distributed().collected())
    return None


def dot_of(first: Combination, second: Combination) -> Scalar:
    return Scalar.total(
        a * b * Scalar.symbol(scalar_product(p, q)) for p, a in first for q, b in second
    )


class Reading(NamedTuple):
    """One diagram. The words of a group are joined by chords."""

    factor: Scalar
    dots: list[tuple[Combination, Combination]]
    groups: list[tuple[Word, ...]]
    rest: list[Factor]  # with the names of the legs that letters and ends have


class Alphabet:
    """Numbers for letters, which make words quick to compare."""

    def __init__(self) -> None:
        self.entries: list[Letter | Chirality] = []
        self._numbers: dict[Any, int] = {}

    def number(self, entry: Letter | Chirality) -> int:
        if (key := (type(entry), entry)) not in self._numbers:
            self._numbers[key] = len(self.entries)
            self.entries.append(entry)
        return self._numbers[key]

    def _number_of(self, vertex: Vertex) -> int:
        """Of a matrix, or of the γ on a vector."""
        if vertex not in self._numbers:
            self._numbers[vertex] = self.number(
                whole_matrix(vertex) or Letter(vector_sum(vertex) or ())
            )
        return self._numbers[vertex]

    def read(self, diagram: Diagram) -> Reading:
        vertices = diagram.vertices
        chains = [
            chain
            for chain in diagram.chains
            if all(
                isinstance(vertices[n], Gamma) or whole_matrix(vertices[n]) for n in chain.vertices
            )
        ]
        taken = {n for chain in chains for n in chain.vertices}
        sums = {n: vector for n, vertex in enumerate(vertices) if (vector := vector_sum(vertex))}
        worthwhile = taken | {n for n, vector in sums.items() if vector[1:]}
        epsilons = [
            (n, vertex)
            for n, vertex in diagram.find(Epsilon)
            if vertex.kind.lorentzian
            and any(diagram.neighbour(n, k)[0] in worthwhile for k in range(4))
        ]
        taken.update(n for n, _ in epsilons)
        chords: dict[Index, int] = {}
        names: dict[Index, str] = {}
        used = set(taken)

        def name(index: Index) -> str:
            return index if isinstance(index, str) else names.setdefault(index, f"~{len(names)}")

        def slot(n: int, port: int) -> int:
            other, index = diagram.neighbour(n, port)[0], diagram.indices(n)[port]
            if other in sums:
                used.add(other)
                return self._number_of(vertices[other])
            if other in taken:
                return chords.setdefault(index, -1 - len(chords))
            return self.number(Letter(leg=name(index)))

        words, factor = [], ONE
        for chain in chains:
            symbols = [
                slot(n, 0) if isinstance(vertices[n], Gamma) else self._number_of(vertices[n])
                for n in chain.vertices
            ]
            words.append(
                Word(
                    tuple(symbols), None if chain.closed else (name(chain.row), name(chain.column))
                )
            )
        for n, epsilon in epsilons:  # a quarter of the trace of four γ and γ5
            words.append(
                Word((*(slot(n, k) for k in range(4)), self._number_of(Gamma5(epsilon.kind))))
            )
            factor *= epsilon.to_determinant / 4
        dots = []
        for n, vector in sums.items():
            if n < (other := diagram.neighbour(n, 0)[0]) and other in sums:
                dots.append((vector, sums[other]))
                used.update((n, other))
        rest: list[Factor] = [
            (v, [names.get(i, i) for i in own]) for v, own in diagram.without(used)
        ]
        return Reading(factor, dots, [self._standard(group) for group in _groups(words)], rest)

    def _standard(self, group: Sequence[Word]) -> tuple[Word, ...]:
        """A loop by itself is turned and reflected to a standard start, as its trace allows."""
        if len(group) == 1 and not group[0].ends:
            symbols, size = group[0].symbols, len(group[0].symbols)
            options = []
            for word in (symbols, symbols[::-1]):
                spans = [
                    (word[n + 1 :] + word[:n]).index(s) + 1 if s < 0 else 0
                    for n, s in enumerate(word)
                ]
                letters = [max(s, -1) for s in word]
                options += [
                    (spans[n:] + spans[:n], letters[n:] + letters[:n], word[n:] + word[:n])
                    for n in range(size)
                ]
            group = [Word(min(options)[2])]
        chords: dict[int, int] = {}
        return tuple(
            Word(
                tuple([s if s >= 0 else chords.setdefault(s, -1 - len(chords)) for s in symbols]),
                ends,
            )
            for symbols, ends in group
        )


def _groups(words: Sequence[Word]) -> list[list[Word]]:
    groups: list[list[Word]] = []
    for word in words:
        chords = {symbol for symbol in word.symbols if symbol < 0}
        touching = [g for g in groups if any(not chords.isdisjoint(other.symbols) for other in g)]
        groups = [g for g in groups if g not in touching] + [[*itertools.chain(*touching), word]]
    return groups


def chord_count(group: Sequence[Word]) -> int:
    return -min(0, *(symbol for word in group for symbol in word.symbols))
