"""Bringing two scopes together."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ..algebra.scope import Scope
from ..core.errors import BirdtracksError
from ..core.scalar import ZERO, Scalar
from ..core.sums import Sum
from ..core.typeset import TEXT
from ..core.vertex import Kind
from ..notation.read.script import Script
from ..tensors.own.opaque import Opaque


def extended(scope: Scope, declarations: str) -> Scope:
    script = Script(declarations, scope=scope)
    for task in script:
        raise BirdtracksError("only declarations can stand here", task.place)
    return script.scope


def with_changed_kinematics(scope: Scope, values: Mapping[str, Scalar]) -> Scope:
    """With values for the symbols in them, put in all at once."""
    tied = sorted(values.keys() & {s for own in scope.kinematics.values() for s in own.symbols})
    if not any(name in values[other].symbols for name in tied for other in tied):
        lines = [f"let {name} = {TEXT.scalar(values[name])}" for name in tied]
        return extended(scope, "\n".join(lines)) if lines else scope
    # As in a crossing, where no symbol can be defined: each equation is replaced instead.
    lines, rights = [], dict(scope.equations)
    for text in (own for own in scope.declarations if own.startswith("let dot(")):
        head = text.partition("=")[0]
        (task,) = Script(head.removeprefix("let "), scope=scope)
        if (right := rights.pop(task.parts[0].distributed().value or ZERO, None)) is not None:
            lines.append(f"{head}= {TEXT.scalar(right.substitute(values))}")
    with suppress(BirdtracksError):
        changed = extended(scope, "\n".join(lines))
        products = map(Scalar.symbol, scope.kinematics)
        if all(
            (own - own.substitute(scope.values).substitute(values)).substitute(changed.values) == 0
            for own in products
        ):
            return changed
    raise BirdtracksError(
        f"the kinematics cannot follow this change of {', '.join(tied)}; sum over spins first"
    )


def kind_called(name: str, scope: Scope) -> Kind:
    if name not in scope.kinds:
        raise BirdtracksError(
            f"the kind of a line is one of {', '.join(scope.kinds)}, not '{name}'"
        )
    return scope.kinds[name]


def merged(scopes: Sequence[Scope], tensors: Sequence[Sum] = ()) -> Scope:
    """A scope with the declarations of all, in which the tensors mean what they did."""
    first, *others = scopes
    if all(other is first for other in others):
        return first
    scope = first
    for other in others:
        families = scope.families + tuple(f for f in other.families if f not in scope.families)
        if scope.declarations == other.declarations[: len(scope.declarations)]:
            scope = other if families == other.families else replace(other, families=families)
        elif new := [text for text in other.declarations if text not in scope.declarations]:
            scope = extended(replace(scope, families=families), "\n".join(new))
        elif families != scope.families:
            scope = replace(scope, families=families)
    for own in scopes:
        if clash := [
            name
            for name, value in own.values.items()
            if name in own.kinematics and scope.values.get(name) != value
        ]:
            raise BirdtracksError(
                f"the expressions give different values to {clash[0]}; "
                "contract their vectors before they are combined"
            )
    opaque = {v for tensor in tensors for v in tensor.all_vertices if isinstance(v, Opaque)}
    declared: dict[object, object] = {}
    for vertex in opaque:
        form = vertex.slots, vertex.declared
        if declared.setdefault((vertex.symbol, vertex.head), form) != form:
            raise BirdtracksError(f"the expressions declare {vertex.symbol} in different ways")
    for tensor in tensors:
        for kind in tensor.all_kinds:
            if (other_kind := scope.kinds.get(kind.name, kind)) != kind:
                raise BirdtracksError(
                    f"the expressions have different groups: {kind.description} lines, "
                    f"and {other_kind.description} lines"
                )
        taken = {
            *scope.vectors,
            *(name for name, own in scope.definitions.items() if own.parameters is None),
        }
        names = tensor.all_symbols | {
            name
            for name, port in tensor.legs
            if port.kind == scope.vector and name in scope.vectors
        }
        taken |= {
            name
            for name in tensor.all_symbols
            if scope.constant(name) not in (None, Scalar.symbol(name))
        }
        if clashing := names & taken:
            raise BirdtracksError(
                f"{min(clashing)} is declared in one expression, and a plain name in another"
            )
    return scope
