"""The inner products of many diagrams, few of which differ by more than the names of their legs.

A diagram is a shape with its legs permuted. Renaming the legs of two diagrams alike keeps their
inner product, so that depends only on their shapes and on one permutation. The 120 traces of six
gluons have one shape, and their 14,400 products take at most 720 such values. Nothing asks the
list to be closed under permutations; a smaller one just repeats less.

In a classical group the values come from batched sweeps, and otherwise from `simplify`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from ..core.canonical import canonical
from ..core.diagram import Diagram, Factor
from ..core.errors import LimitError
from ..core.limits import limit, limits
from ..core.progress import report
from ..core.scalar import ONE, ZERO, Scalar
from ..core.sums import Sum, Term, multiply
from ..core.vertex import Port, Vertex
from ..evaluate.overlaps import Shapes
from ..evaluate.pieces import in_loops
from ..evaluate.strands import Pairing, Strands, has_strands
from .scope import Scope
from .simplify import simplify
from .tables import ScalarTable, distinct_rows

_BATCH = 512  # inner products in one sweep
_STATES_FOR_ONE = 20_000  # past this, a closed graph is better swept in an order of its own


class NoValue(Exception):
    """A closed graph is no plain scalar."""


@dataclass(frozen=True, eq=False, repr=False)
class _End(Vertex):
    """It closes a leg, which so loses its name."""

    port: Port
    name = "end"

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (self.port.mate,)


def _as_sum(diagram: Diagram) -> Sum:
    return Sum(diagram.legs, (Term(ONE, diagram),))


def _shape_of(diagram: Diagram) -> tuple[int, Diagram, list[int]]:
    """A sign, the shape, and for each leg of the shape the one that it is in the diagram."""
    legs, count = diagram.legs, len(diagram.vertices)
    # In this order, diagrams that are written alike are equal, and share a canonical form.
    written = sorted(range(len(legs)), key=diagram.wiring.__getitem__)
    ends: list[Factor] = [(_End(legs[n].port), [legs[n].name]) for n in written]
    origins = canonical(Diagram.build([*diagram.factors, *ends], ())).origins
    order = [written[n - count] for n in origins if n >= count]
    queues = {port: iter([n for n in order if legs[n].port == port]) for _, port in legs}
    move = [next(queues[port]) for _, port in legs]
    renamed = _as_sum(diagram).renamed({legs[n].name: leg.name for n, leg in zip(move, legs)})
    sign, shape, _ = canonical(renamed.terms[0].diagram)
    return sign, shape, move


def _within_states(count: int) -> AbstractContextManager[None]:
    return limits(states=min(limit("states"), count))


class Permuted:
    """Diagrams with the same legs. The n-th is signs[n] times shapes[which[n]] after moves[n]."""

    def __init__(self, diagrams: Sequence[Diagram], scope: Scope) -> None:
        self.legs, self.scope = diagrams[0].legs, scope
        found, numbers = list(map(cache(_shape_of), diagrams)), dict[Diagram, int]()
        self.signs = np.array([sign for sign, _, _ in found], np.int64)
        self.which = np.array(
            [numbers.setdefault(shape, len(numbers)) for _, shape, _ in found], np.intp
        )
        self.moves = np.array([move for *_, move in found], np.min_scalar_type(len(self.legs)))
        self.shapes = list(numbers)
        self._closed_value: Callable[[Sum], Scalar] = cache(self._value_of)

    @cached_property
    def in_strands(self) -> Shapes | None:
        """Unless the sweep cannot take the shapes, or they are very long."""
        if not self.scope.own_rules and all(map(has_strands, self.shapes)):
            strands = Strands(self.legs)
            with suppress(LimitError), _within_states(_STATES_FOR_ONE):
                return Shapes(strands, list(map(strands.of, self.shapes)))
        return None

    def pairings(self) -> Iterator[tuple[int, Pairing, Scalar]]:
        """The terms of all diagrams in strands, each with the number of its diagram."""
        shapes = self.in_strands
        assert shapes
        states, standard = shapes.moved(self.which, self.moves), cache(shapes.strands.standard)

        @cache
        def value(shape: int, sign: int, *numbers: int) -> Scalar:
            polynomial = in_loops(numbers, states.lowest, shapes.strands.kind)
            return polynomial * shapes.factors[shape] * sign

        which, signs = self.which.tolist(), self.signs.tolist()
        columns = (part.tolist() for part in (states.origins, states.partners, states.numbers))
        for n, partners, numbers in zip(*columns):
            sign, pairing = standard(tuple(partners))
            yield n, pairing, value(which[n], sign * signs[n], *numbers)

    def _value_of(self, closed: Sum) -> Scalar:
        if (value := simplify(closed, self.scope).value) is None:
            raise NoValue
        return value

    def _overlaps(self, left: Diagram, shapes: Any, moves: Any) -> list[Scalar]:
        if self.in_strands:
            with suppress(LimitError), _within_states(_STATES_FOR_ONE * len(shapes)):
                return self.in_strands.overlaps(left, shapes, moves)
        dual, values = _as_sum(left).conjugate(self.scope.complex_symbols), []
        for shape, move in zip(shapes.tolist(), moves.tolist()):
            names = {leg.name: self.legs[n].name for leg, n in zip(self.legs, move)}
            closed = multiply(dual, _as_sum(self.shapes[shape]).renamed(names))
            values.append(self._closed_value(closed.collected()))
        return values

    def inner_products(self) -> ScalarTable:
        """Entry (i, j) is the conjugate of the i-th diagram, joined to the j-th on all legs."""
        order = np.argsort(self.which, kind="stable")
        rows, columns = (order[half] for half in np.triu_indices(len(order)))
        undone = np.argsort(self.moves, axis=1).astype(self.moves.dtype)
        moves = undone[rows[:, None], self.moves[columns]]
        firsts, places = distinct_rows([self.which[rows], self.which[columns], *moves.T])
        lefts, rights, moves = self.which[rows[firsts]], self.which[columns[firsts]], moves[firsts]
        values: list[Scalar] = []
        while (start := len(values)) < len(firsts):
            report("joining diagrams", start, len(firsts))
            stop = min(start + _BATCH, int(np.searchsorted(lefts, lefts[start], side="right")))
            left = self.shapes[lefts[start]]
            values += self._overlaps(left, rights[start:stop], moves[start:stop])
        numbers: dict[Scalar, int] = {}
        places = np.array([numbers.setdefault(value, len(numbers)) for value in values], np.intp)[
            places
        ]
        conjugates = [value.conjugate(self.scope.complex_symbols) for value in numbers]
        entries = np.empty((len(order), len(order)), np.intp)
        entries[columns, rows], entries[rows, columns] = places + len(numbers), places
        signs = ScalarTable(np.outer(self.signs, self.signs) + 1, [-ONE, ZERO, ONE])
        return ScalarTable(entries, [*numbers, *conjugates]).times_each(signs)
