"""Explicit components as users ask for them."""

import numbers
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ..core.errors import BirdtracksError
from ..core.names import suggestion
from ..core.scalar import ONE, I, Scalar
from ..core.sums import Sum
from ..core.vertex import Components, Vertex
from ..evaluate.network import Network
from ..tensors.family import Context
from ..tensors.labels import free_labels
from ..tensors.lines import Vector, dot_vectors
from ..tensors.opaque import Opaque
from .flat import vectors_in
from .probe import symmetrized


def as_scalar(value: Any) -> Scalar:
    """A Python, NumPy or SymPy number, or a SymPy rational function. A float is read as printed."""
    if isinstance(value, Scalar):
        return value
    if hasattr(value, "is_Atom"):
        return _from_sympy(value)
    if isinstance(value, numbers.Rational):
        return Scalar.of(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Complex) and np.isfinite(complex(value)):
        real, imaginary = (Fraction(str(float(part))) for part in (value.real, value.imag))
        return I * imaginary + real
    raise BirdtracksError(f"{value!r} is not a number")


def _from_sympy(value: Any) -> Scalar:
    if value.is_Rational:
        return Scalar.of(int(value.p), int(value.q))
    if value.is_Float:
        return as_scalar(float(value))
    if value.is_Symbol and (value.name.isidentifier() or value.name.startswith(("dot(", "conj("))):
        return Scalar.symbol(value.name)
    if value.is_Atom and value.is_imaginary:
        return I
    if value.is_Add:
        return Scalar.total(map(_from_sympy, value.args))
    if value.is_Mul:
        return np.prod([ONE, *map(_from_sympy, value.args)])
    if value.is_Pow and value.exp.is_Integer:
        return _from_sympy(value.base) ** int(value.exp)
    if value.is_Pow and value.base.is_Rational and (2 * value.exp).is_Integer:
        return Scalar.sqrt(Fraction(int(value.base.p), int(value.base.q))) ** int(2 * value.exp)
    raise BirdtracksError(f"{value} is not a rational function with I and square roots of numbers")


def components(tensor: Sum, context: Context, order: Sequence[str], given: Mapping[str, Any]) -> Any:
    """An object array of scalars, with upper indices. `given` names symbols, vectors and tensors."""
    if sorted(order) != sorted(tensor.names):
        raise BirdtracksError(f"the order must name each open leg once: {', '.join(tensor.names)}")
    if labels := free_labels(tensor):
        raise BirdtracksError(f"components need a value for the label {min(labels).name}")
    arrays = {name for name in given if name in context.vectors or name in context.tensors}
    values = {name: as_scalar(value) for name, value in given.items() if name not in arrays}
    fixed = {n: v for n, v in context.values.items() if n not in context.kinematics}
    if clash := [name for name in fixed if values.get(name, fixed[name]) != fixed[name]]:
        raise BirdtracksError(f"the group has already given {clash[0]} its value")
    values |= fixed

    def entries_of(network: Network, vertex: Vertex) -> Any:
        assert isinstance(vertex, Vector | Opaque)
        name, shape = vertex.symbol, tuple(network.size(port.kind) for port in vertex.ports)
        if name not in given and isinstance(vertex, Vector):
            return np.array([Scalar.symbol(f"{name}_{n}") for n in range(shape[0])], object)
        if name not in given:
            raise BirdtracksError(f"components need entries for {name}: give {name}=ARRAY{suggestion(name, given)}")
        array = np.array(given[name], object)
        if array.shape != shape:
            raise BirdtracksError(f"the entries of {name} must have the shape {shape}")
        array = np.vectorize(as_scalar, [object])(array)
        count = symmetrized(np.ones((1,) * len(shape), int), _unsigned(vertex)).item()
        if np.any(symmetrized(array, vertex.symmetry) != array * count):
            raise BirdtracksError(f"the entries of {name} lack the symmetry that it is declared with")
        if isinstance(vertex, Opaque) and vertex.starred:
            array = np.vectorize(lambda entry: entry.conjugate(context.complex_symbols), [object])(array)
        return array

    def entries(network: Network, vertex: Vertex) -> Components:
        array = network.rescaled(entries_of(network, vertex), [p.kind for p in vertex.ports], -1)
        parts: dict[Scalar, Any] = {}
        for place, entry in np.ndenumerate(array):
            for number, unit in entry.parts():
                key = unit / number.denominator
                parts.setdefault(key, np.zeros(array.shape, object))[place] = number.numerator
        return list(parts.items())

    network = Network(values, entries)
    vectors = {name: entries_of(network, Vector(name, context.vector)) for name in vectors_in(tensor)}
    for symbol in tensor.all_symbols:
        if names := dot_vectors(symbol):
            terms = zip(network.weights(context.vector), *(vectors[name] for name in names))
            values[symbol] = Scalar.total(a * b * weight for weight, a, b in terms)
    return network.components(tensor).transpose([tensor.names.index(name) for name in order])


def _unsigned(vertex: Vertex) -> Any:
    own = vertex.symmetry
    return type(own)(own.size, *(tuple((ports, 1) for ports, _ in part) for part in (own.sets, own.generators)))
