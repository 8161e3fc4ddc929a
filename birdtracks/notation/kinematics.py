"""Values for scalar products, and names that get a value after they were used."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from ..core.errors import BirdtracksError
from ..core.names import natural_key
from ..core.scalar import Scalar
from ..core.sums import Bracket, Sum
from ..core.typeset import TEXT
from ..core.vertex import Vertex
from ..tensors.dirac import State
from ..tensors.family import Context, Definition, Sides
from ..tensors.lines import Vector, dot_name, dot_vectors
from .reader import Reader
from .tree import Application, Name
from .value import VECTOR_LEG


def with_kinematics(context: Context, left: Scalar, right: Scalar) -> Context:
    """With one more equation. It replaces an earlier one only if that has the same left side."""
    kept = [equation for equation in context.equations if equation[0] != left]
    if len(kept) < len(context.equations):
        context = _solved(context, kept)
    kinematics = _extended(context.kinematics, left, right)
    return require_real(replace(context, equations=(*kept, (left, right)), kinematics=kinematics))


def require_real(context: Context) -> Context:
    for name, value in context.kinematics.items():
        if value != value.conjugate(context.complex_symbols):
            raise BirdtracksError(f"vectors are real, so {name} cannot be {TEXT.scalar(value)}")
    return context


def _solved(context: Context, equations: Sequence[tuple[Scalar, Scalar]]) -> Context:
    kinematics: Mapping[str, Scalar] = {}
    for left, right in equations:
        kinematics = _extended(kinematics, left, right)
    return require_real(replace(context, equations=tuple(equations), kinematics=kinematics))


def _extended(known: Mapping[str, Scalar], left: Scalar, right: Scalar) -> Mapping[str, Scalar]:
    """Solve left = right for one scalar product that has no value yet."""
    equation = (left - right).substitute(known)
    if not equation:
        return known
    order = sorted(equation.symbols, key=lambda name: (name in left.symbols, natural_key(name)))
    for name in reversed([name for name in order if dot_vectors(name)]):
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
    context: Context, values: Mapping[str, Scalar], vertices: Callable[[Vertex], Sum | None]
) -> Context:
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
        name: old._replace(value=tensor(old.value)) for name, old in context.definitions.items()
    }
    equations = [(a.substitute(values), b.substitute(values)) for a, b in context.equations]
    return _solved(replace(context, definitions=definitions), equations)


def without_vector(context: Context, name: str, value: Sum) -> Context:
    vertex = Vector(name, context.vector)
    if vertex in value.all_vertices:
        raise BirdtracksError(f"{name} cannot be defined by itself")
    defined = Reader(
        replace(
            context, definitions={**context.definitions, name: Definition(None, value, Sides())}
        )
    )
    dots = {
        dot_name(name, other): defined.scalar(
            Application(0, "dot", ((Name(0, name), Name(0, other)),)), "dot"
        )
        for other in context.vectors
    }
    numbered = value.renamed({VECTOR_LEG: "0"})
    context = with_substitution(context, dots, lambda old: numbered if old == vertex else None)
    return replace(context, vectors=tuple(other for other in context.vectors if other != name))
