"""Large matrices of scalars, with the arithmetic left to NumPy.

Such a matrix has few different entries, so it is a table of their numbers. To multiply two, each is
written as a sum of monomials times integer matrices, its layers: (N + 1/2, 3N) is N/2 times (2, 6)
plus 1/2 times (1, 0). Layers are multiplied in pairs, and only the different results become scalars.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz_mat

from ..core.scalar import Scalar

_SPARSE = 50  # a layer with less than one entry in so many is multiplied entry by entry


def distinct_rows(columns: Iterable[Any]) -> tuple[Any, Any]:
    """Of a table of integers: where each different row first is, in sorted order, and for each row
    its number among those."""
    key, span = np.zeros(1, np.int64), 1
    for column in columns:
        low, high = int(column.min()), int(column.max())
        if high - low >= 2**31 or column.dtype == object:
            column, low, high = np.unique(column, return_inverse=True)[1], 0, len(column)
        if span * (high - low + 1) >= 2**62:
            key, span = np.unique(key, return_inverse=True)[1], len(key)
        key, span = (
            key * (high - low + 1) + (column.astype(np.int64) - low),
            span * (high - low + 1),
        )
    return np.unique(key, return_index=True, return_inverse=True)[1:]


class ScalarTable(NamedTuple):
    """Entry (i, j) is values[numbers[i, j]]."""

    numbers: Any
    values: Sequence[Scalar]

    def mapped(self, change: Callable[[Scalar], Scalar]) -> ScalarTable:
        return ScalarTable(self.numbers, list(map(change, self.values)))

    def times_each(self, other: ScalarTable) -> ScalarTable:
        """Entry by entry. The other may be one row or one column, for all."""
        mine, theirs = (a.ravel() for a in np.broadcast_arrays(self.numbers, other.numbers))
        firsts, places = distinct_rows([mine, theirs])
        numbers: dict[Scalar, int] = {}
        pairs = zip(mine[firsts].tolist(), theirs[firsts].tolist())
        products = (self.values[a] and self.values[a] * other.values[b] for a, b in pairs)
        merged = np.array(
            [numbers.setdefault(product, len(numbers)) for product in products], np.intp
        )
        return ScalarTable(merged[places].reshape(self.numbers.shape), list(numbers))

    def layers(self) -> Layers:
        parts = [list(value.parts()) for value in self.values]
        divisor = math.lcm(*(number.denominator for part in parts for number, _ in part))
        integers: dict[Scalar, list[int]] = {}
        for n, part in enumerate(parts):
            for number, monomial in part:
                if monomial not in integers:
                    integers[monomial] = [0] * len(parts)
                integers[monomial][n] = int(number * divisor)
        layers = {m: _narrowed(np.array(row, object))[self.numbers] for m, row in integers.items()}
        return Layers(layers, divisor, self.numbers.shape)


def _largest(matrix: Any) -> int:
    return int(np.abs(matrix).max(initial=0))


def _narrowed(integers: Any) -> Any:
    return integers.astype(np.int64) if _largest(integers) < 2**62 else integers


def _multiplier(left: Any) -> Callable[[Any], Any]:
    """Exact products of one integer matrix with others."""
    rows, columns = np.nonzero(left)
    targets, starts = np.unique(rows, return_index=True)
    growth = _largest(left) * int(np.bincount(rows).max(initial=0))

    def product(right: Any) -> Any:
        bound = growth * _largest(right)
        if len(rows) * _SPARSE < left.size:
            total = np.zeros((len(left), right.shape[1]), np.int64 if bound < 2**62 else object)
            terms = right[columns].astype(total.dtype, copy=False) * left[rows, columns, None]
            total[targets] = np.add.reduceat(terms, starts) if len(starts) < len(rows) else terms
            return total
        if 0 < bound < 2**53:  # floats hold such integers exactly
            return (left.astype(float) @ right.astype(float)).astype(np.int64)
        exact = fmpz_mat(left.tolist()) * fmpz_mat(right.tolist())
        return _narrowed(np.array([*map(int, exact.entries())], object).reshape(len(left), -1))

    return product


class Layers(NamedTuple):
    """The sum of each monomial times its integer matrix, over a divisor."""

    matrices: Mapping[Scalar, Any]
    divisor: int
    shape: tuple[int, ...]

    @property
    def transposed(self) -> Layers:
        matrices = {monomial: matrix.T for monomial, matrix in self.matrices.items()}
        return Layers(matrices, self.divisor, self.shape[::-1])

    def rows(self, chosen: Sequence[int]) -> Layers:
        matrices = {monomial: matrix[chosen] for monomial, matrix in self.matrices.items()}
        return Layers(matrices, self.divisor, (len(chosen), self.shape[1]))

    def __matmul__(self, other: Layers) -> Layers:
        total: dict[Scalar, Any] = {}
        for first, left in self.matrices.items():
            times = _multiplier(left)
            for second, right in other.matrices.items():
                # Two roots can give a whole number, or a polynomial.
                monomial, product = first * second, times(right)
                if (old := total.get(monomial)) is not None:
                    fits = _largest(old) + _largest(product) < 2**62
                    product = old + product if fits else old.astype(object) + product
                total[monomial] = product
        return Layers(total, self.divisor * other.divisor, (self.shape[0], other.shape[1]))

    def table(self) -> ScalarTable:
        columns = [matrix.ravel() for matrix in self.matrices.values()]
        firsts, places = distinct_rows([np.zeros(math.prod(self.shape), np.int8), *columns])
        share = Scalar.of(Fraction(1, self.divisor))
        rows = zip(firsts.tolist(), *(column[firsts].tolist() for column in columns))
        values = [
            Scalar.total(monomial * n for monomial, n in zip(self.matrices, row) if n) * share
            for _, *row in rows
        ]
        return ScalarTable(places.reshape(self.shape), values)
