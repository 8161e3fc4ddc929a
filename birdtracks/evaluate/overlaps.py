"""Many inner products of diagrams in one sweep.

The diagrams on the right are a few shapes with their legs permuted. Each shape is written in
strands once, and a permutation of its legs only renumbers those. All these pairings start one
batch of states, which remember where they came from. The diagram on the left is conjugated, and
its vertices are swept over the whole batch, and close every strand.

For tr(T(a) T(b) T(c)) on the left, the batch may hold the same ring and its reverse. Three steps
close both, and leave (N³ − 3N + 2/N)/8 and (−2N + 2/N)/8 in SU(N).
"""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.diagram import Diagram
from ..core.scalar import ZERO, Scalar
from .pieces import in_loops
from .states import States
from .strands import InStrands, Strands


class Shapes:
    """Diagrams in strands. A move is a row that says where each of their legs goes."""

    def __init__(self, strands: Strands, shapes: Sequence[InStrands]) -> None:
        self.strands, self.factors = strands, [shape.factor for shape in shapes]
        self.counts = np.array([len(shape.terms) for shape in shapes], np.intp)
        terms = [term for shape in shapes for term in shape.terms]
        self._numbers = np.array([number for number, _, _ in terms], object)
        self._powers = np.array([power for _, power, _ in terms], np.intp)
        self._partners = np.array([p for _, _, p in terms], np.intp).reshape(-1, len(strands))

    def moved(self, shapes: Any, moves: Any) -> States:
        """The batch whose n-th start is shapes[n] after moves[n], without its factor."""
        names = [name for name, _ in self.strands.legs]
        firsts = np.array([self.strands.numbers[name, 0] for name in names], np.intp)
        legs, offsets = zip(*((names.index(name), n) for name, n in self.strands.numbers))
        places = firsts[moves[:, legs]] + offsets
        signs = np.ones(len(moves), np.intp)
        if self.strands.kind.form_sign < 0:  # strands of Sp(N) anticommute
            for a, b in itertools.combinations(places.T, 2):
                signs[a > b] *= -1
        counts = self.counts[shapes]
        origins = np.repeat(np.arange(len(shapes)), counts)
        terms = np.arange(len(origins)) + (self.counts.cumsum()[shapes] - counts.cumsum())[origins]
        places, partners = places[origins], np.empty((len(terms), len(self.strands)), np.intp)
        np.put_along_axis(partners, places, np.take_along_axis(places, self._partners[terms], 1), 1)
        return States.batch(
            partners, origins, self._numbers[terms] * signs[origins], self._powers[terms]
        )

    def overlaps(self, left: Diagram, shapes: Any, moves: Any) -> list[Scalar]:
        """The conjugate of a diagram, joined on all legs to each moved shape."""
        states = self.moved(shapes, moves)
        values, found = dict[tuple[int, ...], Scalar](), [ZERO] * len(shapes)
        if not len(states):
            return found
        factor = self.strands.close(states, left)
        for origin, numbers in zip(states.origins.tolist(), states.numbers.tolist()):
            if (key := (shape := int(shapes[origin]), *numbers)) not in values:
                polynomial = in_loops(numbers, states.lowest, self.strands.kind)
                values[key] = polynomial * factor * self.factors[shape]
            found[origin] = values[key]
        return found
