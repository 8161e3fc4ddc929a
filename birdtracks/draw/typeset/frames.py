"""One frame for all the terms of an equation, so that each open leg keeps its place."""

from collections.abc import Sequence

from ...algebra.scope import Sides
from ...core.diagram import Diagram, Index
from ...core.names import natural_key
from ...core.sums import Sum
from ...tensors.orthogonal.group import SPINOR
from ..layout.sketch import BARS, ROUND, Frame, column_pitch


def frame_for(tensors: Sequence[Sum], sides: Sides, labels: bool | None) -> Frame:
    ports = dict(next((tensor.legs for tensor in tensors if tensor.legs), ()))
    terms = [diagram for tensor in tensors for _, diagram in tensor.terms]
    diagrams = [diagram for tensor in tensors for diagram in tensor.walk()]
    shapes = {vertex.glyph.shape for diagram in diagrams for vertex in diagram.vertices}
    left, right = ([name for name in side if name in ports] for side in sides[:2])
    spinors = [name for name, port in ports.items() if port.kind == SPINOR]
    row, column = SPINOR.ends
    amplitude = [ports[name] for name in spinors] in (
        [column, row, row, column],
        [row, column, column, row],
    )
    if (
        amplitude
        and not sides.chosen
        and all(ports[name].kind == SPINOR or not ports[name].flow for name in ports)
    ):
        left, right = spinors[:2], spinors[2:]
    elif left and right and not sides.chosen and any(map(_is_lone_half_bar, terms)):
        left, right = [], list(ports)
    elif len(left) == len(right) > 1 and not sides.chosen:
        left, right = _by_kind(left, ports), _by_kind(right, ports)
    top = _in_order_of_lines([name for name in ports if name not in left + right], tensors)
    bottom: list[str] = []
    if len(left) == len(right) > 1:
        lowest = _indices_along(terms[0], {left[-1], right[-1]}) if terms else set()
        bottom = [name for name in top if name in lowest]
        top = [name for name in top if name not in lowest]
    strokes = {ports[name].kind.stroke for side in (left, right) if side[1:] for name in side}
    pitch = column_pitch(strokes)
    arrows_or_gluons = any(port.flow or port.kind.stroke == "curly" for port in ports.values())
    between = (
        amplitude
        and (left, right) == (spinors[:2], spinors[2:])
        and bool(top)
        and all(_is_t_channel(term, {left[0], right[0]}, top) for term in terms)
    )
    if between:
        right, top, pitch = [right[0], *top, right[1]], [], 3.0 + len(top)
    elif amplitude:
        pitch = 4.0 if shapes - {"bracket"} else 2.0
        pitch += 2 * any(
            len(v.ports) > 3 and v.glyph.shape == "dot" and not v.matrix_ports
            for d in diagrams
            for v in d.vertices
        )
    elif shapes & set(ROUND) and (arrows_or_gluons or any(d.chains for d in diagrams)):
        pitch = pitch if shapes & set(BARS) else 2.6 + 0.6 * ("curly" in strokes)
    needed = _needs_labels((left, right, top, bottom), ports, sides.chosen, len(diagrams))
    return Frame(
        tuple(left),
        tuple(right),
        tuple(top),
        tuple(bottom),
        pitch,
        0 if between else None,
        needed if labels is None else labels,
        between,
    )


def _is_lone_half_bar(diagram: Diagram) -> bool:
    """One half bar and plain lines are tidiest with all their legs on one side."""
    shapes = [vertex.glyph.shape for vertex in diagram.vertices]
    return shapes == ["half bar"] and not any(port.flow for _, port in diagram.legs)


def _by_kind(side: list[str], ports: dict) -> list[str]:
    """Lines of one kind together, so that they can run level."""
    return sorted(side, key=lambda name: ports[name].kind.name, reverse=True)


def _in_order_of_lines(names: list[str], tensors: Sequence[Sum]) -> list[str]:
    """As they stand along the first lines of matrices that carry them."""
    chains = ((d, chain) for tensor in tensors for _, d in tensor.terms[:1] for chain in d.chains)
    along = [
        index for diagram, chain in chains for n in chain.vertices for index in diagram.indices(n)
    ]
    return sorted(names, key=lambda name: along.index(name) if name in along else len(along))


def _is_t_channel(diagram: Diagram, upper: set[str], others: list[str]) -> bool:
    """Whether a spinor line joins the upper corners, and none of the other legs leaves it."""
    pairs = [set(own) for _, own in diagram.factors] + [{c.row, c.column} for c in diagram.chains]
    return upper in pairs and _indices_along(diagram, upper).isdisjoint(others)


def _indices_along(diagram: Diagram, ends: set[str]) -> set[Index]:
    """Those on the line of matrices between two ends."""
    chains = (chain for chain in diagram.chains if {chain.row, chain.column} == ends)
    return {index for chain in chains for n in chain.vertices for index in diagram.indices(n)}


def _needs_labels(sides: Sequence[list[str]], ports: dict, chosen: bool, diagrams: int) -> bool:
    """Unnamed legs are taken to be in alphabetical order: left, right, top, bottom."""
    if diagrams > 1 and max(map(len, sides[2:])) > 1:
        return True  # legs at the top keep their order, but not their exact places
    names = [name for side in sides for name in side]
    by_kind = [
        [name for name in names if ports[name].kind == kind] for kind, _ in set(ports.values())
    ]
    return not chosen and any(own != sorted(own, key=natural_key) for own in by_kind)
