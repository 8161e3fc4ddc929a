"""Values for scalar products, and names that get a value after they were used."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from ...algebra.scope import Definition, Scope, Sides
from ...algebra.vectors import Vector, scalar_product, vectors_of
from ...core.errors import BirdtracksError
from ...core.names import natural_key
from ...core.radicals import require_no_radical
from ...core.scalar import Scalar
from ...core.sums import Bracket, Sum
from ...core.typeset import TEXT
from ...core.vertex import Vertex
from ...tensors.dirac.matrices import State
from ..legs import VECTOR_LEG
from .reader import Reader
from .tree import Application, Name


def with_kinematics(scope: Scope, left: Scalar, right: Scalar) -> Scope:
    """With one more equation. It replaces an earlier one only if that has the same left side."""
    kept = [equation for equation in scope.equations if equation[0] != left]
    if len(kept) < len(scope.equations):
        scope = _solved(scope, kept)
    kinematics = _extended(scope.kinematics, left, right)
    return require_real(replace(scope, equations=(*kept, (left, right)), kinematics=kinematics))


def require_real(scope: Scope) -> Scope:
    for name, value in scope.kinematics.items():
        require_no_radical(value.symbols, "the kinematics")
        if value != value.conjugate(scope.complex_symbols):
            raise BirdtracksError(f"vectors are real, so {name} cannot be {TEXT.scalar(value)}")
    return scope


def _solved(scope: Scope, equations: Sequence[tuple[Scalar, Scalar]]) -> Scope:
    kinematics: Mapping[str, Scalar] = {}
    for left, right in equations:
        kinematics = _extended(kinematics, left, right)
    return require_real(replace(scope, equations=tuple(equations), kinematics=kinematics))


def _extended(known: Mapping[str, Scalar], left: Scalar, right: Scalar) -> Mapping[str, Scalar]:
    """Solve left = right for one scalar product that has no value yet."""
    equation = (left - right).substitute(known)
    if not equation:
        return known
    order = sorted(equation.symbols, key=lambda name: (name in left.symbols, natural_key(name)))
    for name in reversed([name for name in order if vectors_of(name)]):
        if equation.bottom and name in Scalar(equation.bottom).symbols:
            continue
        trials = [equation.substitute({name: Scalar.of(n)}) for n in (1, 2)]
        slope = trials[1] - trials[0]
        if slope and name not in (value := Scalar.symbol(name) - equation / slope).symbols:
            return {key: old.substitute({name: value}) for key, old in known.items()} | {
                name: value
            }
    hint = ". If that is zero, first say so with 'let', as in 'let u = 4*m^2 - s - t'"
    raise BirdtracksError(
        f"the kinematics give one scalar product two values, which differ by "
        f"{TEXT.scalar(equation)}{hint * bool(equation.symbols)}"
    )


def with_substitution(
    scope: Scope, values: Mapping[str, Scalar], vertices: Callable[[Vertex], Sum | None]
) -> Scope:
    """A name that gets a value has it in earlier definitions and kinematics too."""

    def vertex(old: Vertex) -> Sum | None:
        if isinstance(old, Bracket):
            return Sum.vertex(replace(old, inner=tensor(old.inner)))
        if isinstance(old, State) and tensor(inner := old.definition()) != inner:
            return Sum.vertex(Bracket(tensor(inner)))
        new = vertices(old)
        return new and Sum.of([new.as_product()])

    def tensor(old: Sum) -> Sum:
        return old.substituted(vertex).mapped(lambda value: value.substitute(values))

    definitions = {
        name: old._replace(value=tensor(old.value)) for name, old in scope.definitions.items()
    }
    equations = [(a.substitute(values), b.substitute(values)) for a, b in scope.equations]
    return _solved(replace(scope, definitions=definitions), equations)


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
    scope = with_substitution(scope, dots, lambda old: numbered if old == vertex else None)
    return replace(scope, vectors=tuple(other for other in scope.vectors if other != name))
