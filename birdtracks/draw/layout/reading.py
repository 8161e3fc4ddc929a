"""The order of a vertex's legs, read off the page. docs/conventions.md states these rules.

The sign that goes with the order comes from the vertex's own symmetry, and from nowhere else.
"""

import cmath
import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...core.vertex import Vertex
from .sketch import BARS, Sketch

_START = math.radians(80)  # a blob is read counter-clockwise from just right of the top
_DOUBT = math.radians(8)
_OBLIQUE = math.sin(math.radians(24))


def leaving_angle(sketch: Sketch, vertex: int, port: int) -> float:
    node = sketch.nodes[vertex]
    points = sketch.points_from(sketch.diagram.offsets[vertex] + port)
    beyond = np.flatnonzero(np.abs(points - node.centre) > node.half.real + 0.2)
    return cmath.phase(points[beyond[0] if len(beyond) else -1] - node.centre)


def _turn(angle: float, start: float) -> float:
    return (angle - start) % math.tau


def _on_a_bar(sketch: Sketch, vertex: int) -> list[int]:
    """Each side from the top down."""
    own, offset = sketch.diagram.vertices[vertex], sketch.diagram.offsets[vertex]
    sides = [own.glyph.left, own.glyph.right] if own.glyph.left else [tuple(range(len(own.ports)))]
    return [
        p
        for side in sides
        for p in sorted(side, key=lambda p: -sketch.path_from(offset + p)[0][0].imag)
    ]


def _around(vertex: Vertex, angles: Sequence[float]) -> list[int] | None:
    """The ports in the order in which they are read; None if the page leaves it in doubt."""
    ports = range(len(angles))
    counts = Counter(vertex.ports)
    alike = [port for port in ports if counts[vertex.ports[port]] > 1]
    single = [port for port in ports if port not in alike]
    if not alike:
        return list(ports)
    if vertex.matrix_ports:
        row, column = (angles[port] for port in vertex.matrix_ports)
        sides = {_turn(angles[port], row) < _turn(column, row) for port in alike}
        if len(sides) > 1:
            return None
        return single + sorted(
            alike, key=lambda port: _turn(angles[port], row), reverse=False in sides
        )
    if len(single) == 1 and vertex.glyph.shape != "blob":
        anchor = angles[single[0]]
        if abs(math.sin(anchor + math.pi / 4)) < _OBLIQUE:
            return None
        backwards = math.sin(anchor + math.pi / 4) < 0
        return single + sorted(
            alike, key=lambda port: _turn(angles[port], anchor), reverse=backwards
        )
    cyclic = vertex.symmetry.sign([*ports[1:], 0]) == 1
    if not cyclic and any(math.cos(angles[port] - _START) > math.cos(_DOUBT) for port in alike):
        return None
    return sorted(ports, key=lambda port: _turn(angles[port], _START))


def page_sign(sketch: Sketch, number: int) -> int | None:
    """The vertex as read off the page is this sign times the vertex; None if it needs port numbers."""
    vertex = sketch.diagram.vertices[number]
    if vertex.glyph.shape == "bracket":
        return 1
    if vertex.glyph.shape in BARS:
        return vertex.symmetry.sign(_on_a_bar(sketch, number))
    seen = _around(
        vertex, [leaving_angle(sketch, number, port) for port in range(len(vertex.ports))]
    )
    if seen is None:
        return None
    # A line's kind and arrow say which ports it can belong to; the order decides among those.
    queues = {
        kind: iter([port for port in seen if vertex.ports[port] == kind]) for kind in vertex.ports
    }
    return vertex.symmetry.sign([next(queues[kind]) for kind in vertex.ports])
