"""Kinematics whose real solutions are fewer than their complex ones.

With p·p = q·q = p·q = m², the vector p − q is null and orthogonal to p. For real vectors that makes
it zero, but not for complex ones, and values modulo a prime are complex. So a witness counts there
only if real solutions bear it out. This can happen only where some vectors have a singular Gram
matrix, which is quick to see, and rare.
"""

import itertools
from collections.abc import Collection, Sequence
from functools import lru_cache

from ...core.scalar import Scalar
from ...core.sums import Sum
from ..scope import Scope
from ..vectors import scalar_product, vectors_in
from .field import Field, in_some_field, random_number

_TRIED_SIZE = 4  # of a symbolic dimension


def has_a_singular_set(sets: Sequence[Collection[str]], scope: Scope) -> bool:
    """Whether one of these sets of vectors has no Gram determinant, at any point of the kinematics."""
    products = {scalar_product(p, q) for vectors in sets for p in vectors for q in vectors}
    values = {name: scope.values.get(name, Scalar.symbol(name)) for name in products}

    def work(field: Field) -> bool:
        symbols = sorted({name for value in values.values() for name in value.symbols})
        point = {name: random_number() for name in symbols}
        numbers = {name: field.of(value, point) for name, value in values.items()}
        grams = ([[numbers[scalar_product(p, q)] for q in s] for p in s] for s in sets if s)
        return any(field.matrix(gram).det() == 0 for gram in grams)

    return not products.isdisjoint(scope.values) and in_some_field(work, ())


@lru_cache(maxsize=32)
def may_be_thin(kinematics: tuple[Scalar, ...], scope: Scope) -> bool:
    vectors, size = (
        sorted(vectors_in(*map(Sum.scalar, kinematics))),
        scope.vector.group.size or _TRIED_SIZE,
    )
    counts = range(2, min(size, len(vectors)) + 1)
    subsets = (chosen for count in counts for chosen in itertools.combinations(vectors, count))
    return has_a_singular_set(list(subsets), scope)
