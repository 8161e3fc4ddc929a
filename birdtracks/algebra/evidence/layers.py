"""An order in which relations can be solved, one linear system after another.

A relation that is not linear may be so in one unknown, once the others have values. A(a,c) B(c,b) =
g(a,b) is quadratic; but with A drawn at random it is a linear system for B. What stays nonlinear,
such as n·n = 1, is called a cut.
"""

import itertools
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...core.scalar import Scalar, common_denominator
from ...core.sums import Sum
from ...core.vertex import Vertex
from ..relations.relation import Unknown, is_unknown, unknowns_in


class Equation(NamedTuple):
    """A relation as a polynomial."""

    name: str
    zero: Sum
    denominator: Scalar  # by which it was multiplied

    @staticmethod
    def of(difference: Sum, name: str = "") -> "Equation":
        denominator = common_denominator(coefficient for coefficient, _ in difference.terms)
        return Equation(name, difference.scaled(denominator), denominator)

    @property
    def unknowns(self) -> set[Unknown]:
        return unknowns_in(self.zero)

    def degree(self, unknowns: Collection[Vertex]) -> int:
        return max(sum(v in unknowns for v in d.vertices) for _, d in self.zero.terms)

    def is_alone_in(self, unknowns: Collection[Vertex]) -> bool:
        """Whether no other unknown multiplies these."""
        terms = ({v in unknowns for v in d.vertices if is_unknown(v)} for _, d in self.zero.terms)
        return all(len(kinds) < 2 for kinds in terms)


class Layer(NamedTuple):
    """Unknowns that are found together, once those of earlier layers have values."""

    unknowns: tuple[Unknown, ...]
    linear: Sequence[Equation]
    cuts: Sequence[Equation]  # not linear: met along a random line in the linear ones' solutions

    @property
    def is_general(self) -> bool:
        """Whether special values of earlier unknowns cannot bring more solutions."""
        alone = all(equation.is_alone_in(self.unknowns) for equation in self.linear)
        return alone and all(cut.unknowns <= set(self.unknowns) for cut in self.cuts)


def _layer(unknowns: Collection[Unknown], equations: Sequence[Equation]) -> Layer:
    degrees = [(equation, equation.degree(unknowns)) for equation in equations]
    linear, cuts = [e for e, n in degrees if n == 1], [e for e, n in degrees if n > 1]
    return Layer(tuple(sorted(unknowns, key=repr)), linear, cuts)


def _difficulty(layer: Layer) -> tuple[int, bool, int]:
    return sum(bool(cut.zero.legs) for cut in layer.cuts), not layer.is_general, len(layer.cuts)


def _linked(equations: Sequence[Equation]) -> list[list[Equation]]:
    groups: list[list[Equation]] = []
    for equation in equations:
        touching = [g for g in groups if any(e.unknowns & equation.unknowns for e in g)]
        groups = [g for g in groups if g not in touching] + [
            [*itertools.chain(*touching), equation]
        ]
    return groups


def layers_of(equations: Sequence[Equation]) -> list[Layer]:
    layers: list[Layer] = []
    for group in _linked(equations):
        unknowns = {unknown for equation in group for unknown in equation.unknowns}
        if not unknowns:
            continue
        last = _layer(unknowns, group)
        if len(last.cuts) > 1 or any(cut.zero.legs for cut in last.cuts):
            singles = (_layer([unknown], group) for unknown in reversed(last.unknowns))
            last = min(singles, key=_difficulty)
        layers += [*layers_of([e for e in group if not e.degree(last.unknowns)]), last]
    return layers
