"""One form for all equal tensors."""

from collections.abc import Iterator
from dataclasses import replace

from ..core.errors import BirdtracksError
from ..core.sums import Product, Sum, multiply
from ..rewrite.strategy import exhaust
from ..tensors.colour import TIDYING
from ..tensors.dirac_rules import antisymmetrize
from ..tensors.family import Context
from ..tensors.irreps import Clebsch, Irrep
from ..tensors.kinds import Adjoint
from ..tensors.labels import free_labels
from ..tensors.lines import dot, dot_vectors
from ..tensors.monomials import Points, Tensor, pruned
from . import flat
from .colour_basis import in_standard_permutations
from .on_shell import on_shell
from .reduce import expanded, reduced, with_values
from .straighten import straightened


def normal_form(tensor: Sum, context: Context, thorough: bool = True) -> Sum:
    """Without `thorough`, identities that only the kinematics show are left unused."""
    if labels := free_labels(tensor):
        raise BirdtracksError(f"a normal form needs a value for the label {min(labels).name}")
    if context.own_rules:
        tensor, context = reduced(tensor, context), replace(context, own_rules=())
    # An open irrep line is looked at through the vector lines of its product.
    vertices = [
        Sum.vertex(vertex, [*(f"~{name}.{n}" for n in range(vertex.size)), name])
        for name, (kind, _) in tensor.legs
        if isinstance(kind, Irrep)
        for vertex in [Clebsch(kind)]
    ]
    if not vertices or not tensor.terms:
        return _on_plain_legs(tensor, context, thorough)
    inner = _on_plain_legs(multiply(tensor, *vertices), context, thorough)
    return with_values(reduced(multiply(inner, *vertices), context), context)


def _on_plain_legs(tensor: Sum, context: Context, thorough: bool) -> Sum:
    tensor, kind = expanded(tensor, context), context.vector
    if not kind.lorentzian:
        tensor = exhaust(tensor, [dot, antisymmetrize])
    constrained = {name for symbol in context.kinematics for name in dot_vectors(symbol)}
    vectors = flat.vectors_in(tensor) | (constrained if thorough else set())
    lines = sum(port.flow > 0 for _, port in tensor.legs)
    bilinears = [flat.bilinear_index(line, leg) for line in range(lines) for leg in range(2)]
    points = Points(kind, [*tensor.names, *bilinears], vectors)

    def unique(own: Tensor, rest: flat.Rest) -> Tensor:
        hidden = any(port.kind == kind for vertex, _ in rest for port in vertex.ports)
        own = own if hidden else straightened(own, points)
        own = pruned({key: value.substitute(context.values) for key, value in own.items()})
        if thorough and constrained and not hidden:
            return on_shell(own, points, context.values)
        return own

    def products() -> Iterator[Product]:
        for (ends, numbers), groups in flat.projected(tensor, points).items():
            groups = {rest: unique(own, rest) for rest, own in groups.items() if own}
            yield from flat.products(groups, points, flat.bilinear_factors(kind, ends, numbers))

    result = Sum.of(products(), tensor.legs).collected()
    return exhaust(in_standard_permutations(result, Adjoint(context.unitary)), TIDYING)
