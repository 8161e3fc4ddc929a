"""Names that get a value after they were used."""

from collections.abc import Mapping
from dataclasses import replace

from ...algebra.momenta import Momentum, Shell
from ...algebra.scope import Definition, Scope, Sides
from ...algebra.vectors import Vector, scalar_product
from ...core.errors import BirdtracksError
from ...core.scalar import Scalar
from ...core.sums import Sum
from ..legs import VECTOR_LEG
from .equations import solved
from .reader import Reader
from .substitution import is_momentum, substituted
from .tree import Application, Name


def with_substitution(
    scope: Scope, values: Mapping[str, Scalar], vectors: Mapping[str, Sum] | None = None
) -> Scope:
    """A name that gets a value has it in earlier definitions and kinematics too."""
    momenta = {name: Momentum.of(own) for name, own in (vectors or {}).items() if is_momentum(own)}
    definitions = {
        name: old._replace(
            value=substituted(old.value, values, vectors),
            shells=tuple(
                Shell(p.changed(values, momenta), m.substitute(values)) for p, m in old.shells
            ),
        )
        for name, old in scope.definitions.items()
    }
    equations = [(a.substitute(values), b.substitute(values)) for a, b in scope.equations]
    return solved(replace(scope, definitions=definitions), equations)


def without_vector(scope: Scope, name: str, value: Sum) -> Scope:
    vertex = Vector(name, scope.vector)
    if vertex in value.all_vertices:
        raise BirdtracksError(f"{name} cannot be defined by itself")
    defined = Reader(
        replace(scope, definitions={**scope.definitions, name: Definition(None, value, Sides())})
    )
    dots: dict[str, Scalar] = {
        scalar_product(name, other): defined.scalar(
            Application(0, "dot", ((Name(0, name), Name(0, other)),)), "dot"
        )
        for other in scope.vectors
    }
    numbered = value.renamed({VECTOR_LEG: "0"})
    scope = with_substitution(scope, dots, {name: numbered})
    return replace(scope, vectors=tuple(other for other in scope.vectors if other != name))
