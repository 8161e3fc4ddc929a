"""The algebra of operators for G2, whose relations are read off its matrices."""

import math
import random
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_mat

from ...core.scalar import ONE, Scalar
from ...core.sums import Sum, Term, multiply, numbers
from ...core.vertex import Components, Port, Setting, Vertex
from ...rewrite.lines import loop
from ...rewrite.strategy import exhaust
from ..casimirs.invariants import closed_value
from ..casimirs.trees import SHRINKING
from ..colour.group import ColourGroup
from .algebra import Algebra
from .lines import Lines


@dataclass(frozen=True, eq=False, repr=False)
class _Probe(Vertex):
    slots: tuple[Port, ...]
    number: int
    name = "probe"
    invariant = False

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return self.slots

    def components(self, setting: Setting) -> Components:
        import numpy as np

        shape = [setting.size(port.kind) for port in self.slots]
        return [(ONE, np.random.default_rng(self.number).integers(-999, 999, shape))]


class ExplicitAlgebra(Algebra):
    """For a group whose gluons no rule removes. A new diagram joins the basis unless it acts on
    random tensors as a combination of the old ones does."""

    def __init__(self, lines: Lines) -> None:
        from ...evaluate.network import Network

        super().__init__(lines)
        self._network = Network({}, {}, lambda network, vertex: ())
        self._rows: list[tuple[int, Any, Any]] = []  # a pivot, a row, and its coordinates

    def _image(self, term: Term) -> list[Any]:
        """Some entries, all of which are real. A singlet can occur more often than one tensor shows."""
        legs, entries = numbers(2 * self.size), []
        for number in range(self.size**2 // 2 + 1):
            probe = Sum.vertex(_Probe(self.lines.ports, number), legs[self.size :])
            array = self._network.array(multiply(Sum(term.diagram.legs, (term,)), probe))
            count, real = math.prod(array.shape), array.parts.get(ONE)
            for place in random.Random(number).sample(range(count), min(count, 2 * 3**self.size)):
                entries.append(
                    fmpq(0 if real is None else int(real.flat[place]), array.denominator)
                )
        return entries

    def _coordinates(self, term: Term) -> Iterable[tuple[Scalar, int]]:
        for own in exhaust(Sum(term.diagram.legs, (term,)), (loop, *SHRINKING)).terms:
            image, coordinates = self._image(own), dict[int, Any]()
            row = fmpq_mat([image])
            for pivot, other, known in self._rows:
                if factor := row[0, pivot] / other[0, pivot]:
                    row -= other * factor
                    coordinates |= {n: coordinates.get(n, 0) + factor * v for n, v in known.items()}
            if (
                first := next((n for n, entry in enumerate(row.entries()) if entry), None)
            ) is not None:
                known = {n: -value for n, value in coordinates.items()} | {len(self.basis): fmpq(1)}
                self._rows.append((first, row, known))
                coordinates = {len(self.basis): fmpq(1)}
                self.basis.append(own)
            yield from (
                (Scalar.of(int(value.p), int(value.q)), n) for n, value in coordinates.items()
            )

    def _closed_value(self, closed: Sum) -> Scalar:
        assert isinstance(self.lines.group, ColourGroup)
        return closed_value(exhaust(closed, (loop, *SHRINKING)), self.lines.group)
