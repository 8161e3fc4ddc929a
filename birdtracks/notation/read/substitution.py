"""Values for symbols and vectors, put in wherever those stand."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from ...algebra.momenta import Momentum
from ...algebra.parts import in_sight
from ...algebra.scope import Scope
from ...algebra.vectors import Vector, symbols_in, vectors_of
from ...core.errors import BirdtracksError
from ...core.scalar import Scalar
from ...core.sums import Bracket, Sum
from ...core.symbols import Conjugate
from ...core.typeset import TEXT
from ...core.vertex import Vertex
from ...tensors.dirac.matrices import State
from ...tensors.states.vertices import External


def is_momentum(vector: Sum) -> bool:
    terms = vector.distributed().collected().terms
    return bool(terms) and all(
        [type(v) for v in diagram.vertices] == [Vector] for _, diagram in terms
    )


def substituted(
    tensor: Sum, values: Mapping[str, Scalar], vectors: Mapping[str, Sum] | None = None
) -> Sum:
    """The vectors have the leg '0'."""
    vectors = vectors or {}

    def vertex(old: Vertex) -> Sum | None:
        if isinstance(old, Bracket):
            return Sum.vertex(replace(old, inner=changed(old.inner)))
        if (
            isinstance(old, State)
            and substituted(inner := old.definition(), values, vectors) != inner
        ):
            return Sum.vertex(Bracket(changed(inner)))
        if isinstance(old, External):
            return Sum.vertex(old.changed(values, {n: Momentum.of(v) for n, v in vectors.items()}))
        new = vectors.get(old.symbol) if isinstance(old, Vector) else None
        return new and Sum.of([new.as_product()])

    def changed(old: Sum) -> Sum:
        return old.substituted(vertex)

    return changed(tensor).mapped(lambda value: value.substitute(values))


def subs(tensor: Sum, values: Mapping[str, Scalar], scope: Scope) -> Sum:
    """It is simplified first where that could bring out more of a symbol."""
    for name in values:
        if name in scope.vectors or name in scope.definitions or name == "I":
            raise BirdtracksError(f"{name} is no symbol, so it cannot be given a value here")
        if name in scope.values and (known := scope.values[name]) != values[name]:
            raise BirdtracksError(f"{name} is already {TEXT.scalar(known)} here")
        for group in scope.groups.values():
            if name == group.letter and not group.owns(name) and name not in tensor.all_symbols:
                raise BirdtracksError(f"{group} has no {name}; give a value to {group.symbol}")
    conjugates: dict[str, Scalar] = {
        Conjugate(n): v.conjugate(scope.complex_symbols)
        for n, v in values.items()
        if n in scope.complex_symbols
    }
    tied = {name for value in scope.kinematics.values() for name in value.symbols}
    tied |= symbols_in(*(side for law in scope.laws for side in (law.left, law.right)))
    if any(name in tied or vectors_of(name) or scope.is_of_a_group(name) for name in values):
        tensor = in_sight(tensor, values, scope)
    for group in scope.groups.values():
        tensor = tensor.mapped(partial(group.in_terms_of, values)) if group.is_generic else tensor
    return substituted(tensor, {**conjugates, **values})
