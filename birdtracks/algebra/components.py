"""Explicit components as users ask for them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..core.convert import as_scalar
from ..core.errors import BirdtracksError
from ..core.names import suggestion
from ..core.scalar import Scalar
from ..core.sums import Sum
from ..core.symmetry import Symmetry
from ..core.vertex import Components, Vertex
from ..evaluate.network import Network
from ..tensors.labels.vertices import free_labels
from ..tensors.own.opaque import Opaque, in_integers
from .probe import symmetrized
from .scope import Scope
from .vectors import Vector, dot_vectors


def components(tensor: Sum, scope: Scope, order: Sequence[str], given: Mapping[str, Any]) -> Any:
    """An object array of scalars, with upper indices. `given` names symbols, vectors and tensors."""
    if sorted(order) != sorted(tensor.names):
        raise BirdtracksError(f"the order must name each open leg once: {', '.join(tensor.names)}")
    if labels := free_labels(tensor):
        raise BirdtracksError(f"components need a value for the label {min(labels).name}")
    arrays = {name for name in given if name in scope.vectors or name in scope.tensors}
    values = {name: as_scalar(value) for name, value in given.items() if name not in arrays}
    fixed = {n: v for n, v in scope.values.items() if n not in scope.kinematics}
    if clash := [name for name in fixed if values.get(name, fixed[name]) != fixed[name]]:
        raise BirdtracksError(f"the group has already given {clash[0]} its value")
    values |= fixed

    def entries_of(network: Network, vertex: Vertex) -> Any:
        assert isinstance(vertex, Vector | Opaque)
        name, shape = vertex.symbol, tuple(network.size(port.kind) for port in vertex.ports)
        if name not in given and isinstance(vertex, Vector):
            return np.array([Scalar.symbol(f"{name}_{n}") for n in range(shape[0])], object)
        if name not in given:
            raise BirdtracksError(
                f"components need entries for {name}: give {name}=ARRAY{suggestion(name, given)}"
            )
        array = np.array(given[name], object)
        if array.shape != shape:
            raise BirdtracksError(f"the entries of {name} must have the shape {shape}")
        array = np.vectorize(as_scalar, [object])(array)
        check_symmetry(name, array, vertex.symmetry)
        if isinstance(vertex, Opaque) and vertex.starred:
            array = np.vectorize(lambda entry: entry.conjugate(scope.complex_symbols), [object])(
                array
            )
        return array

    def entries(network: Network, vertex: Vertex) -> Components:
        return in_integers(network, vertex, entries_of(network, vertex))

    network = Network(values, entries)

    def dot(*names: str) -> Scalar:
        vectors = (entries_of(network, Vector(name, scope.vector)) for name in names)
        return Scalar.total(a * b * w for w, a, b in zip(network.weights(scope.vector), *vectors))

    values |= {own: dot(*names) for own in tensor.all_symbols if (names := dot_vectors(own))}
    for symbol, wanted in scope.kinematics.items():
        names = [n for own in (symbol, *wanted.symbols) for n in dot_vectors(own)]
        if given.keys() >= set(names):
            dots = {
                own: dot(*dot_vectors(own)) for own in (symbol, *wanted.symbols) if dot_vectors(own)
            }
            excess = (Scalar.symbol(symbol) - wanted).substitute(values | dots)
            if excess and not excess.symbols:
                raise BirdtracksError(f"these vectors do not meet the kinematics of {symbol}")
    return network.components(tensor).transpose([tensor.names.index(name) for name in order])


def check_symmetry(name: str, array: Any, symmetry: Symmetry) -> None:
    order = len(symmetry.moves) * math.prod(
        math.factorial(len(ports)) for ports, _ in symmetry.sets
    )
    if np.any(symmetrized(array, symmetry) != array * order):
        raise BirdtracksError(f"the entries of {name} lack the symmetry that it is declared with")
