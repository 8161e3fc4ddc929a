"""From a sketch to a finished diagram: its sign, its arrows, and labels that touch nothing."""

import cmath
import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...core.names import name_latex
from ...core.vertex import ROW
from ..scene.geometry import Box, backwards, near, unit
from ..scene.items import COIL, Group, Item, Node, Text, Wire
from .reading import leaving_angle, page_sign
from .sketch import BARS, LABEL_SIZE, Request, Sketch

_PORT_SIZE = 0.55
_ROOM = 0.14
_DIRECTIONS = [
    cmath.rect(1, math.radians(a))
    for a in (-90, 90, 180, 0, -135, -45, 135, 45, -112, -68, 112, 68, 158, 22, -158, -22)
]


class Finished(NamedTuple):
    sign: int  # the picture, read off the page, is sign * the diagram
    group: Group
    sketch: Sketch
    numbered: int  # how many vertices needed port numbers


class _NoRoom(Exception):
    pass


def _beside(text: Text, point: complex, direction: complex, distance: float) -> Text:
    """The text in a direction from a point, with its nearest edge about that far away."""
    box = text.box
    reach = abs(direction.real) * box.width / 2 + abs(direction.imag) * box.height / 2
    return text.centred(point + direction * (distance + reach))


class _Annotator:
    def __init__(self, sketch: Sketch, request: Request) -> None:
        self.sketch, self.request, self.diagram = sketch, request, sketch.diagram
        self.labels: list[Text] = []
        self.taken = [node.box for node in sketch.nodes.values()]
        counts = [len(points) for points in sketch.points.values()]
        self.points = np.concatenate([np.zeros(0, complex), *sketch.points.values()])
        self.line_of = np.repeat(list(sketch.points), counts)
        self.girth = np.repeat([self._girth(end) for end in sketch.points], counts)

    def _girth(self, end: int) -> float:
        return {"curly": COIL, "thick": 0.1}.get(self.diagram.port(end).kind.stroke, 0.04)

    def _room(self, box: Box) -> float:
        lines = (box.distances(self.points) - self.girth).min(initial=9)
        return min([lines, *(box.gap(other) for other in self.taken)])

    def _put(self, options: Iterator[Text], enough: float = 0.22) -> None:
        best, most = None, _ROOM
        for option in options:
            if (room := round(self._room(option.box), 3)) > most:
                best, most = option, room
                if room >= enough:
                    break
        if best is None:
            raise _NoRoom
        self.labels.append(best)
        self.taken.append(best.box)

    def _nearest_line(self, text: Text, end: int) -> bool:
        distances = text.box.distances(self.points)
        own = self.line_of == min(end, self.diagram.wiring[end])
        first, second = self.sketch.owners(end)
        if text.role == "port" and first == second:  # the other half of a loop is another port's
            half = np.cumsum(own) <= own.sum() // 2
            own &= half if end < self.diagram.wiring[end] else ~half
        return bool(distances[own].min() + 0.08 < distances[~own].min(initial=99))

    def _nearest_node(self, text: Text, vertex: int) -> bool:
        gaps = {n: text.box.gap(node.box) for n, node in self.sketch.nodes.items()}
        own = gaps.pop(vertex)
        return own + 0.08 < min(gaps.values(), default=99)

    def _in_sight(self, text: Text, point: complex, ends: Iterable[int]) -> bool:
        """Whether no other line than those of the ends runs between a label and what it names."""
        own = np.isin(self.line_of, [min(end, self.diagram.wiring[end]) for end in ends])
        box = text.box
        edge = complex(*np.clip([point.real, point.imag], box[:2], box[2:]))
        return not near(np.linspace(point, edge, 8), self.points[~own], 0.13).any()

    def leg(self, end: int) -> None:
        frame, name = self.request.frame, self.diagram.legs[end].name
        sides = ((frame.left, -1), (frame.right, 1), (frame.top, 1j), (frame.bottom, -1j))
        direction = next(direction for side, direction in sides if name in side)
        text = Text("leg", name_latex(name), self.request.em * LABEL_SIZE * 0.9)
        tip = self.sketch.path_from(end)[0][0]
        options = (
            _beside(text, tip, direction, self._girth(end) + far) for far in (0.2, 0.35, 0.9)
        )
        self._put(option for option in options if self._in_sight(option, tip, [end]))

    def vertex(self, number: int) -> None:
        node, vertex = self.sketch.nodes[number], self.diagram.vertices[number]
        if node.shape == "blob":
            self.labels.append(
                Text("vertex", vertex.glyph.label, self.request.em).centred(node.centre)
            )
            return
        size = LABEL_SIZE * (0.8 if node.shape.endswith("box") else 1)
        text = Text("vertex", vertex.glyph.label, self.request.em * size)
        directions = _DIRECTIONS
        if node.shape == "vector":
            directions = [-cmath.rect(1, leaving_angle(self.sketch, number, 0)), *directions]
        elif node.shape == "half bar":
            directions = [1j, -1j]
        options = (
            _beside(
                text,
                node.centre,
                d,
                abs(d.real) * node.half.real + abs(d.imag) * node.half.imag + far,
            )
            for far in (0.23, 0.45, 0.8)
            for d in directions
        )
        ends = self.diagram.ends(number)
        self._put(
            option
            for option in options
            if self._nearest_node(option, number) and self._in_sight(option, node.centre, ends)
        )

    def along(self, text: Text, end: int, places: Sequence[int], vertex: int | None = None) -> None:
        points = self.sketch.points_from(end)
        options = (
            _beside(text, points[place], side * normal, self._girth(end) + far)
            for far in (0.24, 0.16)
            for place in (min(max(place, 1), len(points) - 2) for place in places)
            for normal in [1j * unit(points[place + 1] - points[place - 1])]
            for side in ((1, -1) if normal.imag - 0.1 * normal.real > 0 else (-1, 1))
        )
        self._put(
            o
            for o in options
            if self._nearest_line(o, end) and (vertex is None or self._nearest_node(o, vertex))
        )

    def line(self, end: int) -> None:
        points = self.sketch.points[end]
        hidden = [
            self.sketch.nodes[n].half.real / 0.15
            if n >= 0 and self.sketch.nodes[n].shape == "blob"
            else 0
            for n in self.sketch.owners(end)
        ]
        shown = len(points) - sum(hidden)
        places = [
            round(hidden[0] + shown * part)
            for part in (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9)
        ]
        self.along(
            Text("line", self.diagram.port(end).kind.label, self.request.em * LABEL_SIZE),
            end,
            places,
        )

    def ports(self, number: int) -> None:
        """Number the ports that a line's kind and arrow do not tell apart."""
        vertex, counts = self.diagram.vertices[number], Counter(self.diagram.vertices[number].ports)
        first = round(self.sketch.nodes[number].half.real / 0.15) + 3
        for port, kind in enumerate(vertex.ports):
            if counts[kind] > 1:
                text = Text("port", str(port + 1), self.request.em * _PORT_SIZE)
                self.along(
                    text, self.diagram.offsets[number] + port, range(first, first + 24, 2), number
                )

    def wire(self, end: int, marked: bool) -> Wire:
        """An arrow runs out of a vertex at a row, and so out of the picture at a row leg."""
        kind, flow = self.diagram.port(end)
        path, points = self.sketch.paths[end], self.sketch.points[end]
        if not flow:
            return Wire(path, kind.stroke, None, marked)
        if (flow == ROW) == (end < len(self.diagram.legs)):
            path, points = backwards(path), points[::-1]
        return Wire(path, kind.stroke, self._arrow(points, end), marked)

    def _arrow(self, points: Any, end: int) -> float:
        others = self.points[self.line_of != end]
        shown = np.ones(len(points), bool)
        for node in self.sketch.nodes.values():
            shown &= node.box.distances(points) > 1e-6
        places = np.flatnonzero(shown) if shown.any() else np.arange(len(points))
        options = [
            int(places[round((len(places) - 1) * part)]) for part in (0.5, 0.35, 0.65, 0.22, 0.78)
        ]
        place = max(
            options, key=lambda n: round(min(0.5, np.abs(others - points[n]).min(initial=1)), 2)
        )
        self.taken.append(Box.about(points[place], 0.2 + 0.2j))
        return min(max(place / (len(points) - 1), 0.05), 0.95)


