"""Linear algebra on lists of diagrams: Gram matrices, relations and coordinates."""

from collections.abc import Callable, Hashable, Mapping, Sequence

from ..core.errors import UndecidedError
from ..core.scalar import ONE, ZERO, Scalar
from ..core.sums import Sum, multiply
from ..tensors.dirac.projection import vectors_in
from ..tensors.orthogonal.epsilon import Epsilon
from .decide import is_zero
from .linear import Echelon
from .normal_form import normal_form
from .scope import Scope
from .simplify import simplify


def gram(tensors: Sequence[Sum], scope: Scope) -> list[list[Sum]]:
    """Entry (i, j) is the conjugate of the i-th, joined to the j-th on all legs."""
    duals = [tensor.conjugate(scope.complex_symbols) for tensor in tensors]
    return [[simplify(multiply(dual, tensor), scope) for tensor in tensors] for dual in duals]


def relations(tensors: Sequence[Sum], scope: Scope) -> list[list[Scalar]]:
    """A basis of the vanishing combinations. Each has a last entry, which is 1, of its own."""
    if scope.vector.dimension.integer is None or not vectors_in(*tensors):
        return _null_space([_coordinates(tensor, scope) for tensor in tensors], bool)

    # With vectors, a relation may have scalar products for coefficients, which a Gram matrix sees.
    def nonzero(value: Scalar) -> bool:
        return bool(value) and not is_zero(Sum.scalar(value), scope)

    try:
        columns = [
            {
                (n, diagram): value
                for n, entry in enumerate(column)
                for value, diagram in entry.terms
            }
            for column in zip(*gram(tensors, scope))
        ]
        found = _null_space(columns, nonzero)
        if all(is_zero(_combination(row, tensors), scope) for row in found):
            return found
    except UndecidedError:
        pass
    if not scope.kinematics:
        raise UndecidedError("the relations among these diagrams cannot be decided")
    return _null_space([_coordinates(tensor, scope) for tensor in tensors], bool)


def _coordinates(tensor: Sum, scope: Scope) -> Mapping[Hashable, Scalar]:
    """Of the normal form, with ε̃ counted as the multiple of ε that it is."""

    def plain(vertex: object) -> Sum | None:
        if not isinstance(vertex, Epsilon) or not vertex.tilde:
            return None
        other = Epsilon(vertex.kind, False)
        return Sum.vertex(other).scaled(vertex.to_determinant / other.to_determinant)

    return {
        d: value for value, d in normal_form(tensor, scope).substituted(plain).collected().terms
    }


def _combination(factors: Sequence[Scalar], tensors: Sequence[Sum]) -> Sum:
    return sum((tensor.scaled(factor) for factor, tensor in zip(factors, tensors)), Sum())


def _null_space(
    columns: Sequence[Mapping], nonzero: Callable[[Scalar], bool]
) -> list[list[Scalar]]:
    echelon: Echelon[int] = Echelon(lambda n: -n, nonzero)
    for key in {key: None for column in columns for key in column}:
        echelon.add({n: column[key] for n, column in enumerate(columns) if key in column})
    return [
        [
            ONE if n == free else -echelon.rows.get(n, {}).get(free, ZERO)
            for n in range(len(columns))
        ]
        for free in range(len(columns))
        if free not in echelon.rows
    ]


def express(tensor: Sum, basis: Sequence[Sum], scope: Scope) -> list[Scalar] | None:
    """Coefficients on the basis, 0 for members that repeat earlier ones; None outside its span."""
    found = relations([*basis, tensor], scope)
    return [-value for value in found[-1][:-1]] if found and found[-1][-1] else None
