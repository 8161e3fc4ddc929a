"""One form for all equal tensors."""

from collections.abc import Iterator
from dataclasses import replace

from ..core.errors import BirdtracksError
from ..core.sums import Product, Sum, multiply
from ..rewrite.strategy import exhaust
from ..tensors.colour.basis import in_standard_permutations
from ..tensors.colour.group import Adjoint
from ..tensors.colour.rules import TIDYING
from ..tensors.dirac.projection import (
    Rest,
    bilinear_factors,
    bilinear_index,
    products,
    projected,
    vectors_in,
)
from ..tensors.dirac.rules import antisymmetrize
from ..tensors.irreps.vertices import Clebsch, Irrep
from ..tensors.labels.vertices import free_labels
from ..tensors.orthogonal.elimination import on_shell
from ..tensors.orthogonal.monomials import Points, Tensor, pruned
from ..tensors.orthogonal.straighten import straightened
from .reduce import expanded, reduced, with_values
from .scope import Scope
from .vectors import dot, dot_vectors


def normal_form(tensor: Sum, scope: Scope, thorough: bool = True) -> Sum:
    """Without `thorough`, identities that only the kinematics show are left unused."""
    if labels := free_labels(tensor):
        raise BirdtracksError(f"a normal form needs a value for the label {min(labels).name}")
    if scope.own_rules:
        tensor, scope = reduced(tensor, scope), replace(scope, own_rules=())
    # An open irrep line is looked at through the vector lines of its product.
    vertices = [
        Sum.vertex(vertex, [*(f"~{name}.{n}" for n in range(vertex.size)), name])
        for name, (kind, _) in tensor.legs
        if isinstance(kind, Irrep)
        for vertex in [Clebsch(kind)]
    ]
    if not vertices or not tensor.terms:
        return _on_plain_legs(tensor, scope, thorough)
    inner = _on_plain_legs(multiply(tensor, *vertices), scope, thorough)
    return with_values(reduced(multiply(inner, *vertices), scope), scope)


def _on_plain_legs(tensor: Sum, scope: Scope, thorough: bool) -> Sum:
    tensor, kind = expanded(tensor, scope), scope.vector
    if not kind.lorentzian:
        tensor = exhaust(tensor, [dot, antisymmetrize])
    constrained = {name for symbol in scope.kinematics for name in dot_vectors(symbol)}
    vectors = vectors_in(tensor) | (constrained if thorough else set())
    lines = sum(port.flow > 0 for _, port in tensor.legs)
    bilinears = [bilinear_index(line, leg) for line in range(lines) for leg in range(2)]
    points = Points(kind, [*tensor.names, *bilinears], vectors)

    def unique(own: Tensor, rest: Rest) -> Tensor:
        hidden = any(port.kind == kind for vertex, _ in rest for port in vertex.ports)
        own = own if hidden else straightened(own, points)
        own = pruned({key: value.substitute(scope.values) for key, value in own.items()})
        if thorough and constrained and not hidden:
            return on_shell(own, points, scope.values)
        return own

    def terms() -> Iterator[Product]:
        for (ends, numbers), groups in projected(tensor, points).items():
            groups = {rest: unique(own, rest) for rest, own in groups.items() if own}
            yield from products(groups, points, bilinear_factors(kind, ends, numbers))

    result = Sum.of(terms(), tensor.legs).collected()
    return exhaust(in_standard_permutations(result, Adjoint(scope.unitary)), TIDYING)
