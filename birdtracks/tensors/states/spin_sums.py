"""The sum over the external states that occur with their conjugates."""

from collections.abc import Mapping, Sequence

from ...algebra.decide import is_zero
from ...algebra.momenta import Momentum
from ...algebra.scope import Scope
from ...algebra.simplify import simplify
from ...algebra.vectors import vectors_in
from ...core.diagram import line_of
from ...core.errors import BirdtracksError
from ...core.notices import warn
from ...core.scalar import ONE, Scalar
from ...core.sums import Product, Sum, multiply, product_of
from .vertices import (
    External,
    ExternalSpinor,
    Polarization,
    externals_in,
    with_states_in_sight,
)

References = Mapping[External, Momentum]
"""An empty one stands for −g."""


def _projector(state: External, references: References, scope: Scope) -> Sum:
    """The state on the leg 0 times its conjugate on the leg 1, summed."""
    if isinstance(state, ExternalSpinor):
        return Sum.vertex(state.spin_sum)
    assert isinstance(state, Polarization)
    kind, k, n = state.kind, state.momentum, state.reference or references[state]
    metric = Sum.vertex(line_of(kind)).scaled(-ONE)
    if not n:
        return metric
    if not (product := k.dot(n).substitute(scope.values)):
        raise BirdtracksError(
            f"the reference vector of {state.symbol} is orthogonal to its momentum"
        )

    def outer(first: Momentum, second: Momentum) -> Sum:
        return multiply(first.tensor(kind, "0"), second.tensor(kind, "1"))

    square = n.dot(n).substitute(scope.values)
    return metric + (outer(k, n) + outer(n, k) - outer(k, k).scaled(square / product)).scaled(
        1 / product
    )


def _summed(tensor: Sum, states: Sequence[External], references: References, scope: Scope) -> Sum:
    projectors = {state: _projector(state, references, scope) for state in states}
    products: list[Product] = []
    for coefficient, diagram in tensor.terms:
        parts, removed = list[Product](), list[int]()
        for state in states:
            plain, starred = (
                [n for n, vertex in enumerate(diagram.vertices) if vertex == own]
                for own in (state, state.mirrored)
            )
            if len(plain) != len(starred) or len(plain) > 1:
                raise BirdtracksError(
                    f"a spin sum needs {state.symbol} and its conjugate once each, or neither, in a term"
                )
            ends = {leg: diagram.indices(n)[0] for leg, n in zip("01", plain + starred)}
            count = Scalar.of(2) if isinstance(state, ExternalSpinor) else state.kind.dimension - 2
            parts.append(projectors[state].as_product(ends) if ends else (count, []))
            removed += plain + starred
        products.append(product_of([(coefficient, diagram.without(removed)), *parts]))
    return Sum.of(products, tensor.legs)


def _known_reference(state: External, vectors: Sequence[str], scope: Scope) -> Momentum:
    """One that keeps the result short."""
    options = [Momentum([(name, ONE)]) for name in vectors]
    options = [n for n in options if state.momentum.dot(n).substitute(scope.values)]
    return min(options, key=lambda n: bool(n.dot(n).substitute(scope.values)), default=Momentum())


def spin_sum(tensor: Sum, scope: Scope) -> Sum:
    """The scope has the states on shell."""
    tensor = with_states_in_sight(tensor)
    states = [
        state for state in externals_in(tensor) if {state, state.mirrored} <= tensor.all_vertices
    ]
    for _, diagram in tensor.terms:
        if (lacking := [s for s in states if s not in diagram.vertices]) and lacking != states:
            warn(
                f"a term has no {lacking[0].symbol}, so the sum over that state counts it once for each "
                "spin; for different processes, take a spin_sum of each"
            )
            break
    free = [state for state in states if isinstance(state, Polarization) and not state.reference]
    plain = _summed(tensor, states, dict.fromkeys(free, Momentum()), scope)
    if not free:
        return plain
    arbitrary: References = {state: Momentum([(f"~{state.symbol}", ONE)]) for state in free}
    general = _summed(tensor, states, arbitrary, scope)
    if is_zero(general - plain, scope):
        return plain
    vectors = sorted(vectors_in(tensor, plain))
    known = _summed(
        tensor, states, {own: _known_reference(own, vectors, scope) for own in free}, scope
    )
    if is_zero(general - known, scope):
        return known
    general = simplify(general, scope)
    if not any(name.startswith("~") for name in vectors_in(general)):
        return general
    names = " or ".join(state.symbol for state in free)
    raise BirdtracksError(
        f"this spin sum depends on the reference vector of {names}, so it is not gauge invariant. "
        "Is a diagram missing, or momentum conservation? To choose a gauge, write "
        f"'polarization {free[0].symbol}({free[0].momentum.spelt()},n)'"
    )
