"""Products of brackets of metrics and vectors, such as gluon vertices, contracted two at a time.

Multiplying out n three-gluon vertices gives 6ⁿ terms, most of which are alike. So each bracket becomes
a polynomial in metrics and vectors (`orthogonal/monomials.py`), and like terms are collected after each
product of two. The joined pair that leaves the fewest open indices goes first, and a product that
recurs is found once. For T(a,b) = (p·p) g(a,b) − p(a) p(b), the four terms of T(a,b) T(b,c) collect
to the two of (p·p) T(a,c).
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from ....algebra.reduce import with_values
from ....algebra.scope import Scope
from ....algebra.vectors import Vector, scalar_product, vectors_in
from ....core.diagram import Diagram, Factor, Index
from ....core.packed import ring_of
from ....core.progress import report
from ....core.scalar import ONE, Scalar
from ....core.sums import Bracket, Product, Sum, numbers, product_of
from ....core.vertex import Vertex
from ...orthogonal.flat import groups_of
from ...orthogonal.group import VectorKind, vector_kind
from ...orthogonal.monomials import FIRST_VECTOR, Points, Tensor, add, contract, pruned, relabelled
from .reading import momentum_of

_LARGEST = 2_000  # terms of one bracket
_WORTHWHILE = 24  # terms of a product


@lru_cache(maxsize=4096)
def is_plain(vertex: Vertex) -> bool:
    """Whether it is made of vectors and metrics alone."""
    if type(vertex) is not Bracket or not isinstance(vertex, Bracket):
        return isinstance(vertex, Vector)
    inner = vertex.inner
    return (
        inner.distributed_size <= _LARGEST
        and all(isinstance(kind, VectorKind) for kind in inner.all_kinds)
        and all(is_plain(v) for _, diagram in inner.terms for v in diagram.vertices)
    )


def _size(vertex: Vertex) -> int:
    """The terms when multiplied out, with a sum of vectors as one."""
    if not isinstance(vertex, Bracket) or momentum_of(vertex):
        return 1
    return sum(math.prod(map(_size, diagram.vertices)) for _, diagram in vertex.inner.terms)


def _clusters(diagram: Diagram) -> Iterator[list[int]]:
    """The connected sets of plain vertices whose product is long enough to be worth the work."""
    left = {n for n, vertex in enumerate(diagram.vertices) if is_plain(vertex)}
    while left:
        left.remove(first := min(left))
        cluster = [first]
        for n in cluster:
            near = {diagram.neighbour(n, k)[0] for k in range(len(diagram.vertices[n].ports))}
            cluster += sorted(near & left)
            left -= near
        if math.prod(_size(diagram.vertices[n]) for n in cluster) >= _WORTHWHILE:
            yield cluster


class _Part(NamedTuple):
    """A tensor on the points 0, 1, ..., under a key that says how it was made."""

    key: Any
    indices: tuple[Index, ...]


class _Network:
    """Coefficients are polynomials, with each bracket's denominator kept apart."""

    def __init__(self, vertices: Sequence[Vertex], scope: Scope, values: bool) -> None:
        self.kind, known = vector_kind(scope), scope.values if values else {}
        sums = {v: Sum.vertex(v, numbers(len(v.ports))).distributed() for v in vertices}
        if values:
            sums = {vertex: with_values(inner, scope) for vertex, inner in sums.items()}
        self.vectors = sorted(vectors_in(*sums.values()))
        points = Points(self.kind, (), self.vectors)
        dots = {
            (points.vector(a), points.vector(b)): Scalar.symbol(scalar_product(a, b))
            for a, b in itertools.combinations_with_replacement(points.vectors, 2)
        }
        given = {pair: dot.substitute(known) for pair, dot in dots.items()}
        dots |= {pair: value for pair, value in given.items() if _is_polynomial(value)}
        tensors = {
            vertex: groups_of(inner, Points(self.kind, inner.names, self.vectors)).get((), {})
            for vertex, inner in sums.items()
        }
        scalars = [self.kind.dimension, *dots.values()]
        scalars += [value for tensor in tensors.values() for value in tensor.values()]
        self.ring = ring_of({"~"}.union(*(scalar.symbols for scalar in scalars)))
        self._dots = {pair: self._polynomial(dot) for pair, dot in dots.items()}
        self._dimension = self._polynomial(self.kind.dimension)
        self.scales: dict[Vertex, Scalar] = {}
        self._tensors: dict[Any, Tensor] = {}
        for vertex, tensor in tensors.items():
            if (scale := _common_factor(list(tensor.values()))) is not None:
                self.scales[vertex] = scale
                self._tensors[vertex] = {k: self._polynomial(v / scale) for k, v in tensor.items()}

    def _polynomial(self, scalar: Scalar) -> Any:
        return self.ring.fraction(scalar)[0].get(1, self.ring.zero)

    def _joined(self, left: _Part, right: _Part) -> _Part:
        every = list(dict.fromkeys(left.indices + right.indices))
        places = tuple(map(every.index, right.indices))
        kept = [n for n, i in enumerate(every) if (i in left.indices) != (i in right.indices)]
        if (key := (left.key, right.key, places)) not in self._tensors:
            report("contracting brackets", len(self._tensors))
            other = relabelled(self._tensors[right.key], dict(enumerate(places)))
            total: Tensor = {}
            for (_, pairs), value in contract(
                self._tensors[left.key], other, self._dimension
            ).items():
                # Pairs of two vectors sort last. They are scalar products, and join the coefficient.
                while pairs and pairs[-1][0] >= FIRST_VECTOR:
                    pairs, value = pairs[:-1], value * self._dots[pairs[-1]]
                add(total, ((), pairs), value)
            self._tensors[key] = relabelled(pruned(total), {old: n for n, old in enumerate(kept)})
        return _Part(key, tuple(every[n] for n in kept))

    def _cost(self, pair: tuple[_Part, _Part]) -> tuple[bool, int, int]:
        first, second = (set(part.indices) for part in pair)
        work = math.prod(len(self._tensors[part.key]) for part in pair)
        return first.isdisjoint(second), len(first ^ second), work

    def takes(self, factor: Factor) -> bool:
        return factor[0] in self.scales and len(set(factor[1])) == len(factor[1])

    def product(self, factors: Sequence[Factor]) -> Product:
        parts = [_Part(vertex, tuple(indices)) for vertex, indices in factors]
        while len(parts) > 1:
            left, right = min(itertools.combinations(parts, 2), key=self._cost)
            parts.remove(left)
            parts.remove(right)
            parts.append(self._joined(left, right))
        key, indices = parts[0]
        tensor = {
            monomial: self.ring.scalar({1: value}) for monomial, value in self._tensors[key].items()
        }
        if not tensor:
            return Scalar.of(0), []
        names = numbers(len(indices))
        result = Sum.of(Points(self.kind, names, self.vectors).products(tensor))
        scale = math.prod((self.scales[vertex] for vertex, _ in factors), start=ONE)
        return product_of([(scale, []), result.as_product(dict(zip(names, indices)))])


