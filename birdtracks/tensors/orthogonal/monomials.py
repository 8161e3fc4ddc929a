"""Polynomials in metrics, vectors and one ε, as plain tuples for inner loops.

A point is an integer: an index, or from FIRST_VECTOR on a vector. A monomial is (the points of ε or
none, the pairs joined by the metric), both sorted. Its ε is E, with E·E the determinant of metrics.

So g(0,1) g(2,3) is ((), ((0, 1), (2, 3))). Its product with g(1,2) is found by following each path
through the summed points, and is g(0,3). A closed path gives the dimension, and two E a determinant.
"""

import itertools
import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

from flint import fmpz_poly

from ...algebra.vectors import Vector, scalar_product
from ...core.diagram import Factor, Index, line_of
from ...core.limits import require
from ...core.names import natural_key
from ...core.scalar import ONE, Scalar
from ...core.sums import Product
from ...core.symmetry import parity
from .epsilon import Epsilon
from .group import VectorKind

FIRST_VECTOR = 1 << 28

Pair = tuple[int, int]
Monomial = tuple[tuple[int, ...], tuple[Pair, ...]]
Tensor = dict[Monomial, Any]
"""Coefficients are integers, FLINT polynomials in d, or scalars."""


@lru_cache(maxsize=16)
def signed_permutations(count: int) -> list[tuple[tuple[int, ...], int]]:
    return [(order, parity(order)) for order in itertools.permutations(range(count))]


def permutations_of(count: int) -> list[tuple[tuple[int, ...], int]]:
    require("terms", math.factorial(count), "the number of terms of a determinant")
    return signed_permutations(count)


def monomial(eps: Sequence[int], pairs: Iterable[Pair]) -> tuple[int, Monomial]:
    """The sorted form with its sign, which is 0 if ε has a point twice."""
    joined = tuple(sorted([(a, b) if a <= b else (b, a) for a, b in pairs]))
    if not eps:
        return 1, ((), joined)
    return parity(eps) if len(set(eps)) == len(eps) else 0, (tuple(sorted(eps)), joined)


def add(total: Tensor, key: Monomial, value: Any) -> None:
    total[key] = total[key] + value if key in total else value


def pruned(tensor: Tensor) -> Tensor:
    return {key: value for key, value in tensor.items() if value}


def relabelled(tensor: Tensor, points: Mapping[int, int]) -> Tensor:
    total: Tensor = {}
    for (eps, pairs), value in tensor.items():
        moved = [(points.get(a, a), points.get(b, b)) for a, b in pairs]
        sign, key = monomial([points.get(point, point) for point in eps], moved)
        if sign:
            add(total, key, value * sign)
    return pruned(total)


def indices_of(tensor: Tensor) -> set[int]:
    eps, pairs = next(iter(tensor), ((), ()))
    return {point for point in itertools.chain(eps, *pairs) if point < FIRST_VECTOR}


def contract(left: Tensor, right: Tensor, dimension: Any) -> Tensor:
    """The product, summed over the indices that both have."""
    summed = indices_of(left) & indices_of(right)
    total: Tensor = {}
    for (eps, pairs), value in left.items():
        # Adding up first leaves one product of two coefficients for each result.
        partial: Tensor = {}
        for (other_eps, other_pairs), other in right.items():
            for key, factor in _product(eps, other_eps, pairs + other_pairs, summed, dimension):
                add(partial, key, other * factor)
        for key, other in partial.items():
            if other:
                add(total, key, value * other)
        require("terms", len(total), "the number of terms")
    return pruned(total)


def _product(
    first: Sequence[int],
    second: Sequence[int],
    pairs: Sequence[Pair],
    summed: Collection[int],
    dim: Any,
) -> Iterator[tuple[Monomial, Any]]:
    """The terms of a product of metrics `pairs`, and of the two ε with the points `first` and
    `second`, either of which may be empty. `dim` is the value of a closed loop."""
    far: dict[int, int] = {}  # for a summed point met once, the other end of its path so far
    done, factor = [], 1
    for a, b in pairs:
        if a in far:
            a = far.pop(a)
            far.pop(a, None)
            if a == b and a in summed:
                factor *= dim
                continue
        if b in far:
            b = far.pop(b)
            far.pop(b, None)
        if a in summed:
            far[a] = b
        if b in summed:
            far[b] = a
        elif a not in summed:
            done.append((a, b))
    if far:
        ends = {a: min(a, b) if b in summed else b for a, b in far.items()}
        first, second = [ends.get(a, a) for a in first], [ends.get(a, a) for a in second]
    if not first or not second:
        sign, key = monomial(first or second, done)
        if sign:
            yield key, factor * sign
        return
    if len(set(first)) < len(first) or len(set(second)) < len(second):
        return
    # Two E that share k indices give k! times the determinant of metrics on their other points.
    shared = [point for point in first if point in summed]
    rows, columns = ([point for point in eps if point not in shared] for eps in (first, second))
    factor *= math.factorial(len(shared)) * parity(first) * parity(shared + rows)
    factor *= parity(second) * parity(shared + columns)
    for order, sign in permutations_of(len(rows)):
        yield monomial((), done + [(a, columns[n]) for a, n in zip(rows, order)])[1], factor * sign


