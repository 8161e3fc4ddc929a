"""The identities that kinematics bring to light.

An identity whose leading term holds a scalar product no longer shows in the straightening once that
product has a value. These identities are solved here by elimination, over the field of scalars.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..core.limits import require
from ..core.progress import report
from ..core.scalar import ONE, Scalar
from ..tensors.monomials import FIRST_VECTOR, Monomial, Pair, Points, Tensor, indices_of, monomial
from .linear import Echelon
from .straighten import standard, violation

_WORK_OF_A_STRUCTURE = 2  # elimination is cubic; this weighs its square against the term limit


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


def _complexity(key: Monomial) -> Any:
    """Structures with more vectors, and later ones, are eliminated first."""
    vectors = sorted(
        (p for p in itertools.chain(key[0], *key[1]) if p >= FIRST_VECTOR), reverse=True
    )
    return len(vectors), vectors, key


def on_shell(tensor: Tensor, points: Points, values: Mapping[str, Scalar]) -> Tensor:
    """The unique form of a straightened tensor with the values put in, for up to n vectors."""
    size = points.kind.dimension.integer or 0
    legs, vectors = sorted(indices_of(tensor)), [points.vector(name) for name in points.vectors]
    if len(vectors) > size or len(legs) + len(vectors) <= size:
        return tensor
    identities: Echelon[Monomial] = Echelon(_complexity)
    for odd in {bool(eps) for eps, _ in tensor}:
        structures = []
        for key in _structures(legs, vectors, size, odd):
            structures.append(key)
            work = (_WORK_OF_A_STRUCTURE * len(structures)) ** 2
            require("terms", work, "the work for a normal form under these kinematics")
        for done, (eps, pairs) in enumerate(structures):
            report("eliminating", done, len(structures))
            used: list[set[Pair]] = []
            for dots in _rising_dots(vectors):
                key = monomial(eps, [*pairs, *dots])[1]
                if violation(key, size) and not any(smaller <= set(dots) for smaller in used):
                    used.append(set(dots))
                    row = points.folded(standard({key: ONE}, size) | {key: -ONE})
                    identities.add({own: value.substitute(values) for own, value in row.items()})
    return identities.reduced(tensor)
