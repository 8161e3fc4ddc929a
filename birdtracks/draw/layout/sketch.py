"""What a layout is asked for, and what it gives: places for the vertices, and paths for the lines."""

import itertools
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...core.diagram import Diagram
from ...core.errors import BirdtracksError
from ...core.vertex import Vertex
from ..scene.geometry import STEP, Box, Path, backwards, crossings, near, sampled
from ..scene.items import Group, Node, Text

BARS = ("black bar", "white bar", "half bar")
SIDED = (*BARS, "bracket")
"""Shapes whose lines end on their left and right edges; those of all others meet in the centre."""

_HALVES = {
    "dot": 0.17 + 0.17j,
    "ring": 0.24 + 0.24j,
    "square": 0.24 + 0.24j,
    "vector": 0.2 + 0.2j,
    "dark box": 0.26 + 0.44j,
    "light box": 0.26 + 0.44j,
}
ROUND = ("dot", "ring", "blob", "polygon")
LABEL_SIZE = 0.8  # of the font size
CLOSE = 0.3  # lines nearer than this touch


def column_pitch(strokes: Collection[str]) -> float:
    """The distance between level lines."""
    return 1.5 if "thick" in strokes else 1.25 if "curly" in strokes else 1.0


def half_size(vertex: Vertex, em: float) -> complex:
    """Of a shape that does not depend on where its lines go."""
    glyph = vertex.glyph
    if glyph.shape == "blob":
        box = Text("vertex", glyph.label, em).box
        radius = max(
            0.45 + 0.15 * min(len(vertex.ports), 5), abs(complex(box.width, box.height)) / 2 + 0.2
        )
        return complex(radius, radius)
    if glyph.outline:
        return max(map(abs, glyph.outline)) * (1 + 1j)
    if glyph.shape not in _HALVES:
        raise BirdtracksError(f"{vertex.name} asks for the shape '{glyph.shape}', which is unknown")
    return _HALVES[glyph.shape]


@dataclass(frozen=True)
class Frame:
    """Where the open legs are. Sides run from the top down, top and bottom from left to right."""

    left: tuple[str, ...] = ()
    right: tuple[str, ...] = ()
    top: tuple[str, ...] = ()
    bottom: tuple[str, ...] = ()
    pitch: float = 1.0
    shift: float | None = 0.0  # of the right legs above the left ones; None leaves it to the layout
    labels: bool = False
    between: bool = False  # the right side's inner legs stand close together between its outer two

    def height(self, name: str, shift: float | None = None) -> float:
        """The side with more legs is centred on the axis."""
        if self.between:
            side = self.left if name in self.left else self.right
            place = (len(side) - 1) / 2 - side.index(name)
            return place if name in side[1:-1] else math.copysign(self.pitch / 2, place)
        shift = (self.shift or 0) if shift is None else shift
        side = self.left if name in self.left else self.right
        longer = self.left if len(self.left) >= len(self.right) else self.right
        centre = 0 if side is longer else shift if side is self.right else -shift
        return centre + ((len(side) - 1) / 2 - side.index(name)) * self.pitch


class Pin(NamedTuple):
    """Where a vertex was one step earlier."""

    centre: complex
    flipped: bool = False


Contents = Callable[[Vertex, Sequence[int], Sequence[int], float], Group]
"""Draws a bracket, given its left ports, its right ports and their pitch."""


@dataclass(frozen=True)
class Request:
    diagram: Diagram
    frame: Frame
    em: float
    contents: Contents
    pins: Mapping[int, Pin] = field(default_factory=dict)
    rank: Mapping[int, int] = field(default_factory=dict)  # vertices to come in this order
    untangle: bool = True
    hurried: bool = False  # it is one term of very many