def _marked_lines(sketch: Sketch, marked: Collection[int]) -> list[int]:
    diagram = sketch.diagram
    names = {index for n in marked if n not in sketch.nodes for index in diagram.indices(n)}
    inner = [end for end in sketch.paths if all(n in marked for n in sketch.owners(end))]
    if len(marked) == 1 and inner and sketch.nodes[min(marked)].shape in BARS:
        # A rule on one bar closes one of its lines; by symmetry, that may as well be the shortest.
        return [min(inner, key=lambda end: len(sketch.points[end]))]
    return inner + [end for end, leg in enumerate(diagram.legs) if leg.name in names]


def finish(sketch: Sketch, request: Request, marked: Collection[int]) -> Finished | None:
    """None if some label finds no room. `marked` holds numbers of the diagram's factors."""
    diagram, annotator = sketch.diagram, _Annotator(sketch, request)
    signs = [page_sign(sketch, n) for n in range(len(diagram.vertices))]
    if not request.untangle:  # port numbers then show the order as written
        signs = [
            None if s == -1 and sketch.nodes[n].shape not in BARS else s
            for n, s in enumerate(signs)
        ]
    lit = _marked_lines(sketch, marked)
    items: list[Item] = [annotator.wire(end, end in lit) for end in sketch.paths]
    try:
        for end in range(len(diagram.legs) * request.frame.labels):
            annotator.leg(end)
        for n, vertex in enumerate(diagram.vertices):
            if signs[n] is None:
                annotator.ports(n)
            if vertex.glyph.label and n not in sketch.contents:
                annotator.vertex(n)
        for end in sketch.paths:
            if diagram.port(end).kind.label:
                annotator.line(end)
    except _NoRoom:
        return None
    for n, node in sketch.nodes.items():
        node = replace(node, marked=n in marked, outline=diagram.vertices[n].glyph.outline)
        if n in sketch.contents:
            width = complex(0.3, node.half.imag)
            halos = [
                Node("halo", node.centre + side * (node.half.real - 0.3), width, True)
                for side in (-1, 1)
            ]
            items.append(Group("bracket", (node, sketch.contents[n], *halos * node.marked)))
        else:
            items.append(node)
    group = Group("diagram", (*items, *annotator.labels))
    return Finished(math.prod(sign or 1 for sign in signs), group, sketch, signs.count(None))
