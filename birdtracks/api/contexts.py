"""Bringing two contexts together."""

from collections.abc import Sequence
from dataclasses import replace

from ..core.errors import BirdtracksError
from ..core.sums import Sum
from ..core.vertex import Kind
from ..notation.script import Script
from ..tensors.family import Context
from ..tensors.opaque import Opaque


def extended(context: Context, declarations: str) -> Context:
    script = Script(declarations, context=context)
    for task in script:
        raise BirdtracksError("only declarations can stand here", task.place)
    return script.context


def kind_called(name: str, context: Context) -> Kind:
    if name not in context.kinds:
        raise BirdtracksError(
            f"the kind of a line is one of {', '.join(context.kinds)}, not '{name}'"
        )
    return context.kinds[name]


def merged(contexts: Sequence[Context], tensors: Sequence[Sum] = ()) -> Context:
    """A context with the declarations of all, in which the tensors mean what they did."""
    first, *others = contexts
    if all(other is first for other in others):
        return first
    context = first
    for other in others:
        families = context.families + tuple(f for f in other.families if f not in context.families)
        if context.declarations == other.declarations[: len(context.declarations)]:
            context = other if families == other.families else replace(other, families=families)
        elif new := [text for text in other.declarations if text not in context.declarations]:
            context = extended(replace(context, families=families), "\n".join(new))
        elif families != context.families:
            context = replace(context, families=families)
    for own in contexts:
        if clash := [
            name
            for name, value in own.values.items()
            if name in own.kinematics and context.values.get(name) != value
        ]:
            raise BirdtracksError(f"the expressions give different values to {clash[0]}")
    opaque = {v for tensor in tensors for v in tensor.all_vertices if isinstance(v, Opaque)}
    declared: dict[object, object] = {}
    for vertex in opaque:
        form = vertex.slots, vertex.declared
        if declared.setdefault((vertex.symbol, vertex.head), form) != form:
            raise BirdtracksError(f"the expressions declare {vertex.symbol} in different ways")
    for tensor in tensors:
        for kind in tensor.all_kinds:
            if (other_kind := context.kinds.get(kind.name, kind)) != kind:
                raise BirdtracksError(
                    f"the expressions have different groups: {kind.description} lines, "
                    f"and {other_kind.description} lines"
                )
        taken = {
            *context.vectors,
            *(name for name, own in context.definitions.items() if own.parameters is None),
        }
        names = tensor.all_symbols | {
            name
            for name, port in tensor.legs
            if port.kind == context.vector and name in context.vectors
        }
        if clashing := names & taken:
            raise BirdtracksError(
                f"{min(clashing)} is declared in one expression, and a plain name in another"
            )
    return context
