"""An invariant tensor of a classical group, as a sum of pairings of its legs' strands.

A quark or a vector is one strand. A gluon is two, which √2 T joins to it; that vertex keeps only
their traceless part in SU(N), and only their antisymmetric part in SO(N). So a pairing that joins
the two strands of one gluon is zero there, and in SO(N) exchanging them is a sign. Of the pairings
that differ in this way one is standard. Sp(N) is SO(−N), as `signs.py` explains. See Cvitanović,
Group Theory: Birdtracks, Lie's, and Exceptional Groups.

With the strands a0 a1 b0 b1 c0 c1, tr(T(a) T(b) T(c)) is one ring of three pairs, over √8, and
f(a,b,c) is the difference of that ring and its reverse, times −i/√2.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ..core.diagram import Diagram, Factor, Leg, line_of
from ..core.scalar import ONE, Scalar
from ..core.symmetry import parity
from ..core.vertex import COLUMN, ROW
from .sweep import Sweep, sweepable

Pairing = tuple[int, ...]
"""For each strand, its partner."""


class InStrands(NamedTuple):
    """A factor, times the sum of: an integer, a power of the loop, and a standard pairing."""

    factor: Scalar
    terms: list[tuple[int, int, Pairing]]


def has_strands(diagram: Diagram) -> bool:
    """Whether it has legs, all its lines are strands of one kind, and the sweep takes its vertices."""
    ports = [port for vertex, _ in diagram.factors for port in vertex.ports]
    kinds = {strand for port in ports for strand in port.kind.strands}
    known = len(kinds) == 1 and all(kind.dimension for kind in kinds)
    return bool(diagram.legs) and known and all(map(sweepable, diagram.vertices))


class Strands:
    """Those of some legs, numbered in their order. All are of one kind."""

    def __init__(self, legs: Sequence[Leg]) -> None:
        self.legs, self.kind = tuple(legs), legs[0].port.kind.strands[0]
        self.numbers: dict[tuple[str, int], int] = {}
        self.is_row: list[bool] = []
        self.gluons: list[tuple[int, int]] = []  # those whose two strands are projected
        for name, (kind, flow) in legs:
            first = len(self.numbers)
            self.numbers |= {(name, n): first + n for n in range(len(kind.strands))}
            self.is_row += [False, True] if len(kind.strands) > 1 else [flow == ROW]
            if len(kind.strands) > 1 and kind.traceless:
                self.gluons.append((first, first + 1))
        self._mates = {a: b for pair in self.gluons for a, b in (pair, pair[::-1])}
        self.is_reversible = not self.kind.directed or self.kind.form_sign != 0

    def __len__(self) -> int:
        return len(self.numbers)

    def standard(self, pairing: Pairing) -> tuple[int, Pairing]:
        """A sign and the standard pairing; the sign is 0 if a gluon's strands are paired.

        Following the pairs through the gluons gives open chains and closed rings. In SO and Sp a
        gluon's strands can be swapped, for a sign. They are swapped so that each gluon is entered at
        strand 0, walking from the lowest leg, and in a ring towards its lower neighbour.
        """
        mates = self._mates
        if any(pairing[a] == b for a, b in self.gluons):
            return 0, pairing
        if not self.kind.form_sign:
            return 1, pairing
        starts = [pairing[n] for n in range(len(pairing)) if n not in mates]
        starts += [a if pairing[b] < pairing[a] else b for a, b in self.gluons]
        moved, seen = list(range(len(pairing))), set()
        for strand in starts:
            while strand in mates and strand not in seen:
                seen |= {strand, mate := mates[strand]}
                moved[strand], moved[mate] = sorted((strand, mate))
                strand = pairing[mate]
        flips = sum(moved[a] != a for a, _ in self.gluons)
        return (-1) ** flips, tuple([moved[pairing[strand]] for strand in moved])

    def all_pairings(self) -> list[Pairing]:
        """The standard ones: a basis of the invariant tensors, if the size is large."""
        pairing = [0] * len(self)

        def completed(free: list[int]) -> Iterator[tuple[int, Pairing]]:
            if not free:
                yield self.standard(tuple(pairing))
                return
            first, *rest = free
            for other in rest:
                fits = self.is_reversible or self.is_row[first] != self.is_row[other]
                # An untouched gluon that can be reversed is entered by its first strand only.
                mate = self._mates.get(other)
                repeats = self.kind.form_sign and mate == other - 1 and mate in rest
                if fits and not repeats and self._mates.get(first) != other:
                    pairing[first], pairing[other] = other, first
                    yield from completed([strand for strand in rest if strand != other])

        return list({standard: None for _, standard in completed(list(range(len(self))))})

    def joining(self, first: str, second: str) -> list[tuple[int, int]]:
        """The pairs of a plain line between two legs, each with its row first."""
        count = 2 if (first, 1) in self.numbers else 1
        pairs = [
            (self.numbers[first, n], self.numbers[second, count - 1 - n]) for n in range(count)
        ]
        return [(b, a) if self.is_row[b] else (a, b) for a, b in pairs]

    def sign(self, pairs: Sequence[tuple[int, int]]) -> int:
        return (
            parity([strand for pair in pairs for strand in pair]) if self.kind.form_sign < 0 else 1
        )

    def _lines(self, diagram: Diagram) -> tuple[Scalar, list[tuple[int, int]]]:
        """The value of its plain loops, and the pairs of its lines from leg to leg."""
        loops, pairs = ONE, []
        for line, (first, second) in diagram.factors[len(diagram.vertices) :]:
            if isinstance(first, str) and isinstance(second, str):
                pairs += self.joining(first, second)
            else:
                loops *= line.ports[0].kind.dimension or 0
        return loops, pairs

    def _swept(self, diagram: Diagram, start: Any = None) -> tuple[Scalar, Any]:
        """The diagram's factor, and the states after its vertices."""
        loops, lines = self._lines(diagram)
        sweep = Sweep(diagram, self.kind, range(len(diagram.vertices)))
        factor, states, reference = sweep.run(start)
        numbers: Any = self.numbers
        sign = self.sign([*lines, *((numbers[a], numbers[b]) for a, b in reference)])
        return factor * loops * sign, states

    def close(self, states: Any, diagram: Diagram) -> Scalar:
        """Contract the states, in place, with the conjugate of a diagram. The value is the states
        times the returned factor. A pairing is its own conjugate."""
        lines = self._lines(diagram)[1]
        # A vertex projects its gluons, but a plain gluon line does not.
        ends = {min(pair) for pair in lines}
        divisor = self.project(states, [gluon for gluon in self.gluons if gluon[0] in ends])
        states.multiply([(1, 0, lines)])
        names = list(self.numbers)
        states.strands = [names[strand] for strand in states.strands]
        # In Sp(N), conjugating reverses each pair of strands, for −1.
        sign = (-1) ** (len(self) // 2) if self.kind.form_sign < 0 else 1
        return self._swept(diagram, states)[0].flipped() * sign / divisor

    def of(self, diagram: Diagram) -> InStrands:
        """For a diagram with these legs that `has_strands`."""
        (factor, states), lines = self._swept(diagram), self._lines(diagram)[1]
        numbers: Any = self.numbers
        terms: Counter[tuple[int, Pairing]] = Counter()
        for polynomial, pairs in states:
            partners = [0] * len(self)
            for a, b in itertools.chain(lines, ((numbers[a], numbers[b]) for a, b in pairs)):
                partners[a], partners[b] = b, a
            sign, pairing = self.standard(tuple(partners))
            for power, number in enumerate(polynomial, states.lowest):
                terms[power, pairing] += sign * number
        return InStrands(factor, [(n, power, p) for (power, p), n in terms.items() if n])

    def diagram(self, pairing: Pairing) -> tuple[Scalar, list[Factor]]:
        """What a pairing stands for, in generators, forms and lines."""
        scale, factors, indices = ONE, list[Factor](), list[Any]()
        for name, (kind, _) in self.legs:
            if len(kind.strands) == 1:
                indices.append(name)
                continue
            indices += [column := object(), row := object()]
            factor, splitter = kind.splitter()
            scale *= factor
            factors.append((splitter, (name, column, row)))
        pairs = [(b, a) if self.is_row[b] else (a, b) for a, b in enumerate(pairing) if a < b]
        for a, b in pairs:
            twisted = self.kind.directed and self.is_row[a] == self.is_row[b]
            flow = ROW if self.is_row[a] else COLUMN
            vertex = self.kind.form(flow) if twisted else line_of(self.kind)
            factors.append((vertex, (indices[a], indices[b])))
        return scale * self.sign(pairs), factors

    def project(self, states: Any, gluons: Sequence[tuple[int, int]]) -> int:
        """Multiply states by the projector of each gluon, as joining it to another needs, and by
        the number that is returned."""
        for a, b in gluons:
            straight = (1, 0, [(a, ~a), (b, ~b)])
            if self.kind.form_sign:
                states.multiply([straight, (-1, 0, [(a, ~b), (b, ~a)])])
            else:
                states.multiply([straight, (-1, -1, [(a, b), (~a, ~b)])])
            states.strands = [max(strand, ~strand) for strand in states.strands]
        return math.prod(2 for _ in gluons if self.kind.form_sign)
