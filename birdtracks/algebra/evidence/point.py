"""A tensor's value at explicit entries, with each open leg contracted with a random vector.

These vectors, the probes, turn a tensor into one number, which is almost never zero unless the tensor
is. With probes x and y, F(a,b) + F(b,a) becomes F(x,y) + F(y,x).
"""

import copy
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...core.diagram import Diagram
from ...core.errors import DivisionError
from ...core.progress import report
from ...core.scalar import ONE, Scalar
from ...core.sums import Sum
from ...core.vertex import Components, Kind, Port, Setting, Vertex
from ...evaluate.network import Network
from ..leg_products import LegProduct
from ..vectors import Vector
from .entries import orbits_of
from .field import Field, random_number
from .kinematics import Parameters


@dataclass(frozen=True, eq=False, repr=False)
class _Probe(Vertex):
    leg: str
    port: Port
    name = "probe"
    invariant = False

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (self.port,)

    def components(self, setting: Setting) -> Components:
        return setting.entries(self)


class Evaluation:
    """Entries that are not given are drawn at random, when first needed."""

    def __init__(
        self, base: Network, values: Mapping[str, Scalar], entries: Mapping[Vertex, Components]
    ) -> None:
        self._entries = dict(entries)
        self.network = base.at(values, self._entries_of)
        self._known: dict[Any, Scalar] = {}

    def _entries_of(self, network: Network, vertex: Vertex) -> Components:
        if vertex not in self._entries:
            orbits = orbits_of(vertex, network)
            self._entries[vertex] = [(ONE, orbits.array([random_number() for _ in orbits.places]))]
        return self._entries[vertex]

    def with_entries(
        self, values: Mapping[str, Scalar], entries: Mapping[Vertex, Components]
    ) -> "Evaluation":
        """With some changed, and those drawn so far kept."""
        return Evaluation(self.network, values, {**self._entries, **entries})

    def with_new_probes(self) -> "Evaluation":
        kept = {v: entries for v, entries in self._entries.items() if not isinstance(v, _Probe)}
        return Evaluation(self.network, self.network.values, kept)

    def factors(self, diagram: Diagram) -> Iterator[Scalar]:
        """The value of each connected part."""
        probes = {name: _Probe(name, port.mate) for name, port in diagram.legs}
        parts = [tuple(diagram.factors[n] for n in part) for part in diagram.components()]
        for part in (*parts, *((line,) for line in diagram.factors[len(diagram.vertices) :])):
            if part not in self._known:
                legs = [
                    (probes[i], [i]) for _, indices in part for i in indices if isinstance(i, str)
                ]
                self._known[part] = self.network.contract([*part, *legs], []).scalars()[()]
            yield self._known[part]


class Space(NamedTuple):
    """What all points of one calculation share."""

    field: Field
    network: Network
    vector: Kind
    symbols: Collection[str]  # those that brackets and vertices hold


class Point:
    """Values modulo the prime. A tensor and its conjugate have independent entries."""

    def __init__(
        self, space: Space, parameters: Parameters, tensors: Mapping[Vertex, Sequence[int]]
    ) -> None:
        self.space, self.parameters, self.tensors = space, parameters, tensors
        values = {name: Scalar.of(parameters[name] % space.field.prime) for name in space.symbols}
        arrays = {
            Vector(n, space.vector): np.array(v, object) for n, v in parameters.vectors.items()
        }
        entries: dict[Vertex, Components] = {v: [(ONE, array)] for v, array in arrays.items()}
        self.evaluation = Evaluation(space.network, values, entries | self._components(tensors))

    def _components(self, tensors: Mapping[Vertex, Sequence[int]]) -> dict[Vertex, Components]:
        network = self.space.network
        return {v: [(ONE, orbits_of(v, network).array(values))] for v, values in tensors.items()}

    def with_tensors(self, tensors: Mapping[Vertex, Sequence[int]]) -> "Point":
        """With these independent entries, and all else as it is."""
        other = copy.copy(self)
        other.tensors = {**self.tensors, **tensors}
        values = self.evaluation.network.values
        other.evaluation = self.evaluation.with_entries(values, self._components(tensors))
        return other

    def with_new_probes(self) -> "Point":
        other = copy.copy(self)
        other.evaluation = self.evaluation.with_new_probes()
        return other

    def number(self, scalar: Scalar) -> int:
        return self.space.field.of(scalar, self.parameters)

    def _with_legs(self, scalar: Scalar) -> int:
        """For one of a packed sum, which holds metrics and vectors."""

        def value_of(symbol: str) -> int:
            if not isinstance(symbol, LegProduct):
                return self.parameters[symbol]
            (value,) = self.evaluation.factors(Diagram.build([symbol.factor(self.space.vector)]))
            return self.number(value)

        return self.space.field.of(scalar, {name: value_of(name) for name in scalar.symbols})

    def value(self, tensor: Sum) -> int:
        """Raises ZeroDivisionError at a pole."""
        total = 0
        for done, (coefficient, diagram) in enumerate(tensor.parts):
            report("testing", done, len(tensor.parts))
            try:
                factor = (
                    self._with_legs(coefficient) if tensor.is_packed else self.number(coefficient)
                )
                total += math.prod(map(self.number, self.evaluation.factors(diagram)), start=factor)
            except DivisionError:
                raise ZeroDivisionError from None
        return total % self.space.field.prime
