"""The calls that work on a whole expression: spin_sum, subs, coefficient, series and collect."""

from collections.abc import Sequence

from ...algebra import parts
from ...algebra.scope import Scope
from ...core.errors import BirdtracksError
from ...core.scalar import Scalar
from ...core.sums import Sum
from ...tensors.states.spin_sums import spin_sum
from .arithmetic import Arithmetic
from .substitution import subs
from .tree import Assigned, Node

USAGES = {
    "spin_sum": "spin_sum(A*conj(A))",
    "subs": "subs(A, x = 0, y = 1)",
    "coefficient": "coefficient(A, x, 2), or coefficient(A, DIAGRAM)",
    "series": "series(A, ep, 1)",
    "collect": "collect(A, x)",
}
"""A user's own name hides each of these."""


def _symbol(reader: Arithmetic, node: Node) -> str | None:
    value = reader.value(node).plain
    names = value.symbols if value else []
    return names[0] if names and value == Scalar.symbol(names[0]) else None


def _required(reader: Arithmetic, node: Node) -> str:
    if (symbol := _symbol(reader, node)) is None:
        raise reader.error(
            "expected a symbol that has no value yet, such as x or dot(p,q)", node.offset
        )
    return symbol


def _whole_number(reader: Arithmetic, node: Node) -> int:
    if (number := reader.scalar(node, "a power").integer) is None:
        raise reader.error("a power is a whole number", node.offset)
    return number


def assignments(nodes: Sequence[Node], reader: Arithmetic) -> dict[str, Scalar]:
    assigned = (node for node in nodes if isinstance(node, Assigned))
    return {_required(reader, n.target): reader.scalar(n.value, "a value") for n in assigned}


def operated(
    name: str, tensor: Sum, others: Sequence[Node], reader: Arithmetic, scope: Scope
) -> Sum:
    """The scope has the states of the tensor on shell."""
    assigned = [node for node in others if isinstance(node, Assigned)]
    match name, len(others), len(assigned):
        case "spin_sum", 0, 0:
            return spin_sum(tensor, scope)
        case "subs", count, same if count == same > 0:
            return subs(tensor, assignments(others, reader), scope)
        case "coefficient", 1, 0 if _symbol(reader, others[0]) is None:
            diagram = reader.finished(others[0]).to_sum()
            return Sum.scalar(parts.coefficient_of_diagram(tensor, diagram, scope))
        case "coefficient", 1 | 2, 0:
            power = _whole_number(reader, others[1]) if others[1:] else 1
            return parts.coefficient(tensor, _required(reader, others[0]), power, scope)
        case ("series", 2, 0) | ("collect", 1, 0):
            order = _whole_number(reader, others[1]) if others[1:] else None
            return parts.collect(tensor, _required(reader, others[0]), scope, order)
    raise BirdtracksError(f"{name} is written {USAGES[name]}")