def _is_polynomial(scalar: Scalar) -> bool:
    return scalar.denominator == ONE and set(scalar.roots) <= {1}


def _common_factor(scalars: Sequence[Scalar]) -> Scalar | None:
    """A root over a denominator, which leaves polynomials. None if there are several roots."""
    roots = {root for scalar in scalars for root in scalar.roots}
    if len(roots) != 1:
        return None
    denominator = ONE
    for scalar in scalars:
        denominator *= (scalar * denominator).denominator
    return Scalar.sqrt(*roots) / denominator


def contracted(tensor: Sum, scope: Scope, values: bool) -> Sum:
    """With each connected product of such brackets as one, where that has fewer terms."""
    clusters = [list(_clusters(diagram)) for _, diagram in tensor.terms]
    vertices = dict.fromkeys(
        term.diagram.vertices[n]
        for term, in_term in zip(tensor.terms, clusters)
        for n in itertools.chain(*in_term)
    )
    if not vertices:
        return tensor
    network, products = _Network(list(vertices), scope, values), []
    for (coefficient, diagram), term_clusters in zip(tensor.terms, clusters):
        parts, taken = [], list[int]()
        for cluster in term_clusters:
            factors = [diagram.factors[n] for n in cluster]
            if len(factors) > 1 and all(map(network.takes, factors)):
                product = network.product(factors)
                before, after = (math.prod(_size(v) for v, _ in f) for f in (factors, product[1]))
                if after < before:
                    parts.append(product)
                    taken += cluster
        products.append(product_of([(coefficient, diagram.without(taken)), *parts]))
    return Sum.of((product for product in products if product[0]), tensor.legs)