class Points:
    """The numbers that one calculation gives to indices and vectors, in their sorted order."""

    def __init__(self, kind: VectorKind, indices: Iterable[Index], vectors: Iterable[str]) -> None:
        self.kind = kind
        self.indices = list(indices)
        self._numbers = {index: n for n, index in enumerate(self.indices)}
        self.vectors = sorted(set(vectors), key=natural_key)
        self._vector_numbers = {name: FIRST_VECTOR + n for n, name in enumerate(self.vectors)}
        self._vertices = [Vector(name, kind) for name in self.vectors]
        self._dots: dict[Pair, str] = {}
        self._scalars: dict[Any, Scalar] = {}

    def index(self, index: Index) -> int:
        if index not in self._numbers:
            self._numbers[index] = len(self.indices)
            self.indices.append(index)
        return self._numbers[index]

    def vector(self, name: str) -> int:
        return self._vector_numbers[name]

    def split(self, pairs: tuple[Pair, ...]) -> tuple[tuple[Pair, ...], Scalar]:
        """The pairs that hold an index, and the others as a product of scalar products."""
        count = len(pairs)
        while count and pairs[count - 1][0] >= FIRST_VECTOR:
            count -= 1
        if count == len(pairs):
            return pairs, ONE
        powers: dict[str, int] = {}
        for pair in pairs[count:]:
            if pair not in self._dots:
                self._dots[pair] = scalar_product(*(self.vectors[p - FIRST_VECTOR] for p in pair))
            powers[self._dots[pair]] = powers.get(self._dots[pair], 0) + 1
        return pairs[:count], Scalar.monomial(powers)

    def _scalar(self, value: Any) -> Scalar:
        if isinstance(value, Scalar):
            return value
        key = value if isinstance(value, int) else tuple(value.coeffs())
        if key not in self._scalars:
            powers = enumerate([key] if isinstance(key, int) else key)
            terms = (self.kind.dimension**n * int(number) for n, number in powers if number)
            self._scalars[key] = Scalar.total(terms)
        return self._scalars[key]

    def folded(self, tensor: Tensor) -> Tensor:
        """With scalars for coefficients, and the scalar products moved into them."""
        parts: dict[Monomial, list[Scalar]] = {}
        for (eps, pairs), value in tensor.items():
            value = self._scalar(value)
            pairs, dots = self.split(pairs)
            parts.setdefault((eps, pairs), []).append(value * dots)
        return pruned({key: p[0] if len(p) == 1 else Scalar.total(p) for key, p in parts.items()})

    def products(self, tensor: Tensor) -> Iterator[Product]:
        """Back in index notation. ε̃ stands for ε where that spares the coefficient a root."""
        line, indices = line_of(self.kind), self.indices
        plain, tilde = Epsilon(self.kind, False), Epsilon(self.kind, True)
        for (eps, pairs), value in self.folded(tensor).items():
            factors: list[Factor] = [
                (line, (indices[a], indices[b]))
                if b < FIRST_VECTOR
                else (self._vertices[b - FIRST_VECTOR], (indices[a],))
                for a, b in pairs
            ]
            if eps:
                slots = [indices[point] if point < FIRST_VECTOR else object() for point in eps]
                factors += [
                    (self._vertices[point - FIRST_VECTOR], (slot,))
                    for point, slot in zip(eps, slots)
                    if point >= FIRST_VECTOR
                ]
                options = [(value / vertex.to_determinant, vertex) for vertex in (plain, tilde)]
                value, vertex = min(options, key=lambda o: max(map(abs, o[0].roots)))
                factors.append((vertex, slots))
            yield value, factors


def loop_value(kind: VectorKind) -> Any:
    return kind.dimension.integer or fmpz_poly([0, 1])
