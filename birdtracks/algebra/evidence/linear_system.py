"""Relations that are linear in some unknowns, solved modulo the prime.

There is a column for each independent entry of the unknowns, and a row for each relation and each
value of its open legs. In four dimensions e(k) = 0 is one row on four columns, so a random solution
has three free entries.
"""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ...core.vertex import Vertex
from ...evaluate.network import Network
from .entries import orbits_of, written_out
from .field import Field, random_number
from .layers import Equation
from .point import Point

CONSTANT = -1  # the column of the terms that hold none of the unknowns
SparseRow = dict[int, int]


class Columns:
    """A number for each independent entry of some unknowns."""

    def __init__(self, unknowns: Sequence[Vertex], network: Network) -> None:
        sizes = [len(orbits_of(unknown, network).places) for unknown in unknowns]
        self.count = sum(sizes)
        self._spans = dict(
            zip(unknowns, itertools.pairwise(itertools.accumulate(sizes, initial=0)))
        )

    def tensors(self, values: Sequence[int]) -> dict[Vertex, Sequence[int]]:
        return {unknown: values[a:b] for unknown, (a, b) in self._spans.items()}

    def rows(self, equations: Sequence[Equation], point: Point) -> dict[Any, SparseRow]:
        """One for each equation and each value of its legs."""
        rows: dict[Any, SparseRow] = {}
        network, prime = point.evaluation.network, point.space.field.prime
        for n, equation in enumerate(equations):
            for coefficient, diagram in equation.zero.terms:
                scale = point.number(coefficient)
                for legs, entries, value in written_out(
                    diagram, self._spans, network, point.number
                ):
                    column = self._spans[entries[0][0]][0] + entries[0][1] if entries else CONSTANT
                    row = rows.setdefault((n, legs), {})
                    row[column] = (row.get(column, 0) + scale * value) % prime
        return rows


def _blocks(rows: Iterable[SparseRow]) -> list[tuple[set[int], list[SparseRow]]]:
    """The rows in groups that share no column; symmetries make most systems fall apart."""
    blocks: dict[int, tuple[set[int], list[SparseRow]]] = {}
    for row in rows:
        columns = row.keys() - {CONSTANT}
        touching = {id(b): b for column in columns if (b := blocks.get(column))}.values()
        block = max(touching, key=lambda b: len(b[1]), default=(set(), []))
        for other in touching:
            if other is not block:
                columns |= other[0]
                block[1].extend(other[1])
        block[0].update(columns)
        block[1].append(row)
        blocks.update(dict.fromkeys(columns or [CONSTANT], block))
    return list({id(block): block for block in blocks.values()}.values())


class Solutions:
    """The affine space on which all rows vanish."""

    def __init__(self, rows: Iterable[SparseRow], count: int, field: Field) -> None:
        self._field, self._count = field, count
        self._pivots: dict[int, SparseRow] = {}
        distinct = {frozenset((k, v) for k, v in row.items() if v) for row in rows} - {frozenset()}
        for columns, block in _blocks(map(dict, distinct)):
            self._pivots |= self._solved([*sorted(columns), CONSTANT], block)
        self.exist = CONSTANT not in self._pivots

    @property
    def only_zero(self) -> bool:
        return len(self._pivots) == self._count and not any(self._pivots.values())

    def _solved(self, columns: Sequence[int], rows: list[SparseRow]) -> dict[int, SparseRow]:
        """Most rows follow from a few, so rows are added only while a solution violates them."""
        pivots: dict[int, SparseRow] = {}
        while rows:
            known = [{pivot: 1} | rest for pivot, rest in pivots.items()]
            dense = [[row.get(c, 0) for c in columns] for row in (*known, *rows[: len(columns)])]
            matrix, rank = self._field.matrix(dense).rref()
            pivots = {}
            for entries in matrix.tolist()[:rank]:
                (pivot, _), *rest = ((c, int(v)) for c, v in zip(columns, entries) if v)
                pivots[pivot] = dict(rest)
            values = self._completed({c: random_number() for c in columns}, pivots)
            rows = [row for row in rows[len(columns) :] if self._value(row, values)]
        return pivots

    def _value(self, row: SparseRow, values: Mapping[int, int]) -> int:
        return sum([value * values[column] for column, value in row.items()]) % self._field.prime

    def _completed(self, values: SparseRow, pivots: Mapping[int, SparseRow]) -> SparseRow:
        return values | {
            p: -self._value(row, values) % self._field.prime for p, row in pivots.items()
        }

    def draw(self, constant: int = 1) -> list[int]:
        """A random solution; with the constant 0, a direction among them."""
        free = {column: random_number() for column in range(self._count)} | {CONSTANT: constant}
        values = self._completed(free, self._pivots)
        return [values[column] for column in range(self._count)]