@dataclass
class Sketch:
    diagram: Diagram
    nodes: dict[int, Node]
    paths: dict[int, Path]  # for each line, from its lower-numbered end
    contents: dict[int, Group] = field(default_factory=dict)
    flipped: frozenset[int] = frozenset()
    shift: float = 0.0
    planned_crossings: int | None = None  # spares the search for them along the lines

    def path_from(self, end: int) -> Path:
        other = self.diagram.wiring[end]
        return self.paths[end] if end < other else backwards(self.paths[other])

    @cached_property
    def points(self) -> dict[int, Any]:
        return {end: sampled(path) for end, path in self.paths.items()}

    def points_from(self, end: int) -> Any:
        other = self.diagram.wiring[end]
        return self.points[end] if end < other else self.points[other][::-1]

    def owners(self, end: int) -> tuple[int, int]:
        return self.diagram.owners[end][0], self.diagram.owners[self.diagram.wiring[end]][0]

    def neighbours(self) -> list[tuple[int, int]]:
        """The pairs of lines that come near each other."""
        boxes = [(end, Box.of(points)) for end, points in self.points.items()]
        return [
            (a, b)
            for n, (a, one) in enumerate(boxes)
            for b, other in boxes[:n]
            if one.gap(other) < CLOSE
        ]

    @cached_property
    def _crossings(self) -> dict[tuple[int, int], int]:
        return {(a, b): crossings(self.points[a], self.points[b]) for a, b in self.neighbours()}

    @property
    def crossing_count(self) -> int:
        planned = self.planned_crossings
        return sum(self._crossings.values()) if planned is None else planned

    @property
    def tangle(self) -> float:
        """The crossings; a leg that crosses a spine to get out does little harm."""
        legs, port = len(self.diagram.legs), self.diagram.port

        def escapes(leg: int, other: int) -> bool:
            return leg < legs and other < legs and not port(leg).flow and bool(port(other).flow)

        return sum(
            count * (0.05 if escapes(a, b) or escapes(b, a) else 1)
            for (a, b), count in self._crossings.items()
        )

    @cached_property
    def is_cramped(self) -> bool:
        """Whether a curly line is crossed so near a vertex that it looks like a knot."""
        centres = np.array([node.centre for node in self.nodes.values()])
        for (a, b), count in self._crossings.items():
            if count and "curly" in (self.diagram.port(end).kind.stroke for end in (a, b)):
                first, second = self.points[a][3:-3], self.points[b][3:-3]
                if near(first[near(first, second, 0.12).any(axis=1)], centres, 1.25).any():
                    return True
        return False

    @property
    def detours(self) -> float:
        """How much longer than straight the lines without an arrow are."""
        plain = (own for end, own in self.points.items() if not self.diagram.port(end).flow)
        return float(sum(np.abs(np.diff(own)).sum() - abs(own[-1] - own[0]) for own in plain))

    @property
    def is_symmetric(self) -> bool:
        """Whether the middles of the lines are mirrored from top to bottom, or from left to right."""
        middles = np.array([own[len(own) // 2] for own in self.points.values()])
        middles -= middles.mean()
        return any(near(middles, side * middles.conj(), 0.3).any(axis=1).all() for side in (1, -1))

    def _keeps_to(self, frame: Frame) -> bool:
        """Whether no leg reaches out past the legs of a side, so that each is known by its place."""
        lines = {leg.name: self.points_from(end).real for end, leg in enumerate(self.diagram.legs)}
        return all(
            (way * (xs - lines[side[0]][0])).max() < 0.05
            and (name in side or way * (xs[0] - lines[side[0]][0]) < -0.2)
            for side, way in ((frame.left, -1), (frame.right, 1))
            for name, xs in lines.items()
            if side
        )

    def is_clean(self, frame: Frame) -> bool:
        """No shape is crowded, and lines meet only by crossing plainly."""
        nodes = list(self.nodes.values())
        if any(a.box.gap(b.box) < 0.3 for n, a in enumerate(nodes) for b in nodes[:n]):
            return False
        if any(
            intrusion(points, self.owners(end), self.nodes) for end, points in self.points.items()
        ):
            return False
        whole = all(map(self._is_whole, self.points)) and self._keeps_to(frame)
        return whole and all(map(self._fans_out, self.nodes)) and not self.grazes()

    def _fans_out(self, vertex: int) -> bool:
        """Whether the lines of a vertex have parted by the end of its fan."""
        step = _fan_length(self.nodes[vertex])
        ends = self.diagram.ends(vertex)
        tips = [own[min(step, len(own) - 1)] for own in map(self.points_from, ends)]
        return all(abs(a - b) > 0.15 for a, b in itertools.combinations(tips, 2))

    def _is_whole(self, end: int) -> bool:
        """Whether a line is long enough to see, and reaches its vertices."""
        points = self.points[end]
        tips = zip(self.owners(end), (points[:1], points[-1:]))
        nodes = [(self.nodes[n], tip) for n, tip in tips if n >= 0]
        reaches = all(
            distances(node, tip)[0] < 1e-6
            if node.shape in SIDED
            else abs(tip[0] - node.centre) < 1e-3
            for node, tip in nodes
        )
        return reaches and len(points) * STEP > 0.9

    def grazes(self, close: float = CLOSE) -> bool:
        """Whether two lines stay close for longer than a plain crossing takes."""
        away = {
            end: outside(points, self.owners(end), self.nodes)
            for end, points in self.points.items()
        }
        for (a, b), count in self._crossings.items():
            touching = near(away[a], away[b], close).any(axis=1)
            runs = [len(list(run)) for is_near, run in itertools.groupby(touching) if is_near]
            if runs and (sum(runs) * STEP > 1.3 * count or max(runs) * STEP > 1.3):
                return True
        return False


_CLEARANCE = 0.35
_FAN = 0.6  # lines from one vertex have parted this far beyond its edge


def distances(node: Node, points: Any) -> Any:
    if node.shape in ROUND:
        return np.maximum(np.abs(points - node.centre) - node.half.real, 0)
    return node.box.distances(points)


def _fan_length(node: Node) -> int:
    """For how many points the lines of a vertex may still run close together."""
    return round((abs(node.half) * 0.75 + _FAN) / STEP)


def outside(points: Any, owners: Sequence[int], nodes: Mapping[int, Node]) -> Any:
    """A line without the parts near its own two vertices."""
    first, last = (
        _fan_length(nodes[n]) if n >= 0 and nodes[n].shape != "bracket" else 4 * (n >= 0)
        for n in owners
    )
    return points[first : max(first, len(points) - last)]


def intrusion(points: Any, owners: Sequence[int], nodes: Mapping[int, Node]) -> int:
    """How many points of a line are too near a vertex, other than where it ends."""
    box, count = Box.of(points), 0
    for n, node in nodes.items():
        if box.gap(node.box) < _CLEARANCE:
            own = outside(points, owners, nodes) if n in owners else points
            count += int((distances(node, own) < _CLEARANCE).sum())
    return count
