"""The randomized exact zero test: contract every leg with a random vector, modulo a large prime."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..core.diagram import Diagram, Factor
from ..core.errors import BirdtracksError
from ..core.progress import report
from ..core.scalar import ONE, Scalar
from ..core.sums import Sum
from ..core.symmetry import Symmetry
from ..core.vertex import Components, Port, Setting, Vertex
from ..evaluate.network import Network
from ..tensors.dirac.projection import vectors_in
from .sample import Sample, random_number, samples
from .scope import Scope
from .vectors import Vector


@dataclass(frozen=True, eq=False, repr=False)
class _Probe(Vertex):
    leg: str
    port: Port
    name = "probe"

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return (self.port,)

    def components(self, setting: Setting) -> Components:
        return setting.entries(self)


def symmetrized(entries: Any, symmetry: Symmetry) -> Any:
    """The signed sum of an array over a vertex's symmetries."""
    for ports, sign in symmetry.sets:
        for count, port in enumerate(ports):
            entries = entries + sign * sum(entries.swapaxes(port, other) for other in ports[:count])
    total = 0 * entries
    for move, sign in symmetry.moves.items() if symmetry.generators else ():
        pairs = (zip(own, symmetry.blocks[to][0]) for (own, _), to in zip(symmetry.blocks, move))
        total = total + sign * entries.transpose(
            [to for _, to in sorted(p for z in pairs for p in z)]
        )
    return total if symmetry.generators else entries


def probe_vanishes(tensor: Sum, scope: Scope, dimensions: Mapping[str, int] | None = None) -> bool:
    """Whether the tensor is zero at a random point; symbolic dimensions take the values given."""
    given = {name: value for name, value in scope.values.items() if name not in scope.kinematics}
    given |= {name: Scalar.of(size) for name, size in (dimensions or {}).items()}
    symbols = set(tensor.all_symbols)
    for vertex in tensor.all_vertices:
        if not vertex.invariant and (definition := vertex.definition()):
            symbols |= definition.all_symbols
    size = scope.vector.dimension.substitute(given).integer or 0
    metric = [1, -1, -1, -1] if scope.vector.lorentzian else [1] * size
    prime, found = samples(scope, vectors_in(tensor), symbols, metric, given)
    return all(_vanishes_at(tensor, sample, prime) for sample in found)


def _vanishes_at(tensor: Sum, sample: Sample, prime: int) -> bool:
    def entries(network: Network, vertex: Vertex) -> Components:
        if isinstance(vertex, Vector):
            return [(ONE, np.array(sample.vectors[vertex.symbol], object))]
        shape = [network.size(port.kind) for port in vertex.ports]
        drawn = np.array([random_number() for _ in range(math.prod(shape))], object)
        return [(ONE, np.asarray(symmetrized(drawn.reshape(shape), vertex.symmetry), object))]

    network = Network(sample.values, entries, prime)
    probes = {name: _Probe(name, port.mate) for name, port in tensor.legs}
    known: dict[Any, Scalar] = {}

    def value(factors: Sequence[Factor]) -> Scalar:
        if factors not in known:
            legs = [(probes[i], [i]) for _, own in factors for i in own if isinstance(i, str)]
            known[factors] = network.contract([*factors, *legs], []).scalars()[()]
        return known[factors]

    values = []
    for done, (coefficient, diagram) in enumerate(tensor.terms):
        report("testing", done, len(tensor.terms))
        values.append(
            math.prod(map(value, _parts(diagram)), start=coefficient.substitute(sample.values))
        )
    # Square roots stay symbols: the tensor is zero if the part that goes with each one is.
    total = [number for number, _ in Scalar.total(values).parts()]
    if any(number.denominator % prime == 0 for number in total):
        raise BirdtracksError("division by zero: a denominator vanishes under these kinematics")
    return all(number.numerator % prime == 0 for number in total)


def _parts(diagram: Diagram) -> list[tuple[Factor, ...]]:
    parts = [tuple(diagram.factors[n] for n in part) for part in diagram.components()]
    return parts + [(line,) for line in diagram.factors[len(diagram.vertices) :]]
