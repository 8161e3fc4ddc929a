"""The identities that kinematics bring to light.

An identity whose leading term holds a scalar product no longer shows in the straightening once that
product has a value. These identities are solved here by elimination, over the field of scalars.

In SO(2) the Gram determinant of (a, p, q) with (b, p, q) is zero. Let p·p = q·q = 1 and p·q = 0. Then
it says g(a,b) = p(a) p(b) + q(a) q(b), though all three terms are standard. So q(a) q(b) is eliminated.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

from ...algebra.linear import Echelon
from ...algebra.vectors import scalar_product, vectors_of
from ...core.progress import report
from ...core.scalar import ONE, Scalar
from .group import VectorKind
from .monomials import (
    FIRST_VECTOR,
    Monomial,
    Pair,
    Points,
    Tensor,
    indices_of,
    monomial,
    relabelled,
)
from .straighten import standard, violation

_MOST_STRUCTURES, _MOST_IF_SPANNING = 520, 40


def _pairings(legs: Sequence[int], vectors: Sequence[int]) -> Iterator[list[Pair]]:
    if not legs:
        yield []
        return
    for other in (*legs[1:], *vectors):
        for rest in _pairings([leg for leg in legs[1:] if leg != other], vectors):
            yield [(legs[0], other), *rest]


def _structures(
    legs: Sequence[int], vectors: Sequence[int], size: int, odd: bool
) -> Iterator[Monomial]:
    """The standard monomials that hold no scalar product."""
    for eps in itertools.combinations([*legs, *vectors], size * odd):
        for pairs in _pairings([leg for leg in legs if leg not in eps], vectors):
            if not violation(key := monomial(eps, pairs)[1], size):
                yield key


def _rising_dots(vectors: Sequence[int]) -> Iterator[list[Pair]]:
    for count in range(1, len(vectors) + 1):
        for sides in itertools.product(itertools.combinations(vectors, count), repeat=2):
            if all(a <= b for a, b in zip(*sides)):
                yield list(zip(*sides))


def _gram(names: Sequence[str]) -> list[str]:
    return [scalar_product(*pair) for pair in itertools.combinations_with_replacement(names, 2)]


def _complexity(key: Monomial) -> Any:
    """Structures with more vectors, and later ones, are eliminated first."""
    vectors = sorted(
        (p for p in itertools.chain(key[0], *key[1]) if p >= FIRST_VECTOR), reverse=True
    )
    return len(vectors), vectors, key


@lru_cache(maxsize=64)
def _identities(
    kind: VectorKind,
    legs: int,
    names: tuple[str, ...],
    odd: bool,
    values: frozenset[tuple[str, Scalar]],
) -> Echelon[Monomial] | None:
    """On the points 0, 1, ...; None if there are too many structures to eliminate among."""
    size, points, known = kind.dimension.integer or 0, Points(kind, (), names), dict(values)
    vectors = [points.vector(name) for name in names]
    symbols = {s for dot in _gram(names) for s in (known[dot].symbols if dot in known else [dot])}
    # Elimination is dear once the vectors span the space, and their products hold symbols.
    most = _MOST_STRUCTURES if len(names) < size or not symbols else _MOST_IF_SPANNING
    structures = list(itertools.islice(_structures(range(legs), vectors, size, odd), most + 1))
    if len(structures) > most:
        return None
    identities: Echelon[Monomial] = Echelon(_complexity)
    for done, (eps, pairs) in enumerate(structures):
        report("eliminating", done, len(structures))
        used: list[set[Pair]] = []
        for dots in _rising_dots(vectors):
            key = monomial(eps, [*pairs, *dots])[1]
            if violation(key, size) and not any(smaller <= set(dots) for smaller in used):
                used.append(set(dots))
                row = points.folded(standard({key: ONE}, size) | {key: -ONE})
                identities.add(
                    {structure: value.substitute(known) for structure, value in row.items()}
                )
    return identities


def _all_given(names: Sequence[str], values: Mapping[str, Scalar]) -> bool:
    return all(
        dot in values and not any(map(vectors_of, values[dot].symbols)) for dot in _gram(names)
    )


def _vectors_used(tensor: Tensor, points: Points) -> list[str]:
    used = {point for eps, pairs in tensor for point in itertools.chain(eps, *pairs)}
    in_dots = {name for value in tensor.values() for s in value.symbols for name in vectors_of(s)}
    return [name for name in points.vectors if name in in_dots or points.vector(name) in used]


def modulo_kinematics(tensor: Tensor, points: Points, values: Mapping[str, Scalar]) -> Tensor:
    """The unique form of a straightened tensor with the values put in, where that is within reach."""
    size, legs = points.kind.dimension.integer or 0, sorted(indices_of(tensor))
    # An identity with a vector that the tensor lacks matters only if no scalar product is free.
    names = points.vectors if _all_given(points.vectors, values) else _vectors_used(tensor, points)
    constrained = any(scalar_product(a, b) in values for a in names for b in names)
    if not constrained or len(names) > size or len(legs) + len(names) <= size:
        return tensor
    numbers = {point: n for n, point in enumerate(legs)}
    numbers |= {points.vector(name): FIRST_VECTOR + n for n, name in enumerate(names)}
    tensor = relabelled(tensor, numbers)
    for odd in {bool(eps) for eps, _ in tensor}:
        found = _identities(points.kind, len(legs), tuple(names), odd, frozenset(values.items()))
        tensor = found.reduced(tensor) if found else tensor
    return relabelled(tensor, {new: old for old, new in numbers.items()})
