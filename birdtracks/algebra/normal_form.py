"""One form for all equal tensors, which the families find one after another."""

from collections.abc import Callable
from functools import reduce

from ..core.sums import Sum, multiply
from .hooks import Deciding, NormalForm
from .reduce import expanded, reduced, with_values
from .scope import Scope


def _of_families(scope: Scope) -> NormalForm:
    def wrapped(before: NormalForm, stage: Callable[..., Sum]) -> NormalForm:
        return lambda tensor, scope, thorough: stage(tensor, scope, thorough, before)

    def first(tensor: Sum, scope: Scope, thorough: bool) -> Sum:
        return expanded(tensor, scope)

    stages = [family.normal_form for family in scope.hooks(Deciding) if family.normal_form]
    start: NormalForm = first
    return reduce(wrapped, stages, start)


def plain_normal_form(tensor: Sum, scope: Scope, thorough: bool = True) -> Sum:
    """With no relation used. Without `thorough`, nor are identities that only kinematics show."""
    scope.require_concrete(tensor, "a normal form needs")
    scope, form = scope.bare, _of_families(scope)
    # An open line that is embedded in plainer ones is looked at through those.
    vertices = [
        Sum.vertex(vertex, [*(f"~{name}.{n}" for n in range(len(vertex.ports) - 1)), name])
        for name, (kind, flow) in tensor.legs
        if (vertex := kind.embedding(flow))
    ]
    if not vertices or not tensor.terms:
        return form(tensor, scope, thorough)
    inner = form(multiply(tensor, *vertices), scope, thorough)
    back = multiply(inner, *(vertex.conjugate() for vertex in vertices))
    return with_values(reduced(back, scope), scope)


def is_basis(form: Sum, scope: Scope) -> bool:
    """Whether the families know the terms of a normal form to be independent."""
    known = {
        part
        for family in scope.hooks(Deciding)
        if family.basis
        for part in family.basis(form, scope)
    }
    lines = {scope.vector} if form.all_symbols and scope.kinematics else set()
    return known >= form.all_vertices | form.all_kinds | lines
